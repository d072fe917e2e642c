"""From a draft's tables to a network, listing every assumption made on the way."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from netwright.errors import InputError
from netwright.formats import project_file
from netwright.formats.assembling import columns, direction, evidence, risk_groups
from netwright.formats.assembling.cells import Cells
from netwright.formats.assembling.chances import targets
from netwright.formats.assembling.links import links_of
from netwright.formats.assembling.nodes import nodes_of, weight_name
from netwright.formats.assembling.oddities import FLAG, oddities
from netwright.formats.assembling.own_columns import note_unused
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft, Table
from netwright.model.deriving import Derivation
from netwright.model.elements import Demand, Link, Node, follows_rule
from netwright.model.network import Network


@limits.building()
def assemble(
    draft: Draft, chosen: Mapping[str, str], directed: bool | None = None, *, keep_mirrored: bool = False
) -> Network:
    """`chosen` maps headers to fields where the user has said; `directed` overrides the file."""
    columns.check_choices(draft.tables, chosen)
    draft = evidence.weighed(draft, chosen)
    notes, table = list(draft.notes), draft.links
    if table is not None and draft.as_arcs:
        if keep_mirrored or (draft.directed if directed is None else directed):
            table = replace(
                Table.of_records("links", table.place, draft.as_arcs()),
                delimiter=table.delimiter,
                typed=table.typed,
            )
        elif len(draft.as_arcs()) > len(table):
            notes.append("A link listed from both of its ends was counted once.")
    nodes: dict[str, Node] = {}
    geographic, weights = False, ""
    for described in (draft.nodes, draft.more_nodes):
        if described is not None:
            cells = Cells(described, chosen, notes)
            geographic = (
                geographic or ("longitude" in cells and "latitude" in cells) or bool(draft.geographic)
            )
            nodes, weights = nodes_of(cells, geographic, nodes), weight_name(cells) or weights
    links: list[Link] = []
    groups: dict[str, float] = {}
    one_way = bool(draft.directed if directed is None else directed)
    if table is not None and len(table):
        cells = Cells(table, chosen, notes)
        memberships, groups = risk_groups.from_column(cells)
        ways = _ways(draft, cells)
        arcs = [way != 0 for way in ways]
        links, rows = links_of(cells, nodes, memberships, from_a_map=draft.snapped, geographic=geographic)
        one_way = any(arcs) if directed is None else directed
        if one_way and any(arcs):
            links = [direction.turned(link) if ways[row] < 0 else link for link, row in zip(links, rows)]
            links = direction.as_arcs(links, [arcs[row] for row in rows], notes)
        elif not one_way:
            notes += [] if any(arcs) or directed is False else direction.unread(cells)
            notes += ["The file's arcs were read as two-way links."] * any(arcs)
            own_layout = table.typed or table.headers[:4] == ["id", "source", "target", "cost"]
            distinct = "id" in cells and own_layout and not any(arcs)
            links = links if keep_mirrored else direction.merged(links, notes, distinct=distinct)
    network = Network(
        tuple(nodes.values()),
        tuple(links),
        directed=one_way,
        geographic=geographic,
        risk_groups=groups,
        name=draft.name,
        weight_name=weights,
    )
    if draft.groups is not None:
        network = risk_groups.with_table(network, Cells(draft.groups, chosen, notes))
    if draft.demands is not None:
        network = replace(network, demands=demands_of(Cells(draft.demands, chosen, notes), network))
    if draft.facts:
        with project_file.reading(draft.name):
            network = project_file.with_facts(network, draft.facts)
    notes += oddities(network)
    if draft.how_to_join and len(network.pieces) > 1:
        notes.append(FLAG + draft.how_to_join)
    return _priced(replace(network, notes=tuple(dict.fromkeys(notes))), own_export=bool(draft.facts))


def _ways(draft: Draft, cells: Cells) -> Sequence[int]:
    """For each row: 1 if it is one-way, -1 if that is backwards, else 0.

    A format's own arcs outrank a column that merely describes them.
    """
    if "directed" in cells and not (draft.directed and "directed" not in cells.stated):
        return direction.ways(cells)
    cells.release("directed")
    return (
        draft.arcs
        if draft.arcs and len(draft.arcs) == len(cells.table)
        else [bool(draft.directed)] * len(cells.table)
    )


def _priced(network: Network, *, own_export: bool) -> Network:
    """With the rules applied. A file's coordinates, unlike a sketch's, are taken to be to scale."""
    placed = any(node.x is not None for node in network.nodes)
    unpriced = bool(network.links) and all(follows_rule(link, "cost") for link in network.links)
    to_scale = placed and unpriced and not own_export and Derivation(network).rate is None
    return network.with_rules(**{"cost_per_length": 1.0} if to_scale else {})


def demands_of(cells: Cells, network: Network) -> tuple[Demand, ...]:
    demands = []
    ends = [cells.names(end, required=True) for end in ("source", "target")]
    rows = zip(*ends, *map(cells.numbers, ("paths", "max_hops", "weight")), targets(cells))
    note_unused(cells)
    for index, (source, target, paths, hops, weight, sla) in enumerate(rows):
        numbers = {"paths": paths, "max_hops": hops, "weight": 1.0 if weight is None else weight, "sla": sla}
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
