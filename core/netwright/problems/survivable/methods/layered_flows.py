"""The compact model: an integer flow per pair, on a copy of the network for each hop.

z[e] = 1 if link e is bought;  y[v] = 1 if node v is;  f[a, h] = 1 if a pair takes arc a as its hop h.

minimise    the cost of z and y
subject to  f leaves the source once for each route, and what enters a node at hop h leaves it at h + 1
            the sum of f over a link's arcs and hops <= z[e]
            the sum of f into an inner node <= y[v], times the number of routes if they may share it.
"""

import math
from collections import defaultdict

import numpy as np

from netwright.graphs.basics import adjacency, shortest_paths
from netwright.problems.survivable.instance import Instance
from netwright.problems.survivable.routing import HEAD, TAIL
from netwright.solving.linear import Model, check_size
from netwright.solving.scip import Row


def _usable(instance: Instance, pair: int, limited: bool) -> list[tuple[int, int]]:
    """(arc, hops before it) for every arc on some short enough route; with no limit, one layer will do."""
    source, target, _, hops = instance.needs[pair].tolist()
    arcs, nodes, lengths = instance.arcs, np.arange(instance.count), np.ones(len(instance.arcs))
    gone, to_go = (
        shortest_paths(
            *adjacency(instance.count, np.ascontiguousarray(pairs), True), lengths, nodes == start
        )[0]
        for pairs, start in ((arcs[:, :2], source), (arcs[:, 1::-1], target))
    )
    earliest, latest = gone[arcs[:, TAIL]], hops - 1 - to_go[arcs[:, HEAD]]
    latest[arcs[:, TAIL] == source] = np.minimum(0, latest[arcs[:, TAIL] == source])
    fits = np.flatnonzero(
        (earliest <= latest) & (arcs[:, HEAD] != source) & (arcs[:, TAIL] != target)
    ).tolist()
    if not limited:
        return [(arc, 0) for arc in fits]
    return [(arc, layer) for arc in fits for layer in range(int(earliest[arc]), int(latest[arc]) + 1)]


def state_model(
    instance: Instance, model: Model, *, integer: bool = True, hop_limits: bool = True
) -> np.ndarray:
    """Add the model, and return its link variables.

    Every inner node is limited to one route. The thesis limits only optional ones, which lets two routes
    share a third terminal.
    """
    links = model.add_variables(instance.prices, integer, name="link")
    nodes = model.add_variables(instance.site_costs, integer, name="node")
    model.fix(nodes[~instance.sites], 1)
    limited = instance.limited & hop_limits
    flows, size = [], 0
    for pair in range(len(instance.needs)):
        flows.append(_usable(instance, pair, limited[pair]))
        check_size(size := size + len(flows[-1]))
    for pair, usable in enumerate(flows):
        source, target, paths, _ = instance.needs[pair].tolist()
        variables = model.add_variables(
            np.zeros(len(usable)), integer and bool(limited[pair]), name=f"flow{pair + 1}"
        )
        balance, on_link, into_node = defaultdict(list), defaultdict(list), defaultdict(list)
        for variable, (arc, layer) in zip(variables.tolist(), usable):
            tail, head, link = instance.arcs[arc].tolist()
            balance[tail, layer].append((variable, 1))
            on_link[link].append(variable)
            if head != target:
                balance[head, layer + int(limited[pair])].append((variable, -1))
                into_node[head].append(variable)
        balance.setdefault((source, 0), [(nodes[source], 0)])
        for (node, _), terms in balance.items():
            supply = paths * (node == source)
            model.require(
                Row([variable for variable, _ in terms], [sign for _, sign in terms], supply), supply
            )
        for link, users in on_link.items():
            model.require(Row([*users, links[link]], [1] * len(users) + [-1], -math.inf), 0)
        for node, users in into_node.items():
            room = paths if instance.share_nodes else 1
            model.require(Row([*users, nodes[node]], [1] * len(users) + [-room], -math.inf), 0)
    return links
