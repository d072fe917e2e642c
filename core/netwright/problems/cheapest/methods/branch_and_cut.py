"""Branch-and-cut on the links alone: x[e] = 1 if link e is bought. With F the failure allowed,

    sum over e in C of min(1, log q[e] / log F) x[e] >= 1       for every cut C between terminals,

since the links of one cut must not fail together more often than F. A second weighting rounds that row. A link
into a node that is no terminal needs a link onward. Each whole design is evaluated exactly, and one that
misses F needs a new link across one of the likeliest cuts that together exceed it.
"""

import math
from collections.abc import Iterator

import numpy as np

from netwright.graphs.flow import FlowGraph
from netwright.problems.cheapest.instance import Goal
from netwright.reliability.cuts import disjoint_shares
from netwright.solving.scip import BranchAndCut, Row, at_least

CUTS_PER_ROUND = 25
CUTS_SUMMED = 30
LEAST_VIOLATION = 0.005
CREEP = 1e-6  # on every capacity, so that a cut with few links is preferred
PASSES_FOR_ONE_PAIR = 3
LEAST_COEFFICIENT = 1e-4  # smaller ones upset the solver, and raising one only weakens a row


def _weightings(goal: Goal) -> list[np.ndarray]:
    """Link weights under which every cut of a good design weighs at least 1."""
    system = goal.system
    terminals_up = float(np.log1p(-system.node_failure[system.terminals]).sum())
    allowed = (
        -math.expm1(math.log1p(-goal.allowed) - terminals_up) + 1e-15 * goal.allowed
    )  # left for the links
    failure = system.link_failure
    if allowed <= 0:
        return [1.0 * (failure == 0)]
    with np.errstate(divide="ignore"):
        shares = np.minimum(1, np.abs(np.log(failure)) / -math.log(allowed))
    alone = shares >= 1
    # Links that are not enough alone are needed in at least this number.
    needed = math.ceil(1 / max(shares[~alone].max(initial=0), 1e-9) - 1e-12)
    return [shares, np.where(alone, 1.0, 1 / max(2, needed))]


class CutModel(BranchAndCut):
    solver_cuts = True
    node_rounds = 5

    def __init__(self, goal: Goal) -> None:
        super().__init__(goal.run)
        self.goal, self.step, system = goal, goal.step, goal.system
        links = self.add_variables(goal.prices)
        self.fix(links[goal.existing], 1)
        self.fix(links[~goal.usable & ~goal.existing], 0)
        self.require(at_least(links, goal.fewest_links()))
        self._arcs = system.ends if system.directed else np.concatenate([system.ends, system.ends[:, ::-1]])
        self._link_of = np.arange(len(self._arcs)) % len(links)
        self._graphs = (
            FlowGraph(system.node_count, self._arcs),
            FlowGraph(system.node_count, self._arcs[:, ::-1]),
        )
        self._weightings = _weightings(goal)

    def accept(self, values: np.ndarray) -> None:
        self.goal.submit(values > 0.5)

    def separate(self, values: np.ndarray, integral: bool) -> Iterator[Row]:
        values = np.maximum(values, 0)
        rows = [*self._thin_cuts(values), *self._dead_ends(values)]
        if rows:
            yield from rows
        elif integral and not self.goal.meets(values > 0.5):
            yield from self._likely_cuts(values > 0.5)

    def _thin_cuts(self, values: np.ndarray) -> Iterator[Row]:
        root, *others = self.goal.system.terminals.tolist()
        found, passes = 0, PASSES_FOR_ONE_PAIR if len(others) == 1 else 1
        for weights in self._weightings:
            capacity = (weights * values + CREEP)[self._link_of]
            for terminal in self.run.random.permutation(others).tolist() * passes:
                self.run.checkpoint()
                for graph, ends in zip(self._graphs, ((root, terminal), (terminal, root))):
                    flow, side = graph.cut(capacity, *ends, 1 - LEAST_VIOLATION)
                    if flow >= 1 - LEAST_VIOLATION or found == CUTS_PER_ROUND:
                        break
                    links = self._link_of[graph.leaving(side)]
                    capacity[np.isin(self._link_of, links)] = 1.0  # so that the next cut is a different one
                    found += 1
                    yield Row(links, weights[links], 1)

    def _dead_ends(self, values: np.ndarray) -> Iterator[Row]:
        """A bought link into a node that is no terminal is no use without a way on, and likewise out of it."""
        goal, (tails, heads) = self.goal, self._arcs.T
        carried = values[self._link_of]
        for near, far in ((heads, tails), (tails, heads))[: 1 + goal.system.directed]:
            suspects = (
                (carried > LEAST_VIOLATION) & ~goal.system.is_terminal[near] & ~goal.existing[self._link_of]
            )
            for arc in np.flatnonzero(suspects):
                onward = self._link_of[(far == near[arc]) & (near != far[arc])]
                if values[onward].sum() < carried[arc] - LEAST_VIOLATION:
                    yield Row([*onward, self._link_of[arc]], [1] * len(onward) + [-1], 0)

    def _likely_cuts(self, chosen: np.ndarray) -> Iterator[Row]:
        """A design that misses the target needs a new link across one of the cuts that together exceed it."""
        goal, system = self.goal, self.goal.system
        cuts = goal.cuts(chosen, CUTS_SUMMED)
        shares = disjoint_shares(cuts, system.failure)
        excess = np.cumsum(shares) - goal.allowed * (1 + 1e-12)
        if not cuts or excess[-1] <= 0:  # too close to call from cuts: any link that leads on from the design
            touched = system.is_terminal.copy()
            touched[system.ends[chosen]] = True
            yield at_least(np.unique(self._link_of[touched[self._arcs[:, 0]] & ~chosen[self._link_of]]), 1)
            return
        crossing, needed = goal.crossing(chosen, cuts), int(np.argmax(excess > 0)) + 1
        yield at_least(np.flatnonzero(crossing[:needed].any(axis=0)), 1)
        gains = np.minimum(1, (shares @ crossing) * (1 - system.link_failure) / excess[-1])
        links = np.flatnonzero(gains)
        yield Row(links, np.maximum(gains[links], LEAST_COEFFICIENT), 1)
