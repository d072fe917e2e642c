"""The variables and rows that every integer model of a backbone shares, and the compact flow model."""

import itertools
import math

import numpy as np

from netwright.problems.backbone.instance import Instance
from netwright.solving.linear import Model, check_size
from netwright.solving.scip import Row, at_least


class Variables:
    """One for each edge on the backbone, each node on it, and each way to hang a terminal."""

    def __init__(self, instance: Instance, model: Model) -> None:
        # No terminal hangs further away than the root, which is sure to be there.
        by_root = np.full(instance.count, math.inf)
        at_root = instance.hubs == instance.root
        by_root[instance.clients[at_root]] = instance.spur_costs[at_root]
        useful = at_root | (instance.spur_costs < by_root[instance.clients])
        self.clients, self.hubs, self.spur_edges = (
            instance.clients[useful],
            instance.hubs[useful],
            instance.spur_edges[useful],
        )
        self.edges = model.add_variables(instance.costs, name="edge")
        self.nodes = model.add_variables(instance.site_costs, name="node")
        self.spurs = model.add_variables(instance.spur_costs[useful], False, name="access")
        model.fix(self.nodes[np.arange(instance.count) == instance.root], 1)
        model.require(at_least(self.nodes, 3))
        for node in range(instance.count):
            around = np.flatnonzero((instance.ends == node).any(axis=1))
            model.require(
                Row([*around, self.nodes[node]], [1] * len(around) + [-2], 0), 0 if instance.ring else None
            )
            if instance.terminal[node]:
                model.require(at_least([self.nodes[node], *self.spurs[self.clients == node]], 1), 1)
        # For each end of each edge, the variable that hangs the other end on it, or -1.
        self.hung_on = np.full(instance.ends.shape, -1)
        self.hung_on[self.spur_edges, (instance.ends[self.spur_edges, 1] == self.hubs).astype(int)] = (
            self.spurs
        )
        self._ends = instance.ends

    def presence(self, edge: int, side: int) -> Row:
        """A node is on the backbone if this edge joins it there or hangs a terminal on it."""
        uses = [edge, *([spur] if (spur := self.hung_on[edge, side]) >= 0 else [])]
        return Row([self.nodes[self._ends[edge, side]], *uses], [1] + [-1] * len(uses), 0)


def state_flow_model(instance: Instance, model: Model) -> Variables:
    """Two units of flow between any two backbone nodes.

    At most one may pass through a node; the thesis omits this, and so only keeps links apart.
    """
    count, ends = instance.count, instance.ends
    check_size(math.comb(count, 2) * (2 * len(ends) + 1))
    variables = Variables(instance, model)
    nodes, edges = variables.nodes, range(len(ends))
    for edge, side in itertools.product(edges, (0, 1)):
        model.require(variables.presence(edge, side))
    tails, heads = np.concatenate([ends, ends[:, ::-1]]).T
    around = [(np.flatnonzero(tails == node), np.flatnonzero(heads == node)) for node in range(count)]
    for source, target in itertools.combinations(range(count), 2):
        flow = model.add_variables(np.zeros(2 * len(ends)), False, name=f"flow{source + 1}to{target + 1}")
        for edge in edges:
            model.require(Row([edge, flow[edge], flow[len(ends) + edge]], [1, -1, -1], 0))
        for node, (leaving, entering) in enumerate(around):
            arcs, signs = [*flow[leaving], *flow[entering]], [1] * len(leaving) + [-1] * len(entering)
            if node == source:
                model.require(Row([*arcs, nodes[source], nodes[target]], [*signs, -2, -2], -2))
            elif node != target and arcs:
                model.require(Row(arcs, signs, 0), 0)
                model.require(Row([nodes[node], *flow[entering]], [1] + [-1] * len(entering), 0))
    return variables
