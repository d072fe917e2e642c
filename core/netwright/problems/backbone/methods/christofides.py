"""The approximation of chapter 3 of Ferreira's thesis, which starts from Christofides's tour."""

import math

import networkx as nx
import numpy as np

from netwright.errors import InputError
from netwright.problems.backbone.instance import Instance

LARGEST_TOUR = 250  # the matching in Christofides's algorithm is cubic


def _factor(instance: Instance, costs: np.ndarray) -> float | None:
    """max(2, 4 α), where α is the greatest ratio of backbone to access cost; None if the proof does not apply."""
    metric = all(
        (costs <= (costs[:, [via]] + costs[via]) * (1 + 1e-9)).all() for via in range(instance.count)
    )
    if (
        not metric
        or not instance.spur_costs.all()
        or (instance.root >= 0 and not instance.terminal[instance.root])
    ):
        return None
    return max(2.0, 4 * float((instance.costs[instance.spur_edges] / instance.spur_costs).max(initial=0)))


def approximation(instance: Instance) -> None:
    """Christofides's tour of the terminals; then a site takes a terminal's place wherever that is cheaper."""
    count, run = instance.count, instance.run
    stops = np.flatnonzero(instance.terminal | (np.arange(count) == instance.root)).tolist()
    if len(instance.ends) < math.comb(count, 2) or not 3 <= len(stops) <= LARGEST_TOUR:
        raise InputError(
            f"The method 'approximation' needs a link between every pair, and 3 to {LARGEST_TOUR} terminals; "
            "use 'auto'."
        )
    edge = np.zeros((count, count), int)
    edge[tuple(instance.ends.T)] = edge[tuple(instance.ends.T[::-1])] = np.arange(len(instance.ends))
    costs = instance.costs[edge] * ~np.eye(count, dtype=bool)
    access = np.full((count, count), math.inf)
    access[instance.clients, instance.hubs] = instance.spur_costs
    graph = nx.Graph((u, v, {"weight": costs[u, v]}) for u in stops for v in stops if u < v)
    ring, sites = nx.approximation.christofides(graph)[:-1], set(range(count)) - set(stops)
    place = 0
    while place < len(ring) and sites:
        before, node, after = ring[place - 1], ring[place], ring[(place + 1) % len(ring)]
        price, site = min(
            (access[node, s] + costs[before, s] + costs[s, after] + instance.site_costs[s], s) for s in sites
        )
        if price < costs[before, node] + costs[node, after]:
            ring[place] = site
            sites.remove(site)
        place += 1
    instance.submit(np.isin(np.arange(len(instance.ends)), edge[ring, np.roll(ring, 1)]))
    if factor := _factor(instance, costs):
        run.details["factor"] = factor
        run.notes.append(f"The thesis guarantees a cost within a factor of {factor:g} of the best.")
    else:
        run.notes.append(
            "The approximation factor does not apply: it needs positive costs that obey the triangle inequality."
        )
