"""The catalogue's entry for backbone design."""

import networkx as nx

from netwright import quantities as say
from netwright.backbone import methods
from netwright.backbone.check import check
from netwright.backbone.instance import Instance
from netwright.backbone.model import state_flow_model
from netwright.backbone.problem import Backbone
from netwright.network import Network
from netwright.reliability.sentences import shared_risk_warning
from netwright.solving.kind import Kind, proof_sentence
from netwright.solving.result import Result
from netwright.solving.run import Run


def describe(problem: Backbone, result: Result) -> str:
    closing = proof_sentence(result) + shared_risk_warning(problem.network.with_links(result.links or ()))
    nodes, spurs = len(result.nodes or ()), len(result.details["access_links"])
    shape = "ring" if len(result.details["backbone_links"]) == nodes else "two-connected backbone"
    rest = f", with {say.counted(spurs, 'terminal')} on access links," if spurs else ""
    return f"A {shape} through {nodes:,} nodes{rest} costs {say.number(result.cost or 0)}. {closing}"


KIND = Kind(
    name="backbone",
    question="Which sites belong on the backbone?",
    problem=Backbone,
    methods={
        "auto": methods.auto,
        "branch-and-cut": methods.branch_and_cut,
        "local-search": methods.local_search,
        "flow": methods.flow,
        "approximation": methods.approximation,
    },
    from_papers=("flow", "approximation"),
    check=check,
    describe=describe,
    example=lambda: Backbone(Network.from_networkx(nx.wheel_graph(7)), access_factor=0.5),
    compact_model=lambda problem, model: state_flow_model(Instance(problem, Run()), model),
)
