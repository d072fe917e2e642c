"""Ways to find the cheapest design that meets a target."""

import itertools
import math

from netwright.errors import InputError
from netwright.problems.cheapest.instance import Goal
from netwright.problems.cheapest.methods import link_count
from netwright.problems.cheapest.methods.branch_and_bound import explore
from netwright.problems.cheapest.methods.branch_and_cut import CutModel
from netwright.problems.cheapest.methods.branch_and_price import BranchAndPrice
from netwright.problems.cheapest.methods.cut_model import TargetSearch, repaired
from netwright.problems.cheapest.methods.local_search import first_design, improve, pared_down
from netwright.problems.cheapest.problem import Cheapest
from netwright.solving.run import Impossible, Run
from netwright.solving.schedule import advance, alternate

OPENING_ROUNDS = 30
SEARCH_ROUNDS = 600
ROOT_SECONDS = 1.5


def prepared(problem: Cheapest, run: Run, with_design: bool = True) -> Goal:
    if problem.services:
        raise InputError(
            f"The method '{run.method}' keeps all terminals together; with hubs or pairs, use 'auto'."
        )
    goal = Goal(problem, run)
    goal.require_reachable(patient=False)
    run.raise_bound(
        goal.joiner.least_cost(goal.prices + [0 if usable else math.inf for usable in goal.usable])
        * (1 - 1e-12)
    )
    if with_design:
        with run.phase(0.7):
            first_design(goal)
        if run.design is None:
            with run.phase(0.5):
                pared_down(goal)
        if run.design is None:
            goal.require_reachable(patient=True)
    return goal


def conclude(goal: Goal) -> None:
    """After an exhaustive search."""
    if goal.run.design is None:
        goal.require_reachable(patient=True)
        raise Impossible("No choice of these links meets the target; add candidate links, or lower it.")
    goal.run.prove()


def _by_cuts(goal: Goal) -> None:
    if not goal.run.proven and CutModel(goal).solve():
        conclude(goal)


def _by_cut_model(goal: Goal) -> None:
    search = TargetSearch(goal)
    goal.run.method = "cut-model"
    goal.run.raise_bound(0.0)
    with goal.run.phase(0.3):
        repaired(goal, search.exposure, goal.existing)
    if search.solve([goal.best]):
        conclude(goal)


def cut_model(problem: Cheapest, run: Run) -> None:
    goal = Goal(problem, run)
    with run.phase(0.3):
        goal.require_reachable(patient=False)
    _by_cut_model(goal)


def auto(problem: Cheapest, run: Run) -> None:
    if problem.services:
        cut_model(problem, run)
        return
    goal = prepared(problem, run)
    run.method = "branch-and-cut"
    heuristic = improve(goal)
    with run.phase(0.1, at_most=0.3):
        advance(itertools.islice(improve(goal), OPENING_ROUNDS), run.remaining, run)
    # Cuts settle problems in which single cuts decide. Where many add up, searching does better.
    if not goal.joiner.spanning:
        with run.phase(0.85):
            _by_cuts(goal)
    else:
        with run.phase(0.3, at_most=ROOT_SECONDS * max(1, goal.existing.sum() / 10)):
            _by_cuts(goal)
    if not run.proven:
        run.checkpoint()
        run.method = "branch-and-bound"
        alternate(heuristic, explore(goal), run)
        conclude(goal)


def branch_and_cut(problem: Cheapest, run: Run) -> None:
    _by_cuts(prepared(problem, run))


def branch_and_bound(problem: Cheapest, run: Run) -> None:
    goal = prepared(problem, run)
    advance(explore(goal), math.inf, run)
    conclude(goal)


def local_search(problem: Cheapest, run: Run) -> None:
    advance(itertools.islice(improve(prepared(problem, run)), SEARCH_ROUNDS), math.inf, run)


def branch_and_price(problem: Cheapest, run: Run) -> None:
    if (count := len(problem.network.terminals(problem.terminals))) != 2:
        raise InputError(f"The method 'branch-and-price' needs two terminals, not {count}; use 'auto'.")
    goal = prepared(problem, run, with_design=False)
    BranchAndPrice(goal).solve()
    conclude(goal)


def by_link_count(problem: Cheapest, run: Run) -> None:
    goal = prepared(problem, run, with_design=False)
    if not goal.joiner.spanning:
        raise InputError(
            "The method 'by-link-count' needs two-way links and all nodes as terminals; use 'auto'."
        )
    link_count.by_link_count(goal)
    conclude(goal)
