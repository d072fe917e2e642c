"""Structures as truth tables: monotone closures, extreme states, hyperplanes and their bounds."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from netwright.errors import CheckFailed

_TILTS = np.logspace(-3, 2.5, 400)


class Plane(NamedTuple):
    """Works when the weights of the working components reach the threshold."""

    weights: list[int]
    threshold: int

    def table(self, states: np.ndarray) -> np.ndarray:
        return states @ self.weights >= self.threshold


class Witness(NamedTuple):
    """Equally many working and failed states, by index, in which the failed use each component at least as often."""

    paths: dict[int, int]
    cuts: dict[int, int]


def _halves(table: np.ndarray, bit: int) -> tuple[np.ndarray, np.ndarray]:
    """Views of the states without and with one component."""
    pairs = table.reshape(-1, 2, 1 << bit)
    return pairs[:, 0], pairs[:, 1]


def _bits(table: np.ndarray) -> range:
    return range(len(table).bit_length() - 1)


def dual(table: np.ndarray) -> np.ndarray:
    return ~table[::-1]


def monotone_above(table: np.ndarray) -> np.ndarray:
    closed = table.copy()
    for bit in _bits(table):
        without, having = _halves(closed, bit)
        having |= without
    return closed


def monotone_below(table: np.ndarray) -> np.ndarray:
    return dual(monotone_above(dual(table)))


def minimal_paths(table: np.ndarray) -> np.ndarray:
    """The working states with no working state below them."""
    closed, minimal = monotone_above(table), table.copy()
    for bit in _bits(table):
        having = _halves(minimal, bit)[1]
        having &= ~_halves(closed, bit)[0]
    return np.flatnonzero(minimal)


def maximal_cuts(table: np.ndarray) -> np.ndarray:
    return len(table) - 1 - minimal_paths(dual(table))


def separate(table: np.ndarray, states: np.ndarray) -> Plane | Witness:
    """Whole weights with a margin of 1, or by Farkas's lemma a witness that there are none."""
    from scipy.optimize import linprog

    count = states.shape[1]
    if table.all() or not table.any():
        return Plane([0] * count, int(not table.any()))
    paths, cuts = minimal_paths(table), maximal_cuts(table)
    signs = np.concatenate([-np.ones(len(paths)), np.ones(len(cuts))])
    rows = np.column_stack([states[[*paths, *cuts]], -np.ones(len(signs))]) * signs[:, None]
    found = linprog(np.ones(count + 1), rows, -(signs + 1) / 2, method="highs-ds")
    for scale in (
        range(1, 2 * count + 3) if found.success else ()
    ):  # by the last, rounding cannot close the margin
        weights = np.round(found.x[:count] * scale).astype(int)
        plane = Plane(weights.tolist(), int((states[paths] @ weights).min()))
        if (plane.table(states) == table).all():
            return plane
    mix = linprog(
        np.zeros(len(signs)),
        -rows[:, :count].T,
        np.zeros(count),
        [signs < 0, signs > 0],
        [1, 1],
        method="highs-ds",
    )
    if not mix.success:
        raise CheckFailed("The solver found neither a hyperplane nor a witness.")
    shares = [Fraction(share).limit_denominator(10**6) for share in mix.x]
    unit = math.lcm(*(share.denominator for share in shares))
    times = [(int(state), int(share * unit)) for state, share in zip([*paths, *cuts], shares)]
    return Witness(
        *({state: n for state, n in part if n} for part in (times[: len(paths)], times[len(paths) :]))
    )


def reliability(table: np.ndarray, states: np.ndarray, up: np.ndarray) -> float:
    return min(1.0, float(np.where(states[table], up, 1 - up).prod(axis=1).sum()))


def chernoff_above(plane: Plane, up: np.ndarray) -> float:
    """Lemma 5 of the thesis. Any tilt gives a valid bound, so a grid of them will do."""
    scale = max(1, *plane.weights)
    tilted = np.outer(_TILTS / scale, plane.weights)
    with np.errstate(divide="ignore"):
        logs = np.logaddexp(np.log(up) + tilted, np.log1p(-up)).sum(axis=1) - _TILTS / scale * plane.threshold
    return math.exp(min(0.0, logs.min()))


def chernoff_below(plane: Plane, up: np.ndarray) -> float:
    """Through the dual system, whose weights are the same."""
    return 1 - chernoff_above(Plane(plane.weights, sum(plane.weights) - plane.threshold + 1), 1 - up)
