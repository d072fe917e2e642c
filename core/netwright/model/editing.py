"""Edits to a network. Each returns a new network, or raises InputError and changes nothing."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model import geometry
from netwright.model.candidates import cost_per_length, tidy
from netwright.model.network import Link, Network, Node
from netwright.quantities import HOURS_PER_YEAR, counted, listed


def next_number(ids: Collection[str]) -> int:
    """A whole number above every numeric id."""
    return 1 + max((int(id) for id in ids if id.isascii() and id.isdigit() and len(id) < 12), default=0)


def add_node(network: Network, node: Node) -> Network:
    return replace(network, nodes=(*network.nodes, node))


def add_link(network: Network, id: str, source: str, target: str) -> Network:
    """A new link, priced by its length on a map and at 1 elsewhere."""
    grown = replace(network, links=(*network.links, Link(id, source, target)))
    length = geometry.link_lengths(grown)[-1]
    if not network.geographic or np.isnan(length):
        return grown
    return update(grown, "links", {id: {"cost": tidy(length * cost_per_length(network))}})


def remove(network: Network, nodes: Collection[str] = (), links: Collection[str] = ()) -> Network:
    """Without these nodes and links, nor the links that end at those nodes."""
    nodes, links = set(nodes), set(links)
    return replace(
        network,
        nodes=tuple(node for node in network.nodes if node.id not in nodes),
        links=tuple(e for e in network.links if e.id not in links and not {e.source, e.target} & nodes),
        demands=tuple(demand for demand in network.demands if not {demand.source, demand.target} & nodes),
    )


def update(network: Network, kind: str, changes: Mapping[str, Mapping[str, Any]]) -> Network:
    """Change fields of "nodes" or "links", by id. Links follow a node whose id changes."""
    items = tuple(
        replace(item, **changes[item.id]) if item.id in changes else item for item in getattr(network, kind)
    )
    if kind == "links":
        return replace(network, links=items)
    new = {id: fields["id"] for id, fields in changes.items() if fields.get("id", id) != id}

    def rejoined(item: Any) -> Any:
        return replace(
            item, source=new.get(item.source, item.source), target=new.get(item.target, item.target)
        )

    moved: dict[str, Any] = {
        name: tuple(map(rejoined, getattr(network, name))) for name in ("links", "demands") if new
    }
    return replace(network, nodes=items, **moved)


def set_field(network: Network, kind: str, ids: Collection[str], field: str, value: Any) -> Network:
    return update(network, kind, {id: {field: value} for id in ids})


def place(network: Network, points: np.ndarray) -> Network:
    return update(
        network, "nodes", {n.id: {"x": x, "y": y} for n, (x, y) in zip(network.nodes, points.tolist())}
    )


def failure_from_repairs(mtbf: float, mttr: float) -> float:
    up, down = valid.amount(mtbf, "The MTBF"), valid.amount(mttr, "The MTTR")
    if up + down == 0:
        raise InputError("The MTBF and the MTTR are both 0; give at least one of them.")
    return down / (up + down)


def known_lengths(network: Network) -> dict[str, float]:
    lengths = zip(network.link_index, geometry.link_lengths(network).tolist())
    return {id: length for id, length in lengths if not np.isnan(length)}


def _lengths(network: Network, ids: Collection[str]) -> dict[str, float]:
    every = known_lengths(network)
    if unknown := [network.link_name(id) for id in ids if id not in every]:
        raise InputError(
            f"There is no length for {counted(len(unknown), 'link')} ({listed(unknown, 3)}); "
            "type their lengths, place their nodes, or select the other links."
        )
    return {id: every[id] for id in ids}


def failures_from_length(network: Network, ids: Collection[str], cuts: float, repair_hours: float) -> Network:
    """Each link is cut `cuts` times per 1,000 km a year, and each cut takes `repair_hours` to mend."""
    hours_per_km = valid.amount(cuts, "The cut rate") * valid.amount(repair_hours, "The repair time") / 1000
    failures = {
        id: failure_from_repairs(HOURS_PER_YEAR, km * hours_per_km)
        for id, km in _lengths(network, ids).items()
    }
    return update(network, "links", {id: {"failure": float(f"{q:.4g}")} for id, q in failures.items()})


def costs_from_length(network: Network, ids: Collection[str], rate: float, fixed: float = 0.0) -> Network:
    rate, fixed = valid.amount(rate, "The cost per unit of length"), valid.amount(fixed, "The fixed cost")
    costs = {id: {"cost": tidy(fixed + rate * length)} for id, length in _lengths(network, ids).items()}
    return update(network, "links", costs)


def group_names(typed: str | None) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, (typed or "").split(";"))))


def rate_group(network: Network, name: str, failure: float | None) -> Network:
    others = {other: chance for other, chance in network.risk_groups.items() if other != name}
    return replace(network, risk_groups=others if failure is None else others | {name: failure})
