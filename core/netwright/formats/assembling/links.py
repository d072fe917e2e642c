"""A table of links."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netwright.errors import InputError
from netwright.formats.assembling import own_columns, packed, units
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import AGREEMENT, chances
from netwright.formats.assembling.columns import UnclearColumn
from netwright.formats.assembling.ends import resolve_ends
from netwright.formats.assembling.oddities import FLAG
from netwright.formats.parsing import limits
from netwright.model.candidates import free_names
from netwright.model.elements import Frozen, Link, Node
from netwright.quantities import counted, listed
from netwright.validation import LARGEST_AMOUNT

_UNPRICED = Frozen(cost=1.0)


def _link_ids(cells: Cells) -> list[str]:
    ids = cells.names("id")
    numbers = [str(row) for row in range(1, len(ids) + 1)]
    filled = [id if id.strip() else number for id, number in zip(ids, numbers)]
    if len(set(filled)) == len(filled):
        return filled
    repeated = [id for id, count in Counter(ids).items() if count > 1 and id.strip()]
    if repeated and not cells.table.typed:
        second = ids.index(repeated[0], ids.index(repeated[0]) + 1)
        raise cells.fault(second, "id", f"the link id '{repeated[0]}' is used twice; give each link its own.")
    cells.notes.append("The links' ids are not unique, so links are numbered in file order.")
    return numbers


def _costs(cells: Cells) -> list[float | None]:
    """The cost, else the weight. What is still missing is left to the rules."""
    costs = cells.numbers("cost")
    if None not in costs:
        cells.release("weight")
    weights = cells.numbers("weight")
    if weighed := sum(cost is None and weight is not None for cost, weight in zip(costs, weights)):
        which = "every link" if weighed == len(costs) else f"{counted(weighed, 'link')} with no cost"
        cells.notes.append(f"Cost taken as the weight for {which}.")
    return [weight if cost is None else cost for cost, weight in zip(costs, weights)]


def _kilometres(cells: Cells) -> list[float | None]:
    """By the cell's own unit, else the row's, else the header's."""
    values, own = cells.measures("length", units.KILOMETRES)
    scale = units.kilometres(cells.header("length"))
    by_row = [units.KILOMETRES.get(name.strip().lower()) for name in cells.names("unit")]
    sizes = [size or row or scale for size, row in zip(own, by_row)]
    return [None if value is None else value * size for value, size in zip(values, sizes)]


def _agree(one: list[float | None], other: list[float | None]) -> bool:
    return all(a is None or b is None or math.isclose(a, b, rel_tol=AGREEMENT) for a, b in zip(one, other))


def lengths_of(cells: Cells) -> list[float | None]:
    if "length" not in cells:
        cells.release("unit")
        return [None] * len(cells.table)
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
    if converted:
        cells.notes.append(f"Column '{header}' was converted to kilometres.")
    return lengths


def _apportioned(values: dict[str, Any], share: float) -> dict[str, Any]:
    """For one stretch of a line that was split: the stretches together cost and fail as the line did."""
    scaled = {name: values[name] * share for name in ("cost", "length", "access_cost") if values.get(name)}
    if values.get("mtbf"):
        scaled["mtbf"] = min(LARGEST_AMOUNT, values["mtbf"] / max(share, 1e-12))
    if 0 < (values.get("failure") or 0) < 1:
        scaled["failure"] = -math.expm1(share * math.log1p(-values["failure"]))
    return values | scaled


def _circuits(cells: Cells, links: list[Link], rows: list[int]) -> tuple[list[Link], list[int]]:
    """A row with n circuits is n links."""
    counts = [1 if count is None else int(count) for count in cells.numbers("circuits", most=100)]
    limits.check_counts(cells.table.place, links=sum(counts))
    taken = {link.id for link in links}
    copies = [
        (replace(link, id=next(free_names(f"{link.id}.", taken, copy + 1))) if copy else link, row)
        for link, row in zip(links, rows)
        for copy in range(counts[row])
    ]
    if set(counts) != {1}:
        header = cells.header("circuits")
        cells.notes.append(
            f"Column '{header}' counts parallel links, each with its row's values and failing on its own."
        )
    if none := [str(cells.table.rows[row]) for row in rows if not counts[row]]:
        cells.notes.append(f"{FLAG}these rows have no circuits, and were left out: {listed(none)}.")
    return [link for link, _ in copies], [row for _, row in copies]


def _between(points: np.ndarray, source: Node, target: Node) -> np.ndarray:
    """The route without the ends that its nodes give."""
    first = tuple(points[0]) == (source.x, source.y)
    last = tuple(points[-1]) == (target.x, target.y)
    return points[int(first) : len(points) - int(last)]


def links_of(
    cells: Cells, nodes: dict[str, Node], groups: list[tuple[str, ...]], *, from_a_map: bool
) -> tuple[list[Link], list[int]]:
    """The links, and the row that each came from."""
    limits.check_counts(cells.table.place, links=len(cells.table))
    sources, targets = resolve_ends(cells, nodes)
    costs, routes = _costs(cells), packed.routes(cells)
    fields: dict[str, Sequence[Any]] = {
        **chances(cells)._asdict(),
        "length": lengths_of(cells),
        "existing": cells.flags("existing"),
        "access_cost": cells.numbers("access_cost"),
        "risk_groups": groups,
        "columns": own_columns.by_row(cells),
    }
    fields = {name: values for name, values in fields.items() if any(values) or 0 in values}
    surveyed = from_a_map or ("route" in cells and cells.header("route") != "route")  # not one of our exports
    links, rows, shares = [], [], cells.raw("share")
    for i, (id, source, target, ruled) in enumerate(
        zip(_link_ids(cells), sources, targets, packed.ruled(cells))
    ):
        if source == target:
            continue
        given = {name: values[i] for name, values in fields.items()}
        if costs[i] is None:
            ruled = Frozen(ruled, cost=1.0) if ruled else _UNPRICED
        else:
            given["cost"] = costs[i]
        if shares[i] not in (None, 1):
            given = _apportioned(given, shares[i])
        if (points := routes[i]) is not None:
            given["route"] = _between(points, nodes[source], nodes[target])
            if len(given["route"]) and given.get("length") is None and surveyed:
                ruled = Frozen(ruled, length=None)
        try:
            links.append(Link(id, source, target, ruled=ruled, **given))
            rows.append(i)
        except InputError as error:
            raise InputError(f"{cells.table.place}: {error}") from None
    if loops := len(sources) - len(links):
        cells.notes.append(f"Dropped {counted(loops, 'self-loop')}.")
    return _circuits(cells, links, rows) if "circuits" in cells else (links, rows)
