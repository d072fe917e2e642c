"""SNDlib networks, native and XML. Capacities and traffic are not part of our problems."""

import re
from typing import Any
from xml.etree.ElementTree import Element

from netwright.errors import InputError
from netwright.formats.parsing.draft import Draft, Source

_SECTION = re.compile(r"([A-Z_]+)\s*\(")


def _is_zero(cost: str | None) -> bool:
    return not (cost or "").strip().strip("0.")


def _draft(place: str, nodes: list[dict[str, Any]], links: list[dict[str, Any]], geographic: bool) -> Draft:
    if all(_is_zero(link["@cost"]) for link in links):  # many instances price capacity only
        links = [{key: value for key, value in link.items() if key != "@cost"} for link in links]
        notes = ["Capacities, module costs and traffic demands were not used."]
    else:
        notes = ["Cost taken as the setup cost; capacities, module costs and traffic demands were not used."]
    return Draft.of_records(place, nodes, links, geographic=geographic, notes=notes)


def _looks_geographic(nodes: list[dict[str, Any]]) -> bool:
    """The native format does not say; drawing units are whole numbers or lie off the globe."""
    try:
        spots = [(float(node["@x"]), float(node["@y"])) for node in nodes if "@y" in node]
    except ValueError:
        return False
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in spots) and any(x % 1 or y % 1 for x, y in spots)


def read_native(source: Source) -> Draft:
    nodes: list[dict[str, Any]] = []
    links: list[dict[str, Any]] = []
    section = ""
    for number, line in enumerate(source.text.splitlines(), start=1):
        line = line.partition("#")[0].strip()
        words = line.replace("(", " ").replace(")", " ").split()
        if opening := _SECTION.fullmatch(line):
            section = opening[1]
        elif line == ")":
            section = ""
        elif words and section == "NODES":
            nodes.append(dict(zip(("@id", "@x", "@y"), words)))
        elif words and section == "LINKS":
            if len(words) < 7:
                raise InputError(
                    f"{source.name}, line {number}: a link needs an id, two ends and four numbers."
                )
            links.append({"@id": words[0], "@source": words[1], "@target": words[2], "@cost": words[6]})
    if section in ("NODES", "LINKS"):
        raise InputError(f"{source.name} ends inside its {section} section; it may be cut short.")
    return _draft(source.name, nodes, links, _looks_geographic(nodes))


def _text(element: Element, path: str) -> str | None:
    return (element.findtext(path) or "").strip() or None


def read_xml(root: Element, place: str) -> Draft:
    nodes = [
        {"@id": node.get("id"), "@x": _text(node, "coordinates/x"), "@y": _text(node, "coordinates/y")}
        for node in root.iterfind("networkStructure/nodes/node")
    ]
    links = [
        {
            "@id": e.get("id"),
            "@source": _text(e, "source"),
            "@target": _text(e, "target"),
            "@cost": _text(e, "setupCost"),
        }
        for e in root.iterfind("networkStructure/links/link")
    ]
    geographic = root.find("networkStructure/nodes[@coordinatesType='geographical']") is not None
    return _draft(place, nodes, links, geographic)
