"""Seeded instances for the benchmarks."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from netwright import (
    Backbone,
    Cheapest,
    Link,
    MostReliable,
    Network,
    Node,
    Protection,
    Survivable,
    ThreeState,
)
from netwright.model import generators, library

THRESHOLDS = (1e-1, 5e-2, 1e-2, 5e-3, 1e-3, 5e-4, 1e-4, 5e-5, 1e-5, 5e-6, 1e-6)


def supply_network(nodes: int, density: float, seed: int) -> Network:
    """As in section 6.1 of Rudakov et al.: random points, random arcs at their length, four qualities."""
    rng = random.Random(f"{nodes} {density} {seed}")
    points = [(rng.uniform(-100, 100), rng.uniform(-100, 100)) for _ in range(nodes)]
    pairs = [pair for pair in itertools.permutations(range(nodes), 2) if rng.random() < density]
    links = (
        Link(
            str(row),
            str(u),
            str(v),
            cost=round(math.dist(points[u], points[v]), 2),
            failure=rng.choice([5e-3, 1e-3, 1e-4, 1e-5]),
        )
        for row, (u, v) in enumerate(pairs, start=1)
    )
    return Network(tuple(Node(str(node)) for node in range(nodes)), tuple(links), directed=True)


def supply_problems() -> Iterator[tuple[str, Cheapest]]:
    for nodes, density, seed in itertools.product((20, 30), (0.25, 0.5, 0.75), (1, 2)):
        network = supply_network(nodes, density, seed)
        for allowed in THRESHOLDS:
            name = f"{nodes} nodes, density {density}, seed {seed}, F {allowed:g}"
            yield name, Cheapest(network, max_failure=allowed, terminals=["0", str(nodes - 1)])


def priced_complete(nodes: int, seed: int = 1) -> Network:
    """Every pair on offer at a random cost, working 90% of the time."""
    rng, network = random.Random(seed), generators.complete(nodes)
    return replace(
        network, links=tuple(replace(link, cost=rng.randint(10, 100), failure=0.1) for link in network.links)
    )


def scattered(nodes: int, seed: int = 1) -> Network:
    rng = random.Random(seed)
    return Network(
        tuple(Node(str(node), x=rng.uniform(0, 1000), y=rng.uniform(0, 1000)) for node in range(nodes))
    )


def mesh(nodes: int) -> Network:
    """Random points in a square of side 100 √(n / 50), triangulated. Links cost their length and fail 0.1%."""
    points = np.random.default_rng(1).random((nodes, 2)) * 100 * math.sqrt(nodes / 50)
    corners = Delaunay(points).simplices
    pairs = np.unique(
        np.sort(np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]]), axis=1), axis=0
    )
    lengths = np.ceil(np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1))
    rows = enumerate(zip(pairs.tolist(), lengths.tolist()))
    links = (Link(str(row), str(u), str(v), cost=length, failure=1e-3) for row, ((u, v), length) in rows)
    return Network(
        tuple(Node(str(node), x=x, y=y) for node, (x, y) in enumerate(points.tolist())), tuple(links)
    )


def region(sites: int) -> Network:
    """A mesh whose shortest tree and a tenth of its other links are built. Sites have customers."""
    rng, network = random.Random(1), mesh(sites)
    tree = {key for *_, key in nx.minimum_spanning_edges(network.to_networkx(), weight="cost", data=False)}
    links = (
        replace(e, existing=e.id in tree or rng.random() < 0.1, failure=e.cost * 2e-5) for e in network.links
    )
    nodes = (replace(node, weight=rng.randint(50, 2000)) for node in network.nodes)
    return Network(tuple(nodes), tuple(links))


def sited(key: str, terminals: int) -> tuple[Network, list[str]]:
    network = library.open_entry(key)
    return network, list(network.node_index)[:terminals]


def _mixed_series_parallel(links: int) -> Network:
    rng, network = random.Random(1), generators.series_parallel(links, 1)
    return replace(network, links=tuple(replace(e, failure=rng.uniform(0.01, 0.3)) for e in network.links))


def paper_problems() -> Iterator[tuple[str, Any, str]]:
    """A name, a problem, and the exact method that its paper proposes."""
    for links in (50, 100):
        problem = MostReliable(_mixed_series_parallel(links), max_links=round(0.8 * links))
        yield f"80% of {links} series-parallel links", problem, "envelope"
    supply = Cheapest(supply_network(20, 0.5, 1), max_failure=1e-4, terminals=["0", "19"])
    yield "two terminals among 20 nodes, F = 1e-4", supply, "branch-and-price"
    yield "complete on 8 nodes, target 0.95", Cheapest(priced_complete(8), target=0.95), "by-link-count"
    dodecahedron = Network.from_networkx(nx.dodecahedral_graph())
    yield "5 nodes of the dodecahedron", Protection(dodecahedron, budget=5), "quadratic"
    network, terminals = sited("sndlib/cost266", 6)
    yield (
        "cost266, 6 terminals, 2 routes, 10 hops",
        Survivable(network, max_hops=10, terminals=terminals),
        "layered",
    )
    yield "12 sites, factors 2 and 1", Backbone(scattered(12), backbone_factor=2), "flow"
    yield "100 parts, q = s = 0.1", ThreeState(components=100, open=0.1, short=0.1), "improve"


def large_problems() -> Iterator[tuple[str, Any, int]]:
    """A name, a problem and its time limit."""
    yield "80% of 1,000 series-parallel links", MostReliable(_mixed_series_parallel(1000), max_links=800), 30
    for nodes, seconds in ((8, 30), (20, 10)):
        yield (
            f"complete on {nodes} nodes, target 0.95",
            Cheapest(priced_complete(nodes), target=0.95),
            seconds,
        )
    yield "200 sites, factors 2 and 1", Backbone(scattered(200), backbone_factor=2), 10
