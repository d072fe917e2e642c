"""Proven ceilings on the chance of failure, at any width."""

import numpy as np

from netwright.reliability.failure_sets import failure_sets
from netwright.reliability.services.batches import Services
from netwright.reliability.system import System
from netwright.solving.run import Run

RESOLUTION = 0.3  # branches rarer than this share of a target's allowance are counted whole
WORK = 100_000_000
MOST_ONE_BY_ONE = 20_000


def ceilings(design: System | Services, allowed: np.ndarray, run: Run) -> np.ndarray:
    """For each service, or for the terminals as one; worked out about as finely as the `allowed` losses need."""
    if isinstance(design, System):
        sources, targets = design.terminals[:1], design.terminals[1:]
        least, patience = RESOLUTION * allowed.min() / (1 + len(targets)), WORK // (1 + len(targets))
        own = design.node_failure[sources].sum() * (not len(targets))
        return np.array([own + failure_sets(design, sources, targets, least, run, patience=patience).limit])
    found, patience = np.ones(len(design)), WORK // len(design)
    for sources, targets, members, _ in design.batches:
        least = RESOLUTION * allowed[members].min()
        found[members] = failure_sets(
            design.system, sources, targets, least / len(targets), run, patience=patience
        ).limit
        for target, member in zip(targets[:MOST_ONE_BY_ONE], members):
            if found[member] > allowed[member] and not run.flag[0]:
                found[member] = failure_sets(
                    design.system, sources, target[None], least / 30, run, patience=patience
                ).limit
                if found[member] > allowed[member]:
                    return found
    return found
