"""Default settings that give a worthwhile answer on whatever network is open."""

import math
import statistics
from collections.abc import Callable, Sequence
from typing import Any

import networkx as nx

from netwright.model.network import Network
from netwright.problems.catalogue import KINDS
from netwright.studies.sweeps import evenly

CURVE_POINTS = 12


def _round_up(value: float) -> float:
    if value <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit) * unit:.3g}")


def spending(network: Network, by_count: bool) -> tuple[float, list[float]]:
    """A budget that joins the terminals with a few links to spare, and budgets round it for a curve."""
    prices = [0.0 if link.existing else 1.0 if by_count else link.cost for link in network.links]
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((e.source, e.target, price) for e, price in zip(network.links, prices))
    tree = nx.Graph(nx.minimum_spanning_tree(graph))
    spare = {node.id for node in network.nodes if node.role != "terminal"}
    while leaves := [node for node in spare if node in tree and tree.degree(node) < 2]:
        tree.remove_nodes_from(leaves)
    least, whole = tree.size("weight"), sum(prices)
    typical = statistics.median([price for price in prices if price] or [1.0])
    margin = min((whole - least) / 2, max(3 * typical, 0.4 * least))
    usual, top = least + margin, min(whole, least + 2.5 * margin)
    if by_count:
        return math.ceil(usual), evenly(least, top, CURVE_POINTS, whole=True)
    return _round_up(usual), list(dict.fromkeys(map(_round_up, evenly(least, top, CURVE_POINTS))))


def nines_within_reach(network: Network, terminals: Sequence[str] | None) -> float:
    """A target that the links on offer can likely meet, judged by how often each terminal is cut off alone."""
    ids = network.terminals(terminals)
    alone = dict.fromkeys(ids[1:] if network.directed else ids, 1.0)
    for link in network.links:
        for end in (link.target,) if network.directed else (link.source, link.target):
            if end in alone:
                alone[end] *= link.failure or 0.0
    floor = sum(alone.values()) + sum(network.node(id).failure or 0.0 for id in ids)
    nines = -math.log10(max(2.5 * floor, 1e-5))
    return float(math.floor(nines)) if nines >= 1 else max(0.1, math.floor(10 * nines) / 10)


def usual_problem(kind: str, network: Network) -> Any:
    """The question that a page would ask before any of its settings are touched."""
    entry = KINDS[kind]
    if not hasattr(entry.example(), "network"):
        return entry.example()
    present = network.present
    makers: dict[str, Callable[[], Any]] = {
        "reliability": lambda: entry.problem(present),
        "maximize": lambda: entry.problem(network, budget=spending(network, by_count=False)[0]),
        "cheapest": lambda: entry.problem(network, max_failure=10 ** -nines_within_reach(network, None)),
        "protect": lambda: entry.problem(present, budget=protections(network)),
    }
    return makers.get(kind, lambda: entry.problem(network))()


def protections(network: Network) -> int:
    return min(max(1, round(len(network.nodes) / 7)), max(0, len(network.nodes) - 1))


def sweep_range(problem: Any, parameter: str, whole: bool) -> tuple[float, float]:
    now = getattr(problem, parameter, None)
    fixed = {"link_up": (0.9, 0.999), "node_up": (0.99, 0.9999), "target": (0.9, 0.9999), "paths": (1, 3)}
    if parameter in ("budget", "max_links") and hasattr(problem, "max_links"):
        values = spending(problem.network, parameter == "max_links")[1]
        return values[0], values[-1]
    if parameter == "max_failure":
        return problem.allowed, min(0.5, 1000 * problem.allowed)
    if parameter in fixed or not now:
        return fixed.get(parameter, (2, 10))
    return (max(1, now // 2), now + now // 2 + 1) if whole else (now / 2, now * 2)
