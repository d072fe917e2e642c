"""The methods of chapter 2 of the thesis: its layered model, two lower bounds and four upper bounds."""

import math
from collections.abc import Callable

import numpy as np

from netwright.errors import require
from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.methods.layered_flows import state_model
from netwright.problems.survivable.routing import HEAD, LINK, TAIL
from netwright.solving.kind import CHECK_TOLERANCE
from netwright.solving.run import Interrupted, Run
from netwright.solving.scip import BranchAndCut, cost_step

FREE_SITE_CHANCE = 0.3
RESTRICTIONS = (0.5, 1e-6)


class _Layered(BranchAndCut):
    """The compact model. `links` holds the best solution's link values, and `least` a bound on its optimum."""

    def __init__(self, instance: Instance, integer: bool = True, hop_limits: bool = True) -> None:
        super().__init__(instance.run)
        self._link_variables = state_model(instance, self, integer, hop_limits)
        self._cost_of = np.concatenate([instance.prices, instance.site_costs])
        self._ends = instance.ends
        self.step = cost_step(self._cost_of) if integer else 0.0
        self.links: np.ndarray | None = None
        self.least, self.value = 0.0, math.inf
        self.on_design: Callable[[np.ndarray], object] = lambda _: None
        self.on_bound: Callable[[float], object] = lambda _: None

    def ceiling(self) -> float:
        return self.value

    def report_bound(self, bound: float) -> None:
        self.least = max(self.least, bound)
        self.on_bound(bound)

    def accept(self, values: np.ndarray) -> None:
        self.value = float(self._cost_of @ values[: len(self._cost_of)])
        bought = values[len(self._link_variables) : len(self._cost_of)] > 1e-6
        # A free link can be set in the model though the site at its end is not paid for.
        self.links = values[self._link_variables] * bought[self._ends].all(axis=1)
        self.on_design(self.links > 0.5)

    def solved(self) -> "_Layered":
        if not self.solve():
            raise Interrupted
        self.least = self.value
        return self


def layered(instance: Instance) -> None:
    model = _Layered(instance)
    model.on_design = instance.submit_links
    model.on_bound = lambda bound: instance.run.raise_bound(min(bound, instance.run.score))
    least = model.solved().value
    require(instance.run.score <= least * (1 + CHECK_TOLERANCE), "the design costs more than the model's")
    instance.run.prove()


def _lower_bound(name: str, instance: Instance, **relaxation: bool) -> None:
    """A bound comes with a design all the same: the routes through whatever the relaxation uses."""
    run = instance.run
    instance.submit_links(np.ones(len(instance.prices), bool))
    model = _Layered(instance, **relaxation)
    with run.phase():
        model.solved()
        if model.links is not None:
            instance.submit_links(model.links > 1e-6)
    run.details[name] = model.least
    run.raise_bound(min(run.score, model.least * (1 if model.step else 1 - 1e-7)))


def lb1(instance: Instance) -> None:
    """The linear relaxation."""
    _lower_bound("lb1", instance, integer=False)


def lb2(instance: Instance) -> None:
    """The integer model with no hop limits."""
    _lower_bound("lb2", instance, hop_limits=False)


def _pair_by_pair(instance: Instance, allowed: np.ndarray) -> bool:
    """The union of each pair's own cheapest routes among the allowed links."""
    if instance.unmet(allowed, instance.no_routes()) is not None:
        return False
    chosen = np.zeros(len(allowed), bool)
    for need in instance.named_needs:
        model = _Layered(Instance(instance.problem, instance.run, [need]))
        model.fix(np.flatnonzero(~allowed), 0)
        if (links := model.solved().links) is not None:
            chosen |= links > 0.5
    return instance.submit_links(chosen)


def ub1(instance: Instance) -> None:
    """Every link available, and each pair solved on its own."""
    _pair_by_pair(instance, np.ones(len(instance.prices), bool))


def _restricted(instance: Instance, shares: np.ndarray) -> None:
    """Fix links to 0 where their share is small; a choice that fails some pair is discarded for a wider one."""
    if not any(_pair_by_pair(instance, shares > least) for least in RESTRICTIONS):
        ub1(instance)


def ub2(instance: Instance) -> None:
    """As UB1, with some links fixed to 0. The thesis leaves open which; we take those the relaxation shuns."""
    links = _Layered(instance, integer=False).solved().links
    _restricted(instance, np.ones(len(instance.prices)) if links is None else links)


