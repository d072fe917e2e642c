"""The worst centre, by branch-and-bound on boxes.

Taking down more links never loses less. So no centre in a box does worse than all the links that some disc in the box
could touch, and the box with the highest such bound is split first. A link's buffer holds the centres that touch
it; the centres that touch a given set of links form a region with a corner where two rims meet, unless it is one
whole buffer. Once few rims cross a box, those corners are tried and the box is done.
"""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netwright.problems.disaster.instance import Instance, Links
from netwright.solving.run import Run

FEW_RIMS = 6
SMALLEST_BOX = 1e-3  # of the radius; rims that still crowd such a box coincide, or nearly
MOST_AT_ONCE = 24  # segments whose corners are all tried together
CENTRING_STEPS = 40
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
_COMPASS = np.array(list(itertools.product((0, -1, 1), repeat=2)))


@dataclass
class Box:
    """Every disc in it touches the `sure` links; `open` are the segments of others that some might."""

    shape: np.ndarray
    middle: np.ndarray
    extent: float
    sure: Links
    open: np.ndarray
    at_middle: Links
    at_most: Links
    parts: "list[Box] | None" = None
    tried: dict[Links, np.ndarray] | None = None


class Search:
    """Keeps its boxes, so that searching again under other weights is quick."""

    def __init__(self, instance: Instance, run: Run) -> None:
        self.instance, self.surface, self.run = instance, instance.surface, run
        [self._root] = self._boxes(self.surface.whole()[None], frozenset(), instance.segments)

    def _boxes(self, shapes: np.ndarray, sure: Links, segments: np.ndarray) -> Iterator[Box]:
        instance, middles = self.instance, self.surface.points(shapes[:, :2])
        rows = zip(
            shapes, middles, self.surface.extents(shapes).tolist(), self.surface.distances(middles, segments)
        )
        for shape, middle, extent, gaps in rows:
            near = gaps <= instance.reach + extent
            if newly := instance.links_of(segments[gaps <= self.surface.radius - extent]):
                near &= ~np.isin(self.surface.links[segments], list(newly))
            at_middle, at_most = (
                instance.links_of(segments[mask]) for mask in (gaps <= instance.reach, near)
            )
            known = sure | newly
            yield Box(shape, middle, extent, known, segments[near], known | at_middle, known | at_most)

    def _parts(self, box: Box) -> list[Box]:
        if box.parts is None:
            half = box.shape[2:] / 2
            shapes = np.column_stack([box.shape[:2] + _QUARTERS * half, np.tile(half, (4, 1))])
            box.parts = list(self._boxes(shapes, box.sure, box.open))
        return box.parts

    def _corners(self, box: Box) -> dict[Links, np.ndarray]:
        """A point for each set of links that some corner touches."""
        if box.tried is None:
            surface, tried = self.surface, {}
            chunks = np.array_split(box.open, -(-2 * len(box.open) // MOST_AT_ONCE))
            for pair in itertools.combinations(chunks, min(2, len(chunks))):
                self.run.checkpoint()
                segments = np.concatenate(pair)
                points = np.concatenate([surface.corners(box.middle, segments), surface.starts[segments]])
                inside = np.linalg.norm(points - box.middle, axis=1) <= box.extent * (1 + 1e-6)
                points = points[inside | (np.arange(len(points)) >= len(points) - len(segments))]
                hits = surface.distances(points, box.open) <= self.instance.reach
                for row in np.unique(np.packbits(hits, axis=1), axis=0, return_index=True)[1]:
                    tried[self.instance.touched(points[row])] = points[row]
            box.tried = tried
        return box.tried

    def steps(self) -> Iterator[tuple[np.ndarray, float, float]]:
        """The worst point so far, its loss, and a loss that none exceeds; in the last step those two are equal."""
        loss, order = self.instance.loss, itertools.count()
        best = self.surface.starts[0]
        most, waiting = loss(self.instance.touched(best)), [(-np.inf, 0.0, 0, self._root)]
        while waiting and -waiting[0][0] > most:
            yield best, most, -waiting[0][0]
            self.run.checkpoint()
            box = heapq.heappop(waiting)[-1]
            if len(box.open) <= FEW_RIMS or box.extent < SMALLEST_BOX * self.surface.radius:
                tried = self._corners(box)
            else:
                tried = {part.at_middle: part.middle for part in self._parts(box)}
                for part in self._parts(box):
                    if len(part.open) and (bound := loss(part.at_most)) > most:
                        heapq.heappush(waiting, (-bound, part.extent, next(order), part))
            for links, point in tried.items():
                if loss(links) > most:
                    best, most = point, loss(links)
        yield best, most, most


def centred(instance: Instance, point: np.ndarray) -> np.ndarray:
    """The search's centres barely touch their links. This moves to where the disc plainly does, if there is room."""
    surface, links = instance.surface, instance.touched(point)
    segments = np.flatnonzero(np.isin(surface.links, list(links)))
    firsts = np.unique(surface.links[segments], return_index=True)[1]
    spot, step = (
        np.array(surface.spot(point)),
        np.degrees(surface.radius) if surface.globe else surface.radius,
    )
    for _ in range(CENTRING_STEPS if links else 0):
        spots = spot + step * _COMPASS
        furthest = np.minimum.reduceat(
            surface.distances(surface.points(spots), segments), firsts, axis=1
        ).max(axis=1)
        spot, step = spots[furthest.argmin()], step / (1 if furthest.argmin() else 2)
    moved = surface.points(spot[None])[0]
    return moved if instance.loss(instance.touched(moved)) == instance.loss(links) else point
