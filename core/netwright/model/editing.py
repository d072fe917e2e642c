"""Edits to a network. Each returns a new network, or raises InputError and changes nothing."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netwright.model.candidates import free_names, ruled_link
from netwright.model.corridors import in_their_groups
from netwright.model.deriving import applied
from netwright.model.elements import Demand, Link, Node, follows_rule
from netwright.model.network import Network


def next_number(ids: Collection[str]) -> int:
    """A whole number above every numeric id."""
    return 1 + max((int(id) for id in ids if id.isascii() and id.isdigit() and len(id) < 12), default=0)


def add_node(network: Network, node: Node) -> Network:
    return replace(network, nodes=(*network.nodes, node))


def add_link(network: Network, id: str, source: str, target: str) -> Network:
    """A new link that follows the rules; on a sketch whose links all cost the same, so does this one."""
    link, costs = (
        ruled_link(id, source, target),
        {e.cost for e in network.links if not follows_rule(e, "cost")},
    )
    if len(costs) == 1 and not network.geographic and network.rules.cost_per_length is None:
        link = changed(link, {"cost": costs.pop()})
    return applied(in_their_groups(replace(network, links=(*network.links, link)), [id]))


def changed(item: Any, values: Mapping[str, Any]) -> Any:
    """The node or link with these values typed in. A cost, length or probability of None goes back to the rules."""
    return replace(item, **_typed_in(item, dict(values)))


def _typed_in(item: Any, values: dict[str, Any]) -> dict[str, Any]:
    ruled = {name: value for name, value in item.ruled.items() if name not in values}
    if values.get("failure") is not None:
        values.setdefault("mtbf", None)
    elif values.get("mtbf") is not None:
        values["failure"] = None
    if isinstance(item, Link):
        blanks = {"cost": 1.0, "length": None, "failure": None}
        cleared = {name: blank for name, blank in blanks.items() if values.get(name, 0) is None}
        values, ruled = values | cleared, ruled | cleared
    if "columns" in values:
        values["columns"] = {**item.columns, **values["columns"]}
    return values | {"ruled": ruled}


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
        changed(item, changes[item.id]) if item.id in changes else item for item in getattr(network, kind)
    )
    if kind == "links":
        return applied(replace(network, links=items))
    new = {id: fields["id"] for id, fields in changes.items() if fields.get("id", id) != id}

    def rejoined(item: Any) -> Any:
        return replace(
            item, source=new.get(item.source, item.source), target=new.get(item.target, item.target)
        )

    moved: dict[str, Any] = {
        name: tuple(map(rejoined, getattr(network, name))) for name in ("links", "demands") if new
    }
    return applied(replace(network, nodes=items, **moved))


def set_field(network: Network, kind: str, ids: Collection[str], field: str, value: Any) -> Network:
    return update(network, kind, {id: {field: value} for id in ids})


def place(network: Network, points: np.ndarray) -> Network:
    return update(
        network, "nodes", {n.id: {"x": x, "y": y} for n, (x, y) in zip(network.nodes, points.tolist())}
    )


def group_names(typed: str | None) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, (typed or "").split(";"))))


def rate_group(
    network: Network, name: str, failure: float | None, repair_hours: float | None = None
) -> Network:
    """None leaves either value to the rules."""

    def with_value(values: Mapping[str, float], value: float | None) -> dict[str, float]:
        return {other: v for other, v in values.items() if other != name} | (
            {} if value is None else {name: value}
        )

    return applied(
        replace(
            network,
            risk_groups=with_value(network.risk_groups, failure),
            ruled_groups=with_value(network.ruled_groups, None),
            group_repair_hours=with_value(network.group_repair_hours, repair_hours),
        )
    )


def regroup(network: Network, name: str, ids: Collection[str]) -> Network:
    """Make these links, and no others, the members of a risk group."""
    groups = {
        link.id: tuple(other for other in link.risk_groups if other != name) + (name,) * (link.id in ids)
        for link in network.links
        if (name in link.risk_groups) != (link.id in ids)
    }
    return update(network, "links", {id: {"risk_groups": names} for id, names in groups.items()})


def add_group(network: Network, name: str, ids: Collection[str], disc: Sequence[float] = ()) -> Network:
    """A new risk group, under this name as far as the name is allowed and free."""
    name = name.replace(";", ",").replace("|", "/")
    free = next(free_names(f"{name} ", network.group_links, 2)) if name in network.group_links else name
    grouped = regroup(network, free, set(ids))
    return replace(grouped, group_discs={**grouped.group_discs, free: disc}) if disc else grouped


def marked_built(network: Network, ids: Collection[str]) -> Network:
    """These links exist, and all others are on offer."""
    built = set(ids)
    links = (
        e if e.existing == (e.id in built) else replace(e, existing=not e.existing) for e in network.links
    )
    return replace(network, links=tuple(links))


def adopted(network: Network, design: Network) -> Network:
    """The network once the design is built, with the other links still on offer."""
    if (
        design.node_index.keys() != network.node_index.keys()
        or not design.link_index.keys() <= network.link_index.keys()
    ):
        return design
    return marked_built(network, [link.id for link in design.links if link.existing])


def add_demand(network: Network, source: str, target: str) -> Network:
    return replace(network, demands=(*network.demands, Demand(source, target)))


def toggled(ids: Sequence[str], id: str) -> list[str]:
    return [other for other in ids if other != id] if id in ids else [*ids, id]


def listed_names(typed: str) -> list[str]:
    return [part.strip() for part in typed.split(",") if part.strip()]
