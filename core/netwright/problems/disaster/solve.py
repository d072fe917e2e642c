"""The worst place, then the next worst; or one given place."""

import numpy as np

from netwright.problems.disaster.instance import Instance, Strike
from netwright.problems.disaster.methods.branch_and_bound import Search, centred
from netwright.problems.disaster.problem import Disaster
from netwright.solving.run import Run

PLACES_LISTED = 6
LISTING_SECONDS = 4.0


def auto(problem: Disaster, run: Run) -> None:
    instance = Instance(problem)
    if problem.at is not None:
        run.method = "disc"
        strike = instance.strike(instance.surface.points(np.array([problem.at]))[0])
        return run.answer([strike._replace(centre=(problem.at[0], problem.at[1]))])
    run.method, search = "branch-and-bound", Search(instance, run)
    for point, loss, bound in search.steps():
        if -loss < run.score:
            run.offer([instance.strike(point)], -loss)
        run.raise_bound(-bound)
    strikes: list[Strike] = []
    with run.phase(0.9, LISTING_SECONDS):
        while not strikes or (loss > 0 and len(strikes) < PLACES_LISTED):
            point = centred(instance, point)
            strikes.append(instance.strike(point))
            instance.discount(instance.cut_off(instance.touched(point)))
            *_, (point, loss, _) = search.steps()
    return run.answer(strikes, run.score)
