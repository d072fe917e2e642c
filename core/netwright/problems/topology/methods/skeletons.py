"""Sparse graphs as cubic skeletons whose edges are chains of links.

A best graph has no cut node, so it is a two-connected cubic multigraph with chains of 0 or more links. With
r = q / p, its reliability is p^m times the sum, over edge sets whose loss leaves the skeleton connected, of the
product of r × length. That sum is log-concave in the lengths (it generates the independent sets of a matroid;
Anari, Liu, Oveis Gharan and Vinzant), so a tangent plane bounds it, and branch-and-bound finds the best lengths.
"""

import functools
import itertools
import math
from collections.abc import Iterator

import networkx as nx
import numpy as np

from netwright.graphs.basics import components
from netwright.solving.compiled import kernel

Edges = tuple[tuple[int, int], ...]
ROUNDING = 1e-13
EXCHANGES = 40


@functools.cache
def skeletons(extra_links: int) -> list[Edges]:
    """All two-connected cubic multigraphs with this many more edges than nodes: each subdivides two edges of a
    smaller one, and joins the new nodes."""
    if extra_links == 1:
        return [((0, 1),) * 3]
    found: dict[bytes, list[Edges]] = {}
    u, v = 2 * extra_links - 2, 2 * extra_links - 1
    for smaller in skeletons(extra_links - 1):
        for i, j in itertools.combinations_with_replacement(range(len(smaller)), 2):
            (a, b), (c, d) = smaller[i], smaller[j]
            new = ((a, u), (u, v), (v, b)) if i == j else ((a, u), (u, b), (c, v), (v, d))
            edges = (*(edge for k, edge in enumerate(smaller) if k not in (i, j)), *new, (u, v))
            graph = nx.MultiGraph(edges)
            spectrum = np.round(np.poly(nx.to_numpy_array(graph))).astype(int).tobytes()
            if not any(
                nx.is_isomorphic(graph, nx.MultiGraph(other)) for other in found.setdefault(spectrum, [])
            ):
                found[spectrum].append(edges)
    return sorted(
        (edges for alike in found.values() for edges in alike),
        key=lambda e: -nx.number_of_spanning_trees(nx.MultiGraph(e)),
    )


def _spare_sets(edges: Edges) -> np.ndarray:
    """Rows (earlier row, edge): each set whose loss leaves the skeleton connected, as another plus one edge."""
    ends, count = np.array(edges), 2 * len(edges) // 3
    rows, masks = [(0, -1)], [np.ones(len(edges), bool)]
    for index, (_, last) in enumerate(rows):
        for edge in range(last + 1, len(edges)):
            present = masks[index].copy()
            present[edge] = False
            if not components(count, ends, present).any():
                rows.append((index, edge))
                masks.append(present)
    return np.array(rows)


def subdivided(edges: Edges, lengths: list[int], nodes: int) -> list[tuple[int, int]] | None:
    """The graph with these chain lengths, or None if it is not simple with so many nodes."""
    label = components(2 * len(edges) // 3, np.array(edges), np.array(lengths) == 0).tolist()
    names = {old: new for new, old in enumerate(dict.fromkeys(label))}
    fresh, pairs = itertools.count(len(names)), list[tuple[int, int]]()
    for (u, v), length in zip(edges, lengths):
        if length:
            pairs += itertools.pairwise(
                [names[label[u]], *itertools.islice(fresh, length - 1), names[label[v]]]
            )
    simple = len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) == len(pairs)
    return pairs if simple and next(fresh) == nodes else None


