"""Boolean formulas as ordered binary decision diagrams, built by AND and OR."""

import numpy as np

from netwright.reliability.exact.diagram import Diagram
from netwright.reliability.system import TooLarge
from netwright.solving.compiled import inlined, kernel
from netwright.solving.run import Run

FALSE, TRUE = 0, 1
_AND, _OR = FALSE, TRUE  # each is named by the constant that absorbs it
_FULL, _STOPPED = -1, -2
_LEVEL, _LOW, _HIGH = 0, 1, 2
MOST_NODES = 1 << 24


class Formulas:
    """A store of formulas over `elements`, tested in that order. A formula is an integer."""

    def __init__(self, elements: list[int], run: Run, most_nodes: int = MOST_NODES) -> None:
        self._elements, self._run, self._most = np.array(elements, np.int64), run, most_nodes
        self._level = {element: level for level, element in enumerate(elements)}
        self._used = np.array([2])
        self._nodes = np.array([[len(elements), 0, 0], [len(elements), 1, 1]], np.int32)
        self._stack = np.zeros((len(elements) + 2, 5), np.int64)
        self._grow(max(1024, 1 << (4 * len(elements)).bit_length()))

    def _grow(self, capacity: int) -> None:
        nodes = np.zeros((capacity, 3), np.int32)
        nodes[: len(self._nodes)] = self._nodes
        self._nodes = nodes
        self._unique = np.zeros(2 * capacity, np.int32)
        self._memo = np.zeros((capacity // 2, 3), np.int32)
        _index(self._nodes, self._unique, self._used[0])

    def _make_room(self) -> None:
        if len(self._nodes) >= self._most:
            raise TooLarge
        self._grow(min(4 * len(self._nodes), MOST_NODES))

    def up(self, element: int, wanted: bool = True) -> int:
        """The formula 'this element works' (or fails); elements not listed always work."""
        if element not in self._level:
            return int(wanted)
        if self._used[0] == len(self._nodes):
            self._make_room()
        return _node(
            self._nodes, self._unique, self._used, self._level[element], int(not wanted), int(wanted)
        )

    def both(self, one: int, other: int) -> int:
        return self._combine(_AND, one, other)

    def either(self, one: int, other: int) -> int:
        return self._combine(_OR, one, other)

    def _combine(self, operator: int, one: int, other: int) -> int:
        while True:
            result = _apply(
                self._nodes,
                self._unique,
                self._used,
                self._memo,
                self._stack,
                operator,
                one,
                other,
                self._run.flag,
            )
            if result >= 0:
                return result
            if result == _FULL:
                self._make_room()
            self._run.checkpoint()

    def diagram(self, formula: int) -> Diagram:
        """The diagram of a formula that is not constant."""
        return self.forest([formula])[0]

    def forest(self, formulas: list[int]) -> tuple[Diagram, np.ndarray]:
        """One diagram for them all, and the state where each starts."""
        roots = np.array(formulas, np.int64)
        kept = np.flatnonzero(_reachable(self._nodes, roots))
        kept = kept[np.argsort(self._nodes[kept, _LEVEL], kind="stable")]
        renamed = np.zeros(max(TRUE, *formulas) + 1, np.uint32)
        renamed[TRUE] = TRUE
        renamed[kept] = np.arange(2, len(kept) + 2)
        children = np.zeros((len(kept) + 2, 2), np.uint32)
        children[2:] = renamed[self._nodes[kept, _LOW:]]
        levels, starts = np.unique(self._nodes[kept, _LEVEL], return_index=True)
        starts = np.append(starts, len(kept)).astype(np.int64) + 2
        return Diagram(self._elements[levels], starts, children), renamed[roots].astype(np.int64)


@inlined
def _bucket(a: int, b: int, c: int, size: int) -> int:
    mixed = np.uint64(a) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(b) * np.uint64(0xC2B2AE3D27D4EB4F)
    mixed += np.uint64(c) * np.uint64(0x165667B19E3779F9)
    return np.int64(mixed >> np.uint64(32)) & (size - 1)  # type: ignore[return-value]


@kernel
def _node(nodes: np.ndarray, unique: np.ndarray, used: np.ndarray, level: int, low: int, high: int) -> int:
    if low == high:
        return low
    bucket = _bucket(level, low, high, len(unique))
    while unique[bucket]:
        known = unique[bucket]
        if nodes[known, _LEVEL] == level and nodes[known, _LOW] == low and nodes[known, _HIGH] == high:
            return known
        bucket = (bucket + 1) & (len(unique) - 1)
    fresh = used[0]
    if fresh == len(nodes):
        return _FULL
    nodes[fresh, _LEVEL], nodes[fresh, _LOW], nodes[fresh, _HIGH] = level, low, high
    unique[bucket] = fresh
    used[0] += 1
    return fresh


@kernel
def _index(nodes: np.ndarray, unique: np.ndarray, count: int) -> None:
    for node in range(2, count):
        bucket = _bucket(nodes[node, _LEVEL], nodes[node, _LOW], nodes[node, _HIGH], len(unique))
        while unique[bucket]:
            bucket = (bucket + 1) & (len(unique) - 1)
        unique[bucket] = node


@kernel
def _apply(
    nodes: np.ndarray,
    unique: np.ndarray,
    used: np.ndarray,
    memo: np.ndarray,
    stack: np.ndarray,
    operator: int,
    one: int,
    other: int,
    flag: np.ndarray,
) -> int:
    """Shannon expansion without recursion. A frame is (f, g, level, branches done, the low result)."""
    depth, result = 0, 0
    stack[0, 0], stack[0, 1], stack[0, 3] = min(one, other), max(one, other), 0
    while depth >= 0:
        f, g, done = stack[depth, 0], stack[depth, 1], stack[depth, 3]
        slot = _bucket(f, g, operator, len(memo))
        if done == 0:
            if f <= TRUE or f == g:
                result = f if f == operator else g
                depth -= 1
                continue
            if memo[slot, 0] == 2 * f + operator and memo[slot, 1] == g:
                result = memo[slot, 2]
                depth -= 1
                continue
            stack[depth, 2] = min(nodes[f, _LEVEL], nodes[g, _LEVEL])
        elif done == 1:
            stack[depth, 4] = result
        else:
            result = _node(nodes, unique, used, stack[depth, 2], stack[depth, 4], result)
            if result < 0 or flag[0]:
                return result if result < 0 else _STOPPED
            memo[slot, 0], memo[slot, 1], memo[slot, 2] = 2 * f + operator, g, result
            depth -= 1
            continue
        f = nodes[f, _LOW + done] if nodes[f, _LEVEL] == stack[depth, 2] else f
        g = nodes[g, _LOW + done] if nodes[g, _LEVEL] == stack[depth, 2] else g
        stack[depth, 3] += 1
        depth += 1
        stack[depth, 0], stack[depth, 1], stack[depth, 3] = min(f, g), max(f, g), 0
    return result


@kernel
def _reachable(nodes: np.ndarray, formulas: np.ndarray) -> np.ndarray:
    last = TRUE
    for formula in formulas:
        last = max(last, formula)
    reached = np.zeros(last + 1, np.bool_)
    for formula in formulas:
        reached[formula] = True
    for node in range(last, TRUE, -1):
        if reached[node]:
            reached[nodes[node, _LOW]] = reached[nodes[node, _HIGH]] = True
    reached[FALSE] = reached[TRUE] = False
    return reached
