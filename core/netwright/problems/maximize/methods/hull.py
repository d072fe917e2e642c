"""Series-parallel networks: one pass up the reduction, keeping only the designs that can still be best.

The final reliability is linear, with non-negative weights, in any part's P(JOINED) and P(not LOST). So a
design of a part matters only if it lies outside the upper-right convex hull of all that cost no more.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from netwright.graphs.basics import heap_pop, heap_push
from netwright.problems.maximize.instance import DesignSpace
from netwright.reliability.exact.reduction import (
    JOINED,
    LOST,
    OUTCOME,
    SPLIT,
    Reduction,
    part_weights,
    reduce,
)
from netwright.reliability.system import Chance
from netwright.solving.compiled import inlined, kernel
from netwright.solving.run import Interrupted

# A table has one row a design, cheapest first: its three weights, its cost, and the two rows it was made from.
COST, ONE, OTHER = 3, 4, 5
_FRESH = COST  # in the working hull, marks designs of the cost being processed
MOST_ROWS = 12_000_000
_SAME = 1e-13


class Best(NamedTuple):
    chosen: np.ndarray
    score: float


def decompose(space: DesignSpace) -> Reduction | None:
    """The reduction of the network, if it is series-parallel as far as the terminals are concerned."""
    system = space.system
    if not system.plain or space.whole.groups:
        return None
    small = Reduction(*reduce(system.ends, space.usable, system.terminals, system.failure, system.node_count))
    return None if len(small.core) else small


def _least_costs(space: DesignSpace, small: Reduction, costs: np.ndarray) -> list[list[float]]:
    """For each part, the least cost at which it can be JOINED, SPLIT and LOST."""
    failure = space.system.failure
    least = [[cost, 0.0, math.inf] for cost in costs.tolist()]
    least += [[0.0, 0.0, math.inf] for _ in range(len(failure) - len(costs) + 2)]
    outcomes = OUTCOME.tolist()
    for step, one, other in small.program.tolist():
        made = [math.inf] * 3
        for i, j in itertools.product((JOINED, SPLIT), repeat=2):
            made[outcomes[step][i][j]] = min(made[outcomes[step][i][j]], least[one][i] + least[other][j])
        least.append(made)
    return least


def best_design(
    space: DesignSpace, small: Reduction, row: int, steps: int | None = None, optimistic: bool = False
) -> Best | None:
    """The best design under one budget row, or None if none joins the terminals.

    With `steps`, nearby costs are lumped into about so many levels. Lumping up keeps designs affordable;
    lumping down (`optimistic`) makes the score a bound.
    """
    costs, limit, run = space.rows[row], space.limits[row], space.run
    least = _least_costs(space, small, costs)
    spare = limit - least[small.required][JOINED]
    if spare < 0:
        return None
    grain = spare / steps if steps else 0.0
    leaves = part_weights(small.program[:0], space.system.failure)
    tables = [np.array([[*weights, 0, 1, 0]]) for weights in leaves]
    for link in np.flatnonzero(costs > 0):
        tables[link] = np.array([[0, 1, 0, 0, 0, 0], [*leaves[link], costs[link], 1, 0]], float)
    room = MOST_ROWS
    for step, one, other in small.program.tolist():
        # A dearer part could be swapped for its cheapest joined form, beating the cheapest design of all.
        ceiling = min(limit, (least[len(tables)][JOINED] + spare) * (1 + 1e-12))
        tables.append(_merge(step, tables[one], tables[other], ceiling, grain, optimistic, room, run.flag))
        room -= len(tables[-1])
        run.checkpoint()
        if room <= 0:
            raise Interrupted
    final = tables[small.required]
    if not len(final) or final[-1, JOINED] <= 0:
        return None
    chosen = space.existing.copy()
    todo = [(small.required, len(final) - 1)]
    while todo:
        part, index = todo.pop()
        design = tables[part][index]
        if part >= len(leaves):
            _, one, other = small.program[part - len(leaves)]
            todo += [(one, int(design[ONE])), (other, int(design[OTHER]))]
        elif part < len(chosen) and design[ONE]:
            chosen[part] = True
    return Best(chosen, Chance(final[-1, JOINED], final[-1, SPLIT] + final[-1, LOST]).score)


@inlined
def _more_joined(hull: np.ndarray, a: int, b: int) -> float:
    """How much likelier design a is JOINED than b, from whichever side keeps the digits."""
    if hull[a, JOINED] < 0.5:
        return hull[a, JOINED] - hull[b, JOINED]
    return (hull[b, SPLIT] + hull[b, LOST]) - (hull[a, SPLIT] + hull[a, LOST])


@inlined
def _more_alive(hull: np.ndarray, a: int, b: int) -> float:
    if hull[a, LOST] > 0.5:
        return (hull[a, JOINED] + hull[a, SPLIT]) - (hull[b, JOINED] + hull[b, SPLIT])
    return hull[b, LOST] - hull[a, LOST]


@kernel
def _bulges(hull: np.ndarray, left: int, middle: int, right: int) -> bool:
    before = _more_alive(hull, left, middle) * _more_joined(hull, right, middle)
    return before < _more_alive(hull, middle, right) * _more_joined(hull, middle, left)


@kernel
def _insert(hull: np.ndarray, size: int) -> int:
    """Add the design in the last row to the hull in the first `size` rows, which runs from least JOINED."""
    new = len(hull) - 1
    noise = _SAME * min(hull[new, JOINED], hull[new, SPLIT] + hull[new, LOST])
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        if _more_joined(hull, new, middle) > noise:
            low = middle + 1
        else:
            high = middle
    left, right = low - 1, low
    if right < size:
        if _more_alive(hull, new, right) <= _SAME * min(
            hull[new, LOST], hull[new, JOINED] + hull[new, SPLIT]
        ):
            return size
        if left >= 0 and not _bulges(hull, left, new, right):
            return size
        if _more_joined(hull, right, new) <= 0:
            right += 1
    while left >= 0 and (
        _more_alive(hull, left, new) <= 0 or (left > 0 and not _bulges(hull, left - 1, left, new))
    ):
        left -= 1
    while right + 1 < size and not _bulges(hull, new, right, right + 1):
        right += 1
    shift = left + 2 - right
    for moved in range(size - right if shift else 0):
        source = size - 1 - moved if shift > 0 else right + moved
        for column in range(6):
            hull[source + shift, column] = hull[source, column]
    for column in range(6):
        hull[left + 1, column] = hull[new, column]
    return size + shift


@kernel
def _with_room(table: np.ndarray, used: int, rows: int) -> np.ndarray:
    copy = np.zeros((rows, 6))
    for row in range(used):
        for column in range(6):
            copy[row, column] = table[row, column]
    return copy


@inlined
def _group_end(table: np.ndarray, start: int) -> int:
    end = start + 1
    while end < len(table) and table[end, COST] == table[start, COST]:
        end += 1
    return end


@kernel
def _merge(
    step: int,
    one: np.ndarray,
    other: np.ndarray,
    ceiling: float,
    grain: float,
    optimistic: bool,
    room: int,
    flag: np.ndarray,
) -> np.ndarray:
    """Combine two tables. A heap yields pairs of equal-cost groups in order of total cost."""
    keys, items = np.zeros(len(one) + 1), np.zeros(len(one) + 1, np.int64)
    waiting, start = 0, 0
    while start < len(one) and len(other):
        waiting = heap_push(keys, items, waiting, one[start, COST] + other[0, COST], start * len(other))
        start = _group_end(one, start)
    hull, size = np.zeros((32, 6)), 0
    table, count = np.zeros((32, 6)), 0
    while waiting and keys[0] <= ceiling and count < room and not flag[0]:
        lowest = highest = keys[0]
        while waiting and keys[0] <= min(lowest + grain, ceiling):
            highest, i_start, j_start = keys[0], items[0] // len(other), items[0] % len(other)
            waiting = heap_pop(keys, items, waiting)
            i_end, j_end = _group_end(one, i_start), _group_end(other, j_start)
            if j_end < len(other):
                cost = one[i_start, COST] + other[j_end, COST]
                waiting = heap_push(keys, items, waiting, cost, i_start * len(other) + j_end)
            for i in range(i_start, i_end):
                for j in range(j_start, j_end):
                    if size + 2 >= len(hull):
                        hull = _with_room(hull, size, 2 * len(hull))
                    new = len(hull) - 1
                    hull[new, JOINED] = hull[new, SPLIT] = hull[new, LOST] = 0.0
                    for a in range(3):
                        for b in range(3):
                            hull[new, OUTCOME[step, a, b]] += one[i, a] * other[j, b]
                    hull[new, _FRESH], hull[new, ONE], hull[new, OTHER] = 1.0, i, j
                    if hull[new, JOINED] + hull[new, SPLIT] > 0:
                        size = _insert(hull, size)
        if count + size > len(table):
            table = _with_room(table, count, 2 * (count + size))
        for row in range(size):
            if hull[row, _FRESH]:
                for column in range(6):
                    table[count, column] = hull[row, column]
                table[count, COST], hull[row, _FRESH] = lowest if optimistic else highest, 0.0
                count += 1
    return _with_room(table, count, count)
