"""Floors on the unreliability that follow from counting links and isolated nodes."""

import math

from netwright.reliability.system import Chance


def score_of(unreliability: float) -> float:
    return -math.log1p(-min(max(unreliability, 0.0), 1 - 1e-16))


def isolation_score(expected: float, overlap: float) -> float:
    """The least score when so many terminals are expected to be isolated, no two sharing links
    that fail together less often than `overlap` (by the inequalities of Bonferroni and Finner)."""
    thinned = min(expected, overlap)
    return max(score_of(thinned - thinned * thinned / (2 * overlap) if thinned else 0.0), expected / 2)


def least_failure(nodes: int, links: int, failure: float, copies: int = 1) -> float:
    """A floor on the unreliability of any network of this size, with at most `copies` links between a pair.

    It needs nodes - 1 working links; it is at best a balanced theta graph with nodes + 1 (Jan); and its nodes
    are least often isolated when their degrees are even.
    """
    from scipy.special import bdtrc

    if nodes < 2 or failure == 0:
        return 0.0
    too_few = float(bdtrc(links - nodes + 1, links, failure))
    if links == nodes + 1:
        too_few += max(0, math.comb(links, 2) - links * links / 3) * failure**2 * (1 - failure) ** (links - 2)
    degree, higher = divmod(2 * links, nodes)
    isolated = higher * failure ** (degree + 1) + (nodes - higher) * failure**degree
    return max(too_few, Chance.from_score(isolation_score(isolated, failure**copies)).down)
