"""The compiled moves of the search: adding nodes back greedily, and annealing by swaps."""

import math

import numpy as np

from netwright.graphs.basics import find_root, heap_pop, heap_push
from netwright.problems.protect.methods.removal_costs import (
    ATTACK,
    BELOW_ATTACK,
    BELOW_WEIGHT,
    ENTERED,
    MEMBER,
    WEIGHT,
    cost_of,
    cost_without,
    survey,
)
from netwright.solving.compiled import inlined, kernel
from netwright.solving.randomness import below, uniform

# Per node in `parts`: the gain of removing it; and for the root that labels a component, its sums.
_GAIN, _PART_WEIGHT, _PART_ATTACK = range(3)
_LABEL, _STAMP = range(2)
_TRANSFER_TRIES = 4


@inlined
def _cost_of_return(
    first: np.ndarray,
    heads: np.ndarray,
    removed: np.ndarray,
    real: np.ndarray,
    parts: np.ndarray,
    marks: np.ndarray,
    node: int,
    stamp: int,
    limit: float,
) -> float:
    """What unprotecting the node adds; stamps the components that it would join."""
    weight, attack, before = real[node, WEIGHT], real[node, ATTACK], 0.0
    for place in range(first[node], first[node + 1]):
        label = marks[heads[place], _LABEL]
        if not removed[heads[place]] and marks[label, _STAMP] != stamp:
            marks[label, _STAMP] = stamp
            weight, attack = weight + parts[label, _PART_WEIGHT], attack + parts[label, _PART_ATTACK]
            before += cost_of(parts[label, _PART_WEIGHT], parts[label, _PART_ATTACK], limit)
    return cost_of(weight, attack, limit) - before


@kernel
def add_back(
    first: np.ndarray, heads: np.ndarray, real: np.ndarray, start: np.ndarray, bias: np.ndarray, budget: int
) -> np.ndarray:
    """Unprotect nodes of `start` by least increase, times their `bias`, until `budget` remain.

    A bias of infinity keeps a node protected.
    """
    count = len(start)
    removed, parent = np.zeros(count, np.bool_), np.zeros(count, np.int64)
    parts, marks = np.zeros((count, 3)), np.zeros((count, 2), np.int64)
    keys, items = np.zeros(count), np.zeros(count, np.int64)
    waiting = 0
    for node in range(count):
        removed[node], parent[node] = True, node
        if not start[node] or bias[node] < np.inf:
            waiting = heap_push(keys, items, waiting, 0.0 if start[node] else -1.0, node)
    left, stamp = count, 0
    while left > budget:
        key, node = keys[0], items[0]
        waiting = heap_pop(keys, items, waiting)
        for place in range(first[node], first[node + 1]):
            marks[heads[place], _LABEL] = find_root(parent, heads[place])
        stamp += 1
        now = _cost_of_return(first, heads, removed, real, parts, marks, node, stamp, np.inf) * bias[node]
        if start[node] and now > key:
            waiting = heap_push(keys, items, waiting, now, node)
            continue
        removed[node], left = False, left - 1
        parts[node, _PART_WEIGHT], parts[node, _PART_ATTACK] = real[node, WEIGHT], real[node, ATTACK]
        for place in range(first[node], first[node + 1]):
            root = find_root(parent, heads[place])
            if not removed[heads[place]] and root != node:
                parent[root] = node
                parts[node, _PART_WEIGHT] += parts[root, _PART_WEIGHT]
                parts[node, _PART_ATTACK] += parts[root, _PART_ATTACK]
    return removed


