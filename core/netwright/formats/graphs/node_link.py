"""Node-link JSON (NetworkX, D3) and Cytoscape's JSON."""

import json
from typing import Any

from netwright.errors import InputError
from netwright.formats import tabulate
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


def _node(item: dict[str, Any], index: int) -> dict[str, Any]:
    spot = item.get("pos")
    placed = dict(zip("xy", spot)) if isinstance(spot, list) else {}
    return {**scalars(placed), **scalars(item), "@id": _name(item.get("id", index))}


def _link(item: dict[str, Any]) -> dict[str, Any]:
    return scalars(item) | {f"@{end}": _name(item[end]) for end in ("source", "target") if end in item}


def read(document: dict[str, Any], place: str) -> Draft:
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
    draft = Draft.of_records(
        place,
        [_node(item, index) for index, item in enumerate(objects(nodes, "nodes", place))],
        [_link(item) for item in objects(links, "links", place)],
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
