"""Two-stage circuits, and the paper's three methods for them.

Everything is written for a parallel of series; the other layout is the same with open and short exchanged.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from netwright.problems.three_state.problem import PART, ThreeState
from netwright.solving.run import Run

LINE_POINTS = 101


class Stage:
    """One layout of a problem. A design is the sizes of its groups."""

    def __init__(self, problem: ThreeState, outer: str, run: Run) -> None:
        self.count, self.outer, self.run = problem.components, outer, run
        self.inner = "series" if outer == "parallel" else "parallel"
        self.q, self.s = (
            (problem.open, problem.short) if outer == "parallel" else (problem.short, problem.open)
        )
        self.least, self.best = math.inf, [self.count]

    def failure(self, sizes: np.ndarray, copies: np.ndarray | float = 1.0) -> np.ndarray:
        """Equation (1), along the last axis; sizes may be fractions."""
        with np.errstate(divide="ignore", invalid="ignore"):
            is_open = np.prod((-np.expm1(sizes * math.log1p(-self.q))) ** copies, axis=-1)
            return is_open - np.expm1(
                np.sum(np.where(copies, copies * np.log1p(-(self.s**sizes)), 0), axis=-1)
            )

    def submit(self, sizes: Sequence[int]) -> None:
        if (value := float(self.failure(np.array(sizes, float)))) < self.least:
            self.least, self.best = value, sorted(sizes, reverse=True)
            groups = [[self.inner, *[PART] * size] for size in self.best]
            self.run.offer([self.outer, *groups], value)

    def even(self) -> None:
        """Try each height with groups as equal as can be."""
        for height in range(1, self.count + 1):
            size, larger = divmod(self.count, height)
            self.submit([size + 1] * larger + [size] * (height - larger))

    @property
    def narrowest(self) -> int:
        """Equation (15): a smaller group alone would fail more often than the best circuit."""
        if not 0 < self.least < 1 or not self.s:
            return 1
        return max(1, math.ceil(math.log(self.least) / math.log(self.s) - 1e-9))

    def submit_all(self, designs: Iterable[Sequence[int]]) -> None:
        for sizes in designs:
            self.run.checkpoint()
            self.submit(sizes)


def stages(problem: ThreeState, run: Run) -> list[Stage]:
    outers = {"parallel-of-series": ["parallel"], "series-of-parallel": ["series"]}
    return [Stage(problem, outer, run) for outer in outers.get(problem.layout, ["parallel", "series"])]


def partitions(total: int, most_parts: int, largest: int | None = None) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in (
        range(min(total, largest or total), max(0, -(-total // max(1, most_parts)) - 1), -1)
        if most_parts
        else ()
    ):
        for rest in partitions(total - first, most_parts - 1, first):
            yield (first, *rest)


def enumerate_partitions(stage: Stage) -> None:
    """Section 2."""
    stage.submit_all(partitions(stage.count, stage.count))


def continuous(stage: Stage) -> None:
    """Section 4: real sizes take at most two values; search those along a line, and round."""
    share = np.linspace(0, 1, LINE_POINTS)[1:]
    for height in range(1, stage.count + 1):
        stage.run.checkpoint()
        larger = np.arange(1, height + 1)[:, None]
        small = np.broadcast_to(stage.count * share / height, (height, len(share)))
        sizes = np.stack([small + stage.count * (1 - share) / larger, small], axis=-1)
        values = stage.failure(sizes, np.stack([larger, height - larger], axis=-1))
        k, point = np.unravel_index(np.argmin(values), values.shape)
        real = np.repeat(sizes[k, point], [k + 1, height - k - 1])
        rounded = np.diff(np.round(np.cumsum([0, *real]))).astype(int)
        stage.submit(rounded[rounded > 0].tolist())


def improve(stage: Stage) -> None:
    """Section 5: the approximate design fixes a least width and height; enumerate the parts left over."""
    continuous(stage)
    width = stage.narrowest
    group_open = -math.expm1(width * math.log1p(-stage.q))
    bounded = 0 < group_open < 1 and 0 < stage.least < 1
    lowest = math.ceil(math.log(stage.least) / math.log(group_open) - 1e-9) if bounded else 1
    for height in range(max(1, lowest), stage.count // width + 1):
        extras = partitions(stage.count - width * height, height)
        stage.submit_all(
            [width + more for more in extra] + [width] * (height - len(extra)) for extra in extras
        )


PAPER_METHODS: dict[str, tuple[Callable[[Stage], None], bool]] = {  # with whether each is exact
    "enumerate": (enumerate_partitions, True),
    "continuous": (continuous, False),
    "improve": (improve, True),
}
