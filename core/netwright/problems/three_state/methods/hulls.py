"""The recursion over part counts. For each count, only the lower-left hull of (open, short) can be best."""

from typing import Any

import numpy as np

from netwright.problems.three_state.methods.two_stage import Stage
from netwright.problems.three_state.problem import PART, Circuit, ThreeState
from netwright.solving.run import Run


def lower_hull(points: np.ndarray) -> list[int]:
    order = np.lexsort(points.T[::-1])
    shorts = points[order, 1]
    undominated = order[shorts < np.minimum.accumulate(np.append(np.inf, shorts[:-1])) * (1 - 1e-13)]
    hull: list[tuple[float, float, int]] = []
    for index, (x, y) in zip(undominated.tolist(), points[undominated].tolist()):
        # Slopes, since products of such small numbers would underflow.
        while (
            len(hull) > 1
            and x > hull[-1][0]
            and (hull[-2][1] - hull[-1][1]) / (hull[-1][0] - hull[-2][0])
            <= (hull[-1][1] - y) / (x - hull[-1][0])
        ):
            hull.pop()
        hull.append((x, y, index))
    return [index for *_, index in hull]


def _in_parallel(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Every pair of rows (open, short)."""
    one, other = one[:, None], other[None]
    return np.stack(
        [one[..., 0] * other[..., 0], one[..., 1] + (1 - one[..., 1]) * other[..., 1]], axis=-1
    ).reshape(-1, 2)


def _kept(batches: list[np.ndarray]) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """The hull of the batches' points, and for each the batch and the row it came from."""
    points, starts = np.concatenate(batches), np.cumsum([0, *map(len, batches)])
    kept = lower_hull(points)
    origins = np.searchsorted(starts, kept, side="right") - 1
    return points[kept], list(zip(origins.tolist(), (kept - starts[origins]).tolist()))


def best_two_stage(stage: Stage) -> None:
    stage.even()
    sizes = np.arange(stage.count + 1)
    groups = np.column_stack([-np.expm1(sizes * np.log1p(-stage.q)), stage.s**sizes])
    hulls: dict[int, tuple[np.ndarray, list[Any]]] = {0: (np.array([[1.0, 0.0]]), [()])}
    for count in range(stage.narrowest, stage.count + 1):
        stage.run.checkpoint()
        last = [size for size in range(stage.narrowest, count + 1) if count - size in hulls]
        points, origins = _kept([_in_parallel(hulls[count - size][0], groups[[size]]) for size in last])
        fits = np.flatnonzero((points[:, 1] <= stage.least) | (points[:, 1] == points[:, 1].min()))
        hulls[count] = (
            points[fits],
            [
                (*hulls[count - last[batch]][1][row], last[batch])
                for batch, row in map(origins.__getitem__, fits)
            ],
        )
    points, designs = hulls[stage.count]
    stage.submit(designs[int(np.argmin(points.sum(axis=1)))])


def _joined(how: str, *circuits: Circuit) -> Circuit:
    return [how, *(part for c in circuits for part in (c[1:] if c != PART and c[0] == how else [c]))]


def best_nested(problem: ThreeState, run: Run) -> None:
    hulls: dict[int, tuple[np.ndarray, list[Circuit]]] = {
        1: (np.array([[problem.open, problem.short]]), [PART])
    }
    for count in range(2, problem.components + 1):
        ways, batches = [], []
        for size in range(1, count // 2 + 1):
            run.checkpoint()
            one, other = hulls[size][0], hulls[count - size][0]
            for how, points in (
                ("parallel", _in_parallel(one, other)),
                ("series", _in_parallel(one[:, ::-1], other[:, ::-1])[:, ::-1]),
            ):
                kept = lower_hull(points) if len(points) > 500 else list(range(len(points)))
                ways.append((how, size, kept))
                batches.append(points[kept])
        points, origins = _kept(batches)
        circuits = []
        for (how, size, kept), row in ((ways[batch], row) for batch, row in origins):
            i, j = divmod(kept[row], len(hulls[count - size][1]))
            circuits.append(_joined(how, hulls[size][1][i], hulls[count - size][1][j]))
        hulls[count] = points, circuits
    points, circuits = hulls[problem.components]
    run.offer(circuits[int(np.argmin(points.sum(axis=1)))], float(points.sum(axis=1).min()))
