"""Links' lengths in kilometres, from whichever columns give them."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from netwright.formats.assembling import units
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import AGREEMENT
from netwright.formats.assembling.columns import UnclearColumn
from netwright.formats.assembling.oddities import FLAG

# Stated lengths over measured kilometres. A straight line is shorter than its route, so the bands reach upwards.
_SMALL_UNITS = {"metres": (700, 2500), "feet": (2600, 8000)}
_LARGE_UNITS = {"miles": (0.6, 0.66), "degrees": (0.0088, 0.03)}
Lengths = list[float | None]


def _kilometres(cells: Cells) -> Lengths:
    """By the cell's own unit, else the row's, else the header's."""
    values, own = cells.measures("length", units.KILOMETRES)
    scale = units.kilometres(cells.header("length")) or 1.0
    sizes = [size or row or scale for size, row in zip(own, cells.row_units(units.KILOMETRES))]
    return [None if value is None else value * size for value, size in zip(values, sizes)]


def _same(one: float, other: float) -> bool:
    """But for rounding."""
    last_place = max(int(Decimal(f"{value:.9g}").as_tuple().exponent) for value in (one, other))
    return math.isclose(one, other, rel_tol=AGREEMENT, abs_tol=0.5 * 10.0 ** min(last_place, -1))


def _agree(one: Lengths, other: Lengths) -> bool:
    return all(a is None or b is None or _same(a, b) for a, b in zip(one, other))


def _unit_shown(lengths: Lengths, measured: Sequence[float | None], *, surveyed: bool) -> str | None:
    """Only a surveyed route is exact enough to tell miles from kilometres."""
    ratios = [length / km for length, km in zip(lengths, measured) if length and km]
    bands = _SMALL_UNITS | (_LARGE_UNITS if surveyed else {})
    return next(
        (unit for unit, (low, high) in bands.items() if ratios and low < np.median(ratios) < high), None
    )


def _with_twins(cells: Cells) -> tuple[Lengths, bool]:
    """The lengths, and whether any had a unit of its own or its twin's."""
    header, lengths = cells.header("length"), _kilometres(cells)
    converted = lengths != cells.measures("length", units.KILOMETRES)[0]
    for index in cells.twins:
        twin = cells.reading("length", index)
        others = _kilometres(twin)
        if not _agree(lengths, others):
            if units.stated(header) or not _agree(cells.numbers("length"), twin.numbers("length")):
                raise UnclearColumn(
                    f"{cells.table.place}: '{header}' and '{twin.header('length')}' give different lengths.",
                    f'Pass --column "{header}=length" or --column "{twin.header("length")}=length".',
                )
            # The same numbers, and only the twin names their unit.
            lengths, converted = [None] * len(others), True
        lengths = [other if length is None else length for length, other in zip(lengths, others)]
        cells.notes.append(f"The columns '{header}' and '{twin.header('length')}' agree on the lengths.")
    return lengths, converted


def lengths_of(cells: Cells, measured: Sequence[float | None], *, surveyed: bool) -> Lengths:
    """Where the file names no unit, the kilometres `measured` on the globe may show it."""
    if "length" not in cells:
        if "mttr" not in cells or not any(cells.row_units(units.HOURS)):
            cells.release("unit")
        return [None] * len(cells.table)
    header, (lengths, converted) = cells.header("length"), _with_twins(cells)
    if converted:
        cells.notes.append(f"Column '{header}' was converted to kilometres.")
    if converted or units.kilometres(header) or "unit" in cells:
        return lengths
    if unit := _unit_shown(lengths, measured, surveyed=surveyed):
        cells.notes.append(f"By the links' lengths on the map, '{header}' is in {unit}.")
        if unit == "degrees":
            cells.release("length")
            return [None] * len(lengths)
        return [length and length * units.KILOMETRES[unit] for length in lengths]
    if units.stated(header):
        cells.notes.append(f"{FLAG}'{header}' names no known unit of length, and was read as kilometres.")
    return lengths
