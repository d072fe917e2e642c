"""Each program's whole job, from a list of pairs to an answer.

Imports are inside the functions, so that a process holds only the program that it measures.
"""

from collections.abc import Sequence
from typing import Any

Pairs = Sequence[tuple[int, int]]
LINK_FAILURE = 0.1


def graphillion_reliability(count: int, pairs: Pairs, order: str) -> float:
    from graphillion import GraphSet, Universe

    Universe.set_universe(pairs, traversal=order)
    return GraphSet.reliability(dict.fromkeys(pairs, 1 - LINK_FAILURE), list(range(count)))


def repyability_reliability(count: int, pairs: Pairs) -> float:
    from repyability import Network

    links: dict = {f"link {row}": (u, v, LINK_FAILURE) for row, (u, v) in enumerate(pairs)}
    return float(Network(links, 0, count - 1).sf())


def pycnp_protection(count: int, pairs: Pairs, budget: int, seconds: float) -> list[int]:
    import pycnp

    model = pycnp.Model()
    for node in range(count):
        model.add_node(node)
    for pair in pairs:
        model.add_edge(*pair)
    result = model.solve("CNP", budget, pycnp.MaxRuntime(seconds), seed=1, display=False, collect_stats=False)
    return sorted(result.best_solution)


def steinerpy_tree(pairs: Pairs, costs: Sequence[float], terminals: list[int]) -> float:
    import networkx as nx
    from steinerpy import SteinerProblem

    graph = nx.Graph()
    graph.add_weighted_edges_from((u, v, cost) for (u, v), cost in zip(pairs, costs))
    return SteinerProblem(graph, [terminals]).get_solution(threads=1).objective


def _network(count: int, pairs: Pairs, costs: Sequence[float] | None = None) -> Any:
    from netwright import Link, Network, Node

    names = [str(node) for node in range(count)]
    failure = None if costs else LINK_FAILURE  # a tree is asked for its cost alone
    links = (
        Link(str(row), names[u], names[v], cost=costs[row] if costs else 1.0, failure=failure)
        for row, (u, v) in enumerate(pairs)
    )
    return Network(tuple(map(Node, names)), tuple(links))


def our_reliability(count: int, pairs: Pairs, ends_only: bool = False) -> float | None:
    from netwright import Reliability, solve

    terminals = ["0", str(count - 1)] if ends_only else None
    return solve(Reliability(_network(count, pairs), terminals=terminals), method="exact").reliability


def our_diagnosis(count: int, pairs: Pairs) -> tuple[int, int]:
    """How many points the curve has, and how many links got an importance."""
    from netwright import Reliability, solve

    details = solve(Reliability(_network(count, pairs), diagnose=True), method="exact").details
    return len(details["curve"]["unreliability"]) * details["curve"]["exact"], len(details["importance"])


def our_protection(count: int, pairs: Pairs, budget: int, seconds: float) -> tuple[list[int], str]:
    from netwright import Protection, solve

    result = solve(Protection(_network(count, pairs), budget=budget), time_limit=seconds)
    return [int(id) for id in result.nodes or ()], result.status


def our_tree(count: int, pairs: Pairs, costs: Sequence[float], terminals: list[int]) -> float | None:
    from netwright import Survivable, solve

    result = solve(Survivable(_network(count, pairs, costs), paths=1, terminals=list(map(str, terminals))))
    return result.objective if result.status == "optimal" else None
