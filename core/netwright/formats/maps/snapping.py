"""Where lines meet sites and one another, as a planner would see it.

Ends that coincide are joined first. Only what is then still loose reaches out, so a short link never collapses: to
a site or another end if there is one within reach, else to the side of a line, which is split there. Lines that
merely cross stay apart.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from netwright.model import geometry

NEIGHBOURS = 12
CLOSE = 0.2  # of the reach: how near something that is joined already must be, to join more
COINCIDENT = 1e-5  # km on a map; a share of the reach on a plane
KM_PER_DEGREE = np.pi * geometry.EARTH_RADIUS_KM / 180


class Stretch(NamedTuple):
    line: int
    source: int
    target: int
    points: np.ndarray


class _Joints:
    """Sites, then line ends, in sets. A set's leader is its lowest member, so it is the site if there is one."""

    def __init__(self, sites: np.ndarray, lines: list[np.ndarray], geographic: bool) -> None:
        self.sites, self.geographic = len(sites), geographic
        self.spots = np.concatenate([sites, np.array([line[[0, -1]] for line in lines]).reshape(-1, 2)])
        self.space = geometry.in_space(self.spots, geographic)
        self._leader = list(range(len(self.spots)))
        self.lines: list[set[int]] = [set() for _ in sites] + [{end // 2} for end in range(2 * len(lines))]
        self.sizes = [1] * len(self.spots)

    def find(self, member: int) -> int:
        while self._leader[member] != member:
            self._leader[member] = self._leader[self._leader[member]]
            member = self._leader[member]
        return member

    def join(self, one: int, other: int) -> None:
        first, second = sorted((self.find(one), self.find(other)))
        if first != second:
            small, large = sorted((self.lines[first], self.lines[second]), key=len)
            large |= small
            self._leader[second], self.lines[first], self.sizes[first] = (
                first,
                large,
                self.sizes[first] + self.sizes[second],
            )

    def leaders(self) -> np.ndarray:
        return np.array([member for member, leader in enumerate(self._leader) if member == leader], np.int64)

    def near(self, members: np.ndarray, reach: float) -> list[tuple[float, int, int]]:
        """Pairs within reach, nearest first."""
        space = self.space[members]
        gaps, others = KDTree(space).query(
            space, k=NEIGHBOURS, distance_upper_bound=reach * (1 + 1e-9) + 1e-300
        )
        rows, ranks = np.nonzero(np.isfinite(gaps) & (others != np.arange(len(members))[:, None]))
        return sorted(
            zip(gaps[rows, ranks].tolist(), members[rows].tolist(), members[others[rows, ranks]].tolist())
        )

    def join_ends(self, reach: float, lengths: np.ndarray) -> None:
        _, first, place = np.unique(self.spots, axis=0, return_index=True, return_inverse=True)
        for end in range(self.sites, len(self.spots)):
            self.join(end, int(first[place.ravel()[end]]))
        exact = COINCIDENT if self.geographic else COINCIDENT * reach
        pairs = self.near(self.leaders(), max(reach, exact))
        for gap, one, other in sorted(
            pairs, key=lambda pair: (pair[0] > exact, min(pair[1:]) >= self.sites, pair[0])
        ):
            one, other = self.find(one), self.find(other)
            both = self.lines[one] & self.lines[other]
            if (
                one == other
                or max(one, other) < self.sites
                or any(lengths[line] <= 4 * gap + reach for line in both if gap > exact)
            ):
                continue
            neighbours = (
                any(lengths[line] <= 2 * reach for line in self.lines[one] | self.lines[other])
                and gap > CLOSE * reach
            )
            loose = min(self.sizes[one], self.sizes[other]) == 1
            if gap <= CLOSE * reach or (loose and not (neighbours and self._share_a_neighbour(one, other))):
                self.join(one, other)

    def _share_a_neighbour(self, one: int, other: int) -> bool:
        """As the two ends of a short bent path do, which are near without meeting."""
        around = [
            {self.find(self.sites + 2 * line + side) for line in self.lines[j] for side in (0, 1)}
            for j in (one, other)
        ]
        return bool(around[0] & around[1])


def _segments_near(
    spots: np.ndarray, starts: np.ndarray, ends: np.ndarray, reach: float, geographic: bool
) -> tuple[np.ndarray, ...]:
    """For each spot and segment within reach: their indices, the distance, and how far along the foot lies."""
    scale = np.ones_like(spots)
    owners = np.arange(len(spots))
    if geographic:
        scale = KM_PER_DEGREE * np.column_stack(
            [np.maximum(np.cos(np.radians(spots[:, 1])), 1e-3), scale[:, 1]]
        )
        turns = [
            turn
            for turn in (-360, 0, 360)
            if not turn or (np.abs(starts[:, 0]) > 179).any() or (np.abs(ends[:, 0]) > 179).any()
        ]
        spots = np.concatenate([spots + np.array([turn, 0]) for turn in turns])
        scale, owners = np.tile(scale, (len(turns), 1)), np.tile(owners, len(turns))
    boxes = shapely.STRtree(shapely.box(*(spots - reach / scale).T, *(spots + reach / scale).T))
    found = [np.zeros((2, 0), np.int64)]
    for first in range(0, len(starts), 100_000):  # a few at a time, to hold memory down
        chunk = shapely.linestrings(
            np.stack([starts[first : first + 100_000], ends[first : first + 100_000]], axis=1)
        )
        found.append(boxes.query(chunk, predicate="intersects") + np.array([[first], [0]]))
    segment, spot = np.concatenate(found, axis=1)
    offset, step = (spots[spot] - starts[segment]) * scale[spot], (ends - starts)[segment] * scale[spot]
    along = np.clip((offset * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-300), 0, 1)
    gaps = np.linalg.norm(offset - along[:, None] * step, axis=1)
    order = np.argsort(gaps, kind="stable")[: np.count_nonzero(gaps <= reach)]
    return owners[spot[order]], segment[order], gaps[order], along[order]


def stretches(
    sites: np.ndarray, lines: list[np.ndarray], reach: float, geographic: bool
) -> tuple[list[Stretch], np.ndarray]:
    """The lines cut at their joints, and where each joint lies. The first joints are the sites."""
    if geographic:
        lines = [
            np.column_stack([np.unwrap(p[:, 0], period=360), p[:, 1]]) if np.ptp(p[:, 0]) > 180 else p
            for p in lines
        ]
    joints = _Joints(sites, lines, geographic)
    if not lines:
        return [], joints.spots
    every, owners = np.concatenate(lines), np.repeat(np.arange(len(lines)), list(map(len, lines)))
    inner = np.flatnonzero(owners[1:] == owners[:-1])
    steps = np.where(owners[1:] == owners[:-1], geometry.distances(every[:-1], every[1:], geographic), 0.0)
    gone, firsts = np.append(0, np.cumsum(steps)), np.searchsorted(owners, np.arange(len(lines) + 1))
    lengths = gone[firsts[1:] - 1] - gone[firsts[:-1]]
    joints.join_ends(reach, lengths)
    leaders = joints.leaders()
    cuts: dict[int, dict[int, tuple[int, float]]] = defaultdict(dict)
    nearest: dict[int, float] = {}
    found = _segments_near(
        joints.spots[leaders], every[inner], every[inner + 1], max(reach, 1e-9), geographic
    )
    for joint, vertex, gap, along in zip(
        leaders[found[0]].tolist(), inner[found[1]].tolist(), *map(np.ndarray.tolist, found[2:])
    ):
        line = int(owners[vertex])
        if line in joints.lines[joint] or joint in cuts[line]:
            continue
        from_start = gone[vertex] + along * steps[vertex] - gone[firsts[line]]
        from_an_end = min(from_start, lengths[line] - from_start)
        loose = joints.sizes[joint] == 1
        if from_an_end <= (gap if loose else max(gap, CLOSE * reach)) or from_an_end < 1e-9:
            continue
        if loose and joint >= joints.sites:
            own = next(iter(joints.lines[joint]))
            far = joints.find(joints.sites + ((joint - joints.sites) ^ 1))
            if joint in nearest or (
                lengths[own] <= 2 * reach
                and (line in joints.lines[far] or far in cuts[line] or 2 * gap > lengths[own])
            ):
                continue
        if gap <= 3 * nearest.setdefault(joint, gap if loose else 0.0) + CLOSE * reach:
            cuts[line][joint] = vertex - int(firsts[line]), along
    pieces = []
    for line, points in enumerate(lines):
        source, begun, start = joints.find(joints.sites + 2 * line), 0, points[:1]
        for joint, (vertex, along) in sorted(cuts.get(line, {}).items(), key=lambda cut: cut[1]):
            foot = points[vertex : vertex + 1] + along * (points[vertex + 1] - points[vertex])
            pieces.append(
                Stretch(line, source, joint, np.concatenate([start, points[begun + 1 : vertex + 1], foot]))
            )
            source, begun, start = joint, vertex, foot
        pieces.append(
            Stretch(
                line,
                source,
                joints.find(joints.sites + 2 * line + 1),
                np.concatenate([start, points[begun + 1 :]]),
            )
        )
    return pieces, joints.spots
