"""A table of links."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from netwright.errors import InputError
from netwright.formats.assembling import own_columns, packed, units
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import chances
from netwright.formats.assembling.ends import resolve_ends
from netwright.formats.parsing import limits
from netwright.model.elements import Frozen, Link, Node
from netwright.quantities import counted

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


def lengths_of(cells: Cells) -> list[float | None]:
    scale = units.kilometres(cells.header("length")) if "length" in cells else 1.0
    if scale != 1:
        cells.notes.append(f"Column '{cells.header('length')}' was converted to kilometres.")
    return [None if length is None else length * scale for length in cells.numbers("length")]


def _between(points: np.ndarray, source: Node, target: Node) -> np.ndarray:
    """The route without the ends that its nodes give."""
    first = tuple(points[0]) == (source.x, source.y)
    last = tuple(points[-1]) == (target.x, target.y)
    return points[int(first) : len(points) - int(last)]


def links_of(cells: Cells, nodes: dict[str, Node], groups: list[tuple[str, ...]]) -> list[Link]:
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
    links = []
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
        if (points := routes[i]) is not None:
            given["route"] = _between(points, nodes[source], nodes[target])
        try:
            links.append(Link(id, source, target, ruled=ruled, **given))
        except InputError as error:
            raise InputError(f"{cells.table.place}: {error}") from None
    if loops := len(sources) - len(links):
        cells.notes.append(f"Dropped {counted(loops, 'self-loop')}.")
    return links
