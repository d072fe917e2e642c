"""Solving the layered model, and its two relaxations LB1 and LB2 (chapter 2 of Ferreira's thesis)."""

import math
from collections.abc import Callable

import numpy as np

from netwright.errors import require
from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.methods.layered_flows import state_model
from netwright.solving.kind import CHECK_TOLERANCE
from netwright.solving.run import Interrupted
from netwright.solving.scip import BranchAndCut, cost_step

USED = 1e-6


class LayeredModel(BranchAndCut):
    """The compact model. `links` holds the best solution's link values, and `least` a bound on its optimum."""

    def __init__(self, instance: Instance, *, integer: bool = True, hop_limits: bool = True) -> None:
        super().__init__(instance.run)
        self._link_variables = state_model(instance, self, integer=integer, hop_limits=hop_limits)
        self._cost_of = np.concatenate([instance.prices, instance.site_costs])
        self._ends = instance.ends
        self.step = cost_step(self._cost_of) if integer else 0.0
        self.links: np.ndarray | None = None
        self.least, self.value = 0.0, math.inf
        self.on_design: Callable[[np.ndarray], object] = lambda _: None
        self.on_bound: Callable[[float], object] = lambda _: None

    def ceiling(self) -> float:
        return self.value

    def report_bound(self, bound: float) -> None:
        self.least = max(self.least, bound)
        self.on_bound(bound)

    def accept(self, values: np.ndarray) -> None:
        self.value = float(self._cost_of @ values[: len(self._cost_of)])
        bought = values[len(self._link_variables) : len(self._cost_of)] > USED
        # A free link can be set in the model though the site at its end is not paid for.
        self.links = values[self._link_variables] * bought[self._ends].all(axis=1)
        self.on_design(self.links > 0.5)

    def solved(self) -> "LayeredModel":
        if not self.solve():
            raise Interrupted
        self.least = self.value
        return self


def layered(instance: Instance) -> None:
    model = LayeredModel(instance)
    model.on_design = instance.submit_links
    model.on_bound = lambda bound: instance.run.raise_bound(min(bound, instance.run.score))
    least = model.solved().value
    require(instance.run.score <= least * (1 + CHECK_TOLERANCE), "the design costs more than the model's")
    instance.run.prove()


def _lower_bound(name: str, instance: Instance, **relaxation: bool) -> None:
    """A bound comes with a design all the same: the routes through whatever the relaxation uses."""
    run = instance.run
    instance.submit_links(np.ones(len(instance.prices), bool))
    model = LayeredModel(instance, **relaxation)
    with run.phase():
        model.solved()
        if model.links is not None:
            instance.submit_links(model.links > USED)
    run.details[name] = model.least
    run.raise_bound(min(run.score, model.least * (1 if model.step else 1 - 1e-7)))


def lb1(instance: Instance) -> None:
    """The linear relaxation."""
    _lower_bound("lb1", instance, integer=False)


def lb2(instance: Instance) -> None:
    """The integer model with no hop limits."""
    _lower_bound("lb2", instance, hop_limits=False)
