"""The checker for reliabilities. It shares no code with the methods."""

import itertools
import math
from collections import deque
from collections.abc import Collection, Sequence
from typing import Any

from netwright.errors import require
from netwright.model.network import Network
from netwright.reliability.estimate.sampling import Estimate
from netwright.reliability.system import Chance

ENUMERATED_ELEMENTS = 8
SLACK = 1e-9


def hops_from(
    network: Network,
    sources: Sequence[str],
    failed_links: Collection[str] = (),
    failed_nodes: Collection[str] = (),
) -> dict[str, int]:
    """The hops to each node that a source reaches, by plain breadth-first search."""
    around: dict[str, list[str]] = {node.id: [] for node in network.nodes if node.id not in failed_nodes}
    for link in network.links:
        if link.id not in failed_links and link.source in around and link.target in around:
            around[link.source].append(link.target)
            if not network.directed:
                around[link.target].append(link.source)
    hops = {source: 0 for source in sources if source in around}
    queue = deque(hops)
    while queue:
        node = queue.popleft()
        for other in around[node]:
            if other not in hops:
                hops[other] = hops[node] + 1
                queue.append(other)
    return hops


def joined(
    network: Network,
    terminals: Sequence[str],
    max_hops: int | None = None,
    failed_links: Collection[str] = (),
    failed_nodes: Collection[str] = (),
) -> bool:
    for source in terminals if max_hops and not network.directed else terminals[:1]:
        hops = hops_from(network, [source], failed_links, failed_nodes)
        if any(hops.get(terminal, math.inf) > (max_hops or len(network.nodes)) for terminal in terminals):
            return False
    return True


def check_chance(network: Network, terminals: Sequence[str], max_hops: int | None, chance: Chance) -> None:
    """Hold an exact value against simple bounds and, on a tiny network, against every state."""
    require(
        min(chance) >= 0 and math.isclose(sum(chance), 1, abs_tol=SLACK), "the chances do not add up to 1"
    )
    isolated = dict.fromkeys(terminals[1:], 1.0)
    for link in network.links:
        for end in (link.target,) if network.directed else (link.source, link.target):
            if end in isolated:
                isolated[end] *= link.failure or 0.0
    require(
        chance.down >= max(isolated.values(), default=0) * (1 - SLACK), "one terminal alone fails more often"
    )
    links = {link.id: link.failure for link in network.links if link.failure}
    nodes = {node.id: node.failure for node in network.nodes if node.failure}
    failures = [*links.values(), *nodes.values(), *network.risk_groups.values()]
    if len(failures) > ENUMERATED_ELEMENTS or len(network.links) > 100:
        return
    down = 0.0
    for state in itertools.product((False, True), repeat=len(failures)):
        failed = set(itertools.compress(links, state)), set(itertools.compress(nodes, state[len(links) :]))
        groups = set(itertools.compress(network.risk_groups, state[len(links) + len(nodes) :]))
        failed[0].update(
            link.id for link in network.links if groups and groups.intersection(link.risk_groups)
        )
        if not joined(network, terminals, max_hops, *failed):
            down += math.prod(q if fails else 1 - q for q, fails in zip(failures, state))
    require(math.isclose(down, chance.down, rel_tol=SLACK), f"enumeration gives {down}, not {chance.down}")


def chance_fields(value: Chance | Estimate) -> dict[str, Any]:
    """The fields of a result that state a reliability."""
    chance = value.chance if isinstance(value, Estimate) else value
    down = min(1.0, chance.down)
    fields: dict[str, Any] = {"reliability": 1 - down if down < 0.5 else chance.up, "unreliability": down}
    if isinstance(value, Estimate):
        low, high = value.failure_interval
        require(0 <= low <= chance.down <= high <= 1 + SLACK, "the estimate lies outside its interval")
        fields["interval"] = (
            max(0.0, min(1 - high, fields["reliability"])),
            max(1 - low, fields["reliability"]),
        )
        fields["details"] = {"samples": value.samples, "unreliability_interval": [low, min(1.0, high)]}
    return fields
