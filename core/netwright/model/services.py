"""Who a question is about: the terminals as one, each site on its way to a hub, or pairs one by one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model.elements import Demand
from netwright.model.network import Network
from netwright.quantities import complement

MEETS = 1 + 1e-9  # meeting a target exactly counts, whatever the rounding


class Service(NamedTuple):
    """Up while `target` is up and reached from any of `sources`. `allowed` is the failure that its target allows."""

    sources: tuple[str, ...]
    target: str
    weight: float
    allowed: float | None = None
    max_hops: int | None = None


def marked_hubs(network: Network) -> tuple[str, ...]:
    return tuple(node.id for node in network.nodes if node.role == "hub")


def found_demands(network: Network, demands: Sequence[Demand | Mapping[str, Any]]) -> tuple[Demand, ...]:
    given = (Demand(**d) if isinstance(d, Mapping) else d for d in demands)
    return tuple(replace(d, source=network.find(d.source), target=network.find(d.target)) for d in given)


def settle_who(problem: Any, *, weighed: bool = True) -> None:
    """Check a problem's `terminals`, `hubs` and `demands`, and store them as ids. None takes the network's hubs."""
    network = problem.network
    network.require_nodes()
    demands = found_demands(network, getattr(problem, "demands", None) or ())
    usual = () if demands else marked_hubs(network)
    hubs = usual if problem.hubs is None else network.find_all(problem.hubs, "hub")
    if hubs and demands:
        raise InputError("Give either hubs or a table of pairs, not both.")
    valid.settle(problem, hubs=hubs, **{"demands": demands} if hasattr(problem, "demands") else {})
    terminals = () if demands and problem.terminals is None else network.terminals(problem.terminals)
    if problem.terminals is not None:
        valid.settle(problem, terminals=terminals)
    if hubs and set(terminals) <= set(hubs):
        raise InputError("Every terminal is a hub, so there is no site to serve; choose fewer hubs.")
    if weighed and (hubs or demands) and not any(service.weight for service in services_of(problem)):
        what = "pair" if demands else "site"
        raise InputError(f"Every {what} has a weight of 0, so nothing can be lost; give some a weight.")


def settle_sla(problem: Any) -> None:
    if problem.sla is not None:
        valid.settle(problem, sla=valid.probability(problem.sla, "The target availability"))
        if not (problem.hubs or problem.demands):
            raise InputError(
                "A target is for each service, and there are none; choose hubs (--hubs) or pairs (--demands)."
            )


def services_of(problem: Any, allowed: float | None = None) -> tuple[Service, ...]:
    """None at all if the terminals count as one. `allowed` is for services with no target of their own."""
    network, hops = problem.network, getattr(problem, "max_hops", None)

    def own(sla: float | None) -> float | None:
        return allowed if sla is None else complement(sla)

    if not problem.hubs:
        pairs = getattr(problem, "demands", None) or ()
        return tuple(Service((d.source,), d.target, d.weight, own(d.sla), d.max_hops or hops) for d in pairs)
    hubs = set(problem.hubs)
    sites = (network.node(id) for id in network.terminals(problem.terminals) if id not in hubs)
    return tuple(Service(problem.hubs, node.id, node.weight, own(node.sla), hops) for node in sites)


def who_of(problem: Any) -> dict[str, Any]:
    """The arguments that ask another question about the same people."""
    return {
        "terminals": problem.terminals,
        "hubs": problem.hubs,
        "demands": getattr(problem, "demands", None),
    }
