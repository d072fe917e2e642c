"""Trying every plan. One pass prices all choices of the last node, so only the others are enumerated."""

import itertools
import math

import numpy as np

from netwright.problems.protect.instance import Instance
from netwright.problems.protect.methods.removal_costs import losses_without, workspace
from netwright.solving.compiled import kernel

SECONDS_PER_VISIT = 6e-9
LEAST_RESOLUTION = 1e-9


def predicted_seconds(instance: Instance) -> float:
    free, chosen = int(instance.free.sum()), max(0, instance.spare - 1)
    if min(chosen, free - chosen) > 40:
        return math.inf
    return math.comb(max(0, free - 1), chosen) * (instance.count + len(instance.heads)) * SECONDS_PER_VISIT


def enumerate_plans(instance: Instance) -> None:
    plan = instance.forced.copy()
    if instance.spare:
        whole, real = workspace(instance.weight, instance.attack)
        options = np.flatnonzero(instance.free)
        best, finished = _best_plan(
            instance.first,
            instance.heads,
            plan.copy(),
            whole,
            real,
            instance.largest,
            options,
            instance.spare,
            instance.run.flag,
        )
        plan[options[best]] = True
    instance.submit(plan)
    if instance.spare and instance.resolution < LEAST_RESOLUTION:
        _price_each_alone(instance)
    if not instance.spare or finished:
        instance.run.prove()


def _price_each_alone(instance: Instance) -> None:
    """Far slower, but with no subtraction."""
    for picks in itertools.combinations(np.flatnonzero(instance.free).tolist(), instance.spare):
        instance.run.checkpoint()
        plan = instance.forced.copy()
        plan[list(picks)] = True
        instance.submit(plan)


@kernel
def _best_plan(
    first: np.ndarray,
    heads: np.ndarray,
    removed: np.ndarray,
    whole: np.ndarray,
    real: np.ndarray,
    largest: bool,
    options: np.ndarray,
    count: int,
    flag: np.ndarray,
) -> tuple[np.ndarray, bool]:
    """`picks` are ascending places in `options`, advanced like an odometer."""
    picks, best = np.zeros(count, np.int64), np.zeros(count, np.int64)
    for place in range(count):
        picks[place] = best[place] = place
    losses, least = np.zeros(len(removed)), np.inf
    while not flag[0]:
        for place in range(count - 1):
            removed[options[picks[place]]] = True
        losses_without(first, heads, removed, whole, real, largest, losses)
        for last in range(picks[count - 1], len(options)):
            if losses[options[last]] < least:
                least = losses[options[last]]
                for place in range(count - 1):
                    best[place] = picks[place]
                best[count - 1] = last
        for place in range(count - 1):
            removed[options[picks[place]]] = False
        turning = count - 2
        while turning >= 0 and picks[turning] == len(options) - count + turning:
            turning -= 1
        if turning < 0:
            return best, True
        picks[turning] += 1
        for place in range(turning + 1, count):
            picks[place] = picks[place - 1] + 1
    return best, False
