"""The branch-and-price method of Rudakov et al., for two terminals.

Routes fail together at least as often as if they were independent, so a good design has routes whose failure
probabilities multiply to at most F. With x[e] = 1 if link e is bought, y[r] = 1 if route r is counted, and
w[r] = log P(r fails) / log F, the master problem (17)-(22) is

    minimise    the cost of x
    subject to  sum of y[r] over the routes through e <= big x[e]     for each link
                sum of w[r] y[r] >= 1,   sum of y[r] >= the fewest routes that could do.

Pricing finds more routes. A whole solution is evaluated exactly, and branched on if it misses F.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from netwright.graphs.basics import adjacency, path_back, shortest_paths
from netwright.problems.cheapest.instance import Goal
from netwright.solving.run import Interrupted
from netwright.solving.scip import IMPRECISE

Route = tuple[int, ...]
SHORTFALL = 1e-7
UNITS = 1000  # what the best design costs in the linear program
ARTIFICIAL_COST = 1e4 * UNITS
HEURISTIC_SECONDS = 0.5
WHOLE = 1e-8
INFEASIBLE = 2  # linprog's status


@dataclass(frozen=True)
class Branch:
    """Links fixed to 0 or 1, and rows `coefficients @ links <= limit` from probability branching."""

    low: np.ndarray
    high: np.ndarray
    rows: tuple[tuple[np.ndarray, float], ...] = ()


class BranchAndPrice:
    def __init__(self, goal: Goal) -> None:
        system = goal.system
        self.goal, self.run, (self.source, self.target) = goal, goal.run, system.terminals.tolist()
        with np.errstate(divide="ignore"):
            self.risks = -np.log1p(-system.link_failure)  # these add up along a route
        self._inward = adjacency(
            system.node_count, np.ascontiguousarray(system.ends[:, ::-1]), system.directed
        )
        self._at_target = np.arange(system.node_count) == self.target
        self._safest = shortest_paths(*self._inward, self.risks, self._at_target)[0]
        self.fewest = math.ceil(1 / max(self.weight(self._safest[self.source]), 1e-9) - 1e-9)
        worst = np.sort(self.risks[goal.usable])[1 - system.node_count :].sum()
        self.big = float(min(1e6, math.ceil(1 / max(self.weight(worst), 1e-9))))
        self.routes: dict[Route, float] = {}

    def weight(self, risk: float) -> float:
        """A route's share of the way to the target: log P(it fails) / log F."""
        failure = -math.expm1(-risk)
        return (
            1.0
            if failure <= self.goal.allowed
            else math.log(failure) / math.log(max(self.goal.allowed, 1e-300))
        )

    def _priced(self, allowed: np.ndarray, tolls: np.ndarray, reward: float, bonus: float) -> Route | None:
        """A new simple route with tolls below reward × weight + bonus. The paper's model also admits cycles."""
        first, heads, links = self.goal.system.adjacency
        to_go = shortest_paths(*self._inward, np.where(allowed, tolls, np.inf), self._at_target)[0]
        stack: list[tuple[tuple[int, ...], Route, float, float]] = [((self.source,), (), 0.0, 0.0)]
        while stack:
            self.run.checkpoint()
            nodes, route, toll, risk = stack.pop()
            if (
                toll + to_go[nodes[-1]]
                > reward * self.weight(risk + self._safest[nodes[-1]]) + bonus - SHORTFALL
            ):
                continue
            if nodes[-1] == self.target:
                if route not in self.routes:
                    return route
                continue
            places = sorted(
                range(first[nodes[-1]], first[nodes[-1] + 1]),
                key=lambda p: -tolls[links[p]] - to_go[heads[p]],
            )
            for head, link in zip(heads[places].tolist(), links[places].tolist()):
                if allowed[link] and head not in nodes:
                    stack.append(
                        ((*nodes, head), (*route, link), toll + tolls[link], risk + self.risks[link])
                    )
        return None

    def _uses(self, routes: list[Route]) -> np.ndarray:
        uses = np.zeros((len(self.risks), len(routes)))
        for column, route in enumerate(routes):
            uses[list(route), column] = 1
        return uses

    def _relaxed(self, branch: Branch, unit: float) -> tuple[float, np.ndarray] | None:
        """Column generation. An artificial variable keeps the master feasible until routes do."""
        from scipy.optimize import linprog

        # No link dearer than the best design is bought, so capping its price loses nothing.
        prices, count = np.minimum(self.goal.prices / unit, 2 * UNITS), len(self.risks)
        while True:
            routes = [route for route in self.routes if branch.high[list(route)].all()]
            weights, none = np.array([self.routes[route] for route in routes]), np.zeros(len(routes) + 1)
            matrix = np.vstack([
                np.column_stack([-self.big * np.eye(count), self._uses(routes), np.zeros(count)]),
                [*np.zeros(count), *-weights, -1],
                [*np.zeros(count), *-np.ones(len(routes)), -self.fewest],
                *([*row, *none] for row, _ in branch.rows),
            ])  # fmt: skip
            limits = [*np.zeros(count), 1e-9 - 1, -self.fewest, *(limit for _, limit in branch.rows)]
            bounds = [*zip(branch.low, branch.high), *[(0, 1)] * len(none)]
            found = linprog([*prices, *none[1:], ARTIFICIAL_COST], matrix, limits, bounds=bounds)
            if found.status == INFEASIBLE:
                return None
            if not found.success:
                self.run.give_up(IMPRECISE)
                raise Interrupted
            duals = np.maximum(-found.ineqlin.marginals, 0)
            route = self._priced(
                branch.high > 0, tolls=duals[:count], reward=duals[count], bonus=duals[count + 1]
            )
            if route is None:
                self._disjoint_choice(
                    [route for route, share in zip(routes, found.x[count:]) if share > 1e-9]
                )
                return (found.fun * (1 - 1e-7) - 1e-6) * unit, found.x[:count]
            self.routes[route] = self.weight(self.risks[list(route)].sum())

    def _offer(self, chosen: np.ndarray) -> bool:
        if meets := self.goal.meets(chosen | self.goal.existing):
            self.goal.submit(chosen | self.goal.existing)
        return meets

    def _greedy(self) -> None:
        """The first primal heuristic: shortest routes that share no link, until the target is met."""
        goal, chosen = self.goal, np.zeros(len(self.risks), bool)
        while not self._offer(chosen):
            lengths = np.where(goal.usable & ~chosen, goal.prices, np.inf)
            distance, through = shortest_paths(*self._inward, lengths, self._at_target)
            if distance[self.source] == np.inf:
                return
            chosen[path_back(goal.system.ends, through, self.source)] = True

    def _disjoint_choice(self, routes: list[Route]) -> None:
        """The second, model (35)-(38): the cheapest link-disjoint set among these routes."""
        from scipy.optimize import LinearConstraint, milp

        uses, weights = self._uses(routes), [self.routes[route] for route in routes]
        costs = self.goal.prices @ uses
        if routes and costs.min() < self.run.cutoff:
            rows = [LinearConstraint(uses, ub=1), LinearConstraint([weights], lb=1 - 1e-9)]
            limit = {"time_limit": HEURISTIC_SECONDS}
            found = milp(costs, integrality=np.ones(len(routes)), constraints=rows, options=limit)
            if found.x is not None:
                self._offer(uses @ found.x > 0.5)

    def solve(self) -> None:
        goal, tie = self.goal, itertools.count(0, -1)
        self._greedy()
        queue = [(0.0, next(tie), Branch(1.0 * goal.existing, 1.0 * (goal.usable | goal.existing)))]
        while queue and queue[0][0] <= goal.budget:
            least, _, branch = heapq.heappop(queue)
            self.run.raise_bound(min(least, self.run.score))
            reachable = goal.completed(goal.existing, goal.prices, branch.high > 0) is not None
            dearest = min(self.run.score, goal.prices.sum()) or 1.0
            relaxed = self._relaxed(branch, unit=dearest / UNITS) if reachable else None
            if relaxed is None:
                continue
            bound, links = relaxed
            if bound <= min(goal.budget, goal.prices.sum()):
                children = self._children(branch, links)
                if 0 < self.run.score < dearest / UNITS:  # the scale was too coarse to trust
                    children, bound = [branch], least
                for child in children:
                    heapq.heappush(queue, (bound, next(tie), child))

    def _children(self, branch: Branch, links: np.ndarray) -> list[Branch]:
        fraction = np.abs(links - np.round(links))
        if fraction.max() > WHOLE:
            one = np.arange(len(links)) == np.argmax(fraction)
            return [
                replace(branch, high=branch.high * ~one),
                replace(branch, low=np.maximum(branch.low, one)),
            ]
        chosen = links > 0.5
        if self._offer(chosen):
            return []
        ruined = replace(branch, rows=(*branch.rows, (1.0 * chosen, chosen.sum() - 1)))
        return [
            ruined,
            Branch(1.0 * chosen, branch.high, (*branch.rows, (-np.ones(len(links)), -chosen.sum() - 1))),
        ]
