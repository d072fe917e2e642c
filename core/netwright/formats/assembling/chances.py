"""Failure probabilities, from whichever columns give them."""

import math
from decimal import Decimal

from netwright.errors import InputError
from netwright.formats.assembling import columns, units
from netwright.formats.assembling.cells import Cells


def failures(cells: Cells) -> list[float | None]:
    """The probability of failing, from whichever columns give it."""
    ways = {field: _failures_from(cells, field) for field in ("failure", "reliability") if field in cells}
    if "mtbf" in cells or "mttr" in cells:
        ways["mtbf" if "mtbf" in cells else "mttr"] = _failures_from_repairs(cells)
    merged: list[float | None] = [None] * len(cells.table)
    for field, values in ways.items():
        for index, value in enumerate(values):
            known = merged[index]
            if known is None:
                merged[index] = value
            elif value is not None and not math.isclose(known, value, rel_tol=0.02, abs_tol=1e-12):
                problem = (
                    f"this makes the failure probability {value:g}, and another column makes it {known:g}"
                )
                raise cells.fault(index, field, f"{problem}; keep one of the columns.")
    return merged


def _failures_from_repairs(cells: Cells) -> list[float | None]:
    up_unit, down_unit = _time_units(cells)
    values: list[float | None] = []
    for index, (up, down) in enumerate(zip(cells.numbers("mtbf"), cells.numbers("mttr"))):
        if up is None and down is None:
            values.append(None)
        elif up is None or down is None or up + down == 0:
            field = "mtbf" if "mtbf" in cells else "mttr"
            raise cells.fault(index, field, "availability needs both an MTBF and an MTTR, not both zero.")
        else:
            values.append(down * down_unit / (up * up_unit + down * down_unit))
    return values


def _time_units(cells: Cells) -> tuple[float, float]:
    """Only the ratio of the two matters, so a unit that both share need not be known."""
    up, down = (cells.header(field) if field in cells else "" for field in ("mtbf", "mttr"))
    if units.stated(up) == units.stated(down):
        return 1.0, 1.0
    factors = []
    for header in (up, down):
        if (factor := units.hours(header)) is None:
            raise InputError(
                f"{cells.table.place}: the unit of column '{header}' is unknown; write one of s, min, h, days, "
                "weeks, months or years in its brackets."
            )
        if factor != 1 or not units.stated(header):
            how = "converted to" if factor != 1 else "read as"
            cells.notes.append(f"Column '{header}' was {how} hours.")
        factors.append(factor)
    return factors[0], factors[1]


def _probability_unit(cells: Cells, field: str) -> float:
    header = cells.header(field)
    unit = units.probability(header, field == "failure")
    if unit is None and not cells.stated & {field, f"{field}%"}:
        raise columns.UnclearColumn(
            f"{cells.table.place}: by its unit, the column '{header}' is not a probability. Give the share of "
            "time up or down, or an MTBF and an MTTR.",
            f'If it is one, pass --column "{header}={field}".',
        )
    if unit not in (None, 1):
        cells.notes.append(f"Column '{header}' was converted to a probability.")
    return unit or 1.0


def _failures_from(cells: Cells, field: str) -> list[float | None]:
    header, texts, numerals = cells.header(field), cells.names(field), cells.numerals(field)
    unsigned = [float(n) for n, cell in zip(numerals, texts) if n is not None and "%" not in cell]
    unit = Decimal(repr(_probability_unit(cells, field)))
    percent = unit == 1 and _is_percent(cells, field, unsigned)
    if percent or any("%" in cell for cell in texts):
        cells.notes.append(
            f"Column '{header}' was read as percentages{'' if percent else ' where marked %'}."
        )
    failures: dict[str, float | None] = {}
    for index, (cell, numeral) in enumerate(zip(texts, numerals)):
        if cell in failures:
            continue
        value = None if numeral is None else Decimal(numeral) * unit / (100 if percent or "%" in cell else 1)
        if value is not None and not 0 <= value <= 1:
            fault = cells.fault(
                index, field, f"the {field} {cell} is not a probability; give one from 0 to 1"
            )
            if 1 < value <= 100 and not percent and "%" not in cell:
                advice = f'If the whole column is in percent, pass --column "{header}={field}%".'
                raise columns.UnclearColumn(f"{fault}.", advice)
            raise InputError(f"{fault}, or a percentage up to 100%.")
        failures[cell] = None if value is None else float(value if field == "failure" else 1 - value)
    return [failures[cell] for cell in texts]


def _is_percent(cells: Cells, field: str, values: list[float]) -> bool:
    header = cells.header(field)
    if not values or field in cells.stated:
        return False
    if f"{field}%" in cells.stated:
        return True
    if "%" in header or {"pct", "percent"} & set(units.words_of(header)):
        if field == "reliability" and 0 < max(values) <= 1:
            raise columns.UnclearColumn(
                f"{cells.table.place}: the header '{header}' says percent, but no value passes 1.",
                f'Pass --column "{header}=reliability" for fractions, or "{header}=reliability%".',
            )
        return True
    if field == "reliability":
        return min((value for value in values if value), default=0) >= 10 and max(values) <= 100
    return min(values) > 1 and 2 <= max(values) <= 100
