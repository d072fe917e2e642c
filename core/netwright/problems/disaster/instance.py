"""What a disc takes down, and who is then cut off."""

from typing import NamedTuple

import numpy as np

from netwright.graphs.basics import adjacency, components, shortest_paths
from netwright.model.surface import Surface
from netwright.problems.disaster.problem import Disaster

Links = frozenset[int]


class Strike(NamedTuple):
    centre: tuple[float, float]
    links: tuple[str, ...]


class Instance:
    def __init__(self, problem: Disaster) -> None:
        network = self.network = problem.built
        self.surface = Surface(network, problem.radius)
        self.segments = np.arange(len(self.surface.links))
        self.reach = self.surface.reach
        self.weights, self._sources = np.zeros(len(network.nodes)), np.zeros(len(network.nodes), bool)
        for id in problem.sites:
            self.weights[network.node_index[id]] = network.node(id).weight
        self._sources[[network.node_index[id] for id in problem.sources]] = True
        self._adjacency = adjacency(len(network.nodes), network.ends, network.directed)
        self._counted = np.ones(len(network.nodes), bool)
        self._losses: dict[Links, float] = {}

    def links_of(self, segments: np.ndarray) -> Links:
        return frozenset(self.surface.links[segments].tolist())

    def touched(self, point: np.ndarray) -> Links:
        return self.links_of(self.surface.distances(point[None], self.segments)[0] <= self.reach)

    def cut_off(self, down: Links) -> np.ndarray:
        """A mask of the nodes."""
        up = np.ones(len(self.network.links), bool)
        up[list(down)] = False
        if self._sources.any():
            return shortest_paths(*self._adjacency, np.where(up, 0.0, np.inf), self._sources)[0] > 0
        pieces = components(len(self.weights), self.network.ends, up)
        return pieces != np.bincount(pieces, self.weights).argmax()

    def loss(self, down: Links) -> float:
        if down not in self._losses:
            self._losses[down] = float(self.weights @ (self.cut_off(down) & self._counted))
        return self._losses[down]

    def discount(self, nodes: np.ndarray) -> None:
        """From now on, losing these costs nothing more. Without hubs, the heaviest piece stays what it was."""
        self._counted = self._counted & ~nodes
        self._losses.clear()

    def strike(self, point: np.ndarray) -> Strike:
        return Strike(
            self.surface.spot(point), tuple(self.network.links[e].id for e in sorted(self.touched(point)))
        )
