"""From a draft's tables to a network, listing every assumption made on the way."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from netwright.errors import InputError
from netwright.formats.assembling import columns, risk_groups, units
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import failures
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Table
from netwright.model import geometry
from netwright.model.network import Demand, Link, Network, Node
from netwright.quantities import counted, folded, listed, suggestion
from netwright.validation import LARGEST_AMOUNT

_ROLES = {
    "terminal": "terminal",
    "required": "terminal",
    "optional": "optional",
    "steiner": "optional",
    "": "",
}


@limits.building()
def assemble(draft: Draft, chosen: Mapping[str, str], directed: bool | None = None) -> Network:
    """`chosen` maps headers to fields where the user has said; `directed` overrides the file."""
    columns.check_choices(draft.tables, chosen)
    notes, table = list(draft.notes), draft.links
    if table is not None and draft.as_arcs:
        if draft.directed if directed is None else directed:
            table = replace(
                Table.of_records("links", table.place, draft.as_arcs()),
                delimiter=table.delimiter,
                typed=table.typed,
            )
        elif len(draft.as_arcs()) > len(table):
            notes.append("A link listed from both of its ends was counted once.")
    nodes: dict[str, Node] = {}
    geographic = False
    for described in (draft.nodes, draft.more_nodes):
        if described is not None:
            cells = Cells(described, chosen, notes)
            geographic = (
                geographic or ("longitude" in cells and "latitude" in cells) or bool(draft.geographic)
            )
            nodes = _nodes(cells, geographic, nodes)
    links: list[Link] = []
    groups: dict[str, float] = {}
    facts = Draft(directed=draft.directed, notes=notes)
    if table is not None and len(table):
        cells = Cells(table, chosen, notes)
        memberships, groups = risk_groups.from_column(cells)
        links = _links(cells, nodes, geographic, memberships)
        facts.settle_direction(cells.flags("directed") if "directed" in cells else ())
    if draft.groups is not None:
        groups |= risk_groups.from_table(Cells(draft.groups, chosen, notes))
    if facts.directed and directed is False:
        notes.append("The file's arcs were read as two-way links.")
    network = Network(
        tuple(nodes.values()),
        tuple(links),
        directed=bool(facts.directed if directed is None else directed),
        geographic=geographic,
        risk_groups=groups,
        name=draft.name,
        notes=tuple(dict.fromkeys(notes)),
    )
    if draft.demands is None:
        return network
    demands = demands_of(Cells(draft.demands, chosen, notes), network)
    return replace(network, demands=demands, notes=tuple(dict.fromkeys(notes)))


def demands_of(cells: Cells, network: Network) -> tuple[Demand, ...]:
    demands = []
    ends = [cells.names(end, required=True) for end in ("source", "target")]
    for index, (source, target, paths, hops) in enumerate(
        zip(*ends, cells.numbers("paths"), cells.numbers("max_hops"))
    ):
        numbers: dict[str, Any] = {"paths": paths, "max_hops": hops}
        try:
            if paths != 0:  # a pair that needs no routes
                demands.append(Demand(network.find(source), network.find(target), **numbers))
        except InputError as error:
            raise InputError(
                f"{cells.table.place}, {cells.table.unit} {cells.table.rows[index]}: {error}"
            ) from None
    if not demands:
        raise InputError(f"{cells.table.place} asks for no routes at all; give some pair at least one.")
    return tuple(demands)


def _nodes(cells: Cells, geographic: bool, earlier: dict[str, Node]) -> dict[str, Node]:
    """The table's nodes, laid over any that the main file has already described."""
    limits.check_counts(cells.table.place, nodes=len(cells.table))
    across, up = ("longitude", "latitude") if "longitude" in cells and "latitude" in cells else ("x", "y")
    widest, tallest = (360, 90) if geographic else (LARGEST_AMOUNT, LARGEST_AMOUNT)
    xs, ys = cells.numbers(across, -widest, widest), cells.numbers(up, -tallest, tallest)
    optional_numbers = {name: cells.numbers(name) for name in ("cost", "weight", "attack") if name in cells}
    nodes, seen, known = dict(earlier), set(), Network(tuple(earlier.values()))
    roles = (
        _roles(cells)
        if not earlier or any(name in cells for name in ("role", "terminal", "optional"))
        else [None] * len(xs)
    )
    rows = zip(cells.names("id", required=True), cells.names("label"), xs, ys, failures(cells), roles)
    for index, (id, label, x, y, failure, role) in enumerate(rows):
        if earlier and not cells.table.typed:
            try:
                id = known.find(id)
            except InputError as error:
                raise cells.fault(index, "id", str(error)) from None
        if id in seen:
            raise cells.fault(
                index, "id", f"the node '{id}' is listed twice; keep one, or give each its own id."
            )
        seen.add(id)
        given: dict[str, Any] = {name: column[index] for name, column in optional_numbers.items()}
        given |= {"label": label if label not in ("", id) else None, "failure": failure, "role": role}
        given |= {} if x is None or y is None else {"x": x, "y": y}
        given = {name: value for name, value in given.items() if value is not None}
        nodes[id] = replace(nodes[id], **given) if id in nodes else Node(id, **given)
    unplaced = [node.name for node in nodes.values() if node.x is None]
    if unplaced and any(name in cells for name in ("x", "y", "longitude", "latitude")):
        cells.notes.append(f"No coordinates for {counted(len(unplaced), 'node')}: {listed(unplaced, 4)}.")
    return nodes


