"""Averaging samples of a failure probability until its interval is narrow."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from netwright.reliability.system import Chance
from netwright.solving.clock import clock
from netwright.solving.run import Run

Z_95 = 1.959964
PRECISION = 0.005  # stop once the interval's half-width is this share of the estimate
ENOUGH_SAMPLES = 20_000
FEWEST_SAMPLES = 30
BATCH_SECONDS = 0.05


@dataclass(frozen=True)
class Estimate:
    chance: Chance
    failure_interval: tuple[float, float]
    samples: int
    doubtful: bool = False  # the samples may have missed the likeliest ways to fail

    def within(self, least: float, most: float) -> "Estimate":
        """Narrowed to proven limits on the failure probability."""
        low, down, high = (
            min(max(value, least), most)
            for value in (self.failure_interval[0], self.chance.down, self.failure_interval[1])
        )
        return replace(self, chance=Chance(1 - down, down), failure_interval=(low, high))

    def in_series(self, known: Chance) -> "Estimate":
        low, high = (known.both(Chance(1 - down, down)).down for down in self.failure_interval)
        return replace(self, chance=known.both(self.chance), failure_interval=(low, high))


class Tally:
    """A running mean. Sums are kept in units of the largest value, since its square may underflow."""

    def __init__(self) -> None:
        self.count, self._sum, self._squares, self._unit = 0, 0.0, 0.0, 0.0

    def add(self, values: np.ndarray) -> None:
        if (largest := float(np.abs(values).max())) > self._unit:
            shrink, self._unit = self._unit / largest, largest
            self._sum, self._squares = self._sum * shrink, self._squares * shrink * shrink
        scaled = values / (self._unit or 1.0)
        self.count += len(values)
        self._sum += float(scaled.sum())
        self._squares += float(scaled @ scaled)

    @property
    def mean(self) -> float:
        return self._sum / self.count * self._unit

    @property
    def error(self) -> float:
        variance = max(0.0, self._squares / self.count - (self._sum / self.count) ** 2)
        return math.sqrt(variance / max(1, self.count - 1)) * self._unit

    @property
    def effective_count(self) -> float:
        """How many equal samples would carry as much: near 1 when a single one makes up the mean."""
        return self._sum**2 / self._squares if self._squares else 0.0

    def estimate(self, unseen: float) -> Estimate:
        """Samples that agree prove little: 3 in every `count` could still differ by `unseen`."""
        mean, half = self.mean, max(Z_95 * self.error, 3 * unseen / self.count)
        return Estimate(Chance(1 - mean, mean), (mean - half, mean + half), self.count).within(0.0, 1.0)


def sample_until_precise(
    extend: Callable[[int], Estimate], run: Run, report: Callable[[Estimate], None] | None
) -> Estimate:
    """Add batches until the interval is narrow or time is up; a few samples are drawn in any case."""
    batch = 2
    while True:
        started = clock()
        found = extend(batch)
        quick = clock() - started < BATCH_SECONDS
        batch = min(2 * batch, 50_000) if quick else batch
        if found.samples < FEWEST_SAMPLES and quick:
            continue
        low, high = found.failure_interval
        precise = found.samples >= ENOUGH_SAMPLES and high - low <= 2 * PRECISION * found.chance.down
        if report:
            report(found)
        if precise or run.expired():
            return found
