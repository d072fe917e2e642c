"""From a map's points and lines to tables of nodes and links."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from netwright import validation as valid
from netwright.formats import tabulate
from netwright.formats.assembling.columns import IGNORE, KEEP, OWN_MARK, recognise
from netwright.formats.assembling.oddities import FLAG
from netwright.formats.graphs.node_link import scalars
from netwright.formats.maps.layers import JUNCTION, LOOSE_END, MADE_AS, USUAL_SNAP, Feature, Layer
from netwright.formats.maps.named_ends import NamedEnds, name_in, named_ends
from netwright.formats.maps.snapping import Stretch, stretches
from netwright.formats.parsing.draft import Draft, Source
from netwright.model import geometry
from netwright.model.candidates import free_ids, free_names
from netwright.quantities import counted, listed, number

SNAP_ON_A_PLANE = 1e-6
Record = dict[str, Any]


def _spot(point: np.ndarray, geographic: bool) -> Record:
    x, y = point.tolist()
    return {"@x": (x + 180) % 360 - 180 if geographic and abs(x) > 360 else x, "@y": y}


def _kept(values: Record, kind: str, taken: tuple[str, ...], spare: tuple[str | None, ...] = ()) -> Record:
    """The properties, with those that the geometry has overruled marked as the user's own."""
    return {
        key + OWN_MARK * (key not in spare and (recognise(kind, key) or ("",))[0] in taken): value
        for key, value in scalars(values).items()
    }


def _site_ids(points: list[Feature], key: str | None, chosen: list[str]) -> tuple[list[str], str | None]:
    """By the header that the lines or the user name, else one that has an id for every point, else by name."""
    headers = list(dict.fromkeys(header for point in points for header in point.values))
    named = sorted(
        (found[::-1], h) for h in headers if (found := recognise("nodes", h)) and found[0] in ("id", "label")
    )

    def texts(header: str | None) -> list[str]:
        return [name_in(point.values.get(header)) if header else "" for point in points]

    def merit(header: str) -> tuple[bool, ...]:
        ids = texts(header)
        counting = ids in ([str(row + first) for row in range(len(ids))] for first in (0, 1))
        is_name = (recognise("nodes", header) or ("",))[0] == "label"
        return is_name, len(set(ids) - {""}) < len(ids), counting

    key = (
        key
        or next((h for h in headers if h.casefold() in chosen), None)
        or min((h for _, h in named), key=merit, default=None)
    )
    ids, taken, seen = texts(key), set(texts(key)), set()
    numbers = free_ids(taken)
    for index, id in enumerate(ids):
        if not id or id in seen:
            ids[index] = next(free_names(f"{id} ", taken, 2) if id else numbers)
            taken.add(ids[index])
        seen.add(id)
    return ids, key


def _chained(parts: list[np.ndarray], start: np.ndarray) -> np.ndarray:
    """One cable's parts end to end, each the nearest to the last, whichever way it was drawn."""
    chain, left = [], list(parts)
    while left and len(parts) <= 200:
        tips = np.array([part[[0, -1]] for part in left]) - start
        tips[..., 0] = np.where(np.abs(np.abs(tips[..., 0]) - 360) < 1, 0, tips[..., 0])
        index, backwards = np.unravel_index(np.linalg.norm(tips, axis=2).argmin(), tips.shape[:2])
        chain.append(left.pop(index)[:: -1 if backwards else 1])
        start = chain[-1][-1]
    return np.concatenate(chain + left)


def _dissolved(pieces: list[Stretch], sites: int) -> list[Stretch]:
    """Two stretches of one feature that meet at nothing else are one link."""
    alive, around = dict(enumerate(pieces)), defaultdict(list)
    for index, piece in alive.items():
        around[piece.source].append(index)
        around[piece.target].append(index)
    trails = {index: [piece.points] for index, piece in alive.items()}
    for joint, indices in around.items():
        if (
            joint < sites
            or len(indices) != 2
            or indices[0] == indices[1]
            or alive[indices[0]].line != alive[indices[1]].line
        ):
            continue
        kept, gone = sorted(indices, key=lambda index: -len(trails[index]))
        onward, trail = alive.pop(gone), trails.pop(gone)
        far = onward.target if onward.source == joint else onward.source
        if (onward.source == joint) != (alive[kept].target == joint):
            trail = [points[::-1] for points in trail[::-1]]
        if alive[kept].target == joint:
            alive[kept] = alive[kept]._replace(target=far)
            trails[kept] += trail
        else:
            alive[kept] = alive[kept]._replace(source=far)
            trails[kept][:0] = trail
        around[far][around[far].index(gone)] = kept
    return [piece._replace(points=np.concatenate(trails[index])) for index, piece in alive.items()]


