"""Node-link JSON (NetworkX, D3) and Cytoscape's JSON."""

import json
from collections.abc import Mapping
from typing import Any

from netwright.errors import InputError
from netwright.formats import tabulate
from netwright.formats.assembling.columns import recognise
from netwright.formats.assembling.end_names import end_pairs
from netwright.formats.assembling.evidence import POSITION
from netwright.formats.parsing.draft import Draft, attributes
from netwright.model.network import Network


def objects(value: Any, what: str, place: str) -> list[dict[str, Any]]:
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise InputError(f"{place}: '{what}' must be a list of objects; export the file again.")
    return value


def scalars(item: Any) -> dict[str, Any]:
    values = item.items() if isinstance(item, dict) else ()
    return attributes({key: value for key, value in values if not isinstance(value, list | dict)})


def _name(value: Any) -> Any:
    """NetworkX writes a tuple id as a list, and D3 may put the whole node in a link."""
    if isinstance(value, dict):
        return _name(value.get("id", value.get("name")))
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value


def _node(item: dict[str, Any], id: Any) -> dict[str, Any]:
    spot = item.get("pos", item.get("coordinates"))
    placed = dict(zip("xy", spot)) if isinstance(spot, list) else {}
    return {**scalars(placed), **scalars(item), **({} if id is None else {"@id": id})}


def _ids(nodes: list[dict[str, Any]], links: list[dict[str, Any]], notes: list[str]) -> list[Any]:
    """Each node's id, or None to leave that to its attributes. D3 and old NetworkX refer to nodes by position."""
    ends = [link[end] for link in links for end in ("source", "target") if end in link]
    stated = [_name(node.get("id")) for node in nodes]
    by_position = bool(ends) and all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if None not in stated and by_position and not set(map(str, ends)) <= set(map(str, stated)):
        notes.append("The links refer to nodes by their place in the list, not by id.")
        for link in links:
            link |= {end: stated[link[end]] for end in ("source", "target") if end in link}
    if None not in stated:
        return stated
    keyed = any(recognise("nodes", key) for node in nodes[:1] for key in node if key.lower().endswith("id"))
    names = [str(node.get("name", node.get("label"))) for node in nodes]
    if (
        by_position
        and not keyed
        and set(map(str, ends)) <= set(names)
        and any(names[end] != str(end) for end in ends)
    ):
        for index, node in enumerate(nodes):
            node.setdefault(POSITION, index)
        return [None] * len(nodes)
    if keyed or (not by_position and any("name" in node or "label" in node for node in nodes)):
        return [None] * len(nodes)
    return [index if id is None else id for index, id in enumerate(stated)]


def _link(item: dict[str, Any]) -> dict[str, Any]:
    return scalars(item) | {f"@{end}": _name(item[end]) for end in ("source", "target") if end in item}


def is_link_list(items: list[Any]) -> bool:
    """Records of links alone, as a table's rows are exported."""
    return bool(items) and all(
        isinstance(item, dict) and any(pair.known for pair in end_pairs(list(item))) for item in items[:20]
    )


def read(document: dict[str, Any], place: str, chosen: Mapping[str, str]) -> Draft:
    nodes = document.get("nodes", [])
    if isinstance(nodes, list):
        nodes = [item if isinstance(item, dict) else {"id": item} for item in nodes]
    links = document.get("links", document.get("edges", []))
    if isinstance(links, list):
        links = [
            dict(zip(("source", "target", "weight"), item)) if isinstance(item, list) else item
            for item in links
        ]
    graph = document.get("graph")
    facts = graph if isinstance(graph, dict) else {}
    notes: list[str] = []
    nodes, links = objects(nodes, "nodes", place), [dict(link) for link in objects(links, "links", place)]
    nodes, told = (
        [dict(node) for node in nodes],
        {key.casefold().removeprefix("nodes.") for key, field in chosen.items() if field == "id"},
    )
    ids = [None] * len(nodes) if told - {POSITION} else _ids(nodes, links, notes)
    draft = Draft.of_records(
        place,
        list(map(_node, nodes, ids)),
        list(map(_link, links)),
        notes=notes,
        directed=document.get("directed") is True,
        name=str(facts.get("name") or ""),
    )
    tabulate.take_attributes(draft, facts, place)
    return draft


def read_cytoscape(document: Any, place: str) -> Draft:
    facts = document if isinstance(document, dict) else {}
    elements = facts.get("elements", document)
    if isinstance(elements, dict):
        elements = [item for key in ("nodes", "edges") for item in objects(elements.get(key, []), key, place)]
    nodes, links = [], []
    for item in objects(elements, "elements", place):
        data, spot = scalars(item.get("data", item)), scalars(item.get("position"))
        if "source" in data or "target" in data:
            links.append(_link(data))
        else:
            down = spot.get("y")  # Cytoscape's y points down
            placed = {"x": spot.get("x"), "y": -down} if isinstance(down, int | float) else {}
            nodes.append({**placed, **data, "@id": data.get("id")})
    name = str(scalars(facts.get("data")).get("name") or "")
    return Draft.of_records(place, nodes, links, directed=facts.get("directed") is True, name=name)


def write(network: Network) -> bytes:
    graph = {"name": network.name} | {k: json.loads(v) for k, v in tabulate.graph_attributes(network).items()}
    document = {"directed": network.directed, "multigraph": True, "graph": graph}
    document |= {"nodes": tabulate.node_records(network), "edges": tabulate.link_records(network)}
    return json.dumps(document, indent=1, ensure_ascii=False).encode()
