"""A decision diagram, kept so that it can be evaluated again under other probabilities."""

from dataclasses import dataclass

import numpy as np

from netwright.reliability.exact.frontier import FAILS, WORKS
from netwright.reliability.exact.reduction import JOINED, LOST, SPLIT
from netwright.reliability.system import Chance
from netwright.solving.compiled import kernel

ROOT = 2


@dataclass(frozen=True)
class Diagram:
    """States starts[i] to starts[i + 1] decide parts[i]; a row of `children` is (if SPLIT, if JOINED).

    States 0 and 1 are the sinks and state 2 the root; other children come after their parents.
    """

    parts: np.ndarray
    starts: np.ndarray
    children: np.ndarray

    def chance(self, weights: np.ndarray, scratch: np.ndarray) -> Chance:
        down = self.reaching(FAILS, weights, scratch)
        return Chance(1 - down if down < 0.5 else self.reaching(WORKS, weights, scratch), down)

    def reaching(self, sink: int, weights: np.ndarray, values: np.ndarray) -> float:
        """Fill `values` with each state's probability of ending in `sink`, and return the root's."""
        self.fill(sink, weights, values)
        return float(values[ROOT])

    def fill(self, sink: int, weights: np.ndarray, values: np.ndarray) -> None:
        _reaching(self.parts, self.starts, self.children, weights, sink, values)

    def add_slopes(self, weights: np.ndarray, scale: float, slopes: np.ndarray, scratch: np.ndarray) -> None:
        """Add `scale` times the derivative of the failure probability, up to a constant per part."""
        sink = FAILS
        if self.reaching(FAILS, weights, scratch) > 0.5:  # differences of numbers near 1 would cancel
            sink, scale = WORKS, -scale
            self.reaching(WORKS, weights, scratch)
        mass = np.zeros(len(self.children))
        mass[ROOT] = scale
        self.spread_slopes(weights, scratch, sink, mass, slopes)

    def spread_slopes(
        self, weights: np.ndarray, values: np.ndarray, sink: int, mass: np.ndarray, slopes: np.ndarray
    ) -> None:
        """The same for the `values` of `reaching`, from any states. `mass` weighs them, and is used up."""
        _add_slopes(self.parts, self.starts, self.children, weights, values, sink, mass, slopes)


@kernel
def _reaching(
    parts: np.ndarray,
    starts: np.ndarray,
    children: np.ndarray,
    weights: np.ndarray,
    sink: int,
    values: np.ndarray,
) -> None:
    values[sink], values[1 - sink] = 1.0, 0.0
    for level in range(len(parts) - 1, -1, -1):
        joined, split = weights[parts[level], JOINED], weights[parts[level], SPLIT]
        lost = weights[parts[level], LOST] if sink == FAILS else 0.0
        for state in range(np.uint64(starts[level]), np.uint64(starts[level + 1])):
            values[state] = split * values[children[state, 0]] + joined * values[children[state, 1]] + lost


@kernel
def _add_slopes(
    parts: np.ndarray,
    starts: np.ndarray,
    children: np.ndarray,
    weights: np.ndarray,
    values: np.ndarray,
    sink: int,
    mass: np.ndarray,
    slopes: np.ndarray,
) -> None:
    for level in range(len(parts)):
        part = parts[level]
        joined, split = weights[part, JOINED], weights[part, SPLIT]
        if_joined = if_split = total = 0.0
        for state in range(starts[level], starts[level + 1]):
            here = mass[state]
            mass[children[state, 0]] += here * split
            mass[children[state, 1]] += here * joined
            if_split += here * values[children[state, 0]]
            if_joined += here * values[children[state, 1]]
            total += here
        slopes[part, JOINED] += if_joined
        slopes[part, SPLIT] += if_split
        slopes[part, LOST] += total if sink == FAILS else 0.0
