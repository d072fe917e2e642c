"""GraphML, including yEd's and the Topology Zoo's."""

from typing import Any
from xml.etree.ElementTree import Element, SubElement

from netwright.errors import InputError
from netwright.formats import tabulate
from netwright.formats.graphs import arrows
from netwright.formats.parsing import safe_xml
from netwright.formats.parsing.draft import Draft, attributes
from netwright.model.network import Network
from netwright.quantities import counted

_HREF = "{http://www.w3.org/1999/xlink}href"


class _Keys:
    """The declared attributes: their names and defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str | None, str] = {}
        self._types = {key.get("id"): key.get("attr.type") for key in root.iterfind("key")}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}, "graph": {}}
        for key in root.iterfind("key"):
            name = key.get("attr.name") or ("" if key.get("yfiles.type") else key.get("id", ""))
            self._names[key.get("id")] = name
            if name and (default := (key.findtext("default") or "").strip()):
                for kind, defaults in self._defaults.items():
                    if key.get("for", "all") in (kind, "all"):
                        defaults[name] = tabulate.from_xml(default, key.get("attr.type"))

    def values(self, element: Element) -> dict[str, Any]:
        values = dict(self._defaults[element.tag])
        for data in element:
            if (
                data.tag == "data"
                and not len(data)
                and (name := self._names.get(data.get("key"), data.get("key")))
            ):
                values[name] = tabulate.from_xml(data.text, self._types.get(data.get("key")))
        return attributes(values)


def _drawn(node: Element) -> dict[str, Any]:
    """The label and position that yEd keeps in a node's graphics."""
    values: dict[str, Any] = {}
    if label := (node.findtext("data//NodeLabel") or node.findtext("data//Label.Text") or "").strip():
        values["label"] = label
    if (box := node.find("data//Geometry")) is not None:
        try:
            x, y, width, height = (float(box.get(name, 0)) for name in ("x", "y", "width", "height"))
        except ValueError:
            return values
        values |= {"x": x + width / 2, "y": -(y + height / 2)}  # yEd's y points down
    return values


def _arrowheads(edge: Element) -> dict[str, bool] | None:
    """Whether each end has one, if yEd or yEd Live drew the edge."""
    for element in edge.iterfind("data//*"):
        if element.tag == "Arrows":
            return {f"at_{end}": element.get(end, "none") != "none" for end in ("source", "target")}
        if element.tag.endswith("EdgeStyle"):
            stated = element.attrib | {
                part.tag.rpartition(".")[2]: str([inner.attrib for inner in part.iter()]) for part in element
            }
            return {
                f"at_{end}": "none" not in stated.get(f"{end}Arrow", "none").lower()
                for end in ("source", "target")
            }
    return None


def _is_arc(edge: Element, link: dict[str, Any], default: bool) -> bool:
    if heads := _arrowheads(edge):
        return arrows.is_arc(link, **heads)
    return edge.get("directed", str(default)).lower() in ("true", "1")


def read(root: Element, place: str) -> Draft:
    graph = root.find("graph")
    if graph is None:
        raise InputError(f"{place} has no <graph> element; export it again as GraphML.")
    if graph.find(".//hyperedge") is not None:
        raise InputError(f"{place} has hyperedges; replace each with a node and ordinary links.")
    keys = _Keys(root)
    edges = list(graph.iter("edge"))
    links = []
    for edge in edges:
        links.append({**keys.values(edge), "@source": edge.get("source"), "@target": edge.get("target")})
        links[-1].setdefault("id", edge.get("id"))
        if label := (edge.findtext("data//EdgeLabel") or "").strip():
            links[-1].setdefault("label", label)
    linked = {link[end] for link in links for end in ("@source", "@target")}
    nodes, groups = [], 0
    for node in graph.iter("node"):
        if node.find("graph") is not None and node.get("id") not in linked:
            groups += 1
        else:
            drawn = _drawn(node) if any(len(data) for data in node) else {}
            nodes.append({**drawn, **keys.values(node), "@id": node.get("id")})
    facts = keys.values(graph)
    default = graph.get("edgedefault") == "directed"
    name = facts.get("name") or facts.get("Network") or facts.get("label") or ""
    arcs = [_is_arc(edge, link, default) for edge, link in zip(edges, links)]
    draft = Draft.of_records(place, nodes, links, directed=default, name=str(name))
    draft.settle_direction(arcs)
    if default and any(map(_arrowheads, edges)):
        draft.notes.append(arrows.NOTE)
    if str(facts.get("crs")).lower().removeprefix("+init=") == "epsg:4326":  # as OSMnx writes it
        draft.geographic = True
    draft.note_skipped(
        "references to other files", [link.get(_HREF, "a locator") for link in graph.iter("locator")]
    )
    tabulate.take_attributes(draft, facts, place)
    if groups:
        draft.notes.append(f"Left out {counted(groups, 'group')} with no links, keeping the nodes inside.")
    if len(root.findall("graph")) > 1:
        draft.notes.append("The file holds several graphs; the first was read.")
    return draft


def write(network: Network) -> bytes:
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    facts = {"name": network.name, **tabulate.graph_attributes(network)}
    tables = {
        "graph": [facts],
        "node": tabulate.node_records(network),
        "edge": tabulate.link_records(network),
    }
    structural = ("id", "source", "target")
    keys: dict[tuple[str, str], str] = {}
    for kind, records in tables.items():
        for name, type in tabulate.xml_types(records, structural).items():
            key = keys[kind, name] = (
                f"{kind}_{name}" if name.isascii() and name.isidentifier() else f"d{len(keys)}"
            )
            SubElement(root, "key", {"id": key, "for": kind, "attr.name": name, "attr.type": type})
    graph = SubElement(root, "graph", edgedefault="directed" if network.directed else "undirected")
    for kind, records in tables.items():
        for record in records:
            item = graph if kind == "graph" else SubElement(graph, kind)
            for name, value in record.items():
                if name in structural:
                    item.set(name, value)
                else:
                    SubElement(item, "data", key=keys[kind, name]).text = tabulate.as_text(value)
    return safe_xml.serialise(root)
