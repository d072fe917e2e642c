"""The compact model of chapter 3 of Ferreira's thesis. To `variables.py` it adds a flow f for each pair s, t:

f(out of s) - f(into s) >= 2 (y[s] + y[t] - 1)
f(out of v) = f(into v) <= y[v]      at every other node but t
f[u, v] + f[v, u] <= x[uv]           on each edge
"""

import itertools
import math

import numpy as np

from netwright.problems.backbone.instance import Instance
from netwright.problems.backbone.methods.variables import Variables
from netwright.solving.linear import Model, check_size
from netwright.solving.scip import BranchAndCut, Row, cost_step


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
        flow = model.add_variables(
            np.zeros(2 * len(ends)), integer=False, name=f"flow{source + 1}to{target + 1}"
        )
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


class FlowModel(BranchAndCut):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance.run)
        self.instance, self.edges = instance, state_flow_model(instance, self).edges
        self.step = cost_step(np.concatenate([instance.costs, instance.site_costs, instance.spur_costs]))

    def accept(self, values: np.ndarray) -> None:
        self.instance.submit(values[self.edges] > 0.5)
