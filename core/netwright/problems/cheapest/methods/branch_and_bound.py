"""A search over links that needs no solver: can the target be met for less than the best design costs?"""

from collections.abc import Iterator

import numpy as np

from netwright.problems.cheapest.instance import Goal
from netwright.problems.upgrading.bounds import BOUGHT, OPEN, REFUSED, RelaxationBound, budget_bounds


def explore(goal: Goal) -> Iterator[None]:
    """Depth first, one step a node. When it ends, no cheaper design exists."""
    bounds, relaxed, fewest, prices = (
        budget_bounds(goal),
        RelaxationBound(goal),
        goal.fewest_links(),
        goal.prices,
    )
    cutoff = goal.most_score * (1 + 1e-11) + 1e-300
    by_price = np.argsort(prices)
    root = np.where(
        goal.existing | (goal.usable & (prices == 0)), BOUGHT, np.where(goal.usable, OPEN, REFUSED)
    )
    stack = [(root.astype(np.int8), True)]
    while stack:
        yield
        state, grown = stack.pop()
        bought = state == BOUGHT
        budget = min(goal.budget, prices.sum()) - prices @ bought
        state[(state == OPEN) & (prices > budget * (1 + 1e-12))] = REFUSED
        missing, on_offer = max(0, fewest - int(bought.sum())), by_price[state[by_price] == OPEN]
        if (
            budget < -1e-12 * prices.sum()
            or missing > len(on_offer)
            or prices[on_offer[:missing]].sum() > budget + 1e-12 * prices.sum()
        ):
            continue
        link = int(on_offer[0]) if len(on_offer) else -1
        for bound in bounds:
            score, suggested = bound(state, prices, max(0.0, budget))
            if score >= cutoff:
                break
            link = suggested if suggested >= 0 else link
        else:
            if grown and not missing and goal.meets(bought):
                goal.submit(bought)
            elif link >= 0 and (grown or relaxed(state, cutoff) < cutoff):
                for decision in (REFUSED, BOUGHT):
                    state[link] = decision
                    stack.append((state.copy(), decision == BOUGHT))
