"""Directed and hop-limited systems: Bellman-Ford on formulas, whose result is a diagram of the system."""

from dataclasses import replace

import numpy as np

from netwright.graphs.basics import adjacency, shortest_paths
from netwright.reliability.exact.formulas import FALSE, MOST_NODES, TRUE, Formulas
from netwright.reliability.exact.ordering import best_node_order
from netwright.reliability.system import System
from netwright.solving.run import Run

Arc = tuple[int, int, int]  # tail, head, link


def system_formula(system: System, run: Run, most_nodes: int = MOST_NODES) -> tuple[Formulas, int]:
    """A store of formulas, and the one that says the system works."""
    arcs, terminals = _arcs(system), system.terminals.tolist()
    tasks = []
    for index, source in enumerate(system.sources.tolist()):
        run.checkpoint()
        targets = terminals[index + 1 :]
        tasks.append((source, targets, *_useful_arcs(system, arcs, [source], targets)))
    links = sorted({link for *_, useful, _ in tasks for _, _, link in useful})
    formulas = Formulas(element_order(system, links, run), run, most_nodes)
    works = formulas.up(system.link_count + terminals[0])
    for source, targets, useful, to_go in tasks:
        reached = spread(formulas, system, {source: TRUE}, useful, to_go)
        for target in targets:
            works = formulas.both(works, reached.get(target, FALSE))
        if works == FALSE:
            break
    return formulas, works


def served_formulas(
    system: System, sources: list[int], targets: list[int], run: Run, most_nodes: int
) -> tuple[Formulas, list[int]]:
    """A store of formulas, and for each target the one that says some source reaches it."""
    useful, to_go = _useful_arcs(system, _arcs(system), sources, targets)
    order = element_order(
        replace(system, terminals=np.array(sources)), sorted({arc[2] for arc in useful}), run
    )
    formulas = Formulas(order, run, most_nodes)
    start = {source: formulas.up(system.link_count + source) for source in sources}
    reached = spread(formulas, system, start, useful, to_go)
    return formulas, [reached.get(target, FALSE) for target in targets]


def _arcs(system: System) -> list[Arc]:
    arcs = [(u, v, link) for link, (u, v) in enumerate(system.ends.tolist())]
    return arcs if system.directed else arcs + [(v, u, link) for u, v, link in arcs]


def _hops_from(system: System, nodes: list[int], backwards: bool) -> list[float]:
    ends = np.ascontiguousarray(system.ends[:, ::-1]) if backwards else system.ends
    mask = np.zeros(system.node_count, bool)
    mask[nodes] = True
    lists = adjacency(system.node_count, ends, system.directed)
    return shortest_paths(*lists, np.ones(system.link_count), mask)[0].tolist()


def _useful_arcs(
    system: System, arcs: list[Arc], sources: list[int], targets: list[int]
) -> tuple[list[Arc], list[float]]:
    """The arcs on some short enough way to a target, nearest first, and each node's hops to a target."""
    gone, to_go = _hops_from(system, sources, False), _hops_from(system, targets, True)
    limit = system.max_hops or 2 * system.node_count
    useful = [arc for arc in arcs if gone[arc[1]] and gone[arc[0]] + 1 + to_go[arc[1]] <= limit]
    return sorted(useful, key=lambda arc: gone[arc[0]]), to_go


def element_order(system: System, links: list[int], run: Run) -> list[int]:
    """The given links and the nodes that can fail, in an order that keeps few nodes half decided."""
    pairs = np.unique(np.sort(system.ends[links], axis=1), axis=0)
    order = best_node_order(system.node_count, pairs, run)[0].tolist() if len(pairs) else []
    rank = {node: place for place, node in enumerate(dict.fromkeys([*order, *range(system.node_count)]))}
    if order and rank[int(system.terminals[0])] > len(order) // 2:
        rank = {node: -place for node, place in rank.items()}  # start at the source's end
    places: dict[int, tuple[float, float]] = {
        system.link_count + v: (rank[v], -np.inf) for v in np.flatnonzero(system.node_failure).tolist()
    }
    for link, (u, v) in zip(links, system.ends[links].tolist()):
        places[link] = (max(rank[u], rank[v]), min(rank[u], rank[v]))
    for element, members in system.groups.items():
        if used := [places[link] for link in members.tolist() if link in places]:
            places[element] = (min(used)[0], min(used)[1] - 0.5)
    return sorted(places, key=places.__getitem__)


def spread(
    formulas: Formulas, system: System, start: dict[int, int], arcs: list[Arc], to_go: list[float]
) -> dict[int, int]:
    """For each node, the formula 'it is reached', given such formulas for the nodes where reach starts."""
    reached, changed = dict(start), set(start)
    works = {link: formulas.up(link) for _, _, link in arcs}
    for link, group in system.memberships.tolist():
        works[link] = formulas.both(works.get(link, FALSE), formulas.up(system.first_group + group))
    open_arc = [formulas.both(works[link], formulas.up(system.link_count + v)) for _, v, link in arcs]
    limit = system.max_hops
    for hops in range(1, (limit or system.node_count) + 1):
        before = dict(reached) if limit else reached  # without a limit, reach may run ahead within a round
        fresh = set()
        for (tail, head, _), is_open in zip(arcs, open_arc):
            if (tail in changed or (not limit and tail in fresh)) and (
                not limit or hops + to_go[head] <= limit
            ):
                known = reached.get(head, FALSE)
                reached[head] = formulas.either(known, formulas.both(before[tail], is_open))
                if reached[head] != known:
                    fresh.add(head)
        changed = fresh
        if not changed:
            break
    return reached
