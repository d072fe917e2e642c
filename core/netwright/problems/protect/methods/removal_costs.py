"""One depth-first pass over a component, which prices the removal of each of its nodes.

Per node, `whole` holds integers and `real` holds sums, in the columns named here.
"""

import numpy as np

from netwright.solving.compiled import inlined, kernel

ENTERED, LOW, CURSOR, PARENT, MEMBER = range(5)
WEIGHT, ATTACK, BELOW_WEIGHT, BELOW_ATTACK, CUT_WEIGHT, CUT_ATTACK, CUT_COST, CUT_LARGEST = range(8)
EXCESS_PENALTY = 6.0


def workspace(weight: np.ndarray, attack: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    real = np.zeros((len(weight), 8))
    real[:, WEIGHT], real[:, ATTACK] = weight, attack
    return np.zeros((len(weight), 5), np.int64), real


@inlined
def cost_of(weight: float, attack: float, limit: float) -> float:
    """A component's cost. Past `limit`, a penalty steers the search for the least largest component."""
    return weight * attack + (EXCESS_PENALTY * limit * (weight - limit) if weight > limit else 0.0)


@inlined
def cost_without(real: np.ndarray, node: int, root: int, limit: float) -> float:
    """The cost of the pieces that the component surveyed from `root` falls into without `node`."""
    weight = real[root, BELOW_WEIGHT] - real[node, CUT_WEIGHT] - real[node, WEIGHT]
    attack = real[root, BELOW_ATTACK] - real[node, CUT_ATTACK] - real[node, ATTACK]
    return real[node, CUT_COST] + cost_of(weight, attack, limit)


@kernel
def survey(
    first: np.ndarray,
    heads: np.ndarray,
    removed: np.ndarray,
    whole: np.ndarray,
    real: np.ndarray,
    root: int,
    time: int,
    limit: float,
) -> int:
    """Visit the root's component and return its size; its nodes are then the first rows of MEMBER.

    `time` must be at least every ENTERED so far. CUT_ columns sum the subtrees that only this node holds on.
    """
    size, node, parent = 0, root, -1
    while node >= 0:
        if whole[node, ENTERED] <= time:
            whole[size, MEMBER] = node
            size += 1
            whole[node, ENTERED] = whole[node, LOW] = time + size
            whole[node, CURSOR], whole[node, PARENT] = first[node], parent
            real[node, BELOW_WEIGHT], real[node, BELOW_ATTACK] = real[node, WEIGHT], real[node, ATTACK]
            real[node, CUT_WEIGHT] = real[node, CUT_ATTACK] = real[node, CUT_COST] = real[
                node, CUT_LARGEST
            ] = 0.0
        place, end, low, child = whole[node, CURSOR], first[node + 1], whole[node, LOW], -1
        while place < end:
            other = np.uint64(heads[np.uint64(place)])
            place += 1
            if not removed[other]:
                if whole[other, ENTERED] <= time:
                    child = np.int64(other)  # type: ignore[assignment]
                    break
                low = min(low, whole[other, ENTERED])
        whole[node, CURSOR], whole[node, LOW] = place, low
        if child >= 0:
            node, parent = child, node
            continue
        parent, weight, attack = whole[node, PARENT], real[node, BELOW_WEIGHT], real[node, BELOW_ATTACK]
        if parent >= 0:
            whole[parent, LOW] = min(whole[parent, LOW], low)
            real[parent, BELOW_WEIGHT] += weight
            real[parent, BELOW_ATTACK] += attack
            if low >= whole[parent, ENTERED]:
                real[parent, CUT_WEIGHT] += weight
                real[parent, CUT_ATTACK] += attack
                real[parent, CUT_COST] += cost_of(weight, attack, limit)
                real[parent, CUT_LARGEST] = max(real[parent, CUT_LARGEST], weight)
        node = parent
    return size


@kernel
def losses_without(
    first: np.ndarray,
    heads: np.ndarray,
    removed: np.ndarray,
    whole: np.ndarray,
    real: np.ndarray,
    largest: bool,
    losses: np.ndarray,
) -> None:
    """Fill in, for each unprotected node, the loss if it were protected as well."""
    count = len(removed)
    for node in range(count):
        whole[node, ENTERED] = 0
    time, total, attack, top, second, top_from, top_to = 0, 0.0, 0.0, 0.0, 0.0, 0, 0
    for root in range(count):
        if removed[root] or whole[root, ENTERED]:
            continue
        size = survey(first, heads, removed, whole, real, root, time, np.inf)
        weight = real[root, BELOW_WEIGHT]
        cost = weight * real[root, BELOW_ATTACK]
        for index in range(size):
            node = whole[index, MEMBER]
            if largest:
                losses[node] = max(real[node, CUT_LARGEST], weight - real[node, CUT_WEIGHT] - 1)
            else:
                losses[node] = cost_without(real, node, root, np.inf) - cost
        if weight > top:
            second, top, top_from, top_to = top, weight, time, time + size
        else:
            second = max(second, weight)
        time, total, attack = time + size, total + cost, attack + real[root, BELOW_ATTACK]
    for node in range(count):
        left = attack - real[node, ATTACK]
        if removed[node]:
            losses[node] = np.inf
        elif largest:
            losses[node] = max(losses[node], second) if top_from < whole[node, ENTERED] <= top_to else top
        else:
            losses[node] = (total + losses[node]) / left if left > 1e-14 * attack else 0.0
