"""Permutation Monte Carlo with merging, for systems too large to evaluate exactly.

Let each element come up after an exponential time with rate -log(failure), so that at time 1 it is up with
the right probability. A sample draws only the *order* of these events. Given the order, the time until the
system works is a sum of exponentials, and the chance that it exceeds 1 is estimated by exponential tilting.
Every sample therefore contributes, however rare failure is.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netwright.reliability.exact import reduced
from netwright.reliability.reduction import JOINED, LOST, SPLIT, part_weights
from netwright.reliability.system import Chance, System
from netwright.solving.compiled import clock, inlined, kernel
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


class Tally:
    """The running mean of sampled failure probabilities, in series with a factor known exactly."""

    def __init__(self, known: Chance, yes_or_no: bool = False) -> None:
        self._yes_or_no = yes_or_no
        self._known, self.count, self._sum, self._squares, self._unit = known, 0, 0.0, 0.0, 0.0

    def add(self, values: np.ndarray) -> None:
        self._unit = self._unit or float(values.max())  # keeps the squares of tiny values from underflowing
        scaled = values / (self._unit or 1.0)
        self.count += len(values)
        self._sum += float(scaled.sum())
        self._squares += float(scaled @ scaled)

    def estimate(self) -> Estimate:
        mean = self._sum / self.count
        spread = math.sqrt(max(0.0, self._squares / self.count - mean * mean) / max(1, self.count - 1))
        mean, half = min(1.0, mean * self._unit), Z_95 * spread * self._unit
        half = max(
            half, 3 * (1 if self._yes_or_no else mean) / self.count
        )  # samples that all agree prove little
        low, middle, high = (
            self._known.both(Chance(1 - down, down))
            for down in (max(0, mean - half), mean, min(1, mean + half))
        )
        return Estimate(middle, (low.down, high.down), self.count)


def sample_until_precise(
    draw: Callable[[int], np.ndarray],
    known: Chance,
    run: Run,
    report: Callable[[Estimate], None] | None,
    yes_or_no: bool = False,
) -> Estimate:
    """Draw batches until the interval is narrow or time is up; a few samples are drawn in any case."""
    tally, batch = Tally(known, yes_or_no), 2
    while True:
        started = clock()
        tally.add(draw(batch))
        batch = min(2 * batch, 50_000) if clock() - started < BATCH_SECONDS else batch
        if tally.count < FEWEST_SAMPLES and clock() - started < BATCH_SECONDS:
            continue
        found = tally.estimate()
        low, high = found.failure_interval
        precise = tally.count >= ENOUGH_SAMPLES and high - low <= 2 * PRECISION * found.chance.down
        if report:
            report(found)
        if precise or run.expired():
            return found


def estimate(system: System, run: Run, report: Callable[[Estimate], None] | None = None) -> Estimate:
    known = Chance(1.0, 0.0)
    if system.plain and not system.groups:
        system, known = _core(system)
    with np.errstate(divide="ignore"):
        rates = np.abs(np.log(system.failure))
    hops = system.max_hops or len(rates)
    memberships = system.memberships + np.array([0, system.first_group])

    def draw(count: int) -> np.ndarray:
        count = max(2, min(count, 2_000_000 // len(rates)))
        noise = run.random.standard_exponential((2, count, len(rates)))
        with np.errstate(divide="ignore"):
            times = noise[0] / rates
        orders = np.argsort(times, axis=1)
        return _samples(
            system.ends,
            memberships,
            system.terminals,
            system.sources,
            system.directed,
            hops,
            rates,
            orders,
            noise[1],
        )

    return sample_until_precise(draw, known, run, report)


def _core(system: System) -> tuple[System, Chance]:
    """What is left after reduction, and the exact factor that the reductions take out."""
    small = reduced(system)
    weights = part_weights(small.program, system.failure)
    up, split, lost = weights[small.required].tolist()
    known = Chance(up, split + lost)
    parts = weights[small.core[:, 2]]
    alive = parts[:, JOINED] + parts[:, SPLIT]
    for survives, dies in zip(alive.tolist(), parts[:, LOST].tolist()):
        known = known.both(Chance(survives, dies))
    if not len(parts) or known.up == 0:
        return System(1, np.zeros((0, 2), np.int64), np.zeros(1), np.zeros(1, np.int64)), known
    members, ends = np.unique(small.core[:, :2], return_inverse=True)
    node_failure = np.where(small.node_parts >= 0, system.node_failure, 0.0)[members]
    failure = np.concatenate([parts[:, SPLIT] / alive, node_failure])
    return System(
        len(members), ends.reshape(-1, 2), failure, np.flatnonzero(small.is_terminal[members])
    ), known


@kernel
def _samples(
    ends: np.ndarray,
    memberships: np.ndarray,
    terminals: np.ndarray,
    sources: np.ndarray,
    directed: bool,
    hops: int,
    rates: np.ndarray,
    orders: np.ndarray,
    noise: np.ndarray,
) -> np.ndarray:
    """Times here are ranks in the order. An element is `settled` once it is up or can no longer matter."""
    values = np.zeros(len(orders))
    size, link_count = len(rates), len(ends)
    settled = np.zeros(size, np.int64)
    opens = np.zeros(link_count, np.int64)
    dropped = np.zeros(size + 1)
    stages = np.zeros(size)
    for sample in range(len(orders)):
        order = orders[sample]
        for rank in range(size):
            settled[order[rank]] = rank
            dropped[rank] = 0.0
        for link in range(link_count):
            opens[link] = max(
                settled[link], settled[link_count + ends[link, 0]], settled[link_count + ends[link, 1]]
            )
        for row in range(len(memberships)):
            opens[memberships[row, 0]] = max(opens[memberships[row, 0]], settled[memberships[row, 1]])
        if directed or hops < size - link_count:
            critical = _reach_times(ends, terminals, sources, directed, hops, opens, settled)
        else:
            critical = _join_times(ends, terminals, opens, settled)
        for terminal in terminals:
            critical = max(critical, settled[link_count + terminal])
        if critical >= size or rates[order[critical]] == 0:
            values[sample] = 1.0
            continue
        if rates[order[critical]] == np.inf:
            continue
        for element in range(size):
            dropped[min(settled[element], critical)] += rates[element]
        count, rate = 0, 0.0
        for rank in range(critical, -1, -1):
            if rates[order[rank]] == np.inf:
                break
            rate += dropped[rank]
            if settled[order[rank]] == rank:
                stages[count] = rate
                count += 1
        values[sample] = _tail(stages, count, noise[sample])
    return values


@kernel
def _join_times(ends: np.ndarray, terminals: np.ndarray, opens: np.ndarray, settled: np.ndarray) -> int:
    """When the terminals are joined; settles each link when its ends are. The forest keeps its merge times."""
    never, node_count = len(settled), len(settled) - len(ends)
    first_opened = np.zeros(never, np.int64)  # lists of links by opening time, numbered from 1
    next_opened = np.zeros(len(ends), np.int64)
    for link in range(len(ends)):
        next_opened[link], first_opened[opens[link]] = first_opened[opens[link]], link + 1
    forest = np.zeros((node_count, 3), np.int64)  # parent, when it was attached, size
    for node in range(node_count):
        forest[node, 0], forest[node, 1], forest[node, 2] = node, never, 1
    for time in range(never):
        link = first_opened[time] - 1
        while link >= 0:
            one, other = ends[link, 0], ends[link, 1]
            while forest[one, 0] != one:
                one = forest[one, 0]
            while forest[other, 0] != other:
                other = forest[other, 0]
            if one != other:
                if forest[one, 2] > forest[other, 2]:
                    one, other = other, one
                forest[one, 0], forest[one, 1] = other, time
                forest[other, 2] += forest[one, 2]
            link = next_opened[link] - 1
    for link in range(len(ends)):
        settled[link] = min(settled[link], _joined_at(forest, ends[link, 0], ends[link, 1], never))
    critical = 0
    for terminal in terminals:
        critical = max(critical, _joined_at(forest, terminals[0], terminal, never))
    return critical


@inlined
def _joined_at(forest: np.ndarray, one: int, other: int, never: int) -> int:
    time = 0
    while one != other and time < never:
        if forest[one, 1] > forest[other, 1] or (
            forest[one, 1] == forest[other, 1] and forest[one, 2] > forest[other, 2]
        ):
            one, other = other, one
        time, one = forest[one, 1], forest[one, 0]
    return time


@kernel
def _reach_times(
    ends: np.ndarray,
    terminals: np.ndarray,
    sources: np.ndarray,
    directed: bool,
    hops: int,
    opens: np.ndarray,
    settled: np.ndarray,
) -> int:
    """When every source reaches every terminal in time; without a limit, settles arcs into reached nodes."""
    never, node_count = len(settled), len(settled) - len(ends)
    reached = np.zeros(node_count, np.int64)
    before = np.zeros(node_count, np.int64) if hops < node_count else reached
    critical = 0
    for source in sources:
        for node in range(node_count):
            reached[node] = 0 if node == source else never
        for _ in range(hops):
            changed = False
            for node in range(node_count):
                before[node] = reached[node]
            for link in range(len(ends)):
                for side in range(1 if directed else 2):
                    time = max(before[ends[link, side]], opens[link])
                    if time < reached[ends[link, 1 - side]]:
                        reached[ends[link, 1 - side]], changed = time, True
            if not changed:
                break
        for terminal in terminals:
            critical = max(critical, int(reached[terminal]))
    if hops >= node_count:
        for link in range(len(ends)):
            settled[link] = min(settled[link], reached[ends[link, 1]])
    return critical


@kernel
def _tail(rates: np.ndarray, count: int, noise: np.ndarray) -> float:
    """An unbiased estimate of P(sum of exponentials > 1). The slowest, rates[0], is integrated exactly."""
    low, high = 0.0, rates[0]
    for _ in range(12):  # the tilt that moves the mean of the sum to 1
        tilt, mean = (low + high) / 2, 0.0
        for stage in range(count):
            mean += 1 / (rates[stage] - tilt)
        low, high = (tilt, high) if mean < 1 else (low, tilt)
    total, log_weight = 0.0, 0.0
    for stage in range(1, count):
        total += noise[stage] / (rates[stage] - low)
        log_weight -= math.log1p(-low / rates[stage])
    return math.exp(log_weight - low * total - rates[0] * max(0.0, 1 - total))
