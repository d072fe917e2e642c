"""GeoJSON: points are nodes, and lines are links between whatever their ends name or touch."""

import itertools
import math
from collections import defaultdict
from typing import Any

import numpy as np

from netwright.errors import InputError
from netwright.formats.assembling.columns import recognise
from netwright.formats.graphs.node_link import objects, scalars
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Draft
from netwright.model import geometry
from netwright.quantities import counted

SNAP_DEGREES = 0.0005  # about 50 m
SNAP_UNITS = 1e-6
Spot = tuple[float, float]


class _Nodes:
    """The nodes so far, found by id or by position."""

    def __init__(self, reach: float) -> None:
        self.records: dict[str, dict[str, Any]] = {}
        self.made_up = 0
        self._reach, self._cells = reach, defaultdict[tuple[int, int], list[tuple[Spot, str]]](list)
        self._names: dict[str, str] = {}
        self._numbers = (id for id in map(str, itertools.count(1)) if id not in self.records)

    def _cell(self, spot: Spot) -> tuple[int, int]:
        return math.floor(spot[0] / self._reach), math.floor(spot[1] / self._reach)

    def add(self, id: Any, spot: Spot, values: dict[str, Any]) -> str:
        key = next(self._numbers) if id in (None, "") or str(id) in self.records else str(id)
        self.records[key] = {**values, "@id": key, "@x": spot[0], "@y": spot[1]}
        self._names.setdefault(str(values.get("name")), key)
        if len(cell := self._cells[self._cell(spot)]) < 20:
            cell.append((spot, key))
        return key

    def at(self, spot: Spot, named: Any) -> str:
        values = scalars(named)
        id = values.get("id") if isinstance(named, dict) else named
        if id not in (None, ""):
            return (
                str(id) if str(id) in self.records else self._names.get(str(id)) or self.add(id, spot, values)
            )
        column, row = self._cell(spot)
        around = (self._cells.get((column + i, row + j), ()) for i in (-1, 0, 1) for j in (-1, 0, 1))
        gap, nearest = min(
            ((math.dist(spot, other), id) for cell in around for other, id in cell), default=(math.inf, "")
        )
        if gap <= self._reach:
            return nearest
        self.made_up += 1
        return self.add(None, spot, {})


def _points(coordinates: Any, least: int, place: str) -> np.ndarray:
    try:
        points = np.array([point[:2] for point in coordinates], float)
        if points.shape[1:] == (2,) and len(points) >= least and (np.abs(points) < 1e15).all():
            return points
    except (TypeError, ValueError, KeyError, OverflowError):
        pass
    raise InputError(f"{place}: its coordinates are not {least} or more pairs of numbers; correct them.")


def _lines(kind: str, coordinates: Any, place: str) -> list[np.ndarray]:
    """A line's stretches; parts that continue one another are one stretch."""
    parts = coordinates if kind == "MultiLineString" and isinstance(coordinates, list) else [coordinates]
    stretches: list[list[np.ndarray]] = []
    for points in (_points(part, 2, place) for part in parts):
        if stretches and (stretches[-1][-1][-1] == points[0]).all():
            stretches[-1].append(points)
        else:
            stretches.append([points])
    return [np.concatenate(stretch) for stretch in stretches]


def features_of(document: dict[str, Any], place: str) -> list[dict[str, Any]]:
    return objects(
        [document] if document.get("type") == "Feature" else document.get("features"), "features", place
    )


def read(features: list[dict[str, Any]], place: str) -> Draft:
    points, lines, skipped = [], [], 0
    for number, feature in enumerate(features, start=1):
        shape, given = (
            value if isinstance(value, dict) else {} for value in map(feature.get, ("geometry", "properties"))
        )
        values = given if "id" not in feature else {"id": feature["id"], **given}
        kind, coordinates, here = shape.get("type"), shape.get("coordinates"), f"{place}, feature {number}"
        if kind == "Point":
            points.append((_points([coordinates], 1, here), scalars(values)))
        elif kind in ("LineString", "MultiLineString"):
            lines += [(stretch, values) for stretch in _lines(kind, coordinates, here)]
        else:
            skipped += 1
    limits.check_counts(place, len(points), len(lines))
    every = np.concatenate([np.zeros((0, 2)), *(trace for trace, _ in points + lines)])
    geographic = bool((np.abs(every) <= (360, 90)).all())
    nodes = _Nodes(SNAP_DEGREES if geographic else SNAP_UNITS)
    for trace, values in points:
        nodes.add(values.get("id", values.get("name")), tuple(trace[0].tolist()), values)
    steps = np.append(0, np.cumsum(geometry.distances(every[:-1], every[1:], geographic)))
    fields = {
        key: (recognise("links", key) or ("",))[0] for key in {key for _, values in lines for key in values}
    }
    links, start = [], len(points)
    for trace, values in lines:
        named = {fields[key]: value for key, value in values.items()}
        link = {
            key: value
            for key, value in scalars(values).items()
            if fields.get(key) not in ("source", "target")
        }
        for end, spot in (("source", trace[0]), ("target", trace[-1])):
            link[f"@{end}"] = nodes.at(tuple(spot.tolist()), named.get(end))
        if "length" not in named:
            link["length"] = round(float(steps[start + len(trace) - 1] - steps[start]), 6)
        links.append(link)
        start += len(trace)
    notes = [
        nodes.made_up and f"Made {counted(nodes.made_up, 'node')} where lines end at no point.",
        lines and "length" not in fields.values() and "Lengths were measured along the lines.",
        lines
        and "source" not in fields.values()
        and geographic
        and "Line ends within about 50 m were joined.",
        skipped and f"Skipped {counted(skipped, 'feature')} that are neither points nor lines.",
        not geographic and "The coordinates are not degrees, and were read as plain x and y.",
    ]
    said = [note for note in notes if isinstance(note, str)]
    return Draft.of_records(place, list(nodes.records.values()), links, geographic=geographic, notes=said)
