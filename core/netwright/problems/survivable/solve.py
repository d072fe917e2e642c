"""Ways to find the cheapest survivable design."""

import itertools

import numpy as np

from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.methods.branch_and_cut import CutModel, degree_bound
from netwright.problems.survivable.methods.budgeted_flow import ub4
from netwright.problems.survivable.methods.dantzig_wolfe import ub3
from netwright.problems.survivable.methods.layered_bounds import layered, lb1, lb2
from netwright.problems.survivable.methods.local_search import improve
from netwright.problems.survivable.methods.pair_by_pair import ub1, ub2
from netwright.problems.survivable.methods.steiner_tree import SteinerTree
from netwright.problems.survivable.obstacles import require_possible
from netwright.problems.survivable.problem import Survivable
from netwright.solving.run import Run
from netwright.solving.schedule import advance

OPENING_SECONDS = 1.5
ROUNDS_PER_LINK = 4
SEARCH_ROUNDS = 3000
FROM_PAPERS = {method.__name__: method for method in (layered, lb1, lb2, ub1, ub2, ub3, ub4)}


def prepared(problem: Survivable, run: Run) -> tuple[Instance, np.ndarray]:
    """An instance that is known to be possible, with a bound, and routes that work."""
    instance = Instance(problem, run)
    routes = require_possible(instance)
    run.raise_bound(degree_bound(instance))
    return instance, routes


def auto(problem: Survivable, run: Run) -> None:
    instance, routes = prepared(problem, run)
    run.method = "branch-and-cut"
    instance.submit(routes)
    if problem.paths == 1 and not problem.demands:
        with run.phase(0.3 if instance.limited.any() else 1.0):
            SteinerTree(instance).solve()
    if run.proven:
        run.method = "steiner-tree"
        return
    heuristic = improve(instance, routes)
    rounds = itertools.islice(heuristic, ROUNDS_PER_LINK * len(instance.prices))
    advance(rounds, min(OPENING_SECONDS, run.remaining / 3), run)
    if not run.proven and CutModel(instance, heuristic).solve():
        run.prove()


def branch_and_cut(problem: Survivable, run: Run) -> None:
    instance, routes = prepared(problem, run)
    instance.submit(routes)
    if CutModel(instance).solve():
        run.prove()


def local_search(problem: Survivable, run: Run) -> None:
    instance, routes = prepared(problem, run)
    instance.submit(routes)
    advance(itertools.islice(improve(instance, routes), SEARCH_ROUNDS), run.remaining, run)


def from_paper(name: str, problem: Survivable, run: Run) -> None:
    instance = Instance(problem, run)
    require_possible(instance)
    FROM_PAPERS[name](instance)
