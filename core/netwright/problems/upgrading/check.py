"""The checker for a purchase of links."""

import math
from typing import Any

from netwright.errors import require
from netwright.model.network import Network
from netwright.reliability.assess import PATIENT_SECONDS, QUICK_SECONDS, assess
from netwright.reliability.check import chance_fields, joined
from netwright.reliability.services.assess import assess_services, service_fields
from netwright.solving.result import Result


class Unscored(tuple[str, ...]):
    """The link ids of a design that the search found too large to evaluate; waiting for it would be in vain."""


class Vouched(Unscored):
    """Those of a design that meets its target by a proven ceiling on its loss."""


def _service_fields(problem: Any, design: Network, built: Network, seconds: float) -> dict[str, Any]:
    before, after = (
        service_fields(
            problem.services, assess_services(network, problem.services, time), hubs=bool(problem.hubs)
        )
        for network, time in ((built, min(seconds, 5 * QUICK_SECONDS)), (design, seconds))
    )
    for then, now in zip(before["details"]["services"], after["details"]["services"]):
        now |= {f"{key}_before": then[key] for key in ("unreliability", "misses") if key in then}
    totals = {"unreliability": before["unreliability"], **before["details"]}
    after["details"] |= {
        f"{key}_before": totals[key]
        for key in ("unreliability", "weight_down", "sla_misses")
        if key in totals
    }
    return after


def _terminal_fields(problem: Any, design: Network, built: Network, seconds: float) -> dict[str, Any]:
    terminals = design.terminals(problem.terminals)
    require(joined(design, terminals), "the design leaves terminals apart")
    fields = chance_fields(assess(design, terminals, seconds))
    before = (
        chance_fields(assess(built, terminals, min(seconds, QUICK_SECONDS)))["unreliability"]
        if joined(built, terminals)
        else 1.0
    )
    return fields | {"details": fields.get("details", {}) | {"unreliability_before": before}}


def check_purchase(problem: Any, ids: tuple[str, ...]) -> Result:
    """Check that these links are a design, and work out its cost and reliability."""
    network, design = problem.network, problem.network.with_links(ids)
    require(len(design.links) == len(ids), "the design names a link twice, or one that does not exist")
    built = network.with_links(link.id for link in network.links if link.existing)
    require(built.link_index.keys() <= design.link_index.keys(), "an existing link was dropped")
    seconds = QUICK_SECONDS / 2 if isinstance(ids, Unscored) else PATIENT_SECONDS
    fields = (_service_fields if problem.services else _terminal_fields)(problem, design, built, seconds)
    details = {"added_links": [link.id for link in design.links if not link.existing]} | fields.pop("details")
    cost = math.fsum(link.price for link in design.links)
    return Result("feasible", cost=cost, links=tuple(ids), details=details, **fields)
