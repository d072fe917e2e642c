"""The checker for survivable designs: it walks every route of the certificate."""

import math
from collections import Counter
from typing import Any, Protocol

from netwright.errors import require
from netwright.network import Network
from netwright.reliability.assess import reliability_fields
from netwright.solving.result import Result
from netwright.survivable.problem import Survivable


class Certified(Protocol):
    def certificate(self) -> tuple[list[str], list[tuple[str, str, list[list[str]]]]]: ...


def _walk(design: Network, source: str, target: str, path: list[str]) -> list[str]:
    nodes = [source]
    for id in path:
        require(id in design.link_index, "a route uses a link that is not in the design")
        link = design.link(id)
        forwards = link.source == nodes[-1]
        require(forwards or (link.target == nodes[-1] and not design.directed), "a route is broken")
        nodes.append(link.target if forwards else link.source)
    require(nodes[-1] == target and len(set(nodes)) == len(nodes), "a route loops or misses its target")
    return nodes


def check(problem: Survivable, answer: Certified) -> Result:
    ids, routes = answer.certificate()
    network, design = problem.network, problem.network.with_links(ids)
    require(len(design.links) == len(ids), "the design names a link twice, or one that does not exist")
    require(
        all(link.id in design.link_index for link in network.links if link.existing),
        "an existing link was dropped",
    )
    needs = problem.needs() if len(routes) > len(problem.essential_needs) else problem.essential_needs
    require(len(routes) == len(needs), "a pair has no routes")
    listed: list[dict[str, Any]] = []
    visited: set[str] = set()
    for need, (source, target, paths) in zip(needs, routes):
        require((source, target, len(paths)) == need[:3], "a pair has too few routes")
        require(max(map(len, paths)) <= (need.max_hops or math.inf), "a route is too long")
        walks = [_walk(design, source, target, path) for path in paths]
        require(max(Counter(id for path in paths for id in path).values()) == 1, "two routes share a link")
        inner = [node for walk in walks for node in walk[1:-1]]
        require(problem.disjoint == "link" or len(set(inner)) == len(inner), "two routes share a node")
        visited.update(inner, (source, target))
        listed.append({"source": source, "target": target, "paths": walks, "links": paths})
    sites = tuple(node.id for node in network.nodes if node.id in visited and node.id in problem.optional)
    link_cost, site_cost = (
        math.fsum(e.price for e in design.links),
        math.fsum(network.node(id).cost for id in sites),
    )
    fields = reliability_fields(design, problem.served)
    details = fields.pop("details", {}) | {
        "added_links": [link.id for link in design.links if not link.existing]
    }
    details |= {"link_cost": link_cost, "site_cost": site_cost, "routes": listed}
    abridged = (
        not problem.demands and not network.directed and len(listed) < math.comb(len(problem.served), 2)
    )
    notes = (
        "Routes are listed from the first terminals only; by Menger's theorem they imply the rest.",
    ) * abridged
    notes += fields.pop("notes", ())
    cost = link_cost + site_cost
    return Result(
        "feasible", cost, cost=cost, links=tuple(ids), nodes=sites, notes=notes, details=details, **fields
    )
