"""Compiling the kernels before anyone waits for them, in two processes that start from different ends."""

from dataclasses import replace
from typing import Any

import numpy as np

from netwright import MostReliable, Reliability
from netwright.model import generators
from netwright.problems.catalogue import KINDS, solve
from netwright.problems.upgrading.bounds import IsolationBound, UpgradeBound
from netwright.problems.upgrading.moves import Upgrader
from netwright.solving.run import Run

_RARER_METHODS = {
    "reliability": ["monte-carlo"],
    "protect": ["memetic", "dynamic-programming", "branch-and-cut"],
}


def essentials() -> None:
    """What nearly every answer needs: exact evaluation."""
    solve(replace(KINDS["reliability"].example(), diagnose=False))


def everything(**_: Any) -> None:
    upgrader = Upgrader(KINDS["reliability"].example().network, None, Run())
    costs = upgrader.prices
    upgrader.existing[:] = True
    upgrader.joiner.tree(costs)
    for bound in (IsolationBound, UpgradeBound):
        bound(upgrader)(np.zeros(len(costs), np.int8), costs, 1.0)
    solve(MostReliable(generators.series_parallel(6), max_links=5))
    for kind in KINDS.values():
        solve(kind.example(), time_limit=0.5)
    for name, kind in KINDS.items():
        for method in _RARER_METHODS.get(name, ()):
            solve(kind.example(), method=method, time_limit=0.2)
    solve(replace(KINDS["survivable"].example(), paths=1, terminals=["1", "3"]))
    solve(replace(KINDS["reliability"].example(), max_hops=3))
    solve(Reliability(generators.complete(12).with_probabilities(link_up=0.9)))
