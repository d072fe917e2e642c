"""The checker for disasters: it measures every link again, by bearings on the globe, and counts who is cut off."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from netwright import quantities as say
from netwright.errors import require
from netwright.model.geometry import EARTH_RADIUS_KM
from netwright.problems.disaster.problem import Disaster
from netwright.solving.result import Result

LEEWAY = 1e-5  # of the radius, either side of the rim
Spot = tuple[float, float]


def _course(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The angle and the bearing from each start to its end."""
    (east, north), (to_east, to_north) = np.radians(starts).T, np.radians(ends).T
    bulge = 2 * np.cos(to_north) * np.sin((to_east - east) / 2) ** 2
    right, ahead = np.cos(to_north) * np.sin(to_east - east), np.sin(to_north - north) + np.sin(north) * bulge
    return np.arctan2(np.hypot(right, ahead), np.cos(to_north - north) - np.cos(north) * bulge), np.arctan2(
        right, ahead
    )


def gaps(starts: np.ndarray, ends: np.ndarray, centre: Spot, geographic: bool) -> np.ndarray:
    """From the centre to each segment."""
    here = np.array([centre])
    if not geographic:
        step, offset = (ends - starts) @ (1, 1j), (here - starts) @ (1, 1j)
        along = np.clip((offset / np.where(step == 0, np.inf, step)).real, 0, 1)
        return np.abs(offset - along * step)
    (length, heading), (away, bearing) = _course(starts, ends), _course(starts, here)
    along = np.arctan2(np.sin(away) * np.cos(bearing - heading), np.cos(away))
    aside = np.abs(np.arcsin(np.sin(away) * np.sin(bearing - heading)))
    to_tip = np.minimum(away, _course(ends, here)[0])
    return EARTH_RADIUS_KM * np.where((along > 0) & (along < length), aside, to_tip)


def _segments(problem: Disaster) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Starts, ends, and the index of each one's link."""
    network, unplaced = problem.built, set(problem.unplaced)
    spots = {node.id: (node.x, node.y) for node in network.nodes}
    rows = np.array(
        [
            (*start, *end, index)
            for index, link in enumerate(network.links)
            if link.id not in unplaced
            for start, end in itertools.pairwise([spots[link.source], *link.route, spots[link.target]])
        ]
    )
    return rows[:, :2], rows[:, 2:4], rows[:, 4].astype(int)


def cut_off(problem: Disaster, down: Sequence[str]) -> list[str]:
    network, gone = problem.built, set(down)
    graph = nx.empty_graph(network.node_index, nx.DiGraph if network.directed else nx.Graph)
    graph.add_edges_from((link.source, link.target) for link in network.links if link.id not in gone)
    weights = {id: network.node(id).weight for id in problem.sites}
    if problem.sources:
        served = set(itertools.chain.from_iterable(nx.bfs_layers(graph, list(problem.sources))))
    else:
        served = max(
            nx.connected_components(graph), key=lambda piece: sum(weights.get(id, 0) for id in piece)
        )
    return sorted((id for id in problem.sites if id not in served), key=lambda id: -weights[id])


def check(problem: Disaster, strikes: Sequence[tuple[Spot, Sequence[str]]]) -> Result:
    network, (starts, ends, owners) = problem.built, _segments(problem)
    rounding = 1e-9 if network.geographic else 1e-14 * np.abs(starts).max()

    def weight(ids: Sequence[str]) -> float:
        return math.fsum(network.node(id).weight for id in ids)

    places: list[dict[str, Any]] = []
    for centre, links in strikes:
        nearest = np.full(len(network.links), np.inf)
        np.minimum.at(nearest, owners, gaps(starts, ends, centre, network.geographic))
        down = np.isin(np.arange(len(nearest)), [network.link_index[id] for id in links])
        beyond = np.where(down, nearest - problem.radius, problem.radius - nearest)
        require(
            beyond.max() <= LEEWAY * problem.radius + rounding,
            "the disc touches other links than those listed",
        )
        lost = cut_off(problem, links)
        places.append({"centre": list(centre), "loss": weight(lost), "links": list(links), "nodes": lost})
    worst, others = places[0], sorted(places[1:], key=lambda place: -place["loss"])
    details = {
        "centre": worst["centre"],
        "places": [worst, *others],
        "unplaced_links": list(problem.unplaced),
    }
    details |= {"total_weight": weight(problem.sites), "loss_before": weight(cut_off(problem, ()))}
    notes = ["Links that are only on offer were left out."] * (network is not problem.network)
    if problem.unplaced:
        names = say.listed([network.link_name(id) for id in problem.unplaced])
        notes.append(f"No disc was tested against these links, since an end has no coordinates: {names}.")
    return Result(
        "feasible" if problem.at is None else "exact",
        worst["loss"],
        links=tuple(worst["links"]),
        nodes=tuple(worst["nodes"]),
        notes=tuple(notes),
        details=details,
    )
