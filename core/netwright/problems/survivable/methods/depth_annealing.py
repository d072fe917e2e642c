"""Good hop-limited trees by annealing the nodes' depths: each node hangs from the cheapest node above it."""

import math

import numpy as np

from netwright.solving.compiled import inlined, kernel
from netwright.solving.randomness import below, uniform

UNUSED = 1 << 20  # the depth of a node that is left out
HOTTEST, COLDEST = 0.25, 0.02  # of the mean cost of a link in the tree


@inlined
def _hang(costs: np.ndarray, depths: np.ndarray, node: int) -> tuple[float, int]:
    least, parent = (np.inf if 0 < depths[node] < UNUSED else 0.0), -1
    for other in range(len(depths) if least else 0):
        if depths[other] < depths[node] and costs[node, other] < least:
            least, parent = costs[node, other], other
    return least, parent


@kernel
def annealed_parents(
    costs: np.ndarray,
    start: np.ndarray,
    deepest: np.ndarray,
    needed: np.ndarray,
    moves: int,
    state: np.ndarray,
) -> np.ndarray:
    """`costs[v, u]` is that of hanging v from u, and `start` holds depths that work. The root's parent is -1."""
    count, depths = len(start), start.copy()
    paid, parents = np.zeros(count), np.zeros(count, np.int64)
    for node in range(count):
        paid[node], parents[node] = _hang(costs, depths, node)
    best, total = parents.copy(), paid.sum()
    least, typical, new_paid, new_parents = total, total / needed.sum(), paid.copy(), parents.copy()
    for move in range(moves):
        one, other = below(state, count), below(state, count)
        was_one, was_other = depths[one], depths[other]
        if move % 2:  # trade places with the parent
            other = max(0, parents[one])
            was_other = depths[other]
            depths[one], depths[other] = was_other, was_one
        else:
            other, was_other = one, was_one
            depths[one] = 1 + below(state, deepest[one]) if needed[one] or uniform(state) < 0.5 else UNUSED
        allowed = was_one > 0 and was_other > 0 and depths[one] != was_one
        for node in (one, other):
            allowed &= depths[node] <= deepest[node] or (depths[node] == UNUSED and not needed[node])
        trial = 0.0 if allowed else np.inf
        for node in range(count if allowed else 0):
            new_paid[node], new_parents[node] = paid[node], parents[node]
            if node in (one, other) or parents[node] in (one, other):
                new_paid[node], new_parents[node] = _hang(costs, depths, node)
            for moved in (one, other):
                if depths[moved] < depths[node] < UNUSED and costs[node, moved] < new_paid[node]:
                    new_paid[node], new_parents[node] = costs[node, moved], moved
            trial += new_paid[node]
        heat = typical * HOTTEST * (COLDEST / HOTTEST) ** (move / moves)
        if trial < total - heat * math.log(uniform(state) + 1e-300):
            total, paid, new_paid, parents, new_parents = trial, new_paid, paid, new_parents, parents
            if total < least:
                least, best = total, parents.copy()
        else:
            depths[one], depths[other] = was_one, was_other
    return best
