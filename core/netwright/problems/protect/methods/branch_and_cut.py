"""Branch-and-cut on paths, for both objectives.

    p[v] = 1 if node v is protected;  y[u, v] >= 0 is at least 1 if u and v stay connected.

    y[u, v] + sum of p over the nodes of a path from u to v >= 1     for every such path

Paths of one link are stated; the others are found as shortest paths under the lengths p. The expected loss
minimises a weighted sum of y with sum of p = budget. The largest component minimises the sum of p, with
sum over v of y[u, v] <= (size - 2) (1 - p[u]) for each u, where size is the best plan's.
"""

from collections.abc import Iterator

import numpy as np

from netwright.graphs.basics import shortest_paths
from netwright.problems.protect.instance import Instance
from netwright.solving.clock import clock
from netwright.solving.run import Interrupted
from netwright.solving.scip import BranchAndCut, Row, at_least

LARGEST_NETWORK = 600
TRIAL_SHARE, TRIAL_SECONDS = 0.3, 6.0  # of the time left, and at least
HOPEFUL = 0.5  # of the best loss: a bound that is still below this after the trial is given up
CUTS_PER_ROUND = 250
LEAST_VIOLATION, LEAST_WHOLE_VIOLATION = 0.02, 1e-4
PER_HOP = 1e-9  # so that the shortest of equally open paths is cut
LEAST_RESOLUTION = 1e-7


class _PairModel(BranchAndCut):
    strong_branching = False

    def __init__(self, instance: Instance, node_costs: np.ndarray, pair_costs: np.ndarray) -> None:
        super().__init__(instance.run)
        self.instance, count = instance, instance.count
        self.patient, self._judged_at = True, clock() + max(TRIAL_SECONDS, TRIAL_SHARE * self.run.remaining)
        self._first_bound = self.run.bound
        self.protect = self.add_variables(node_costs)
        self.upper = np.triu_indices(count, 1)
        self.pair = np.zeros((count, count), int)
        self.pair[self.upper] = self.add_variables(pair_costs[self.upper], integer=False)
        self.pair += self.pair.T
        self.fix(np.flatnonzero(instance.forced), 1)
        self.fix(np.flatnonzero(~instance.forced & ~instance.free), 0)
        for u, v in instance.pairs.tolist():
            self.require(at_least([u, v, self.pair[u, v]], 1))
        # The arcs double as links, each as long as its head is protected.
        self._arcs = np.arange(len(instance.heads))
        self._tails = np.repeat(np.arange(count), instance.degrees)

    def separate(self, values: np.ndarray, integral: bool) -> Iterator[Row]:
        instance = self.instance
        if not self.patient and clock() > self._judged_at and self.is_hopeless():
            raise Interrupted
        protection = np.maximum(values[: instance.count], 0)
        lengths = protection[instance.heads] + PER_HOP
        found = [
            shortest_paths(instance.first, instance.heads, self._arcs, lengths, source)
            for source in np.eye(instance.count, dtype=bool)
        ]
        distances = np.array([distance for distance, _ in found]) + protection[:, None]
        shortfall = (1 - distances - values[self.pair])[self.upper]
        violated = np.flatnonzero(shortfall > (LEAST_WHOLE_VIOLATION if integral else LEAST_VIOLATION))
        for index in violated[np.argsort(-shortfall[violated], kind="stable")][:CUTS_PER_ROUND]:
            source, node = self.upper[0][index], self.upper[1][index]
            path = [self.pair[source, node], node]
            while node != source:
                node = self._tails[found[source][1][node]]
                path.append(node)
            yield at_least(path, 1)

    def is_hopeless(self) -> bool:
        """The bound has neither come near the best loss, nor doubled."""
        return self.run.bound < min(HOPEFUL * self.run.score, 2 * self._first_bound)

    def accept(self, values: np.ndarray) -> None:
        self.instance.submit(values[: self.instance.count] > 0.5)

    def inspire(self, values: np.ndarray) -> None:
        self.instance.submit(self.instance.padded(self.instance.forced, values[: self.instance.count]))


class _ExpectedLoss(_PairModel):
    """Minimises loss × attack left − best loss × attack left (Dinkelbach), which is negative for better plans."""

    def __init__(self, instance: Instance) -> None:
        self.ratio = instance.run.score
        weight, attack = instance.weight, instance.attack
        if instance.uniform:
            self.step = 1.0
            super().__init__(instance, np.zeros(instance.count), np.ones((instance.count,) * 2))
        else:
            own = (weight - self.ratio) * attack
            self.constant = float(own.sum())
            super().__init__(instance, -own, np.outer(weight, attack) + np.outer(attack, weight))
        self.require(at_least(self.protect, instance.budget), instance.budget)

    def ceiling(self) -> float:
        instance = self.instance
        if instance.uniform:
            return (instance.best_squares - instance.count + instance.budget) / 2
        return (self.run.score - self.ratio) * instance.attack[~instance.best].sum() - self.constant

    def precise_enough(self) -> bool:
        return self.instance.resolution > LEAST_RESOLUTION

    def report_bound(self, bound: float) -> None:
        instance, left = self.instance, self.instance.count - self.instance.budget
        if instance.uniform:
            self.run.raise_bound(instance.loss_of_squares(2 * bound + left))
        elif least_attack := np.sort(instance.attack)[:left].sum():
            self.run.raise_bound(
                min(self.run.score, self.ratio + min(0, bound + self.constant) / least_attack)
            )


class _SmallerComponents(_PairModel):
    """Minimises the protections that leave every component smaller than the best plan's largest."""

    step = 1.0

    def __init__(self, instance: Instance) -> None:
        count, self.size = instance.count, instance.run.score
        super().__init__(instance, np.ones(count), np.zeros((count, count)))
        others = self.size - 2
        for node in range(count):
            self.require(
                Row([node, *np.delete(self.pair[node], node)], [-others] + [-1] * (count - 1), -others)
            )

    def ceiling(self) -> float:
        return self.instance.budget + 1 if self.run.score == self.size else 0

    def accept(self, values: np.ndarray) -> None:
        if values[: self.instance.count].sum() <= self.instance.budget:
            super().accept(values)

    def report_bound(self, bound: float) -> None:
        """A bound on protections says nothing of sizes until the search ends."""


def solve_by_cuts(instance: Instance, *, patient: bool = True) -> None:
    run = instance.run
    while not run.proven:
        before = run.score
        model = (_SmallerComponents if instance.largest else _ExpectedLoss)(instance)
        model.patient = patient
        if not model.solve():
            return
        with run.lock:
            if run.score >= before or (instance.uniform and not instance.largest):
                run.prove()
