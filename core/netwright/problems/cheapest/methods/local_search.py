"""Good designs fast: join the terminals, add links until the target is met, drop what is spare, and repeat."""

import math
from collections.abc import Iterator

import numpy as np

from netwright.problems.cheapest.instance import Goal
from netwright.problems.upgrading.moves import LARGE_DESIGN, MOST_REMOVED, NOISES

RESTART_AFTER = 120
OVERSHOOT = 1.3  # a trial may cost this much more than the best before its spare links are dropped


def _grown(
    goal: Goal, chosen: np.ndarray, costs: np.ndarray, barred: np.ndarray, most: float
) -> np.ndarray | None:
    while (score := goal.score(chosen)) is not None and score > goal.most_score:
        allowed = goal.usable & ~barred & ~chosen & (goal.prices <= most - goal.prices @ chosen)
        if goal.joiner.spanning and chosen.sum() > LARGE_DESIGN and score > 1.5 * goal.most_score:
            picks = goal.cover(chosen, np.flatnonzero(allowed), costs, goal.system.node_count // 25)
            grown = (chosen | np.isin(np.arange(len(chosen)), picks)) if picks else None
        else:
            grown = goal.best_addition(chosen, allowed, costs, lambda _: True, goal.most_score)
        if grown is None:
            return None
        chosen, barred = grown, np.zeros_like(barred)  # a removed link is kept out for one purchase only
    return None if score is None else chosen


def first_design(goal: Goal) -> np.ndarray | None:
    costs = goal.prices + 1e-9 * (goal.prices.mean() or 1.0) if len(goal.prices) else goal.prices
    joined = goal.completed(goal.existing, costs, goal.usable)
    grown = None if joined is None else _grown(goal, joined, costs, np.zeros_like(joined), math.inf)
    return None if grown is None else goal.shed(grown, costs)


def pared_down(goal: Goal) -> np.ndarray | None:
    """A design from the other end: buy everything, then drop what is spare."""
    everything = goal.usable | goal.existing
    score = goal.score(everything)
    return None if score is None or score > goal.most_score else goal.shed(everything, goal.prices)


def improve(goal: Goal) -> Iterator[None]:
    """One step for each design tried, from the best known, without end."""
    random, current, idle = goal.run.random, goal.best, 0
    while goal.run.design is not None:
        yield
        idle += 1
        restart = idle > RESTART_AFTER
        removed = goal.shaken(current, len(current) if restart else int(random.integers(1, MOST_REMOVED + 1)))
        costs = goal.prices * random.lognormal(0, random.choice(NOISES), len(current))
        trial = goal.rejoined(current, removed, costs)
        grown = (
            None
            if trial is None
            else _grown(
                goal, trial, costs, removed, math.inf if restart else OVERSHOOT * goal.prices @ current
            )
        )
        if grown is not None:
            trial = goal.shed(grown, costs)
            saving = goal.prices @ current - goal.prices @ trial
            if restart or saving >= 0:
                current, idle = trial, 0 if restart or saving > 0 else idle
