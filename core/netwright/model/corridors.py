"""Links that run side by side, and so may share a duct, a bridge or a trench.

Distances are in km on a map, else in the coordinates' unit. Each link is sampled along its length; a sample lies
beside another link if it is within the width of it, and clear of any site where the two meet.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netwright import validation as valid
from netwright.errors import InputError
from netwright.model import geometry
from netwright.model.network import Network
from netwright.model.surface import links_in_disc

CLEARANCE = 3.0  # widths from a shared site; links that part at over 20 degrees are a width apart by then
SAMPLES_PER_LENGTH, MOST_SAMPLES = 20, 2000


class Corridor(NamedTuple):
    """Links that all share one stretch. `joins` names the risk group that holds the built ones already, if any."""

    links: tuple[str, ...]
    length: float
    joins: str = ""


class _Survey:
    def __init__(self, network: Network, width: float, length: float) -> None:
        if not min(
            valid.amount(width, "The corridor's width"), valid.amount(length, "The corridor's length")
        ):
            raise InputError("A corridor needs a positive width and length.")
        self.network, self.width, self.length = network, width, length
        spots, owners = geometry.traces(network)
        points = geometry.in_space(spots, network.geographic)
        self.traces = np.split(points, np.flatnonzero(np.diff(owners)) + 1) if len(owners) else []
        self.placed = [index for index, trace in enumerate(self.traces) if not np.isnan(trace).any()]
        boxes = np.array([(trace.min(axis=0), trace.max(axis=0)) for trace in self.traces]).reshape(
            -1, 2, points.shape[1]
        )
        spans = np.linalg.norm(boxes[:, 1] - boxes[:, 0], axis=1, keepdims=True)
        margin = width + network.geographic * spans**2 / (
            4 * geometry.EARTH_RADIUS_KM
        )  # arcs bulge past chords
        self._low, self._high = boxes[:, 0] - margin, boxes[:, 1] + margin

    def _flattened(self, points: np.ndarray, middle: np.ndarray) -> np.ndarray:
        """The gnomonic projection round `middle`, in which great circles are straight."""
        if not self.network.geographic:
            return points
        up, *axes = np.linalg.svd(middle[None])[2]
        return (
            geometry.EARTH_RADIUS_KM
            * points
            @ np.transpose(axes)
            / np.maximum(points @ (up * np.sign(up @ middle)), 1.0)[:, None]
        )

    def beside(self, index: int) -> tuple[dict[str, np.ndarray], float]:
        """Which of a link's samples lie beside each link that it follows far enough; and the length of a sample."""
        import shapely

        network, middle = self.network, self.traces[index][[0, -1]].mean(axis=0)
        trace = self._flattened(self.traces[index], middle)
        line, found = shapely.LineString(trace), {}
        count = int(min(MOST_SAMPLES, 1 + SAMPLES_PER_LENGTH * line.length / self.length))
        samples, step = None, line.length / count
        near = ((self._low <= self._high[index]) & (self._high >= self._low[index])).all(axis=1)
        for other in np.flatnonzero(
            near & (np.arange(len(near)) != index) & (line.length > self.length)
        ).tolist():
            rival = shapely.LineString(self._flattened(self.traces[other], middle))
            shapely.prepare(rival)
            if not shapely.dwithin(rival, line, self.width):
                continue
            if samples is None:
                samples = shapely.line_interpolate_point(line, (np.arange(count) + 0.5) * step)
            close = shapely.dwithin(rival, samples, self.width)
            for node, tip in zip(network.ends[index], trace[[0, -1]]):
                if node in network.ends[other]:
                    close &= (
                        np.linalg.norm(shapely.get_coordinates(samples) - tip, axis=1)
                        > CLEARANCE * self.width
                    )
            if close.sum() * step > self.length:
                found[network.links[other].id] = close
        return found, step


def corridors(network: Network, width: float, length: float) -> list[Corridor]:
    """The sets of links that run within `width` of one of them for over `length`, and share no risk group yet."""
    survey, found = _Survey(network, width, length), dict[frozenset[str], float]()
    if network.links and not survey.placed:
        raise InputError(
            "Corridors are found from the links' positions, and there are none; give the nodes coordinates."
        )
    built = network.present.link_index
    for index in survey.placed:
        beside, step = survey.beside(index)
        longest_first = sorted(beside, key=lambda id: -beside[id].sum())
        for first in longest_first:
            members, shared = {network.links[index].id, first}, beside[first]
            for other in longest_first:
                if (shared & beside[other]).sum() * step > length:
                    members, shared = members | {other}, shared & beside[other]
            if not built.keys().isdisjoint(members):
                found[frozenset(members)] = max(
                    found.get(frozenset(members), 0.0), float(shared.sum() * step)
                )
    groups = {name: set(ids) for name, ids in network.group_links.items()}
    kept, proposals = [set(ids) for ids in groups.values()], []
    for links in sorted(found, key=lambda links: (-len(links), -found[links], sorted(links))):
        if not any(links <= known for known in kept):
            kept.append(set(links))
            old = links & built.keys()
            joins = next((name for name, ids in groups.items() if old == ids & built.keys()), "")
            proposals.append(
                Corridor(tuple(sorted(links, key=network.link_index.__getitem__)), found[links], joins)
            )
    return sorted(proposals, key=lambda corridor: -corridor.length)


def _following_corridors(network: Network, ids: Iterable[str]) -> Network:
    """These links join each risk group whose built links they follow along the stretch that those share."""
    width, length = network.rules.corridor_width, network.rules.corridor_length
    if not (width and length and network.group_links):
        return network
    survey, links, new = _Survey(network, width, length), list(network.links), set(ids)
    members = {
        name: [id for id in every if id in network.present.link_index and id not in new]
        for name, every in network.group_links.items()
        if name not in network.group_discs
    }
    for index in (index for index in survey.placed if links[index].id in new):
        beside, step = survey.beside(index)
        for name, old in members.items():
            followed = np.sum([beside[id] for id in old if id in beside], axis=0)
            if old and (followed >= min(2, len(old))).sum() * step > length:
                links[index] = replace(links[index], risk_groups=(*links[index].risk_groups, name))
    return replace(network, links=tuple(links))


def in_their_groups(network: Network, ids: Collection[str]) -> Network:
    """These new links join the risk groups of the corridors that they follow, and of the disasters that they touch."""
    network = _following_corridors(network, ids)
    for name, (*centre, radius) in network.group_discs.items():
        struck = set(links_in_disc(network, centre, radius)).intersection(ids) - set(
            network.group_links[name]
        )
        links = (
            replace(e, risk_groups=(*e.risk_groups, name)) if e.id in struck else e for e in network.links
        )
        network = replace(network, links=tuple(links))
    return network
