"""To and from NetworkX."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import networkx as nx

from netwright import validation as valid
from netwright.model.elements import Link, Node, from_record, record
from netwright.model.network import Network
from netwright.model.rules import Rules
from netwright.quantities import complement, counted

# Other tools use these words for other things, so they are fields only where the value fits.
_NEWER: dict[str, tuple[Any, Callable[[Any], bool]]] = {
    "sla": (float, lambda value: 0 <= value <= 1),
    "mtbf": (int | float, lambda value: value >= 0),
    "mttr": (int | float, lambda value: value >= 0),
    "route": (tuple, lambda value: all(isinstance(point, tuple) for point in value)),
    "columns": (dict, lambda value: all(map(_is_cell, value.values()))),
    "ruled": (str, lambda value: set(value.split()) <= {"cost", "failure", "length"}),
}


def _attributes(item: Node | Link) -> dict[str, Any]:
    """Own columns stand beside the fields, unless one has a name that is taken."""
    values = record(item)
    if {f.name for f in fields(item)}.union(["reliability", "weight", "key"]).isdisjoint(item.columns):
        values |= values.pop("columns", {})
    if "ruled" in values:
        values["ruled"] = " ".join(values["ruled"])  # NetworkX's writers take no lists
    return values


def to_graph(network: Network) -> nx.MultiGraph:
    graph = (nx.MultiDiGraph if network.directed else nx.MultiGraph)(
        name=network.name,
        geographic=network.geographic,
        risk_groups=dict(network.risk_groups),
    )
    graph.graph |= {f"rule_{name}": value for name, value in record(network.rules).items()}
    for node in map(_attributes, network.nodes):
        graph.add_node(node.pop("id"), **node)
    for link in network.links:
        values = {**_attributes(link), "cost": link.cost}
        graph.add_edge(values.pop("source"), values.pop("target"), key=link.id, **values)
    return graph


def _is_cell(value: Any) -> bool:
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, str | int)


def _fields(kind: type, data: dict[Any, Any]) -> dict[str, Any]:
    values = {f.name: data[f.name] for f in fields(kind) if f.kw_only and f.name in data}
    for name, (usual, fits) in _NEWER.items():
        if name in values and not (isinstance(values[name], usual) and fits(values[name])):
            del values[name]
    if "ruled" in values:
        values["ruled"] = values["ruled"].split()
    if "reliability" in data and "failure" not in data:
        values["failure"] = complement(valid.probability(data["reliability"], "A reliability"))
    used = {*values, "id", "reliability", "weight"}
    own = {str(key): v for key, v in data.items() if key not in used and str(key).strip() and _is_cell(v)}
    return values | {"columns": own | values.get("columns", {})}


def from_graph(graph: nx.Graph) -> Network:
    edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
    loops = graph.number_of_edges() - len(edges)
    rules = {f.name: graph.graph.get(f"rule_{f.name}", f.default) for f in fields(Rules)}
    links = []
    for row, (source, target, data) in enumerate(edges, start=1):
        values = {"cost": data.get("weight", data.get("length", 1.0)), **_fields(Link, data)}
        ends = {"id": str(data.get("id", row)), "source": str(source), "target": str(target)}
        links.append(from_record(Link, values | ends))
    return Network(
        tuple(
            from_record(Node, _fields(Node, data) | {"id": str(id)}) for id, data in graph.nodes(data=True)
        ),
        tuple(links),
        directed=graph.is_directed(),
        geographic=bool(graph.graph.get("geographic", False)),
        risk_groups=graph.graph.get("risk_groups", {}),
        rules=Rules(**rules),
        name=str(graph.name),
        notes=(f"Dropped {counted(loops, 'self-loop')}.",) if loops else (),
    )
