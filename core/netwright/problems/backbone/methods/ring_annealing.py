"""Annealing a ring: reverse a stretch, or take a node off, put one on, or both."""

import math

import numpy as np

from netwright.problems.backbone.instance import Instance
from netwright.solving.compiled import inlined, kernel
from netwright.solving.randomness import below, new_state, uniform

LARGEST = 2000  # nodes; the costs are held as a full matrix
NEIGHBOURS = 10


class RingSearch:
    """A missing link costs a penalty, so the search may pass through rings that do not exist."""

    def __init__(self, instance: Instance) -> None:
        self.instance, count = instance, instance.count
        self._penalty = (
            4 * max(instance.costs.max(), instance.spur_costs.max(initial=0), instance.site_costs.max()) + 1
        )
        self._edge = np.full((count, count), -1, np.int32)
        self._edge[tuple(instance.ends.T)] = self._edge[tuple(instance.ends.T[::-1])] = np.arange(
            len(instance.ends)
        )
        self._costs = np.where(self._edge >= 0, instance.costs[self._edge], self._penalty)
        self._access = np.where(instance.terminal, self._penalty, 0.0) * np.ones((count, 1))  # [hub, client]
        self._access[instance.hubs, instance.clients] = instance.spur_costs
        np.fill_diagonal(self._access, 0.0)
        self._near = np.argsort(self._costs + np.diag(np.full(count, math.inf)), axis=1)[
            :, : min(NEIGHBOURS, count - 1)
        ].copy()

    def attempt(self, moves: int) -> None:
        instance, random = self.instance, self.instance.run.random
        start = random.permutation(instance.count)
        start = start[np.argsort(start != instance.root, kind="stable")]
        scale = instance.typical_cost * random.uniform(0.5, 2)
        hottest = self._penalty / 4 if (self._edge < 0).sum() > instance.count else scale
        ring = _anneal(
            self._costs, self._access, instance.site_costs, self._near, start, instance.root,
            max(hottest, scale), 0.02 * scale, moves, new_state(random), instance.run.flag,
        )  # fmt: skip
        edges = self._edge[ring, np.roll(ring, 1)]
        if (edges >= 0).all():
            instance.submit(np.isin(np.arange(len(instance.ends)), edges))


@inlined
def _reverse(ring: np.ndarray, place: np.ndarray, start: int, stop: int) -> None:
    while start < stop:
        ring[start], ring[stop] = ring[stop], ring[start]
        place[ring[start]], place[ring[stop]] = start, stop
        start, stop = start + 1, stop - 1


@kernel
def _anneal(
    costs: np.ndarray,
    access: np.ndarray,
    site_costs: np.ndarray,
    near: np.ndarray,
    start: np.ndarray,
    root: int,
    hottest: float,
    coldest: float,
    moves: int,
    state: np.ndarray,
    flag: np.ndarray,
) -> np.ndarray:
    """Starts from a ring through every node. `place` is -1 off the ring; `paid` is each node's access cost."""
    count = size = best_size = len(start)
    ring, trial, best = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    place, paid, would_pay = np.zeros(count, np.int64), np.zeros(count), np.zeros(count)
    for index in range(count):
        ring[index], best[index], place[start[index]] = start[index], start[index], index
    energy, lowest, temperature = 0.0, np.inf, hottest
    for move in range(moves):
        if move % 256 == 0:
            temperature = hottest * (coldest / hottest) ** (move / moves)
            if flag[0]:
                break
        allowed = -temperature * math.log(uniform(state))
        node = ring[below(state, size)]
        other = near[node, below(state, near.shape[1])] if move % 8 else below(state, count)
        if place[other] >= 0 and move % 3:
            shift = below(state, 2)  # swap the links after the two nodes, or those before them
            i, j = (place[node] - shift) % size, (place[other] - shift) % size
            i, j = min(i, j), max(i, j)
            a, b, c, d = ring[i], ring[(i + 1) % size], ring[j], ring[(j + 1) % size]
            change = costs[a, c] + costs[b, d] - costs[a, b] - costs[c, d]
            if i == j or change > allowed:
                continue
            _reverse(ring, place, i + 1, j)
        else:
            kind = below(state, 2)
            leaving = node if place[other] >= 0 or kind else -1
            joining = other if place[other] < 0 else node if kind else -1
            if leaving != joining and (leaving == root >= 0 or (joining < 0 and size == 3)):
                continue
            change, kept, after = 0.0, 0, -1
            for index in range(size):
                if ring[index] != leaving:
                    trial[kept], kept = ring[index], kept + 1
            if leaving >= 0:
                a, b = ring[(place[leaving] - 1) % size], ring[(place[leaving] + 1) % size]
                change += costs[a, b] - costs[a, leaving] - costs[leaving, b] - site_costs[leaving]
            if joining >= 0:
                least, a = np.inf, trial[kept - 1]
                for index in range(kept):
                    detour = costs[joining, a] + costs[joining, trial[index]] - costs[a, trial[index]]
                    if detour < least:
                        least, after = detour, index
                    a = trial[index]
                change += least + site_costs[joining]
            for client in range(count):
                price = paid[client]
                if leaving >= 0 and leaving != joining and access[leaving, client] <= price:
                    price = np.inf
                    for index in range(kept):
                        price = min(price, access[trial[index], client])
                would_pay[client] = min(price, access[joining, client]) if joining >= 0 else price
                change += would_pay[client] - paid[client]
            if change > allowed:
                continue
            paid, would_pay, size = would_pay, paid, 0
            if leaving >= 0:
                place[leaving] = -1
            for index in range(kept):
                if index == after:
                    ring[size], place[joining], size = joining, size, size + 1
                ring[size], place[trial[index]], size = trial[index], size, size + 1
        energy += change
        if energy < lowest - 1e-9 * coldest:
            lowest, best_size = energy, size
            for index in range(size):
                best[index] = ring[index]
    return best[:best_size]
