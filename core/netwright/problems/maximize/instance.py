"""The designs that a problem allows, as masks over its links."""

import math

import numpy as np

from netwright import quantities as say
from netwright.problems.maximize.problem import ROUNDING, MostReliable
from netwright.problems.upgrading.check import Unscored
from netwright.problems.upgrading.moves import Upgrader
from netwright.problems.upgrading.sentences import unbuilt
from netwright.solving.run import Impossible, Run


class DesignSpace(Upgrader):
    """All limits as rows: `rows @ chosen <= limits`. Rows with no negative entry are *budgets*."""

    def __init__(self, problem: MostReliable, run: Run) -> None:
        super().__init__(problem.network, problem.terminals, run)
        self.problem, network, existing, prices = problem, self.network, self.existing, self.prices
        stated = [(prices, problem.budget), (np.ones(len(prices)), problem.max_links)]
        for constraint in problem.constraints:
            row = np.array([constraint.coefficients.get(link.id, 0.0) for link in network.links], float)
            least = constraint.at_least
            stated += [(row, constraint.at_most), (-row, None if least is None else -least)]
        kept = [(np.where(existing, 0.0, row), limit) for row, limit in stated if limit is not None]
        self.rows = np.array([row for row, _ in kept])
        self.limits = np.array([limit + ROUNDING * abs(limit) for _, limit in kept], float)
        self.budgets = np.flatnonzero((self.rows >= 0).all(axis=1)).tolist()
        self.only_budgets = len(self.budgets) == len(self.rows)
        # One cost per link for the heuristics: the shares of the budgets that it takes.
        shares = [self.rows[row] / (abs(self.limits[row]) or 1.0) for row in self.budgets]
        self.costs = np.sum(shares, axis=0) if shares else np.ones(len(prices))

    def fits(self, chosen: np.ndarray) -> bool:
        return bool((self.rows @ chosen <= self.limits).all())

    def affordable(self, chosen: np.ndarray) -> np.ndarray:
        """The links that could still be added, one at a time."""
        slack = self.limits - self.rows @ chosen
        return (self.rows <= np.maximum(slack, 0)[:, None]).all(axis=0) & self.usable & ~chosen

    def submit(self, chosen: np.ndarray, score: float | None) -> None:
        """Offer a design that fits. One too large to score stands only until a scored one is found."""
        run = self.run
        if score == math.inf or (run.design is not None and score is not None and score >= run.cutoff):
            return
        lean = self.trimmed(chosen)
        ids = self.ids(lean if self.fits(lean) else chosen)
        if score is not None:
            run.answer(ids, score)
        elif run.design is None or set(run.design) < set(ids):
            run.answer(Unscored(ids), math.inf)

    def unaffordable(self) -> Impossible:
        """Why no design fits, once that is proven, with the limits that would do."""
        problem, reasons = self.problem, []
        for costs, limit, words in (
            (self.prices, problem.budget, "a budget of {}"),
            (1.0 * ~self.existing, problem.max_links, "{} new links"),
        ):
            tree = self.completed(self.existing, costs, self.usable)
            if limit is not None and tree is not None and costs[tree].sum() > limit:
                needed = words.format(say.number(math.ceil(costs[tree].sum() * 1e4 - 1e-6) / 1e4))
                reasons.append(f"{needed} would do, not {say.number(limit)}")
        advice = "; ".join(reasons) or "loosen a limit or a constraint"
        return Impossible(
            f"No design within the limits joins the terminals: {advice}. {unbuilt(self.network)}"
        )
