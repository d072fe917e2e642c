"""Seeded instances for the benchmarks."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import replace

from netwright import Cheapest, Link, Network, Node, generators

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
