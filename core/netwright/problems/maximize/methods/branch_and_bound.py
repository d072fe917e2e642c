"""Branch-and-bound over links, for any network and any linear constraints."""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from netwright.problems.maximize.instance import DesignSpace
from netwright.problems.upgrading.bounds import (
    BOUGHT,
    OPEN,
    REFUSED,
    RelaxationBound,
    budget_bounds,
    is_upgrade,
)

QUEUE_BYTES = 200_000_000  # past this, the search goes depth first and stops growing


class Tree:
    """A node is a state per link: OPEN, BOUGHT or REFUSED."""

    def __init__(self, space: DesignSpace) -> None:
        self.space, self.run = space, space.run
        self._upgrading, self._bounds = is_upgrade(space), budget_bounds(space)
        self._gains, self._drops = np.maximum(space.rows, 0), np.minimum(space.rows, 0)
        self._relaxed = RelaxationBound(space)
        self.unresolved = math.inf  # the least bound among designs too large to evaluate

    def _propagate(self, state: np.ndarray) -> np.ndarray | None:
        """Fix the links that the limits decide. Returns each row's slack, or None if a row cannot be met."""
        space = self.space
        while True:
            undecided = state == OPEN
            slack = space.limits - space.rows @ (state == BOUGHT) - self._drops @ undecided
            if slack.min() < 0:
                return None
            refused = undecided & (self._gains > slack[:, None]).any(axis=0)
            state[refused] = REFUSED
            if space.only_budgets:
                return slack
            needed = undecided & ~refused & (-self._drops > slack[:, None]).any(axis=0)
            state[needed] = BOUGHT
            if not (refused.any() or needed.any()):
                return slack

    def _examine(self, state: np.ndarray, bound: float) -> tuple[float, int] | None:
        """The node's bound and the link to branch on, or None if the node is finished."""
        space, run = self.space, self.run
        if (slack := self._propagate(state)) is None:
            return None
        possible, undecided = state != REFUSED, state == OPEN
        link = -1
        for row, bound_of in itertools.product(space.budgets, self._bounds):
            value, suggested = bound_of(state, space.rows[row], slack[row])
            bound, link = max(bound, value), suggested if suggested >= 0 else link
            if bound >= run.cutoff:
                return None
        if space.fits(possible):
            score = space.score(possible)
            space.submit(possible, score)
            self.unresolved = min(self.unresolved, bound if score is None else math.inf)
            return None
        if not undecided.any():
            return None
        for row in () if self._upgrading else space.budgets:
            costs = np.where(possible & space.usable, space.rows[row] * undecided, np.inf)
            if space.joiner.least_cost(costs) > slack[row]:
                return None
        bound = max(bound, self._relaxed(state, run.cutoff))
        return None if bound >= run.cutoff else (bound, link if link >= 0 else int(np.argmax(undecided)))

    def explore(self) -> Iterator[None]:
        """Best bound first; one step a node. When it ends, the run's bound is final."""
        space, run = self.space, self.run
        root = np.full(len(space.existing), OPEN, np.int8)
        if space.only_budgets:
            root[~space.usable] = REFUSED
        root[space.existing | (space.usable & (space.rows == 0).all(axis=0))] = BOUGHT
        newest = itertools.count(0, -1)
        queue = [(0.0, next(newest), root.tobytes())]
        while queue and queue[0][0] < run.cutoff:
            least, _, packed = heapq.heappop(queue)
            run.raise_bound(min(least, self.unresolved))
            stack = [(least, np.frombuffer(packed, np.int8).copy())]
            while stack:
                yield
                bound, state = stack.pop()
                if (outcome := self._examine(state, bound)) is None:
                    continue
                bound, link = outcome
                for decision in (REFUSED, BOUGHT):
                    state[link] = decision
                    if len(queue) * (len(state) + 160) < QUEUE_BYTES:
                        heapq.heappush(queue, (bound, next(newest), state.tobytes()))
                    else:
                        stack.append((bound, state.copy()))
        if run.design is None and self.unresolved == math.inf:
            raise space.unaffordable()
        run.raise_bound(min(run.score, self.unresolved))
