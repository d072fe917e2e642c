"""Netwright beside Graphillion, RePyability, PyCNP and SteinerPy."""

import math
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import networkx as nx

from benchmarks import contestants as run
from benchmarks.measuring import Measured, finished, measure
from benchmarks.tables import duration, memory, require_agreement, table, times, verdict
from netwright import Network, read_network
from netwright.model import generators, library

GRAPHILLION_PATIENCE = 40
PROTECTION_SECONDS = 30
# The budget, and the fewest connected pairs known (Zhou, Li, Hao and Glover, 2023).
PROTECTIONS = {
    "Bovine": (3, 268),
    "ErdosRenyi_n235": (50, 295),
    "ForestFire_n250": (50, 194),
    "USAir97": (33, 4336),
    "BarabasiAlbert_n500m1": (50, 195),
    "WattsStrogatz_n500": (125, 2072),
    "ForestFire_n1000": (150, 1260),
    "powergrid": (494, 15862),
    "BarabasiAlbert_n5000m1": (150, 10196),
}
Plain = tuple[int, list[tuple[int, int]]]


def _plain(network: Network) -> Plain:
    return len(network.nodes), [(u, v) for u, v in network.ends.tolist()]


def _grid(side: int) -> tuple[str, Plain]:
    return f"{side}×{side} grid", _plain(generators.grid(side, side))


def _real(count: int) -> list[tuple[str, Plain]]:
    """The library's networks with the most independent cycles."""
    meshed = sorted(library.entries(), key=lambda entry: entry.nodes - entry.links)[:count]
    return [(entry.name, _plain(library.open_entry(entry.key))) for entry in meshed]


def _cells(ours: Measured, theirs: Measured) -> list[str]:
    both = [cell for one in (ours, theirs) for cell in (duration(one.seconds), memory(one.megabytes))]
    return [*both, times(theirs.seconds / ours.seconds)]


def _headers(peer: str) -> list[str]:
    return ["Network", "Netwright", "Memory", peer, "Memory", "Speed-up"]


def _graphillion(graph: Plain) -> tuple[Measured, str]:
    triangle = partial(run.graphillion_reliability, 3, [(0, 1), (1, 2), (0, 2)], "bfs")
    tries = {
        order: measure(partial(run.graphillion_reliability, *graph, order), triangle, GRAPHILLION_PATIENCE)
        for order in ("bfs", "greedy")
    }
    return min(((found, order) for order, found in tries.items() if found), key=lambda pair: pair[0].seconds)


def all_terminal() -> str:
    complete = [(f"K{nodes}", _plain(generators.complete(nodes))) for nodes in range(10, 13)]
    rows, ratios = [], []
    for name, graph in [*map(_grid, range(8, 13)), *complete, *_real(10)]:
        ours, (theirs, order) = finished(partial(run.our_reliability, *graph)), _graphillion(graph)
        require_agreement(name, ours.answer, theirs.answer)
        rows.append([name, *_cells(ours, theirs), order])
        ratios.append(theirs.seconds / ours.seconds)
    mean, least = geometric_mean(ratios), min(ratios)
    conclusion = f"Median {times(median(ratios))}, geometric mean {times(mean)}, least {times(least)}. "
    conclusion += verdict(mean >= 2 and least >= 0.5)
    return table([*_headers("Graphillion"), "Its order"], rows, conclusion)


def two_terminal() -> str:
    name, graph = _grid(10)
    ours = finished(partial(run.our_reliability, *graph, ends_only=True))
    theirs = finished(partial(run.repyability_reliability, *graph))
    require_agreement(name, ours.answer, theirs.answer)
    return table(
        _headers("RePyability"), [[name, *_cells(ours, theirs)]], verdict(theirs.seconds >= 5 * ours.seconds)
    )


def diagnosis() -> str:
    rows, ratios = [], []
    for name, graph in [*map(_grid, (8, 10, 11)), ("K10", _plain(generators.complete(10))), *_real(10)[::3]]:
        one, whole = (finished(partial(job, *graph)) for job in (run.our_reliability, run.our_diagnosis))
        if whole.answer != (100, len(graph[1])):
            raise SystemExit(f"{name}: the diagnosis is incomplete, with (points, links) = {whole.answer}.")
        ratios.append(whole.seconds / one.seconds)
        rows.append(
            [name, duration(one.seconds), duration(whole.seconds), memory(whole.megabytes), times(ratios[-1])]
        )
    conclusion = f"At most {times(max(ratios))}. {verdict(max(ratios) <= 30)}"
    return table(["Network", "One evaluation", "Diagnosis", "Memory", "Cost"], rows, conclusion)


def _connected_pairs(graph: Plain, removed: list[int], budget: int) -> int:
    if len(set(removed)) > budget:
        raise SystemExit(f"A plan removes {len(removed)} nodes on a budget of {budget}.")
    rest = nx.Graph(graph[1])
    rest.remove_nodes_from(removed)
    return sum(math.comb(len(part), 2) for part in nx.connected_components(rest))


def protection(data: Path) -> str:
    rows, behind = [], 0
    for name, (budget, record) in PROTECTIONS.items():
        graph = _plain(read_network(data / "cnp" / f"{name}.txt"))
        ours, theirs = (
            finished(partial(job, *graph, budget, PROTECTION_SECONDS), partial(job, *graph, budget, 1))
            for job in (run.our_protection, run.pycnp_protection)
        )
        (plan, status), their_pairs = ours.answer, _connected_pairs(graph, theirs.answer, budget)
        our_pairs = _connected_pairs(graph, plan, budget)
        behind += our_pairs > their_pairs
        proof = f", proven in {duration(ours.seconds)}" if status == "optimal" else ""
        rows.append(
            [
                name,
                budget,
                f"{our_pairs}{proof}",
                memory(ours.megabytes),
                their_pairs,
                memory(theirs.megabytes),
                record,
            ]
        )
    conclusion = f"Equal or better on {len(rows) - behind} of {len(rows)}. {verdict(not behind)}"
    return table(
        ["Network", "Budget", "Netwright", "Memory", "PyCNP", "Memory", "Best known"], rows, conclusion
    )


def steiner(data: Path) -> str:
    rows, ratios = [], []
    for path in sorted((data / "steinlib").glob("*.stp")):
        network = read_network(path)
        (count, pairs), costs = _plain(network), [link.cost for link in network.links]
        terminals = [network.node_index[id] for id in network.terminals()]
        ours = finished(partial(run.our_tree, count, pairs, costs, terminals))
        theirs = finished(partial(run.steinerpy_tree, pairs, costs, terminals))
        require_agreement(path.stem, ours.answer, theirs.answer)
        rows.append([path.stem, *_cells(ours, theirs)])
        ratios.append(theirs.seconds / ours.seconds)
    mean = geometric_mean(ratios)
    return table(_headers("SteinerPy"), rows, f"Geometric mean {times(mean)}. {verdict(mean >= 1)}")
