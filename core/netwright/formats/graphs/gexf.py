"""GEXF, as Gephi writes it."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from netwright.errors import InputError
from netwright.formats import tabulate
from netwright.formats.parsing import safe_xml
from netwright.formats.parsing.draft import Draft, attributes
from netwright.model.network import Network

_DESCRIBED = re.compile(r"^netwright (\w+): (.*)", re.MULTILINE)


def _records(graph: Element, kind: str) -> list[dict[str, Any]]:
    declared = graph.findall(f"attributes[@class='{kind}']/attribute")
    titles = {attribute.get("id"): attribute.get("title", attribute.get("id", "")) for attribute in declared}
    types = {attribute.get("id"): attribute.get("type") for attribute in declared}
    defaults = {
        titles[a.get("id")]: tabulate.from_xml(a.findtext("default"), a.get("type")) for a in declared
    }
    records = []
    for item in graph.iter(kind):
        record: dict[str, Any] = {
            key: item.get(key) for key in ("id", "label", "weight") if key in item.attrib
        }
        record |= {name: value for name, value in defaults.items() if value != ""}
        for child in item:
            if child.tag == "position":
                record |= {"x": child.get("x"), "y": child.get("y")}
            for value in child if child.tag == "attvalues" else ():
                key = value.get("for", value.get("id", ""))
                record[titles.get(key, key)] = tabulate.from_xml(value.get("value"), types.get(key))
        if "longitude" in record and "latitude" in record:
            record = {key: value for key, value in record.items() if key not in ("x", "y")}
        records.append(
            attributes(record)
            | {f"@{key}": item.get(key) for key in (("id",) if kind == "node" else ("source", "target"))}
        )
    return records


def read(root: Element, place: str) -> Draft:
    graph = root.find("graph")
    if graph is None:
        raise InputError(f"{place} has no <graph> element; export it again as GEXF.")
    default = graph.get("defaultedgetype", "undirected")
    links = _records(graph, "edge")
    if any("weight" in link for link in links):
        links = [{"weight": "1", **link} for link in links]  # the format's default
    draft = Draft.of_records(place, _records(graph, "node"), links, directed=default == "directed")
    draft.settle_direction([edge.get("type", default) == "directed" for edge in graph.iter("edge")])
    if graph.get("mode") == "dynamic":
        draft.notes.append("The graph changes over time; every node and link that it ever has was read.")
    tabulate.take_attributes(draft, dict(_DESCRIBED.findall(root.findtext("meta/description") or "")), place)
    return draft


def write(network: Network) -> bytes:
    root = Element(
        "gexf",
        {"xmlns": "http://www.gexf.net/1.2draft", "xmlns:viz": "http://www.gexf.net/1.2draft/viz"},
        version="1.2",
    )
    if lines := [f"netwright {name}: {text}" for name, text in tabulate.graph_attributes(network).items()]:
        SubElement(SubElement(root, "meta"), "description").text = "\n".join(lines)
    graph = SubElement(
        root, "graph", defaultedgetype="directed" if network.directed else "undirected", mode="static"
    )
    tables = {"node": tabulate.node_records(network), "edge": tabulate.link_records(network)}
    structural = ("id", "label", "source", "target", "x", "y")
    for kind, records in tables.items():
        declared = SubElement(graph, "attributes", {"class": kind})
        for name, type in tabulate.xml_types(records, structural).items():
            SubElement(declared, "attribute", id=name, title=name, type=type)
    for kind, records in tables.items():
        parent = SubElement(graph, f"{kind}s")
        for record in records:
            item = SubElement(parent, kind, {key: record[key] for key in structural[:4] if key in record})
            if values := {key: value for key, value in record.items() if key not in structural}:
                holder = SubElement(item, "attvalues")
                for key, value in values.items():
                    SubElement(holder, "attvalue", {"for": key, "value": tabulate.as_text(value)})
            if spot := [record[key] for key in ("x", "y", "longitude", "latitude") if key in record]:
                SubElement(item, "viz:position", x=repr(spot[0]), y=repr(spot[1]), z="0.0")
    return safe_xml.serialise(root)
