"""Networks made to order."""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Sequence

import networkx as nx

from netwright import validation as valid
from netwright.model.elements import Link, Node
from netwright.model.network import Network

CLASSICS: dict[str, Callable[[], nx.Graph]] = {
    "Petersen": nx.petersen_graph,
    "Wagner": lambda: nx.circulant_graph(8, [1, 4]),
    "Cube": nx.cubical_graph,
    "Octahedron": nx.octahedral_graph,
    "Dodecahedron": nx.dodecahedral_graph,
    "Icosahedron": nx.icosahedral_graph,
    "Heawood": nx.heawood_graph,
    "Möbius–Kantor": nx.moebius_kantor_graph,
    "Wheatstone bridge": nx.diamond_graph,
    "Zachary's karate club": nx.karate_club_graph,
}
Spot = tuple[float, float]


def numbered(name: str, count: int, pairs: Iterable[Sequence[int]], spots: Sequence[Spot] = ()) -> Network:
    """Nodes 1 to `count`, joined by pairs of indices from 0."""
    nodes = [Node(str(index + 1)) for index in range(count)]
    for index, (x, y) in enumerate(spots):
        nodes[index] = Node(nodes[index].id, x=round(x, 1), y=round(y, 1))
    links = (Link(str(row), str(u + 1), str(v + 1)) for row, (u, v) in enumerate(pairs, start=1))
    return Network(tuple(nodes), tuple(links), name=name)


def circle(count: int) -> list[Spot]:
    return [
        (250 * math.sin(2 * math.pi * i / count), 250 * math.cos(2 * math.pi * i / count))
        for i in range(count)
    ]


def ring(nodes: int) -> Network:
    valid.whole(nodes, "The number of nodes", 3, 5000)
    return numbered(f"Ring of {nodes}", nodes, ((i, (i + 1) % nodes) for i in range(nodes)), circle(nodes))


def complete(nodes: int) -> Network:
    valid.whole(nodes, "The number of nodes", 2, 200)
    return numbered(
        f"Complete graph on {nodes}", nodes, itertools.combinations(range(nodes), 2), circle(nodes)
    )


def grid(rows: int, columns: int) -> Network:
    count = valid.whole(rows, "The number of rows", 1, 100) * valid.whole(
        columns, "The number of columns", 1, 100
    )
    across = [(i, i + 1) for i in range(count) if (i + 1) % columns]
    down = [(i, i + columns) for i in range(count - columns)]
    spots = [(100.0 * (i % columns), -100.0 * (i // columns)) for i in range(count)]
    return numbered(f"{rows} × {columns} grid", count, sorted(across + down), spots)


def geometric(nodes: int, degree: float = 4.0, seed: int = 0) -> Network:
    """Random points, joined by their shortest links up to this mean degree, and by a spanning tree."""
    import numpy as np
    from scipy.sparse.csgraph import minimum_spanning_tree
    from scipy.spatial.distance import pdist, squareform

    valid.whole(nodes, "The number of nodes", 2, 3000)
    points = np.random.default_rng(seed).random((nodes, 2)) * (900, 520)
    spans = pdist(points)
    shortest = np.argsort(spans)[: round(nodes * valid.whole(degree, "The mean degree", 1, 30) / 2)]
    pairs = set(map(tuple, np.column_stack(np.triu_indices(nodes, 1))[shortest].tolist()))
    pairs |= set(
        map(tuple, np.sort(np.argwhere(minimum_spanning_tree(squareform(spans)).toarray())).tolist())
    )
    plain = numbered(f"Random geometric, {nodes} nodes", nodes, sorted(pairs), points.tolist())
    costs = (max(1, round(math.dist(points[u], points[v]))) for u, v in sorted(pairs))
    links = tuple(Link(e.id, e.source, e.target, cost=cost) for e, cost in zip(plain.links, costs))
    return Network(plain.nodes, links, name=plain.name)


def series_parallel(links: int, seed: int = 0) -> Network:
    """Random pieces joined in series or in parallel until one is left, with links working 90% to 100%."""
    valid.whole(links, "The number of links", 1, 5000)
    rng, merged = random.Random(seed), nx.utils.UnionFind()
    pieces = [(2 * link, 2 * link + 1) for link in range(links)]
    while len(pieces) > 1:
        (start, end), (other_start, other_end) = (pieces.pop(rng.randrange(len(pieces))) for _ in range(2))
        if rng.random() < 0.5:
            merged.union(end, other_start)
            pieces.append((start, other_end))
        else:
            merged.union(start, other_start)
            merged.union(end, other_end)
            pieces.append((start, end))
    ids: dict[int, str] = {}
    ends = [ids.setdefault(merged[pole], str(len(ids) + 1)) for pole in range(2 * links)]
    made = (
        Link(str(i + 1), ends[2 * i], ends[2 * i + 1], failure=round(rng.uniform(0.0001, 0.1), 4))
        for i in range(links)
    )
    return Network(tuple(map(Node, ids.values())), tuple(made), name=f"Series-parallel, {links} links")


def classic(name: str) -> Network:
    graph = nx.convert_node_labels_to_integers(CLASSICS[valid.choice(name, "The graph", CLASSICS)]())
    spots = circle(len(graph)) if name in ("Wagner", "Heawood", "Möbius–Kantor") else []
    if name == "Petersen":
        spots = circle(5) + [(x / 2, y / 2) for x, y in circle(5)]
    return numbered(name, len(graph), graph.edges, spots)
