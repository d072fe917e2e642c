"""The units that a column's header names."""

import re
from collections.abc import Mapping
from decimal import Decimal

from netwright.quantities import HOURS_PER_YEAR, folded

_SPELLINGS = {
    "s sec secs second seconds": 1 / 3600,
    "min mins minute minutes": 1 / 60,
    "h hr hrs hour hours": 1.0,
    "d day days": 24.0,
    "wk wks week weeks": 168.0,
    "mo month months": HOURS_PER_YEAR / 12,
    "y yr yrs year years annum": HOURS_PER_YEAR,
}
HOURS = {word: hours for words, hours in _SPELLINGS.items() for word in words.split()}
_LENGTHS = {
    "km kms kilometre kilometres kilometer kilometers": 1.0,
    "m mtr mtrs metre metres meter meters": 0.001,
    "cm": 1e-5,
    "mi mile miles": 1.609344,
    "nm nmi": 1.852,
    "kft": 0.3048,
    "ft foot feet": 0.0003048,
    "yd yds yard yards": 0.0009144,
}
KILOMETRES = {word: size for words, size in _LENGTHS.items() for word in words.split()}
_CLOCK = re.compile(r"(?:(\d{1,6}) days?, )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_WITH_UNIT = re.compile(r"(.*\d)\s*([A-Za-z]+)\.?")
BRACKETED = re.compile(r"[(\[（](.*?)[)\]）]")
_ANGLE = re.compile(
    r"([+-]?)(\d+(?:\.\d+)?)\s*°?\s*(?:(?<![\d.])([0-5]?\d(?:\.\d+)?)\s*['′’]\s*)?"
    r"(?:(?<![\d.])([0-5]?\d(?:\.\d+)?)\s*(?:[\"″”]|'')\s*)?([NSEW]?)",
    re.ASCII,
)


def words_of(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(re.sub("(?<=[a-z]{3})(?=[A-Z])", " ", header)))


def stated(header: str) -> list[str]:
    """The words in a header's brackets, or its last word if that is a unit."""
    if inside := BRACKETED.findall(header):
        return words_of(" ".join(inside))
    return [word for word in words_of(header)[1:][-1:] if word in HOURS or word in KILOMETRES]


def kilometres(header: str) -> float | None:
    """Kilometres in the unit that a header names, such as 'miles' or '100 km'."""
    text = " ".join(words_of(header))
    for times, word in re.findall(r"(?:\b(10{1,6}) ?)?([^\W\d]+)", text):
        if word in KILOMETRES:
            return int(times or 1) * KILOMETRES[word]
    return None


def per_length(header: str) -> float | None:
    """Kilometres in the unit that a header divides by, as 'Cost (EUR/km)' does."""
    _, per, rest = " ".join(words_of(header.replace("/", " per "))).partition(" per ")
    return kilometres(rest) if per else None


def spelled(cell: object) -> str:
    """A cell that names a unit, as the tables here spell it."""
    return str(cell).strip().lower().rstrip(".")


def per_year(header: str) -> bool:
    words = words_of(header)
    yearly = any(HOURS.get(word) == HOURS_PER_YEAR or word in ("annual", "pa") for word in words)
    return yearly or words[-2:] in (["p", "a"], ["1", "a"])


def in_cell(cell: object, known: Mapping[str, float]) -> tuple[object, float | None]:
    """A cell such as '500 m' or '8:30' without its unit, and that unit's size."""
    if known is HOURS and (clock := _CLOCK.fullmatch(str(cell))):
        return sum(int(part) * size for part, size in zip(clock.groups("0"), (24, 1, 1 / 60, 1 / 3600))), 1.0
    match = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    return (match[1], known[match[2].lower()]) if match and match[2].lower() in known else (cell, None)


def hours(header: str) -> float | None:
    """Hours in the header's unit: 1 if it names none, None if it is unknown."""
    words = [word for word in stated(header) if word != "in"] or ["h"]
    return HOURS.get(words[0]) if len(words) == 1 else None


def probability(header: str, of_failure: bool) -> float | None:
    """The probability that 1 in this column stands for, or None if the unit is not one of probability."""
    words = stated(header)
    times = [HOURS[word] for word in words if word in HOURS]
    if "%" in header or {"pct", "percent"} & set(words):
        return 1.0
    if "ppm" in words:
        return 1e-6
    counted = any(map(str.isdigit, words))  # 'last 12 months' is a period, not a unit
    if len(times) == 2 and times[0] < times[1] and not counted:
        return times[0] / times[1]  # minutes a year
    periodic = (
        (counted and bool(times)) or "per" in words or "/" in header or (of_failure and "annual" in words)
    )
    if {"nines", "9s", "fit", "fits", "ppb", "permille"} & set(words) or "‰" in header:
        return None
    return None if (periodic and of_failure) or (times and not periodic) else 1.0


def degrees(cell: str) -> str | None:
    """An angle such as 0°31'12"W as a plain numeral."""
    if not (match := _ANGLE.fullmatch(cell.strip().replace(",", ".").replace("−", "-"))):
        return None
    sign, whole, minutes, seconds, side = match.groups("0")
    angle = Decimal(whole) + Decimal(minutes) / 60 + Decimal(seconds) / 3600
    return str(-angle if sign == "-" or side in ("S", "W") else angle)
