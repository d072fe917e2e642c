"""A proven upper limit on a failure probability, from disjoint paths."""

import itertools
import math

import numpy as np

from netwright.graphs.basics import path_back, shortest_paths
from netwright.reliability.cuts import surviving
from netwright.reliability.system import System
from netwright.solving.run import Run


def path_bound(system: System, run: Run) -> float:
    """A proven upper limit: a pair is parted only if a risk group fails, or each of its disjoint paths does."""
    terminals = system.terminals.tolist()
    pairs = itertools.combinations(terminals, 2)
    total = float(system.failure[system.first_group :].sum() + system.node_failure[terminals].sum())
    for source, sink in itertools.takewhile(lambda pair: pair[0] in system.sources, pairs):
        total += _all_paths_fail(system, source, sink, run)
    return min(1.0, total)


def _all_paths_fail(system: System, source: int, sink: int, run: Run) -> float:
    lengths = 1 + system.link_failure / system.node_count  # fewest hops first, then the safest
    fragile = (system.node_failure > 0) & ~system.is_terminal
    start, chance = np.arange(system.node_count) == source, 1.0
    lengths[~surviving(system, ())[: system.link_count]] = math.inf
    while chance:
        run.checkpoint()
        path = path_back(system.ends, shortest_paths(*system.adjacency, lengths, start)[1], sink)
        if not 0 < len(path) <= (system.max_hops or math.inf):
            break
        used = np.zeros(system.node_count, bool)
        used[system.ends[path]] = fragile[system.ends[path]]
        chance *= min(1.0, system.link_failure[path].sum() + system.node_failure[used].sum())
        lengths[[link for link in path if system.failure[link]]] = math.inf
        if used.any():
            lengths[used[system.ends].any(axis=1)] = math.inf
    return chance