def _roles(cells: Cells) -> list[str]:
    if "role" not in cells and "terminal" in cells:
        return ["terminal" if flag else "optional" for flag in cells.flags("terminal")]
    if "role" not in cells:
        return ["optional" if flag else "terminal" for flag in cells.flags("optional")]
    names = cells.names("role")
    roles = [_ROLES.get(folded(name).strip()) for name in names]
    if None in roles:
        if cells.table.typed:  # other tools use the word for other things
            cells.notes.append("Ignored the nodes' 'role', whose values are not 'terminal' or 'optional'.")
            return ["terminal"] * len(names)
        index = roles.index(None)
        raise cells.fault(index, "role", f"'{names[index]}' is not a role; write 'terminal' or 'optional'.")
    unmarked = "optional" if "terminal" in roles else "terminal"
    if "" in roles and any(roles):
        cells.notes.append(f"Took {counted(roles.count(''), 'node')} with no role as {unmarked}.")
    return [role or unmarked for role in roles]


def _resolve_ends(cells: Cells, nodes: dict[str, Node]) -> tuple[list[str], list[str]]:
    """Each link's ends as node ids. Without a node table, links introduce their nodes."""
    ends = {field: cells.names(field, required=True) for field in ("source", "target")}
    mentioned = dict.fromkeys(name for pair in zip(*ends.values()) for name in pair)
    limits.check_counts(cells.table.place, nodes=len(mentioned))
    unknown = [name for name in mentioned if name not in nodes]
    if not unknown:
        return ends["source"], ends["target"]
    if not nodes:
        nodes.update((name, Node(name)) for name in unknown)
        _note_lookalikes(unknown, cells.notes)
        return ends["source"], ends["target"]
    label_counts = Counter(node.label for node in nodes.values())
    by_label = {node.label: node.id for node in nodes.values() if label_counts[node.label] == 1}
    unlisted = [name for name in unknown if name not in by_label]
    # A table that lists only some nodes is fine; a name that nearly matches an unused one is a typing slip.
    unused = [
        n
        for node in nodes.values()
        if node.id not in mentioned and node.label not in mentioned
        for n in (node.id, node.label)
    ]
    for name in unlisted[:20]:
        hint = suggestion(name, [*nodes, *by_label] if cells.table.typed else unused)
        if not hint and (twin := next((id for id in nodes if folded(id) == folded(name)), None)):
            hint = f" Did you mean '{twin}'?"
        if hint or cells.table.typed or label_counts[name] or len(unlisted) == len(mentioned):
            field = "source" if name in ends["source"] else "target"
            fault = (
                "is the label of several nodes; use an id."
                if label_counts[name]
                else "is not among the nodes."
            )
            remedy = " Add it, or correct it."
            if len(unlisted) == len(mentioned):
                remedy = " Nor is any other link's end; check which column gives the nodes' id."
            raise cells.fault(ends[field].index(name), field, f"'{name}' {fault}{hint or remedy}")
    if unlisted:
        nodes.update((name, Node(name)) for name in unlisted)
        cells.notes.append(f"Added as terminals, though not in the node table: {listed(unlisted)}.")
    sources, targets = ([name if name in nodes else by_label[name] for name in ends[field]] for field in ends)
    return sources, targets


