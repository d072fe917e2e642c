"""One route from a root to each site, within a hop limit: a Steiner tree in one layered graph that all sites share.

After Gouveia, Simonetti and Uchoa. Node (v, h) is v at depth h, and arc (i, j, h) reaches j at depth h. Each copy of
a site has a free arc to the site's own terminal. An arc is left out where the root reaches j no dearer. To the
directed cuts of `steiner_tree.py`, it adds

    x(into (v, h)) = x((v, h) to v's terminal)          at a site v, which so has one depth
    x(i, j, h) <= x(into (i, h - 1), but not from j)    since no route turns back.
"""

from collections.abc import Iterator

import numpy as np

from netwright.problems.survivable.arrays import HEAD, LINK, TAIL
from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.methods.depth_annealing import UNUSED, annealed_parents
from netwright.problems.survivable.methods.steiner_tree import NO_LINK, DirectedCuts, SteinerTree
from netwright.solving.randomness import new_state
from netwright.solving.scip import Row

LARGEST = 300_000  # arcs
LEAST_VIOLATION = 0.01
ASCENTS = 12
ANNEALS, MOVES_PER_NODE, STEPS_AN_ANNEAL, MOST_ANNEALED = 5, 3000, 30_000_000, 1000


class LayeredTree(SteinerTree):
    """`limits` gives each site its hops. If the real problem asks for more, the optimum here is a bound."""

    def __init__(self, instance: Instance, root: int, limits: dict[int, int]) -> None:
        super().__init__(instance, np.array([root]))
        count, arcs, depth = instance.count, self.arcs, max(limits.values())
        deepest, direct = np.full(count, depth), np.full(count, np.inf)
        deepest[list(limits)] = list(limits.values())
        from_root = arcs[:, TAIL] == root
        np.minimum.at(direct, arcs[from_root, HEAD], self.costs[from_root])
        hops = instance.hops_from(root)
        onward = ~from_root & (arcs[:, HEAD] != root) & (self.costs < direct[arcs[:, HEAD]])
        layers, costs = [arcs[from_root] + (0, count, 0)], [self.costs[from_root]]
        for layer in range(1, depth):
            fits = (
                onward
                & (hops[arcs[:, TAIL]] <= layer)
                & (deepest[arcs[:, TAIL]] >= layer)
                & (deepest[arcs[:, HEAD]] > layer)
            )
            layers.append(arcs[fits] + (layer * count, (layer + 1) * count, 0))
            costs.append(self.costs[fits])
        # Layer 0 holds the root, and so has room for the sites' terminals.
        finals = [
            (h * count + site, site, NO_LINK)
            for site, limit in limits.items()
            for h in range(int(hops[site]), limit + 1)
        ]
        self._plain, self._deepest, self._hops = (arcs, self.costs), deepest, hops
        self.arcs, self.costs = (
            np.concatenate([*layers, finals]),
            np.concatenate([*costs, np.zeros(len(finals))]),
        )
        self.count, self.terminals = (depth + 1) * count, np.array([root, *limits])
        self.least = self.run.score

    def _anneal(self) -> None:
        (arcs, arc_costs), count = self._plain, self.instance.count
        order = np.argsort(-arc_costs)  # so that the cheapest of parallel links is written last
        costs, links = np.full((count, count), np.inf), np.zeros((count, count), np.int64)
        cells = arcs[order, HEAD], arcs[order, TAIL]
        costs[cells], links[cells] = arc_costs[order], arcs[order, LINK]
        start = np.where(self._hops <= self._deepest, self._hops, UNUSED).astype(np.int64)
        needed = np.isin(np.arange(count), self.terminals)
        for _ in range(ANNEALS):
            self.run.checkpoint()
            moves = min(MOVES_PER_NODE * count, STEPS_AN_ANNEAL // count)
            parents = annealed_parents(costs, start, self._deepest, needed, moves, new_state(self.run.random))
            self.take(links[np.arange(count), parents][parents >= 0])

    def solve(self) -> None:
        if self.instance.count <= MOST_ANNEALED:
            with self.run.phase(0.15):
                self._anneal()
        for _ in range(ASCENTS):
            self.run.checkpoint()
            self.keep(
                self.ascend(np.append(self.terminals[0], self.run.random.permutation(self.terminals[1:])))
            )
            if not len(self.arcs):
                return self.run.raise_bound(self.least)
        if _LayeredCuts(self).solve():
            self.run.raise_bound(self.least)
        return None


class _LayeredCuts(DirectedCuts):
    def __init__(self, tree: LayeredTree) -> None:
        super().__init__(tree)
        self._nodes = tree.arcs[:, :2] % tree.instance.count
        for entering, leaving in self.inner:
            final = leaving[tree.arcs[leaving, LINK] == NO_LINK]
            if len(final):
                self.require(Row([*entering, *final], [1] * len(entering) + [-1], 0), 0)

    def separate(self, values: np.ndarray, integral: bool) -> Iterator[Row]:
        for entering, leaving in self.inner:
            for arc in leaving[
                (values[leaving] > LEAST_VIOLATION) & (self.tree.arcs[leaving, LINK] != NO_LINK)
            ]:
                others = entering[self._nodes[entering, TAIL] != self._nodes[arc, HEAD]]
                if values[others].sum() < values[arc] - LEAST_VIOLATION:
                    yield Row([*others, arc], [1] * len(others) + [-1], 0)
        yield from super().separate(values, integral)
