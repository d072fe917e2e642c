"""UB3 of chapter 2 of Ferreira's thesis: a linear program with routes as columns.

    z[e] = the share bought of link or node e;  y[r] = the share used of route r.

    minimise    the cost of z
    subject to  sum of y over a pair's routes = its number of routes
                sum of y over a pair's routes through e <= room[e] z[e]     for each pair and each e

The room is 1, except at a node that routes may share. Routes are priced as shortest paths within the hop limit.
"""

from typing import Any

import numpy as np

from netwright.problems.survivable.arrays import PATHS
from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.methods.pair_by_pair import restricted
from netwright.solving.run import Interrupted

LEAST_GAIN = 1e-6
Column = tuple[int, list[int]]  # a pair, and a route's links


def _elements(instance: Instance, pair: int, path: list[int]) -> list[int]:
    """The route's links and inner nodes."""
    inner = set(instance.ends[path].ravel().tolist()) - set(instance.needs[pair, :2].tolist())
    return path + [len(instance.prices) + node for node in inner]


def _master(instance: Instance, columns: list[Column]) -> Any:
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    links, pairs = len(instance.prices), len(instance.needs)
    elements = links + instance.count
    width = elements + len(columns)
    room = np.ones((pairs, elements))
    room[:, links:] = instance.needs[:, [PATHS]] if instance.share_nodes else 1
    cells = [
        (pair * elements + element, column, 1.0)
        for column, (pair, path) in enumerate(columns, start=elements)
        for element in _elements(instance, pair, path)
    ]
    cells += [(row, row % elements, -value) for row, value in enumerate(room.ravel().tolist())]
    rows, variables, values = zip(*cells)
    owners = [pair for pair, _ in columns]
    found = linprog(
        [*instance.prices, *instance.site_costs * instance.sites, *np.zeros(len(columns))],
        A_ub=coo_array((values, (rows, variables)), (pairs * elements, width)),
        b_ub=np.zeros(pairs * elements),
        A_eq=coo_array((np.ones(len(columns)), (owners, range(elements, width))), (pairs, width)),
        b_eq=instance.needs[:, PATHS],
        bounds=(0, 1),
        options={"time_limit": min(1e6, instance.run.remaining + 0.01)},
    )
    if not found.success:
        raise Interrupted
    return found


def _priced(instance: Instance, singles: list[Instance], master: Any) -> list[Column]:
    """Each pair's cheapest route under the master's tolls, where that would pay."""
    links, columns = len(instance.prices), []
    tolls = np.maximum(-master.ineqlin.marginals, 0).reshape(len(singles), -1)
    for pair, single in enumerate(singles):
        routes = single.no_routes()
        single.reroute(routes, link_costs=tolls[pair, :links].copy(), node_costs=tolls[pair, links:].copy())
        [path] = single.paths_of(routes[0], 1)
        if tolls[pair, _elements(instance, pair, path)].sum() < master.eqlin.marginals[pair] - LEAST_GAIN:
            columns.append((pair, path))
    return columns


def ub3(instance: Instance) -> None:
    """A whole solution is a design; otherwise its links restrict UB1."""
    needs, routes = instance.named_needs, instance.no_routes()
    singles = [Instance(instance.problem, instance.run, [need._replace(paths=1)]) for need in needs]
    instance.unmet(np.ones(len(instance.prices), bool), routes)
    columns = [
        (pair, path)
        for pair, need in enumerate(needs)
        for path in instance.paths_of(routes[pair], need.paths)
    ]
    while True:
        instance.run.checkpoint()
        master = _master(instance, columns)
        fresh = [column for column in _priced(instance, singles, master) if column not in columns]
        if not fresh:
            break
        columns += fresh
    shares = master.x[: len(instance.prices)]
    if not (np.allclose(shares, np.round(shares)) and instance.submit_links(shares > 0.5)):
        restricted(instance, shares)
