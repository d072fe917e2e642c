"""Good designs fast: join the terminals, fill greedily, then remove a few links and refill, over and over."""

import math
from collections.abc import Iterator

import numpy as np

from netwright.problems.maximize.instance import DesignSpace
from netwright.problems.upgrading.moves import MOST_REMOVED, NOISES

BULK_PURCHASES = 16  # with more than this still to buy, links are picked in batches without evaluation
RESTART_AFTER = 150


def first_design(space: DesignSpace) -> np.ndarray | None:
    """Submit the cheapest way found to join the terminals, if it fits."""
    for costs in (space.costs, *space.rows[space.budgets]):
        chosen = space.completed(space.existing, costs, space.usable)
        if chosen is not None and space.fits(chosen):
            space.submit(chosen, space.score(chosen))
            return chosen
    return None


def _filled(space: DesignSpace, chosen: np.ndarray, costs: np.ndarray, barred: np.ndarray) -> np.ndarray:
    while (allowed := space.affordable(chosen) & ~barred).any():
        spare = min(
            (1 - space.rows[row] @ chosen / (space.limits[row] or 1) for row in space.budgets), default=0
        )
        to_buy = min(allowed.sum(), spare / (np.median(space.costs[allowed]) + 1e-12))
        grown = None
        if to_buy > BULK_PURCHASES and space.joiner.spanning:
            for link in space.cover(chosen, np.flatnonzero(allowed), costs, int(to_buy / 3)):
                if space.affordable(chosen if grown is None else grown)[link]:
                    grown = chosen.copy() if grown is None else grown
                    grown[link] = True
        if grown is None:
            grown = space.best_addition(chosen, allowed, costs, space.fits)
        if grown is None:
            break
        chosen = grown
        space.submit(chosen, space.score(chosen))
        barred = np.zeros_like(barred)  # a removed link is kept out for one purchase only
    return chosen


def improve(space: DesignSpace, start: np.ndarray | None) -> Iterator[None]:
    """One step for each design tried; endless unless designs are too large to compare."""
    random, nothing = space.run.random, np.zeros_like(space.existing)
    current = space.existing if start is None else _filled(space, start, space.costs, nothing)
    score, idle = space.score(current), 0
    while score is not None:
        yield
        restart = idle > RESTART_AFTER
        removed = space.shaken(
            current, len(current) if restart else int(random.integers(1, MOST_REMOVED + 1))
        )
        costs = space.costs * random.lognormal(0, random.choice(NOISES), len(current))
        trial = space.rejoined(current, removed, costs)
        idle += 1
        if trial is None or not space.fits(trial):
            continue
        space.submit(trial, space.score(trial))
        trial = _filled(space, trial, costs, removed)
        trial_score = space.score(trial)
        if trial_score is not None and (restart or trial_score <= score) and trial_score < math.inf:
            idle = 0 if restart or trial_score < score * (1 - 1e-9) else idle
            current, score = trial, trial_score
