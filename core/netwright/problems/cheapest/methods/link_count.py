"""The method of Jan et al. that Xiao et al. build on: one sub-problem for each number of links."""

import numpy as np

from netwright.problems.cheapest.instance import Goal
from netwright.problems.upgrading.bounds import BOUGHT, OPEN, REFUSED, IsolationBound


def by_link_count(goal: Goal) -> None:
    """From the least count that could reach the target, until the cheapest links of a count cost too much."""
    offers = np.flatnonzero(goal.usable & ~goal.existing)
    offers = offers[np.argsort(goal.prices[offers], kind="stable")]
    totals = np.append(0, np.cumsum(goal.prices[offers]))
    degree_bound, ones = IsolationBound(goal), np.ones(len(goal.prices))
    for count in range(max(0, goal.fewest_links() - int(goal.existing.sum())), len(offers) + 1):
        goal.run.raise_bound(min(goal.run.score, totals[count] * (1 - 1e-12)))
        stack: list[tuple[int, tuple[int, ...], float]] = [
            (0, (), 0.0)
        ]  # next offer, links taken, their cost
        while stack:
            goal.run.checkpoint()
            start, taken, cost = stack.pop()
            missing = count - len(taken)
            if start + missing > len(offers) or cost + totals[start + missing] - totals[start] > goal.budget:
                continue
            state = np.where(goal.existing, BOUGHT, REFUSED).astype(np.int8)
            state[offers[start:]], state[list(taken)] = OPEN, BOUGHT
            if not missing:
                if goal.meets(state == BOUGHT):
                    goal.submit(state == BOUGHT)
            elif degree_bound(state, ones, float(missing))[0] <= goal.most_score * (1 + 1e-11):
                link = int(offers[start])
                stack += [(start + 1, taken, cost), (start + 1, (*taken, link), cost + goal.prices[link])]
