"""A network with some of it down, and who is lost by that."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netwright.graphs.basics import components
from netwright.model import editing
from netwright.model.network import Network
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.services.batches import Services
from netwright.reliability.services.sentences import service_name


class Impact:
    """Who a question is about, one by one: its services, or else its terminals."""

    def __init__(self, problem: Reliability) -> None:
        network, services = problem.network, problem.services
        self.network, self.services = network, Services.of(network, services) if services else None
        self.system = self.services.system if self.services else problem.system
        self.ids = [service.target for service in services] or list(network.terminals(problem.terminals))
        self.noun = "pair" if problem.demands else "site"
        self.names = [network.node_name(id) for id in self.ids]
        if problem.demands:
            self.names = [
                service_name(network, {"source": s.sources[0], "target": s.target}) for s in services
            ]
        self.weights = np.array([s.weight for s in services] or [network.node(id).weight for id in self.ids])

    def up_without(self, *elements: int) -> np.ndarray:
        up = self.system.failure < 1
        up[list(elements)] = False
        return up

    def lost(self, up: np.ndarray) -> np.ndarray:
        """A mask. A terminal is lost if it is down, or parted from most others (on one-way links, from the first)."""
        system = self.system
        if self.services:
            return self.services.lost(up)
        alive = up[system.link_count + system.terminals]
        if not alive.any():
            return ~alive
        root = system.terminals[0]
        if not system.directed:
            labels = components(system.node_count, system.ends, system.live_links(up))[system.terminals]
            main = alive & (labels == Counter(labels[alive].tolist()).most_common(1)[0][0])
            if system.max_hops is None:
                return ~main
            reach = [system.reached(up, node)[system.terminals] for node in system.terminals[main]]
            return ~main | self._too_far(main, reach)
        return ~system.reached(up, root)[system.terminals]

    @staticmethod
    def _too_far(main: np.ndarray, reach: list[np.ndarray]) -> np.ndarray:
        """Under a hop limit: drop the terminal that is too far from most others, until all pairs are near enough."""
        far, lost = ~np.array(reach)[:, main], np.zeros(len(main), bool)
        while far.any():
            worst = len(far) - 1 - int(np.argmax(far.sum(axis=1)[::-1]))
            far[worst] = far[:, worst] = False
            lost[np.flatnonzero(main)[worst]] = True
        return lost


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

    def imposed(self, network: Network) -> Network:
        """The network with these sure to be down."""
        down = editing.set_field(network, "nodes", self.nodes, "failure", 1.0)
        return editing.set_field(down, "links", self.dead_links(network), "failure", 1.0)

    def routes_standing(
        self, network: Network, routes: Sequence[dict[str, Any]]
    ) -> list[tuple[dict[str, Any], list[bool]]]:
        """For each pair of a survivable design's certificate, which of its routes still stand."""
        dead = self.dead_links(network)
        return [(pair, [dead.isdisjoint(links) for links in pair["links"]]) for pair in routes]