def _once_each(pieces: list[Stretch], notes: list[str]) -> list[Stretch]:
    """A line that retraces itself is one cable. Separate lines in one place may be two, so those are only noted."""
    kept, lines = [], defaultdict[tuple[Any, ...], list[int]](list)
    for piece in pieces:
        points = _without_repeats(piece.points.round(7))
        same = lines[frozenset(piece[1:3]), min(points.tobytes(), points[::-1].tobytes())]
        if piece.line not in same:
            kept.append(piece)
            same.append(piece.line)
    if retraced := len(pieces) - len(kept):
        notes.append(f"{counted(retraced, 'stretch', 'stretches')} that a line retraces counted once.")
    if doubled := sum(len(same) > 1 for same in lines.values()):
        places = counted(doubled, "stretch", "stretches")
        notes.append(
            f"{FLAG}separate lines coincide exactly on {places}; remove copies, or give them a risk group."
        )
    return kept


def _without_repeats(points: np.ndarray) -> np.ndarray:
    return points[np.append(True, (points[1:] != points[:-1]).any(axis=1))]


def _own_draft(layer: Layer, place: str) -> Draft:
    """One of our own exports needs no guessing."""
    own = layer.own or {}
    geographic = own.get("geographic") is True
    nodes = [
        scalars(values) | (_spot(parts[0][0], geographic) if parts else {}) for parts, values in layer.points
    ]
    links = [
        scalars(values) | {"@route": parts[0] if parts else values.get("route")}
        for parts, values in layer.lines
    ]
    draft = Draft.of_records(
        place,
        nodes,
        links,
        directed=own.get("directed") is True,
        geographic=geographic,
        name=str(own.get("name") or ""),
    )
    tabulate.take_attributes(draft, own, place)
    draft.facts = draft.facts or {"rules": {}}
    return draft


class _Builder:
    def __init__(self, layer: Layer, source: Source) -> None:
        self.layer, self.source, self.notes = layer, source, list(layer.notes)
        self.geographic = all((np.abs(part) <= (360, 90)).all() for part in layer.parts)
        usual = USUAL_SNAP if self.geographic else SNAP_ON_A_PLANE
        self.snap = usual if source.snap is None else valid.amount(source.snap, "The snapping distance")
        self.reach = self.snap / 1000 if self.geographic else self.snap
        self.named: NamedEnds | None = named_ends(layer, source.chosen, self.reach, self.geographic)
        told = [
            header.casefold().removeprefix("nodes.")
            for header, field in source.chosen.items()
            if field == "id"
        ]
        self.ids, key = _site_ids(layer.points, self.named.key if self.named else None, told)
        self.spots = [point.parts[0][0] for point in layer.points]
        self.nodes: list[Record] = []
        for id, (_, values), spot in zip(self.ids, layer.points, self.spots):
            kept = _kept(values, "nodes", ("id", "x", "y", "longitude", "latitude"), (key,))
            self.nodes.append(kept | ({key: id} if key else {"@id": id}) | _spot(spot, self.geographic))
        self.key = key

    def _is_told(self, header: str) -> bool:
        told = {
            key.strip().casefold().removeprefix("links."): field for key, field in self.source.chosen.items()
        }
        return told.get(header.casefold()) in (IGNORE, KEEP)

    def _add_node(self, id: str, spot: np.ndarray, values: Record) -> None:
        self.ids.append(id)
        self.spots.append(spot)
        self.nodes.append(values | {self.key or "@id": id} | _spot(spot, self.geographic))

    def _named_stretches(self) -> list[Stretch]:
        if (named := self.named) is None:
            return []
        index, pieces = {id: joint for joint, id in enumerate(self.ids)}, []
        for line, (parts, values) in enumerate(self.layer.lines):
            ends = values.get(named.source), values.get(named.target)
            if line not in named.astray and all(names := [name_in(end) for end in ends]):
                for name, end in zip(names, ends):
                    if index.setdefault(name, len(self.ids)) == len(self.ids):
                        self._add_node(
                            name,
                            named.spots[name],
                            _kept(end if isinstance(end, dict) else {}, "nodes", ("x", "y"), ()),
                        )
                pieces.append(
                    Stretch(line, index[names[0]], index[names[1]], _chained(parts, named.spots[names[0]]))
                )
        self.notes.append(f"The links' ends were taken from '{named.source}' and '{named.target}'.")
        if named.astray:
            which = [
                " – ".join(name_in(self.layer.lines[line].values[end]) for end in named[:2])
                for line in named.astray
            ]
            self.notes.append(
                f"{FLAG}these lines do not end at the places that they name, so they were joined where they lie: "
                f"{listed(which, 4)}."
            )
        return pieces

    def _snapped_stretches(self, done: set[int]) -> list[Stretch]:
        traces = [
            (line, part)
            for line, feature in enumerate(self.layer.lines)
            if line not in done
            for part in feature.parts
        ]
        sites = len(self.ids)
        cut, spots = stretches(
            np.array(self.spots).reshape(-1, 2), [part for _, part in traces], self.reach, self.geographic
        )
        pieces = _dissolved([piece._replace(line=traces[piece.line][0]) for piece in cut], sites)
        degrees = Counter(joint for piece in pieces for joint in piece[1:3] if joint >= sites)
        names, joints = free_names("J" if sites else "", set(self.ids)), {}
        for joint in sorted(degrees):
            joints[joint] = len(self.ids)
            self._add_node(
                next(names), spots[joint], {MADE_AS: LOOSE_END if degrees[joint] == 1 else JUNCTION}
            )
        if traces:
            loose, unit = list(degrees.values()).count(1), " m" * self.geographic
            self.notes.append(f"Lines and sites within {number(self.snap)}{unit} were joined.")
            self.notes += [
                f"Made nodes for {counted(len(degrees) - loose, 'junction')} and {counted(loose, 'loose end')}."
            ] * bool(degrees)
        return [
            piece._replace(
                source=joints.get(piece.source, piece.source), target=joints.get(piece.target, piece.target)
            )
            for piece in pieces
        ]

    def _links(self, pieces: list[Stretch]) -> list[Record]:
        lines, links = self.layer.lines, []
        traces = [
            _without_repeats(np.concatenate([[self.spots[p.source]], p.points, [self.spots[p.target]]]))
            for p in pieces
        ]
        every, bounds = np.concatenate([np.zeros((1, 2)), *traces]), np.cumsum([1, *map(len, traces)])
        gone = np.append(0, np.cumsum(geometry.distances(every[:-1], every[1:], self.geographic)))
        lengths = (gone[bounds[1:] - 1] - gone[bounds[:-1]]).tolist()
        measured, seen = defaultdict[int, float](float), Counter[int]()
        counts = Counter(piece.line for piece in pieces)
        for piece, length in zip(pieces, lengths):
            measured[piece.line] += length
        ends = (self.named.source, self.named.target) if self.named else ("@source", "@target")
        fields = {
            key: (recognise("links", key) or ("",))[0]
            for key in {key for line in lines for key in line.values}
        }
        marked = {
            key: key + OWN_MARK
            for key, field in fields.items()
            if field in ("source", "target", "route") and key not in ends and not self._is_told(key)
        }
        for piece, trace, length in zip(pieces, traces, lengths):
            link = {marked.get(key, key): value for key, value in scalars(lines[piece.line].values).items()}
            seen[piece.line] += 1
            if counts[piece.line] > 1:
                link |= {
                    key: f"{name_in(link[key])}.{seen[piece.line]}"
                    for key in link
                    if fields.get(key) == "id" and name_in(link[key])
                }
                link["@share"] = length / (measured[piece.line] or 1.0)
            links.append(
                link | {ends[0]: self.ids[piece.source], ends[1]: self.ids[piece.target], "@route": trace}
            )
        if split := sum(count > 1 for count in counts.values()):
            self.notes.append(
                f"{counted(split, 'line')} became several links, which share any stated cost and risk by length."
            )
        return links

    def draft(self) -> Draft:
        pieces = self._named_stretches()
        pieces += self._snapped_stretches({piece.line for piece in pieces})
        links = self._links(_once_each(sorted(pieces, key=lambda piece: piece.line), self.notes))
        self.notes += ["The coordinates are not degrees, and were read as plain x and y."] * (
            not self.geographic
        )
        draft = Draft.of_records(
            self.source.name, self.nodes, links, geographic=self.geographic, notes=self.notes
        )
        if draft.nodes is not None and self.key:
            draft.nodes.fixed[self.key] = "id"
        if draft.links is not None and self.named:
            draft.links.fixed |= {self.named.source: "source", self.named.target: "target"}
        for table in draft.tables:
            table.untyped_text = self.layer.untyped_text
        draft.snapped = True
        draft.how_to_join = (
            f"a line with named ends meets nothing on its way. To join lines where they lie, "
            f'pass --column "{self.named.source}=keep".'
            if self.named
            else "joining within a greater distance may connect them (--snap)."
        )
        return draft


