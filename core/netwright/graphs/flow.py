"""Minimum cuts by Dinic's algorithm, on real capacities that may be infinite."""

import math

import numpy as np

from netwright.graphs.basics import adjacency
from netwright.solving.compiled import kernel

EMPTY = 1e-10


class FlowGraph:
    """A fixed set of arcs, cut many times under changing capacities."""

    def __init__(self, node_count: int, arcs: np.ndarray) -> None:
        self.arcs = np.ascontiguousarray(arcs, np.int64).reshape(-1, 2)
        # Residual arc 2a runs along arc a, and 2a + 1 against it.
        paired = np.stack([self.arcs, self.arcs[:, ::-1]], axis=1).reshape(-1, 2)
        self._adjacency = adjacency(node_count, paired, True)

    def cut(
        self, capacities: np.ndarray, source: int, sink: int, enough: float = math.inf
    ) -> tuple[float, np.ndarray]:
        """The least cut's capacity and a mask of its source side; the search ends once `enough` flows."""
        value, side, _ = _max_flow(*self._adjacency, capacities, source, sink, float(enough))
        return value, side

    def flow(self, capacities: np.ndarray, source: int, sink: int) -> np.ndarray:
        """A maximum flow, arc by arc."""
        return _max_flow(*self._adjacency, capacities, source, sink, math.inf)[2][1::2]

    def leaving(self, side: np.ndarray) -> np.ndarray:
        return np.flatnonzero(side[self.arcs[:, 0]] & ~side[self.arcs[:, 1]])


@kernel
def _max_flow(
    first: np.ndarray,
    heads: np.ndarray,
    arcs: np.ndarray,
    capacities: np.ndarray,
    source: int,
    sink: int,
    enough: float,
) -> tuple[float, np.ndarray, np.ndarray]:
    count = len(first) - 1
    residual = np.zeros(2 * len(capacities))
    for arc in range(len(capacities)):
        residual[2 * arc] = capacities[arc]
    level = np.zeros(count, np.int64)  # 0 for nodes not reached
    queue = np.zeros(count, np.int64)
    cursor = np.zeros(count, np.int64)
    side = np.zeros(count, np.bool_)
    total = 0.0
    while total < enough:
        for node in range(count):
            level[node], cursor[node] = 0, first[node]
        level[source], queue[0] = 1, source
        done, queued = 0, 1
        while done < queued and level[sink] == 0:
            node = queue[done]
            done += 1
            for place in range(first[node], first[node + 1]):
                if level[heads[place]] == 0 and residual[arcs[place]] > EMPTY:
                    level[heads[place]] = level[node] + 1
                    queue[queued] = heads[place]
                    queued += 1
        if level[sink] == 0:
            break
        # The queue now serves as the path; cursor[node] is the arc the path leaves the node by.
        depth = 0
        while depth >= 0 and total < enough:
            node = queue[depth]
            if node == sink:
                pushed = np.inf
                for step in range(depth):
                    pushed = min(pushed, residual[arcs[cursor[queue[step]]]])
                for step in range(depth):
                    residual[arcs[cursor[queue[step]]]] -= pushed
                    residual[arcs[cursor[queue[step]]] ^ 1] += pushed
                total += pushed
                depth = 0
            elif cursor[node] == first[node + 1]:
                level[node] = -1
                depth -= 1
            elif level[heads[cursor[node]]] == level[node] + 1 and residual[arcs[cursor[node]]] > EMPTY:
                depth += 1
                queue[depth] = heads[cursor[node]]
            else:
                cursor[node] += 1
    for node in range(count):
        side[node] = level[node] != 0
    return total, side, residual
