"""The methods of chapter 5 of the thesis: its integer quadratic program, GRASP, and two naive rules."""

import math
from collections.abc import Callable

import numpy as np

from netwright.errors import InputError
from netwright.problems.protect.instance import Instance
from netwright.problems.protect.methods.removal_costs import losses_without, workspace
from netwright.solving.linear import check_size
from netwright.solving.scip import BranchAndCut, Row, at_least

GRASP_STARTS = 30
ELITE = 6
CANDIDATE_SHARE = 0.15


def by_degree(instance: Instance) -> None:
    """Protect a node of greatest remaining degree, again and again."""
    plan = instance.forced.copy()
    for _ in range(instance.spare):
        instance.run.checkpoint()
        degrees = np.bincount(
            instance.pairs[~plan[instance.pairs].any(axis=1)].ravel(), minlength=instance.count
        )
        plan[np.argmax(np.where(instance.free & ~plan, degrees, -1))] = True
    instance.submit(plan)


class Grasp:
    def __init__(self, instance: Instance) -> None:
        self.instance, self._workspace = instance, workspace(instance.weight, instance.attack)

    def _losses(self, plan: np.ndarray, among: np.ndarray) -> np.ndarray:
        instance, losses = self.instance, np.zeros(len(plan))
        instance.run.checkpoint()
        losses_without(instance.first, instance.heads, plan, *self._workspace, instance.largest, losses)
        return np.where(among, losses, math.inf)

    def construct(self, share: float) -> np.ndarray:
        """Add a node from the best `share` of the candidates at each step; with 0, this is the greedy method."""
        instance, plan = self.instance, self.instance.forced.copy()
        for _ in range(instance.spare):
            ranked = np.lexsort((-instance.degrees, self._losses(plan, instance.free)))
            plan[ranked[instance.run.random.integers(max(1, int(share * (instance.free & ~plan).sum())))]] = (
                True
            )
        instance.submit(plan)
        return plan

    def _best_swap(
        self, plan: np.ndarray, leaving: np.ndarray, entering: np.ndarray
    ) -> tuple[float, np.ndarray]:
        least, best = math.inf, plan
        for node in np.flatnonzero(leaving):
            trial = plan.copy()
            trial[node] = False
            if (losses := self._losses(trial, entering)).min() < least:
                trial[np.argmin(losses)] = True
                least, best = losses.min(), trial
        return least, best

    def _descend(self, plan: np.ndarray) -> tuple[float, np.ndarray]:
        free, loss = self.instance.free, self.instance.submit(plan)
        while (swapped := self._best_swap(plan, plan & free, free & ~plan))[0] < loss * (1 - 1e-12):
            plan = swapped[1]
            loss = self.instance.submit(plan)
        return loss, plan

    def run(self) -> None:
        """Many starts; then path relinking walks from each elite plan to each other, by the best swaps."""
        found = (
            self._descend(self.construct(CANDIDATE_SHARE * bool(start))) for start in range(GRASP_STARTS)
        )
        elite = sorted(
            {plan.tobytes(): (loss, plan) for loss, plan in found}.values(), key=lambda pair: pair[0]
        )[:ELITE]
        for _, start in elite:
            for _, guide in elite:
                plan, walk = start, []
                while (plan & ~guide).sum() > 1:
                    walk.append(self._best_swap(plan, plan & ~guide, guide & ~plan))
                    plan = walk[-1][1]
                if walk:
                    self._descend(min(walk, key=lambda pair: pair[0])[1])


class _Assignment(BranchAndCut):
    """Section 3.4: each unprotected node is assigned to a component, the same as its neighbours'.

    The square of a whole size is written exactly, as the greatest of its secants.
    """

    def __init__(self, instance: Instance, squares: bool, relaxed: bool = False) -> None:
        super().__init__(instance.run)
        count, parts = instance.count, instance.count - instance.budget
        self.instance, self.least, self.value = instance, 0.0, math.inf
        self.step = 0.0 if relaxed else 1.0
        protect = self.add_variables(np.zeros(count))
        member = self.add_variables(np.zeros(count * parts), not relaxed).reshape(count, parts)
        sizes = self.add_variables(np.ones(parts if squares else 1), False, most=parts**2)
        self.fix(protect[instance.forced], 1)
        self.fix(protect[~instance.forced & ~instance.free], 0)
        self.require(at_least(protect, instance.budget), instance.budget)
        for node in range(count):
            self.require(at_least([node, *member[node]], 1), 1)
        for part in range(parts):
            for slope, offset in [(2 * j + 1, j * (j + 1)) for j in range(parts)] if squares else [(1, 0)]:
                self.require(Row([sizes[part * squares], *member[:, part]], [1] + [-slope] * count, -offset))
            for u, v in instance.pairs.tolist():
                self.require(Row([member[u, part], *np.delete(member[v], part)], [1] * parts, -math.inf), 1)
        self._sizes = sizes

    def ceiling(self) -> float:
        return self.value

    def report_bound(self, bound: float) -> None:
        self.least = max(self.least, bound)

    def accept(self, values: np.ndarray) -> None:
        self.value = values[self._sizes].sum() if not self.step else round(values[self._sizes].sum())
        self.instance.submit(values[: self.instance.count] > 0.5)

    def bound(self) -> float:
        """Solve, and return what the objective is proven not to be below."""
        return self.value * (1 if self.step else 1 - 1e-6) if self.solve() else self.least


def quadratic(instance: Instance) -> None:
    """The upper bound (the least largest component), the lower bound (only protections whole), then the program."""
    run = instance.run
    if not instance.uniform:
        raise InputError("The method 'quadratic' needs equal weights and attack likelihoods; use 'auto'.")
    check_size((instance.count + len(instance.pairs)) * (instance.count - instance.budget) ** 2 // 10)
    with run.phase(1.0 if instance.largest else 0.25):
        largest = _Assignment(instance, squares=False).bound()
        run.details["upper_bound"] = None if run.design is None else run.score
        if instance.largest:
            return run.raise_bound(min(largest, run.score))
    for relaxed in () if instance.largest else (True, False):
        with run.phase(0.2 if relaxed else 1.0):
            bound = instance.loss_of_squares(_Assignment(instance, True, relaxed).bound())
            run.details.setdefault("lower_bound", bound)
            run.raise_bound(min(bound, run.score))
    return None


METHODS: dict[str, Callable[[Instance], object]] = {
    "quadratic": quadratic,
    "grasp": lambda instance: Grasp(instance).run(),
    "greedy": lambda instance: Grasp(instance).construct(0.0),
    "degree": by_degree,
}
