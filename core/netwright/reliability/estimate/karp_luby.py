"""The likeliest cuts, counted apart from the sampled orders by Karp and Luby's estimator."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from netwright.graphs.basics import adjacency, shortest_paths
from netwright.reliability.cuts import likeliest_cuts, surviving
from netwright.reliability.system import System
from netwright.solving.run import Interrupted, Run

MOST_CUTS = 200
MOST_PROBABILITY = 0.3  # in all; failure this common is found by any sampling
NEGLIGIBLE = 1e-3
SOURCES_TRIED = 8


class KnownCuts:
    """The likeliest cuts that can be listed before the run's time is up."""

    def __init__(self, system: System, run: Run) -> None:
        found: dict[tuple[int, ...], float] = {}
        certain = system.works(system.failure == 0) or not system.works(surviving(system, ()))
        self.dominant = certain  # whether the cuts left out are too unlikely to matter
        with suppress(Interrupted):
            for relaxed in [] if certain else _without_hop_limit(system):
                self.dominant = _list(relaxed, found, run) and system.max_hops is None
        width = max(map(len, found), default=1)
        padded = [cut + cut[:1] * (width - len(cut)) for cut in found]
        self.rows = np.array(padded, np.int64).reshape(-1, width)
        self._chances = np.array(list(found.values()))
        self.likeliest = max(found.values(), default=0.0)
        elements, places = np.unique(self.rows, return_inverse=True)
        self._failure = system.failure[elements]
        self._members = np.zeros((len(found), len(elements)), np.float32)
        np.put_along_axis(self._members, places.reshape(self.rows.shape), 1.0, axis=1)

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Karp and Luby's samples of the chance that one of the cuts fails, as precise however rare."""
        if not (total := self._chances.sum()):
            return np.zeros(count)
        chosen = random.choice(len(self.rows), count, p=self._chances / total)
        up = (random.random((count, len(self._failure))) >= self._failure) * (1 - self._members[chosen])
        return total / (up @ self._members.T == 0).sum(axis=1)


def _list(system: System, found: dict[tuple[int, ...], float], run: Run) -> bool:
    """Add the system's likeliest cuts; true if the list ends in negligible ones, or is complete."""
    total = 0.0
    for listed, cut in enumerate(likeliest_cuts(system, run)):
        total += cut.probability
        if cut.probability * MOST_CUTS <= NEGLIGIBLE * total:
            return True
        if listed == MOST_CUTS or total > MOST_PROBABILITY:
            return False
        found[cut.elements] = cut.probability
    return True


def _without_hop_limit(system: System) -> list[System]:
    """Systems whose cuts are also cuts of this one, and can be found by flows."""
    unlimited = replace(system, max_hops=None)
    if system.max_hops is None:
        return [unlimited]
    lengths = np.where(system.link_failure < 1, 1.0, math.inf)
    nodes, terminals = np.arange(system.node_count), system.terminals
    outward = {
        source: shortest_paths(*system.adjacency, lengths, nodes == source)[0]
        for source in system.sources[:SOURCES_TRIED].tolist()
    }
    source = max(outward, key=lambda node: outward[node][terminals].max())
    sink = terminals[outward[source][terminals].argmax()]
    against = adjacency(system.node_count, np.ascontiguousarray(system.ends[:, ::-1]), system.directed)
    inward = shortest_paths(*against, lengths, nodes == sink)[0]
    walks = outward[source][system.ends] + 1 + inward[system.ends[:, ::-1]]
    failure = system.failure.copy()
    failure[np.flatnonzero((walks[:, 0] if system.directed else walks.min(axis=1)) > system.max_hops)] = 1.0
    return [replace(unlimited, failure=failure, terminals=np.array([source, sink])), unlimited]
