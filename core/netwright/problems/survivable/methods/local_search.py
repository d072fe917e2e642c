"""Good designs fast: route pair by pair, drop what is spare, then disturb a spot and mend it, over and over."""

import math
from collections.abc import Iterator

import numpy as np

from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.routing import PATHS

PATIENCE = 20_000
RESTART_AFTER = 250


def _pruned(instance: Instance, routes: np.ndarray, chosen: np.ndarray, spared: np.ndarray) -> None:
    """Reroute round each paid link in turn, dearest first and `spared` last, wherever the rest will do."""
    least_degree = np.zeros(instance.count, int)
    if not instance.network.directed:
        np.maximum.at(least_degree, instance.needs[:, :2], instance.needs[:, [PATHS]])
    savings = instance.prices + instance.site_costs[instance.ends].sum(axis=1) / 2
    merit = savings * instance.run.random.lognormal(0, 0.2, len(chosen)) * np.where(spared, 1e-6, 1)
    paid = np.flatnonzero(chosen & (savings > 0))
    degree = np.bincount(instance.ends[chosen].ravel(), minlength=instance.count)
    order = instance.everyone
    for link in paid[np.argsort(-merit[paid])].tolist():
        u, v = instance.ends[link].tolist()
        if degree[u] <= least_degree[u] or degree[v] <= least_degree[v]:
            continue
        chosen[link] = False
        if (failed := instance.unmet(chosen, routes, order, PATIENCE)) is None:
            degree[[u, v]] -= 1
        else:
            chosen[link], order = True, np.roll(instance.everyone, -failed)  # it is likely to fail again


def rebuilt(
    instance: Instance,
    routes: np.ndarray,
    kept: np.ndarray,
    barred: np.ndarray,
    noise: float,
    gifts: np.ndarray,
) -> bool:
    """Mend the routes in place round the barred links, with `kept` and `gifts` free; then prune."""
    random = instance.run.random
    free = (kept | gifts) & ~barred
    link_costs = np.where(free, 0.0, instance.prices * random.lognormal(0, noise, len(kept)))
    link_costs[barred] = math.inf
    node_costs = np.where(instance.touched(free) | instance.served, 0.0, instance.site_costs)
    per_hop = instance.typical_cost * random.choice([0, 0, 0.02, 0.15]) * instance.limited.any()
    if (
        instance.reroute(
            routes, link_costs, node_costs, random.permutation(instance.everyone), per_hop, PATIENCE
        )
        is not None
    ):
        return False
    if instance.run.design is None:
        instance.submit(routes)
    _pruned(
        instance,
        routes,
        instance.used(routes) | free | ((instance.prices == 0) & ~instance.sites[instance.ends].any(axis=1)),
        gifts,
    )
    return True


def improve(instance: Instance, fallback: np.ndarray) -> Iterator[None]:
    """One step for each design tried, without end. `fallback` holds routes known to work."""
    random, ends = instance.run.random, instance.ends
    nothing = np.zeros(len(instance.prices), bool)
    current, cost, idle = fallback, math.inf, RESTART_AFTER
    while True:
        idle += 1
        if restart := idle > RESTART_AFTER:
            routes, idle = instance.no_routes(), 0
            if not rebuilt(instance, routes, nothing, nothing, 0.2 * (cost < math.inf), nothing):
                routes = fallback.copy()
        else:
            routes, chosen = current.copy(), instance.used(current)
            spot = ends[random.choice(np.flatnonzero(chosen))]
            for _ in range(random.integers(0, 3)):
                spot = ends[np.isin(ends, spot).any(axis=1) & chosen]
            near = np.isin(ends, spot).any(axis=1)
            barred, gifts = nothing.copy(), nothing.copy()
            barred[random.permutation(np.flatnonzero(near & chosen))[: random.integers(0, 4)]] = True
            offers = np.flatnonzero(near & ~chosen)
            ranked = offers[np.argsort(instance.prices[offers] * random.lognormal(0, 0.7, len(offers)))]
            gifts[ranked[: random.integers(not barred.any(), 4)]] = True
            if not rebuilt(instance, routes, chosen, barred, 0.25, gifts):
                yield
                continue
        found = instance.submit(routes)
        if restart or found <= cost * (1 + 0.01 * random.random()):
            idle = 0 if found < cost and found <= instance.run.score else idle
            current, cost = routes, found
        yield
