"""A target that gives a worthwhile answer on whatever network is open."""

import math
from collections.abc import Sequence

from netwright.model.network import Network


def nines_within_reach(network: Network, terminals: Sequence[str] | None) -> float:
    """A target that the links on offer can likely meet, judged by how often each terminal is cut off alone."""
    ids = network.terminals(terminals)
    alone = dict.fromkeys(ids[1:] if network.directed else ids, 1.0)
    for link in network.links:
        for end in (link.target,) if network.directed else (link.source, link.target):
            if end in alone:
                alone[end] *= link.failure or 0.0
    floor = sum(alone.values()) + sum(network.node(id).failure or 0.0 for id in ids)
    nines = -math.log10(max(2.5 * floor, 1e-5))
    return float(math.floor(nines)) if nines >= 1 else max(0.1, math.floor(10 * nines) / 10)
