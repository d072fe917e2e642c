"""The checker for survivable designs: it walks every route of the certificate."""

import math
from collections.abc import Iterable
from typing import Any, Protocol, runtime_checkable

from netwright.errors import CheckFailed, require
from netwright.model.network import Network
from netwright.model.services import services_of
from netwright.problems.survivable.problem import Survivable
from netwright.reliability.assess import reliability_fields
from netwright.reliability.services.assess import assess_services, service_fields
from netwright.reliability.system import unrated_groups
from netwright.solving.result import Result


class Certified(Protocol):
    def certificate(self) -> tuple[list[str], list[tuple[str, str, list[list[str]]]]]: ...


@runtime_checkable
class Fanned(Protocol):
    def fans(self) -> Iterable[tuple[str, list[list[str]]]]: ...


def _crossings(design: Network, *, backwards: bool = False) -> dict[str, dict[str, str]]:
    """For each node, where each link that may be taken from it leads."""
    across: dict[str, dict[str, str]] = {node.id: {} for node in design.nodes}
    for link in design.links:
        if not (design.directed and backwards):
            across[link.source][link.id] = link.target
        if backwards or not design.directed:
            across[link.target][link.id] = link.source
    return across


def _walk(across: dict[str, dict[str, str]], node: str, target: str, path: list[str]) -> list[str]:
    try:
        nodes = [node, *[node := across[node][id] for id in path]]
    except KeyError:
        raise CheckFailed("a route is broken, or uses a link that is not in the design") from None
    require(node == target and len(set(nodes)) == len(nodes), "a route loops or misses its target")
    return nodes


def _hub_at(problem: Survivable, design: Network, id: str) -> str:
    require(id in design.link_index, "a route uses a link that is not in the design")
    hubs = [end for end in (design.link(id).source, design.link(id).target) if end in (problem.hubs or ())]
    require(hubs, "a route does not start at a hub")
    return hubs[0]


def _reliability(problem: Survivable, design: Network) -> dict[str, Any]:
    if not problem.hubs or unrated_groups(design) or any(link.failure is None for link in design.links):
        return reliability_fields(design, problem.served)
    services = [service._replace(max_hops=None) for service in services_of(problem)]
    if not any(service.weight for service in services):
        services = [service._replace(weight=1.0) for service in services]
    return service_fields(services, assess_services(design, services, seconds=0.3), hubs=True)


def _require_disjoint(paths: list[list[str]], walks: list[list[str]], disjoint: str) -> None:
    links = [id for path in paths for id in path]
    require(len(set(links)) == len(links), "two routes share a link")
    inner = [node for walk in walks for node in walk[1:-1]]
    require(disjoint == "link" or len(set(inner)) == len(inner), "two routes share a node")


def _check_fans(problem: Survivable, design: Network, answer: Fanned) -> set[str]:
    """Each terminal has separate paths to the anchors or to terminals before it. A smaller cut would spare one of
    those paths whole, so by induction it parts nobody. Returns the nodes passed."""
    require(problem.connectivity_only, "fans prove nothing about hops or shared risks")
    across, reached, visited = _crossings(design, backwards=True), set(problem.anchors), set(problem.anchors)
    lone = len(reached) == 1 or (problem.hubs and not problem.distinct_hubs)
    shareable = set(reached) if lone else set()
    for target, paths in answer.fans():
        passed = []
        for path in paths:
            node = target
            for id in path:
                require(id in across[node], "a path is broken, or uses a link that is not in the design")
                passed.append(node := across[node][id])
            require(node in reached, "a path ends at a node that is not yet served")
        unshared = [node for node in passed if node not in shareable]
        require(
            len(paths) == problem.paths and len(set().union(*paths)) == len(passed), "two paths share a link"
        )
        require(problem.disjoint == "link" or len(set(unshared)) == len(unshared), "two paths share a node")
        reached.add(target)
        visited.update(passed, [target])
    require(reached >= set(problem.served), "a terminal has no paths")
    return visited


def check(problem: Survivable, answer: Certified) -> Result:
    ids, routes = answer.certificate()
    network, design = problem.network, problem.network.with_links(ids)
    require(len(design.links) == len(ids), "the design names a link twice, or one that does not exist")
    require(
        all(link.id in design.link_index for link in network.links if link.existing),
        "an existing link was dropped",
    )
    visited: set[str] = set()
    if isinstance(answer, Fanned):
        needs, visited = problem.sample_needs, _check_fans(problem, design, answer)
    else:
        needs = problem.needs() if len(routes) > len(problem.essential_needs) else problem.essential_needs
    require(len(routes) == len(needs), "a pair has no routes")
    listed: list[dict[str, Any]] = []
    across = _crossings(design)
    for need, (source, target, paths) in zip(needs, routes):
        require((source, target, len(paths)) == need[:3], "a pair has too few routes")
        require(max(map(len, paths)) <= (need.max_hops or math.inf), "a route is too long")
        walks = [_walk(across, source or _hub_at(problem, design, path[0]), target, path) for path in paths]
        require(
            not problem.distinct_hubs or len({walk[0] for walk in walks}) == len(walks),
            "two routes share a hub",
        )
        if len(paths) > 1:
            _require_disjoint(paths, walks, problem.disjoint)
        if problem.avoid_shared_risks:
            risks = [
                name for path in paths for name in {n for id in path for n in design.link(id).risk_groups}
            ]
            require(len(set(risks)) == len(risks), "two routes share a risk group")
        visited.update(*walks)
        listed.append({"source": source or walks[0][0], "target": target, "paths": walks, "links": paths})
    sites = tuple(node.id for node in network.nodes if node.id in visited and node.id in problem.optional)
    link_cost, site_cost = (
        math.fsum(e.price for e in design.links),
        math.fsum(network.node(id).cost for id in sites),
    )
    fields = _reliability(problem, design)
    details = fields.pop("details", {}) | {
        "added_links": [link.id for link in design.links if not link.existing]
    }
    details |= {"link_cost": link_cost, "site_cost": site_cost, "routes": listed}
    notes: tuple[str, ...] = (
        "Only some pairs' routes are listed; the checker has proven that all the others have theirs.",
    )
    notes *= len(listed) < problem.pair_count
    notes += fields.pop("notes", ())
    cost = link_cost + site_cost
    return Result(
        "feasible", cost, cost=cost, links=tuple(ids), nodes=sites, notes=notes, details=details, **fields
    )