def ub3(instance: Instance) -> None:
    """Dantzig-Wolfe: routes as columns, priced by shortest paths within the limit. A whole solution is a design;
    otherwise its links restrict UB1."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    links, elements, pairs = len(instance.prices), len(instance.prices) + instance.count, len(instance.needs)
    singles = [
        Instance(instance.problem, instance.run, [need._replace(paths=1)]) for need in instance.named_needs
    ]
    routes = instance.no_routes()
    instance.unmet(np.ones(links, bool), routes)
    columns = [
        (pair, path)
        for pair in range(pairs)
        for path in instance.paths_of(routes[pair], instance.needs[pair, 2])
    ]

    def touched(pair: int, path: list[int]) -> list[int]:
        return path + [
            links + v
            for v in set(instance.ends[path].ravel().tolist()) - set(instance.needs[pair, :2].tolist())
        ]

    room = np.ones((pairs, elements))
    room[:, links:] = instance.needs[:, [2]] if instance.share_nodes else 1
    costs = np.concatenate([instance.prices, instance.site_costs * instance.sites])
    while True:
        instance.run.checkpoint()
        cells = [
            (pair * elements + e, elements + column, 1.0)
            for column, (pair, path) in enumerate(columns)
            for e in touched(pair, path)
        ]
        cells += [(row, row % elements, -value) for row, value in enumerate(room.ravel().tolist())]
        rows, variables, values = zip(*cells)
        shape = elements + len(columns)
        served = coo_array(
            (np.ones(len(columns)), ([pair for pair, _ in columns], range(elements, shape))), (pairs, shape)
        )
        capacity = coo_array((values, (rows, variables)), (pairs * elements, shape))
        options = {"time_limit": min(1e6, instance.run.remaining + 0.01)}
        found = linprog(
            [*costs, *np.zeros(len(columns))],
            capacity,
            np.zeros(pairs * elements),
            served,
            instance.needs[:, 2],
            (0, 1),
            options=options,
        )
        if not found.success:
            raise Interrupted
        tolls, known = np.maximum(-found.ineqlin.marginals, 0).reshape(pairs, elements), len(columns)
        for pair, single in enumerate(singles):
            single.reroute(row := single.no_routes(), tolls[pair, :links].copy(), tolls[pair, links:].copy())
            [path] = single.paths_of(row[0], 1)
            if (
                tolls[pair, touched(pair, path)].sum() < found.eqlin.marginals[pair] - 1e-6
                and (pair, path) not in columns
            ):
                columns.append((pair, path))
        if len(columns) == known:
            break
    shares = found.x[:links]
    if not (np.allclose(shares, np.round(shares)) and instance.submit_links(shares > 0.5)):
        _restricted(instance, shares)


def _budgeted_flow(
    single: Instance, costs: np.ndarray, hops: int, excluded: list[np.ndarray], run: Run
) -> np.ndarray | None:
    """The arcs of the cheapest disjoint routes with at most `hops` in all, and none of the excluded arc sets."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    run.checkpoint()
    (source, target, paths, _), arcs = single.needs[0], single.arcs
    nodes = np.arange(single.count)[:, None]
    supply = paths * (1.0 * (nodes == source) - (nodes == target)).ravel()
    room = np.where(single.share_nodes | (nodes == target), paths, 1).ravel() * (nodes != source).ravel()
    rows = [
        LinearConstraint(1.0 * (arcs[:, TAIL] == nodes) - (arcs[:, HEAD] == nodes), supply, supply),
        LinearConstraint(arcs[:, HEAD] == nodes, ub=room),
        LinearConstraint(arcs[:, LINK] == np.arange(len(single.prices))[:, None], ub=1),
        LinearConstraint([np.ones(len(arcs)), *excluded], ub=[hops, *(used.sum() - 1 for used in excluded)]),
    ]
    limit = {"time_limit": min(1e6, run.remaining + 0.01)}
    found = milp(
        costs + 1e-4 * single.typical_cost,
        integrality=np.ones(len(arcs)),
        bounds=Bounds(0, 1),
        constraints=rows,
        options=limit,
    )
    return None if found.x is None else found.x > 0.5


def ub4(instance: Instance) -> None:
    """Algorithm 1: pair after pair, a cheapest flow under a total of hops that shrinks until each route fits."""
    run, arcs = instance.run, instance.arcs
    prices, site_costs = instance.prices.copy(), instance.site_costs * instance.sites
    degrees = np.maximum(1, np.diff(instance.first))
    sites = sorted(
        np.flatnonzero(instance.sites).tolist(), key=lambda node: -site_costs[node] / degrees[node]
    )
    chosen = np.zeros(len(prices), bool)
    for need in sorted(instance.named_needs, key=lambda n: (-n.paths, -(n.max_hops or math.inf))):
        if sites and run.random.random() < FREE_SITE_CHANCE:
            site_costs[sites.pop()] = 0
        single = Instance(instance.problem, run, [need])
        most = hops = int(single.needs[0, 2:].prod())
        excluded: list[np.ndarray] = []
        tried: list[np.ndarray] = []
        while True:
            used = _budgeted_flow(
                single, prices[arcs[:, LINK]] + site_costs[arcs[:, HEAD]], hops, excluded, run
            )
            if used is None and not tried:
                raise Interrupted
            if used is None:
                excluded, tried, hops = excluded + tried, [], most
                continue
            links = np.isin(np.arange(len(prices)), arcs[used, LINK])
            if single.unmet(links, single.no_routes()) is None:
                break
            tried, hops = [*tried, used], int(used.sum()) - 1
        chosen |= links
        prices[links], site_costs[instance.ends[links]] = 0, 0
    instance.submit_links(chosen)


METHODS = {method.__name__: method for method in (layered, lb1, lb2, ub1, ub2, ub3, ub4)}