@kernel
def _relabel(
    first: np.ndarray,
    heads: np.ndarray,
    removed: np.ndarray,
    whole: np.ndarray,
    real: np.ndarray,
    parts: np.ndarray,
    marks: np.ndarray,
    roots: np.ndarray,
    time: int,
    limit: float,
) -> int:
    """Label the components of these nodes and price their members; returns the new time."""
    started = time
    for root in roots:
        if not removed[root] and whole[root, ENTERED] <= started:
            size = survey(first, heads, removed, whole, real, root, time, limit)
            time += size
            parts[root, _PART_WEIGHT], parts[root, _PART_ATTACK] = (
                real[root, BELOW_WEIGHT],
                real[root, BELOW_ATTACK],
            )
            cost = cost_of(real[root, BELOW_WEIGHT], real[root, BELOW_ATTACK], limit)
            for index in range(size):
                node = whole[index, MEMBER]
                marks[node, _LABEL], parts[node, _GAIN] = root, cost - cost_without(real, node, root, limit)
    return time


@kernel
def anneal(
    first: np.ndarray,
    heads: np.ndarray,
    whole: np.ndarray,
    real: np.ndarray,
    free: np.ndarray,
    removed: np.ndarray,
    rebate: float,
    limit: float,
    hottest: float,
    coldest: float,
    effort: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> np.ndarray:
    """Swap protected nodes for others, cooling over `effort` node visits; returns the best plan seen.

    The energy is the components' cost less `rebate` per unit of attack left, which turns the weighted ratio
    into a sum. A *transfer* moves a protection to a distant node, at prices kept from earlier surveys. A
    *shift* reopens a protected node and draws a node of the merged component by its Boltzmann weight.
    """
    count = len(removed)
    parts, marks = np.zeros((count, 3)), np.zeros((count, 2), np.int64)
    everyone, held, best = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.bool_)
    held_count = 0
    for node in range(count):
        everyone[node], best[node] = node, removed[node]
        if removed[node] and free[node]:
            held[held_count] = node
            held_count += 1
    time = _relabel(first, heads, removed, whole, real, parts, marks, everyone, 0, limit)
    energy = lowest = 0.0
    stamp, unsaved, temperature = 0, False, hottest
    while held_count and time + stamp < effort and not flag[0]:
        if stamp % 64 == 0:
            temperature = hottest * (coldest / hottest) ** ((time + stamp) / effort)
        slot = below(state, held_count)
        opened, closed = held[slot], -1
        stamp += 1
        rise = _cost_of_return(first, heads, removed, real, parts, marks, opened, stamp, limit)
        rise -= rebate * real[opened, ATTACK]
        needed = rise + temperature * math.log(uniform(state))
        gain = 0.0
        for _ in range(_TRANSFER_TRIES):
            node = below(state, count)
            gain = parts[node, _GAIN] - rebate * real[node, ATTACK]
            if (
                gain >= needed
                and free[node]
                and not removed[node]
                and marks[marks[node, _LABEL], _STAMP] != stamp
            ):
                closed = node
                break
        if closed < 0 and stamp % 8 == 0:
            removed[opened] = False
            size = survey(first, heads, removed, whole, real, opened, time, limit)
            time += size
            removed[opened] = True
            cost, top = cost_of(real[opened, BELOW_WEIGHT], real[opened, BELOW_ATTACK], limit), -np.inf
            for index in range(size):
                node = whole[index, MEMBER]
                value = cost - cost_without(real, node, opened, limit) - rebate * real[node, ATTACK]
                if free[node] and value + 12 * temperature > top:
                    drawn = value - temperature * math.log(-math.log(uniform(state)))
                    if drawn > top:
                        closed, top, gain = node, drawn, value
        if closed < 0 or closed == opened:
            continue
        if unsaved and rise > gain:
            for node in range(count):
                best[node] = removed[node]
            unsaved = False
        removed[opened], removed[closed], held[slot] = False, True, closed
        time = _relabel(
            first, heads, removed, whole, real, parts, marks, everyone[opened : opened + 1], time, limit
        )
        time = _relabel(
            first,
            heads,
            removed,
            whole,
            real,
            parts,
            marks,
            heads[first[closed] : first[closed + 1]],
            time,
            limit,
        )
        energy += rise - gain
        if energy < lowest:
            lowest, unsaved = energy, True
    return removed if unsaved else best
