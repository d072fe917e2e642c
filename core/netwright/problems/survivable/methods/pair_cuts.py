"""Sets of links and nodes that every route of a pair must touch, found as minimum cuts."""

import math

import numpy as np

from netwright.graphs.flow import FlowGraph
from netwright.problems.survivable.arrays import HEAD, LINK, TAIL
from netwright.problems.survivable.instance import Instance


class PairCuts:
    """With `layers`, the graph is copied once per hop, so a cut need only meet routes within the limit.

    Elements are the links, then the nodes. Each node is an arc from its entry to its exit.
    """

    def __init__(self, instance: Instance, layers: int) -> None:
        self.instance, self.layers = instance, layers
        self.misses = np.zeros(len(instance.needs))  # for each pair, the tries since it last gave a cut
        count, arcs, links = instance.count, instance.arcs, len(instance.prices)
        nodes, copies = np.arange(count), layers + 1
        parts, owners = [], []
        for layer in range(copies):
            parts.append(2 * (layer * count + nodes)[:, None] + (0, 1))
            owners.append(links + nodes)
        for layer in range(max(1, layers)):
            ahead = layer + bool(layers)
            parts.append(
                np.column_stack(
                    [2 * (layer * count + arcs[:, TAIL]) + 1, 2 * (ahead * count + arcs[:, HEAD])]
                )
            )
            owners.append(arcs[:, LINK])
        self._owner = np.concatenate(owners)
        self._sink = 2 * copies * count
        exits = np.column_stack([2 * np.arange(copies * count), np.full(copies * count, self._sink)])
        self._graph = FlowGraph(self._sink + 1, np.concatenate([*parts, exits]))

    def _cut(self, pair: int, values: np.ndarray, creep: float, enough: float) -> tuple[float, np.ndarray]:
        instance = self.instance
        source, target, paths, hops = instance.needs[pair].tolist()
        links = len(instance.prices)
        capacity = values + creep
        if instance.share_nodes:
            capacity[links:] *= paths
        capacity[[links + source, links + target]] = 0.0
        exits = np.zeros((self.layers + 1, instance.count))
        exits[: hops + 1, target] = math.inf
        return self._graph.cut(
            np.concatenate([capacity[self._owner], exits.ravel()]), 2 * source + 1, self._sink, enough
        )

    def carries(self, pair: int, values: np.ndarray, amount: float) -> bool:
        return self._cut(pair, values, 0.0, amount)[0] >= amount

    def weakest(self, pair: int, values: np.ndarray, creep: float) -> np.ndarray:
        """The elements of a least cut. A little `creep` on every capacity favours cuts with few elements."""
        crossing = self._graph.leaving(self._cut(pair, values, creep, math.inf)[1])
        elements = np.unique(self._owner[crossing[crossing < len(self._owner)]])
        source, target = len(self.instance.prices) + self.instance.needs[pair, :2]
        return elements[(elements != source) & (elements != target)]
