"""The catalogue's entry for the most reliable design."""

from dataclasses import replace

import networkx as nx

from netwright import quantities as say
from netwright.maximize import methods
from netwright.maximize.check import check
from netwright.maximize.problem import MostReliable
from netwright.network import Network
from netwright.reliability.sentences import purchase_sentence
from netwright.reliability.system import Chance
from netwright.solving.kind import Kind
from netwright.solving.result import Result


def _score(result: Result) -> float:
    return Chance(result.reliability or 0.0, result.unreliability or 0.0).score


def _with_bound(result: Result, score: float) -> Result:
    best = Chance.from_score(score)
    bound = max(best.up, result.objective or 0.0)
    return replace(result, bound=bound, details=result.details | {"unreliability_bound": best.down})


def describe(problem: MostReliable, result: Result) -> str:
    floor = result.details.get("unreliability_bound")
    proof = "Proven best." if result.status == "optimal" else "Not proven best."
    if result.status != "optimal" and floor:
        proof = f"Not proven best: no design gets below {say.downtime(floor)}."
    return f"{purchase_sentence(result)} {proof}"


def _example() -> MostReliable:
    return MostReliable(Network.from_networkx(nx.wheel_graph(6)).with_probabilities(link_up=0.9), max_links=8)


KIND = Kind(
    name="maximize",
    question="Which links should I buy?",
    problem=MostReliable,
    methods={
        "auto": methods.auto,
        "hull": methods.by_hull,
        "branch-and-bound": methods.branch_and_bound,
        "local-search": methods.local_search,
    },
    objective="Reliability",
    check=check,
    describe=describe,
    example=_example,
    score=_score,
    with_bound=_with_bound,
)
