"""Lines whose properties name their ends. A name counts only if the lines that bear it really meet."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from netwright.formats.assembling.cells import as_text
from netwright.formats.assembling.end_names import end_pairs
from netwright.formats.maps.layers import Feature, Layer
from netwright.model import geometry

AGREEING = 0.9  # of the named lines
LEEWAY = 0.3  # of a line's own span: how far its end may lie from the node that it names


class NamedEnds(NamedTuple):
    """The two headers, the points' header that they refer to, and where each name lies."""

    source: str
    target: str
    key: str | None
    spots: dict[str, np.ndarray]
    astray: list[int]  # the few lines that end elsewhere


def name_in(value: Any) -> str:
    """The Open Fibre Data Standard puts the whole node in the line."""
    return as_text(value.get("id", value.get("name")) if isinstance(value, dict) else value).strip()


def _ends(line: Feature) -> np.ndarray:
    """The two that lie furthest apart, among the ends of its parts."""
    tips = np.array([part[index] for part in line.parts[:100] for index in (0, -1)])
    if len(tips) == 2:
        return tips
    return tips[
        sorted(np.unravel_index(np.linalg.norm(tips[:, None] - tips, axis=2).argmax(), (len(tips),) * 2))
    ]


def _voted(names: list[tuple[str, str]], ends: np.ndarray) -> dict[str, np.ndarray]:
    """For each name, the spot that most of its lines end at, whichever way they were drawn."""
    votes: dict[str, Counter[Any]] = defaultdict(Counter)
    for pair, spots in zip(names, ends.tolist()):
        for side, name in enumerate(pair):
            votes[name].update({tuple(spots[side]): 11})
            votes[name].update({tuple(spots[1 - side]): 10})
    best = {name: count.most_common(1)[0] for name, count in votes.items()}
    for pair, spots in zip(names, ends.tolist()):
        for side, name in enumerate(pair):
            if (
                best[name][0] == best[pair[1 - side]][0]
                and votes[name].total() < votes[pair[1 - side]].total()
            ):
                best[name] = (
                    next((spot for spot in map(tuple, spots) if spot != best[name][0]), best[name][0]),
                    0,
                )
    return {name: np.array(spot) for name, (spot, _) in best.items()}


def _agreeing(
    names: list[tuple[str, str]],
    ends: np.ndarray,
    spots: Mapping[str, np.ndarray],
    reach: float,
    geographic: bool,
) -> np.ndarray:
    named = np.array([[spots[name] for name in pair] for pair in names])

    def apart(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        return geometry.distances(one, other, geographic)

    forward, backward = (
        np.maximum(apart(ends[:, 0], named[:, i]), apart(ends[:, 1], named[:, 1 - i])) for i in (0, 1)
    )
    distinct = np.array([source != target for source, target in names])
    return distinct & (
        np.minimum(forward, backward) <= np.maximum(reach, LEEWAY * apart(ends[:, 0], ends[:, 1]))
    )


def named_ends(layer: Layer, chosen: Mapping[str, str], reach: float, geographic: bool) -> NamedEnds | None:
    """`reach` is in the unit of `geometry.distances`. Columns that the user chose are taken on trust."""
    headers = list(dict.fromkeys(key for line in layer.lines for key in line.values))
    keys: list[Any] = list(dict.fromkeys(key for point in layer.points for key in point.values))[:60]
    said = {header.strip().casefold(): field for header, field in chosen.items()}

    def told(field: str, kind: str, among: list[str]) -> list[str]:
        return [h for h in among if said.get(f"{kind}.{h}".casefold(), said.get(h.casefold())) == field]

    trusted = list(zip(told("source", "links", headers), told("target", "links", headers)))
    free = [h for h in headers if h.casefold() not in said and f"links.{h}".casefold() not in said]
    best, most = None, -1.0 if trusted else AGREEING - 1e-9
    for source, target in trusted[:1] or [
        (free[pair.source], free[pair.target]) for pair in end_pairs(free)[:6]
    ]:
        numbers = [
            number
            for number, line in enumerate(layer.lines)
            if name_in(line.values.get(source)) and name_in(line.values.get(target))
        ]
        lines = [layer.lines[number] for number in numbers]
        if not lines:
            continue
        names = [(name_in(line.values[source]), name_in(line.values[target])) for line in lines]
        ends = np.array([_ends(line) for line in lines])
        voted = _voted(names, ends)
        if (
            not trusted
            and len({tuple(spot) for spot in voted.values()}) < AGREEING * len(voted)
            and not layer.points
        ):
            continue  # many names in one place are ports or slots, not nodes
        candidates: list[Any] = told("id", "nodes", keys) or [*keys, None]
        for key in candidates:
            placed = (
                {name_in(point.values.get(key)): point.parts[0][0] for point in layer.points} if key else {}
            )
            found = len(voted.keys() & placed.keys()) / len(voted)
            if (key and not found) or (layer.points and not trusted and found < 0.5):
                continue
            agreeing = _agreeing(names, ends, voted | placed, reach, geographic)
            score = float(agreeing.mean())
            if (score >= AGREEING or trusted) and score + found > most:
                sites = {tuple(spot) for spot in placed.values()}
                misspelt = {name for name in voted.keys() - placed.keys() if tuple(voted[name]) in sites}
                astray = [
                    number
                    for number, pair, agrees in zip(numbers, names, agreeing)
                    if not trusted and not (agrees and misspelt.isdisjoint(pair))
                ]
                best, most = NamedEnds(source, target, key, voted | placed, astray), score + found
    return best
