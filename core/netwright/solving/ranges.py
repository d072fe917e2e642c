"""Ranges of values to try."""

from netwright import validation as valid
from netwright.errors import InputError

MOST_POINTS = 1000


def evenly(first: float, last: float, count: int, whole: bool = False, log: bool = False) -> list[float]:
    """Up to `count` values from `first` to `last`, in equal steps or, with `log`, equal ratios."""
    count = valid.whole(count, "The number of points", 1, MOST_POINTS)
    first, last = valid.finite(first, "The first value"), valid.finite(last, "The last value")
    if log and min(first, last) <= 0:
        raise InputError("Equal ratios need a range above 0; raise its lower end.")
    shares = [step / max(1, count - 1) for step in range(count)]
    values = [first * (last / first) ** s if log else first + (last - first) * s for s in shares]
    return list(dict.fromkeys(round(value) if whole else float(f"{value:.12g}") for value in values))
