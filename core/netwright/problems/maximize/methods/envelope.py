"""The method of Barrera et al.: concave envelopes of the reductions, inside branch-and-cut.

Three functions, or gates, make up a series-parallel reliability: the PRODUCT xy, the UNION x + y - xy, and
their QUOTIENT. With X[e] = 1 if link e is bought, Y[e] its chance of working, and Z[g] the output of gate g,

    maximise    Z of the last gate
    subject to  the limits on X,   Y[e] = p[e] X[e]
                Z[g] <= a x + b y + c     for each plane above g's function of its inputs x and y.

A whole X whose Z is too high is cut off by Z <= its true value + the sum of X over the links it leaves out.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from netwright.errors import InputError
from netwright.problems.maximize.instance import DesignSpace
from netwright.problems.maximize.methods import hull
from netwright.reliability.exact.reduction import BOTH, CHAIN
from netwright.solving.scip import BranchAndCut, Row, at_least

PRODUCT, UNION, QUOTIENT = range(3)
MARGIN = 2e-6  # the LP is trusted only beyond its own tolerance; closer calls are evaluated one by one
LEAST_VIOLATION = 1e-5
Plane = tuple[float, float, float]  # the output is at most a x + b y + c


def gate_value(kind: int, x: Any, y: Any) -> Any:
    union = x + y - x * y
    return x * y if kind == PRODUCT else union if kind == UNION else x * y / np.maximum(union, 1e-300)


def quotient_envelope(x: Any, y: Any, most_x: float, most_y: float) -> Any:
    """Theorem 1: the least concave function above the quotient on [0, most_x] × [0, most_y]."""
    return x * y / np.maximum(np.maximum(x + y - most_x * y, x + y - x * most_y), 1e-300)


def _planes(
    kind: int, low: tuple[float, float], high: tuple[float, float], at: tuple[float, float] | None
) -> list[Plane]:
    (lx, ly), (ux, uy) = low, high
    if kind == PRODUCT:  # McCormick, equation (2)
        return [(ly, ux, -ux * ly), (uy, lx, -lx * uy)]
    if kind == UNION:  # equation (3)
        return [(1 - ly, 1 - lx, lx * ly), (1 - uy, 1 - ux, ux * uy)]
    planes = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0)]
    if at is None:
        return planes
    x, y = at
    if (under := x + y - ux * y) > 1e-6:  # the tangents (6)
        planes.append(((y / under) ** 2 * (1 - ux), (x / under) ** 2, 0.0))
    if (under := x + y - x * uy) > 1e-6:
        planes.append(((y / under) ** 2, (x / under) ** 2 * (1 - uy), 0.0))
    # Section 3.5.2: tangents at the lower corner, and along a side that is fixed (10).
    corners = [(lx, ly)] + ([(lx, y)] if lx == ux else []) + ([(x, ly)] if ly == uy else [])
    for cx, cy in corners:
        for sx, sy in ((cy, ux), (uy, cx)) if min(cx, cy) > 0 else ():
            a, b = (sx / gate_value(UNION, cx, sx)) ** 2, (sy / gate_value(UNION, sy, cy)) ** 2
            planes.append((a, b, gate_value(QUOTIENT, cx, cy) - a * cx - b * cy))
    return planes


class EnvelopeModel(BranchAndCut):
    """Model (5). Variables are the links X, then each link's Y, then one for each gate's output."""

    solver_cuts = True

    def __init__(self, space: DesignSpace, configuration: str) -> None:
        super().__init__(space.run)
        small = hull.decompose(space)
        if (
            small is None
            or not space.joiner.spanning
            or space.system.node_failure.any()
            or space.system.node_count < 2
        ):
            raise InputError(
                "The envelope methods need an undirected series-parallel network with all nodes as terminals, "
                "perfect nodes and no risk groups; use 'auto'."
            )
        self.space, self.configuration, links = space, configuration, space.system.link_count
        self.works = np.where(space.usable, 1 - space.system.link_failure, 0.0)
        self.gates: list[tuple[int, int, int]] = []
        variable, factors = {link: links + link for link in range(links)}, []

        def gate(kind: int, one: int, other: int) -> int:
            self.gates.append((kind, one, other))
            return 2 * links + len(self.gates) - 1

        for part, (step, one, other) in enumerate(
            small.program.tolist(), start=len(space.system.failure) + 2
        ):
            if step == BOTH:
                factors.append(variable[other])
                continue
            variable[part] = gate(UNION, variable[one], variable[other])
            if step == CHAIN:
                factors.append(variable[part])
                variable[part] = gate(QUOTIENT, variable[one], variable[other])
        self.total = factors[0]
        for factor in factors[1:]:
            self.total = gate(PRODUCT, self.total, factor)
        self.links = self.add_variables(np.zeros(links))
        self.add_variables(
            -1.0 * (np.arange(links, 2 * links + len(self.gates)) == self.total), integer=False
        )
        self.fix(self.links[space.existing], 1)
        space.state_limits(self, self.links)
        for link in self.links:
            self.require(Row([link, links + link], [float(self.works[link]), -1.0], 0), 0)
        self._root = self._ranges(space.existing), self._ranges(np.ones(links))
        for row in self._gate_rows(*self._root, None):
            self.require(row)

    def _ranges(self, chosen: np.ndarray) -> list[float]:
        values = [*map(float, chosen), *(self.works * chosen).tolist()]
        for kind, one, other in self.gates:
            values.append(float(gate_value(kind, values[one], values[other])))
        return values

    def _gate_rows(self, low: list[float], high: list[float], values: np.ndarray | None) -> Iterator[Row]:
        for out, (kind, x, y) in enumerate(self.gates, start=2 * len(self.links)):
            at = (
                None
                if values is None
                else (min(max(values[x], low[x]), high[x]), min(max(values[y], low[y]), high[y]))
            )
            for a, b, c in _planes(kind, (low[x], low[y]), (high[x], high[y]), at):
                if values is None or values[out] > a * values[x] + b * values[y] + c + LEAST_VIOLATION:
                    yield Row([x, y, out], [a, b, -1], -c - 1e-9)

    def ceiling(self) -> float:
        return MARGIN - math.exp(-self.run.score) if self.run.design is not None else math.inf

    def report_bound(self, bound: float) -> None:
        if bound < 0:
            self.run.raise_bound(min(self.run.score, -math.log(min(1.0, MARGIN - bound))))

    def local_rows(self, values: np.ndarray) -> Iterator[Row]:
        if self.configuration == "improved":
            low, high = self.local_bounds(self.links)
            yield from self._gate_rows(self._ranges(low), self._ranges(high), values)

    def separate(self, values: np.ndarray, integral: bool) -> Iterator[Row]:
        if not integral:
            yield from self._gate_rows(*self._root, values) if self.configuration != "without-cuts" else ()
            return
        chosen = values[self.links] > 0.5
        if not self.space.fits(chosen):  # within the solver's tolerance only
            yield Row(self.links, np.where(chosen, -1, 1), 1 - chosen.sum())
            return
        self.space.submit(chosen, self.space.score(chosen))
        truth, others = self._ranges(chosen)[self.total], self.links[~chosen]
        if values[self.total] > truth + LEAST_VIOLATION:
            yield Row([*others, self.total], [1] * len(others) + [-1], -truth)  # the Benders cut (8)
        else:
            yield at_least(others, 1)