def _note_lookalikes(names: list[str], notes: list[str]) -> None:
    first: dict[str, str] = {}
    pairs = [
        f"'{first[key]}' / '{name}'" for name in names if first.setdefault(key := folded(name), name) != name
    ]
    if pairs:
        notes.append(
            f"Names that differ only in case or accents were kept as separate nodes: {listed(pairs, 3)}."
        )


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


def _costs(cells: Cells, ways: dict[str, list[float | None]], kept: list[int]) -> list[float]:
    """Each link's first known value among the ways, else 1."""
    used: Counter[str] = Counter()
    costs = []
    for index in kept:
        for way, values in ways.items():
            if (value := values[index]) is not None:
                used[way] += 1
                costs.append(value)
                break
        else:
            used["1"] += 1
            costs.append(1.0)
    for way, count in used.items():
        if way != "cost":
            which = "every link" if count == len(kept) else f"{counted(count, 'link')} with no cost"
            cells.notes.append(f"Cost taken as {way} for {which}.")
    return costs


def _links(
    cells: Cells, nodes: dict[str, Node], geographic: bool, groups: list[tuple[str, ...]]
) -> list[Link]:
    limits.check_counts(cells.table.place, links=len(cells.table))
    sources, targets = _resolve_ends(cells, nodes)
    kept = [index for index, (source, target) in enumerate(zip(sources, targets)) if source != target]
    if loops := len(sources) - len(kept):
        cells.notes.append(f"Dropped {counted(loops, 'self-loop')}.")
    scale = units.kilometres(cells.header("length")) if "length" in cells else 1.0
    if scale != 1:
        cells.notes.append(f"Column '{cells.header('length')}' was converted to kilometres.")
    lengths = [None if length is None else length * scale for length in cells.numbers("length")]
    ways = {"cost": cells.numbers("cost")}
    if None in ways["cost"]:
        ways |= {"the weight": cells.numbers("weight"), "the length": lengths}
        if any(node.x is not None for node in nodes.values()):
            first, second = (
                np.array([(nodes[id].x, nodes[id].y) for id in ids], float) for ids in (sources, targets)
            )
            spans = np.minimum(geometry.distances(first, second, geographic), LARGEST_AMOUNT).tolist()
            unit = " (km)" if geographic else ""
            ways[f"the distance between coordinates{unit}"] = [
                span if span == span else None for span in spans
            ]
    elif "weight" in cells:
        cells.notes.append(f"Ignored '{cells.header('weight')}', since the links have costs.")
    ids, chances, existing, access = (
        _link_ids(cells),
        failures(cells),
        cells.flags("existing"),
        cells.numbers("access_cost"),
    )
    try:
        return [
            Link(
                ids[i],
                sources[i],
                targets[i],
                cost=cost,
                failure=chances[i],
                length=lengths[i],
                existing=existing[i],
                access_cost=access[i],
                risk_groups=groups[i],
            )
            for i, cost in zip(kept, _costs(cells, ways, kept))
        ]
    except InputError as error:
        raise InputError(f"{cells.table.place}: {error}") from None
