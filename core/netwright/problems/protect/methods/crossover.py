"""The best child of two plans. What both protect parts the network into regions, and each may follow either."""

import numpy as np

from netwright.graphs.basics import components
from netwright.problems.protect.instance import Instance


def _pieces(instance: Instance, plan: np.ndarray) -> np.ndarray:
    return components(instance.count, instance.pairs, ~plan[instance.pairs].any(axis=1))


def _cost_by_region(instance: Instance, plan: np.ndarray, regions: np.ndarray) -> np.ndarray:
    pieces = _pieces(instance, plan)
    reach = np.bincount(pieces, instance.weight * ~plan, instance.count)[pieces]
    return np.bincount(regions, reach * instance.attack * ~plan, instance.count)


def best_child(instance: Instance, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """A knapsack picks the regions that follow `other`, so that the number protected stays the same."""
    regions = _pieces(instance, one & other)
    change = _cost_by_region(instance, other, regions) - _cost_by_region(instance, one, regions)
    extra = np.bincount(regions, other.astype(int) - one, instance.count).astype(int)
    differing = np.unique(regions[one != other])
    reach = int(np.abs(extra).sum())
    least = np.where(np.arange(2 * reach + 1) == reach, 0.0, np.inf)  # by extra protections, from -reach
    switches = []
    for region in differing:
        switched = np.roll(least, extra[region]) + change[region]
        switches.append(switched < least)
        least = np.minimum(least, switched)
    follows, at = np.zeros(instance.count, bool), reach
    for region, switch in zip(differing[::-1], switches[::-1]):
        if switch[at]:
            follows[region], at = True, at - extra[region]
    return np.where(follows[regions], other, one)
