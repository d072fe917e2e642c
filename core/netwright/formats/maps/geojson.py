"""GeoJSON."""

import json
from collections.abc import Iterator
from typing import Any

from netwright.formats.graphs.node_link import objects
from netwright.formats.maps.features import features
from netwright.formats.maps.layers import Feature, Layer, vertices
from netwright.formats.tabulate import FACTS
from netwright.model.network import Network
from netwright.quantities import counted

FEATURE_ID = "feature id"  # the header for a feature's own id, where a property is called id too


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def _shapes(shape: Any) -> Iterator[tuple[str, Any]]:
    """The single points and lines in a geometry, and whatever else it holds."""
    shape = shape if isinstance(shape, dict) else {}
    kind, coordinates, members = str(shape.get("type")), shape.get("coordinates"), shape.get("geometries")
    if kind == "GeometryCollection" and isinstance(members, list):
        for member in members:
            yield from _shapes(member)
    elif kind in ("MultiPoint", "MultiLineString") and isinstance(coordinates, list):
        yield from ((kind.removeprefix("Multi"), part) for part in coordinates)
    elif coordinates != []:
        yield kind, coordinates


def layer(document: dict[str, Any], place: str) -> Layer:
    own = document.get(FACTS)
    found, skipped = Layer(own=own if isinstance(own, dict) else None), 0
    listed = objects(
        [document] if document["type"] == "Feature" else document.get("features"), "features", place
    )
    for number, feature in enumerate(listed, start=1):
        given, here = feature.get("properties"), f"{place}, feature {number}"
        values = dict(given) if isinstance(given, dict) else {}
        if "id" in feature:
            values[FEATURE_ID if any(key.lower() == "id" for key in values) else "id"] = feature["id"]
        shapes = list(_shapes(feature.get("geometry")))
        parts = [vertices(coordinates, 2, here) for kind, coordinates in shapes if kind == "LineString"]
        spots = [vertices([coordinates], 1, here) for kind, coordinates in shapes if kind == "Point"]
        found.points += [Feature([spot], values) for spot in spots]
        if parts or (found.own and "source" in values):
            found.lines.append(Feature(parts, values))
        elif found.own and not spots:
            found.points.append(Feature([], values))
        elif not spots:
            skipped += 1
    found.check(place)
    found.notes += [f"Skipped {counted(skipped, 'feature')} with neither points nor lines."] * bool(skipped)
    stated = document.get("crs")
    properties = stated.get("properties") if isinstance(stated, dict) else None
    if isinstance(properties, dict):
        system = str(properties.get("name") or f"EPSG:{properties.get('code')}")
        if not system.upper().endswith("CRS84"):
            found.convert_from(system, place)
    return found


def write(network: Network) -> bytes:
    nodes, links, facts = features(network)
    shapes = [
        (values, {"type": "Point", "coordinates": spots[0]} if spots else None) for spots, values in nodes
    ]
    shapes += [
        (values, {"type": "LineString", "coordinates": spots} if spots else None) for spots, values in links
    ]
    lines = (
        json.dumps({"type": "Feature", "properties": v, "geometry": shape}, ensure_ascii=False)
        for v, shape in shapes
    )
    head = json.dumps({"type": "FeatureCollection", FACTS: facts}, ensure_ascii=False)[:-1]
    return (f'{head}, "features": [\n' + ",\n".join(lines) + "\n]}\n").encode()
