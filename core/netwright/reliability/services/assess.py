"""Evaluating services, checking the figures, and stating them as a result's fields."""

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from netwright.errors import require
from netwright.model.network import Network
from netwright.model.services import MEETS, Service
from netwright.quantities import HOURS_PER_YEAR
from netwright.reliability.assess import EXACT_SHARE
from netwright.reliability.check import ENUMERATED_ELEMENTS, SLACK, hops_from
from netwright.reliability.services.batches import Services
from netwright.reliability.services.exact import ServiceModel
from netwright.reliability.services.sampling import Losses, estimate_services
from netwright.reliability.system import TooLarge
from netwright.solving.run import Run


def failure_rates(network: Network, failure: np.ndarray) -> np.ndarray | None:
    """Each element's failures a year, or None unless every one that comes and goes has a repair time."""
    own = [link.mttr for link in network.links] + [node.mttr for node in network.nodes]
    own += map(network.group_repair_hours.get, network.risk_groups)
    hours = np.array([network.rules.repair_hours if time is None else time for time in own], float)
    changing = (failure > 0) & (failure < 1)
    if not changing.any() or not (hours[changing] > 0).all():
        return None
    return np.where(changing, failure * HOURS_PER_YEAR / np.where(changing, hours, 1), 0.0)


def exact_losses(network: Network, model: ServiceModel) -> Losses:
    rates = failure_rates(network, model.services.system.failure)
    down = np.minimum(1, model.losses())
    # What is never up has no outages; its derivative is only rounding.
    return Losses(down, None if rates is None else model.outages(rates) * (down < 1 - 1e-12))


def assess_services(network: Network, services: Sequence[Service], seconds: float) -> Losses:
    """Evaluate from scratch, exactly if that takes no more than about `seconds`."""
    arrays = Services.of(network, services)
    with Run(seconds) as run:
        with suppress(TooLarge), run.phase(EXACT_SHARE):
            losses = exact_losses(network, ServiceModel(arrays, run))
            check_losses(network, services, losses)
            return losses
        with run.phase(at_most=1.0):
            losses = estimate_services(arrays, run)
    return losses


def _down(network: Network, services: Sequence[Service], links: set[str], nodes: set[str]) -> np.ndarray:
    reach = {sources: hops_from(network, sources, links, nodes) for sources in {s.sources for s in services}}
    return np.array(
        [reach[s.sources].get(s.target, math.inf) > (s.max_hops or len(network.nodes)) for s in services]
    )


def check_losses(network: Network, services: Sequence[Service], losses: Losses) -> None:
    """Hold exact values against simple bounds and, on a tiny network, against every state."""
    if losses.intervals is not None:
        low, high = losses.intervals.T
        require(
            ((low >= 0) & (low <= losses.down) & (losses.down <= high)).all(),
            "an estimate lies outside its interval",
        )
        return
    isolated = {node.id: 1.0 for node in network.nodes}
    for link in network.links:
        for end in (link.target,) if network.directed else (link.source, link.target):
            isolated[end] *= link.failure or 0.0
    floors = np.maximum([isolated[s.target] for s in services], _down(network, services, set(), set()))
    require((losses.down >= floors * (1 - SLACK)).all(), "a site alone fails more often")
    links = {link.id: link.failure for link in network.links if link.failure}
    nodes = {node.id: node.failure for node in network.nodes if node.failure}
    failures = [*links.values(), *nodes.values(), *network.risk_groups.values()]
    if len(failures) > ENUMERATED_ELEMENTS or len(network.links) > 100:
        return
    total = np.zeros(len(services))
    for state in itertools.product((False, True), repeat=len(failures)):
        groups = itertools.compress(network.risk_groups, state[len(links) + len(nodes) :])
        dead = {
            *itertools.compress(links, state),
            *(id for name in groups for id in network.group_links[name]),
        }
        down = _down(network, services, dead, set(itertools.compress(nodes, state[len(links) :])))
        total += down * math.prod(q if fails else 1 - q for q, fails in zip(failures, state))
    require(
        np.allclose(total, losses.down, rtol=SLACK, atol=0), f"enumeration gives {total}, not {losses.down}"
    )


def _row(service: Service, losses: Losses, index: int, hubs: bool) -> dict[str, Any]:
    down = float(losses.down[index])
    row: dict[str, Any] = (
        {"site": service.target} if hubs else {"source": service.sources[0], "target": service.target}
    )
    row |= {"weight": service.weight, "reliability": 1 - down, "unreliability": down}
    row["downtime_minutes"] = down * HOURS_PER_YEAR * 60
    if losses.intervals is not None:
        row["unreliability_interval"] = losses.intervals[index].tolist()
    if losses.outages is not None:
        row["outages_per_year"] = float(losses.outages[index])
        if row["outages_per_year"]:
            row["mean_outage_hours"] = down * HOURS_PER_YEAR / row["outages_per_year"]
    if service.allowed is not None:
        row |= {"max_failure": service.allowed, "misses": down > service.allowed * MEETS}
    return row


def service_fields(services: Sequence[Service], losses: Losses, *, hubs: bool) -> dict[str, Any]:
    """The fields of a result that state how the services fare."""
    weights = np.array([service.weight for service in services])
    rows = [_row(service, losses, index, hubs) for index, service in enumerate(services)]
    shares = weights / weights.sum() if weights.any() else np.full(len(weights), 1 / len(weights))
    down = min(1.0, float(shares @ losses.down))
    details: dict[str, Any] = {
        "worst_unreliability": float(losses.down.max()),
        "weight_down": float(weights @ losses.down),
    }
    if any(service.allowed is not None for service in services):
        details["sla_misses"] = sum(row.get("misses", False) for row in rows)
    if losses.outages is not None:
        details["outages_per_year"] = float(shares @ losses.outages)
    fields: dict[str, Any] = {"reliability": 1 - down, "unreliability": down}
    if losses.intervals is not None:
        low, high = np.minimum(1, shares @ losses.intervals).tolist()
        fields["interval"] = 1 - high, 1 - low
        details |= {"samples": losses.samples, "unreliability_interval": [low, high]}
    return fields | {"details": details | {"services": rows}}