def _distinct(points: list[Feature], notes: list[str]) -> list[Feature]:
    """A stop that several layers repeat is one site. Other sites in one place are only noted."""
    kept: dict[tuple[bytes, str], Feature] = {}
    for row, point in enumerate(points):
        names = [
            name_in(v)
            for k, v in point.values.items()
            if (recognise("nodes", k) or ("",))[0] in ("id", "label")
        ]
        kept.setdefault((point.parts[0].tobytes(), "\n".join(names) if any(names) else f"#{row}"), point)
    if repeats := len(points) - len(kept):
        notes.append(f"Left out {counted(repeats, 'point')} with the name and place of an earlier one.")
    if shared := len(kept) - len({spot for spot, _ in kept}):
        notes.append(
            f"{counted(shared, 'site')} lay exactly on another. A line that names no ends joins only the first there."
        )
    return list(kept.values())


def draft_of(layer: Layer, source: Source) -> Draft:
    needed = ((layer.lines, "source"), (layer.lines, "target"), (layer.points, "id"))
    if layer.own and all(name_in(item.values.get(key)) for items, key in needed for item in items):
        return _own_draft(layer, source.name)
    layer.points, layer.lines = (
        [feature for feature in features if feature.parts] for features in (layer.points, layer.lines)
    )
    layer.points = _distinct(layer.points, layer.notes)
    draft = _Builder(layer, source).draft()
    if layer.own:  # one of our exports, added to in a GIS
        tabulate.take_attributes(draft, layer.own, source.name)
        draft.directed = layer.own.get("directed") is True
    return draft