def promising_lengths(
    edges: Edges, links: int, failure: float, best: list[float]
) -> Iterator[list[int] | None]:
    """Lengths that may beat the score in `best[0]`, which the caller keeps up to date; None is a mere step."""
    sets, ratio = _spare_sets(edges), failure / (1 - failure)
    all_up = -links * math.log1p(-failure)
    stack = [(np.zeros(len(edges)), np.full(len(edges), float(links)))]
    while stack:
        low, high = stack.pop()
        if not low.sum() <= links <= high.sum():
            continue
        worth_beating = all_up - best[0] - ROUNDING * all_up
        lengths, bound = _relax(sets, low, high, float(links), ratio, worth_beating)
        if bound < worth_beating:
            yield None
            continue
        whole, fraction = np.round(lengths), np.abs(lengths - np.round(lengths))
        yield whole.astype(int).tolist() if whole.sum() == links else None
        if low.sum() == links or high.sum() == links:
            continue
        edge = int(np.argmax(np.where(low < high, fraction + 1e-9 * (high - low), -1)))
        split = min(math.floor(lengths[edge] + 1e-9), high[edge] - 1)
        below, above = (low, high.copy()), (low.copy(), high)
        below[1][edge], above[0][edge] = split, split + 1
        stack += [below, above] if lengths[edge] - split > 0.5 else [above, below]


@kernel
def _sum_and_slopes(sets: np.ndarray, lengths: np.ndarray, ratio: float, slopes: np.ndarray) -> float:
    """The sum without its leading 1, by Horner's rule up the tree of sets."""
    products, tails = np.zeros(len(sets)), np.zeros(len(sets))
    products[0] = 1.0
    for row in range(1, len(sets)):
        products[row] = products[sets[row, 0]] * ratio * lengths[sets[row, 1]]
    for edge in range(len(slopes)):
        slopes[edge] = 0.0
    for row in range(len(sets) - 1, 0, -1):
        earlier, edge = sets[row, 0], sets[row, 1]
        slopes[edge] += products[earlier] * ratio * (1 + tails[row])
        tails[earlier] += ratio * lengths[edge] * (1 + tails[row])
    return tails[0]


@kernel
def _relax(
    sets: np.ndarray, low: np.ndarray, high: np.ndarray, links: float, ratio: float, enough: float
) -> tuple[np.ndarray, float]:
    """Real lengths in the box, by exchanges between pairs, and a bound on the log of the sum."""
    count = len(low)
    lengths, slopes, moved = np.zeros(count), np.zeros(count), np.zeros(count)
    under, over = 0.0, links
    for _ in range(60):  # as even as the box allows
        level, total = (under + over) / 2, 0.0
        for edge in range(count):
            lengths[edge] = min(max(level, low[edge]), high[edge])
            total += lengths[edge]
        under, over = (level, over) if total < links else (under, level)
    bound = np.inf
    for _ in range(EXCHANGES):
        value = _sum_and_slopes(sets, lengths, ratio, slopes)
        spare, rise, grow, shrink = links, 0.0, -1, -1
        for edge in range(count):
            moved[edge], spare = low[edge], spare - low[edge]
            if lengths[edge] < high[edge] - 1e-9 and (grow < 0 or slopes[edge] > slopes[grow]):
                grow = edge
            if lengths[edge] > low[edge] + 1e-9 and (shrink < 0 or slopes[edge] < slopes[shrink]):
                shrink = edge
        while spare > 0:  # the best corner of the tangent plane
            top = -1
            for edge in range(count):
                if moved[edge] < high[edge] and (top < 0 or slopes[edge] > slopes[top]):
                    top = edge
            moved[top], spare = min(high[top], low[top] + spare), spare - (high[top] - low[top])
        for edge in range(count):
            rise += slopes[edge] * (moved[edge] - lengths[edge])
        bound = min(bound, math.log1p(value) + rise / (1 + value))
        if bound < enough or grow < 0 or shrink < 0 or slopes[grow] <= slopes[shrink] * (1 + 1e-15):
            break
        # Along an exchange the sum is a parabola, so one more slope gives its peak.
        room = min(high[grow] - lengths[grow], lengths[shrink] - low[shrink])
        before = slopes[grow] - slopes[shrink]
        lengths[grow], lengths[shrink] = lengths[grow] + room, lengths[shrink] - room
        _sum_and_slopes(sets, lengths, ratio, slopes)
        after = slopes[grow] - slopes[shrink]
        back = room * after / (after - before) if after < 0 else 0.0
        lengths[grow], lengths[shrink] = lengths[grow] - back, lengths[shrink] + back
    return lengths, bound
