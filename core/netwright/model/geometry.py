"""Distances between nodes: kilometres on the globe, plain units on a plane."""

import numpy as np

from netwright.model.network import Network

EARTH_RADIUS_KM = 6371.0088


def coordinates(network: Network) -> np.ndarray:
    """One row (x, y) a node; NaN where a node has no position."""
    return np.array([(node.x, node.y) for node in network.nodes], float).reshape(-1, 2)


def in_space(points: np.ndarray, geographic: bool) -> np.ndarray:
    """Points among which straight-line distance ranks pairs as true distance does."""
    if not geographic:
        return points
    longitude, latitude = np.radians(points).T
    flat = np.cos(latitude)
    return EARTH_RADIUS_KM * np.column_stack(
        [flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)]
    )


def distances(first: np.ndarray, second: np.ndarray, geographic: bool) -> np.ndarray:
    """The distance from each row of `first` to the same row of `second`."""
    straight = np.linalg.norm(in_space(first, geographic) - in_space(second, geographic), axis=1)
    if not geographic:
        return straight
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1, straight / (2 * EARTH_RADIUS_KM)))


def link_lengths(network: Network) -> np.ndarray:
    """Each link's stated length, else the distance between its ends, else NaN."""
    points = coordinates(network)
    measured = distances(points[network.ends[:, 0]], points[network.ends[:, 1]], network.geographic)
    stated = np.array([link.length for link in network.links], float)
    return np.where(np.isnan(stated), measured, stated)
