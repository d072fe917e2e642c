"""A network with some of it down."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netwright.graphs.basics import components
from netwright.model import editing
from netwright.model.network import Network
from netwright.reliability.system import System


def cut_off(system: System, up: np.ndarray) -> np.ndarray:
    """The working terminals that are parted from most others or, on one-way links, from the first."""
    alive = system.terminals[up[system.link_count + system.terminals]]
    if system.directed:
        return alive[~system.reached(up, system.terminals[0])[alive]]
    links = up[: system.link_count] & up[system.link_count + system.ends].all(axis=1)
    links[system.memberships[~up[system.first_group + system.memberships[:, 1]], 0]] = False
    labels = components(system.node_count, system.ends, links)[alive]
    return alive[labels != Counter(labels.tolist()).most_common(1)[0][0]] if len(alive) else alive


@dataclass(frozen=True)
class Outage:
    links: Sequence[str] = ()
    nodes: Sequence[str] = ()
    risk_groups: Sequence[str] = ()

    def __bool__(self) -> bool:
        return bool(self.links or self.nodes or self.risk_groups)

    def dead_links(self, network: Network) -> set[str]:
        links, nodes, groups = set(self.links), set(self.nodes), set(self.risk_groups)
        return {
            e.id
            for e in network.links
            if e.id in links or {e.source, e.target} & nodes or groups.intersection(e.risk_groups)
        }

    def remainder(self, network: Network) -> Network:
        return editing.remove(network, self.nodes, self.dead_links(network))

    def stranded(self, network: Network, terminals: Sequence[str]) -> list[str]:
        system = System.of(network, terminals)
        up = np.ones(len(system.failure), bool)
        up[[network.link_index[id] for id in self.dead_links(network)]] = False
        up[[system.link_count + network.node_index[id] for id in self.nodes]] = False
        return [network.nodes[node].id for node in cut_off(system, up)]

    def routes_standing(
        self, network: Network, routes: Sequence[dict[str, Any]]
    ) -> list[tuple[dict[str, Any], list[bool]]]:
        """For each pair of a survivable design's certificate, which of its routes still stand."""
        dead = self.dead_links(network)
        return [(pair, [dead.isdisjoint(links) for links in pair["links"]]) for pair in routes]
