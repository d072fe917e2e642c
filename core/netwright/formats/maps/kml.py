"""KML, as Google Earth and QGIS write it. Links to other files are never followed."""

import html
import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from netwright.errors import InputError
from netwright.formats import tabulate
from netwright.formats.maps.features import Drawn, features
from netwright.formats.maps.layers import Feature, Layer, vertices
from netwright.formats.parsing import limits, safe_json, safe_xml
from netwright.formats.parsing.draft import Source
from netwright.model.network import Network
from netwright.quantities import counted

NEW = "New in this design"  # an own column that, where it is true, draws a link bold
DOWN = "Down in this disaster"  # and one that draws it red
_STYLES = {
    "down": ("ff4b43e0", 5),
    "built": ("ff9c8b7f", 2),
    "offered": ("808fa40f", 1),
    "new": ("ff8fa40f", 5),
}  # colours are aabbggrr
_TYPES = {"boolean": "bool", "long": "double"}
_TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<>]+)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def _placemarks(parent: Element, folder: str = "") -> Iterator[tuple[Element, str]]:
    for child in parent:
        if child.tag == "Placemark":
            yield child, folder
        elif child.tag in ("Folder", "Document"):
            yield from _placemarks(
                child, (child.findtext("name") or "").strip() if child.tag == "Folder" else folder
            )


def _spots(shape: Element) -> list[list[str]]:
    if shape.tag == "Track":
        return [(point.text or "").split() for point in shape.iterfind("coord")]
    return [
        point.split(",")
        for point in re.sub(r"\s*,\s*", ",", " ".join((shape.findtext("coordinates") or "").split())).split()
    ]


def _values(mark: Element, types: dict[str | None, str | None]) -> dict[str, Any]:
    values: dict[str, Any] = {
        data.get("name", ""): (data.findtext("value") or "").strip() for data in mark.iter("Data")
    }
    for data in mark.iter("SimpleData"):
        values[data.get("name", "")] = tabulate.from_xml(data.text, types.get(data.get("name")))
    return values


def _described(mark: Element, folder: str) -> dict[str, Any]:
    """GIS tools put a feature's attributes in its description, as an HTML table."""
    text = mark.findtext("description") or ""
    cells = {
        html.unescape(key).strip(): html.unescape(value).strip() for key, value in _TABLE_ROW.findall(text)
    }
    plain = {} if cells else {"Description": " ".join(html.unescape(re.sub(r"<[^<>]*>", " ", text)).split())}
    return {"name": (mark.findtext("name") or "").strip(), "Folder": folder, **plain, **cells}


def layer(root: Element, place: str) -> Layer:
    limits.check_vertices(
        sum((shape.text or "").count(",") for shape in root.iter("coordinates")) // 2, place
    )
    stated = root.findtext(f"Document/ExtendedData/Data[@name='{tabulate.FACTS}']/value")
    own = safe_json.parse(Source(place, stated.encode())) if stated else None
    found = Layer(geographic=True, own=own if isinstance(own, dict) else None, untyped_text=not own)
    schemas = {
        f"#{schema.get('id')}": {f.get("name"): f.get("type", "").replace("bool", "boolean") for f in schema}
        for schema in root.iter("Schema")
    }
    skipped = 0
    for number, (mark, folder) in enumerate(_placemarks(root), start=1):
        here, data = f"{place}, placemark {number}", mark.find("ExtendedData/SchemaData")
        types: Any = {} if data is None else schemas.get(data.get("schemaUrl", ""), {})
        values = (
            _values(mark, types)
            if found.own and data is not None
            else _described(mark, folder) | _values(mark, types)
        )
        traces = [_spots(shape) for shape in mark.iter() if shape.tag in ("LineString", "Track")]
        traces += map(_spots, mark.findall("LinearRing"))  # but not a polygon's outline
        parts = [vertices(trace, 2, here) for trace in traces if len(trace) > 1]
        spots = [vertices(_spots(point), 1, here)[:1] for point in mark.iter("Point") if _spots(point)]
        if parts or (found.own and "source" in values):  # a point beside a line only carries its label
            found.lines.append(Feature(parts, values))
        elif spots or found.own:
            found.points += [Feature([spot], values) for spot in spots] or [Feature([], values)]
        else:
            skipped += 1
    found.check(place)
    found.notes += [f"Skipped {counted(skipped, 'placemark')} with neither points nor lines."] * bool(skipped)
    if hidden := sum(mark.findtext("visibility") == "0" for mark, _ in _placemarks(root)):
        found.notes.append(
            f"Read {counted(hidden, 'placemark')} that the map has switched off, like any other."
        )
    if links := len(list(root.iter("NetworkLink"))):
        found.notes.append(
            f"Did not follow {counted(links, 'link')} to other files; save their content into this one."
        )
    return found


def _placemark(folder: Element, kind: str, name: str, item: Drawn) -> None:
    mark = SubElement(folder, "Placemark")
    SubElement(mark, "name").text = name
    if kind == "links":
        style = "new" if item.values.get(NEW) else "built" if item.values.get("existing") else "offered"
        SubElement(mark, "styleUrl").text = "#down" if item.values.get(DOWN) else f"#{style}"
    data = SubElement(SubElement(mark, "ExtendedData"), "SchemaData", schemaUrl=f"#{kind}")
    for key, value in item.values.items():
        SubElement(data, "SimpleData", name=key).text = tabulate.as_text(value)
    if item.spots:
        shape = SubElement(mark, "LineString" if kind == "links" else "Point")
        if kind == "links":
            SubElement(shape, "tessellate").text = "1"
        SubElement(shape, "coordinates").text = " ".join(f"{x!r},{y!r}" for x, y in item.spots)


def write(network: Network) -> bytes:
    if not network.geographic:
        raise InputError(
            "KML needs longitudes and latitudes, and this network has none; save it as GeoJSON or GraphML."
        )
    nodes, links, facts = features(network)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = network.name
    for id, (color, width) in _STYLES.items():
        line = SubElement(SubElement(document, "Style", id=id), "LineStyle")
        SubElement(line, "color").text, SubElement(line, "width").text = color, str(width)
    SubElement(
        SubElement(SubElement(document, "ExtendedData"), "Data", name=tabulate.FACTS), "value"
    ).text = json.dumps(facts)
    tables = {"nodes": (nodes, network.node_name), "links": (links, network.link_name)}
    for kind, (items, _) in tables.items():
        schema = SubElement(document, "Schema", name=kind, id=kind)
        for name, type in tabulate.xml_types([item.values for item in items], ()).items():
            SubElement(schema, "SimpleField", name=name, type=_TYPES.get(type, type))
    for kind, (items, name_of) in tables.items():
        folder = SubElement(document, "Folder")
        SubElement(folder, "name").text = kind.capitalize()
        for item in items:
            _placemark(folder, kind, name_of(item.values["id"]), item)
    return safe_xml.serialise(root)
