"""The catalogue's entry for the most reliable design."""

import functools

import networkx as nx

from netwright import quantities as say
from netwright.model.network import Network
from netwright.problems.maximize import solve
from netwright.problems.maximize.check import check
from netwright.problems.maximize.problem import MostReliable
from netwright.reliability.assess import reliability_score, with_reliability_bound
from netwright.reliability.sentences import purchase_sentence
from netwright.solving.kind import Kind
from netwright.solving.result import Result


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
        "auto": solve.auto,
        "hull": solve.by_hull,
        "branch-and-bound": solve.branch_and_bound,
        "local-search": solve.local_search,
        **{name: functools.partial(solve.by_envelope, cuts) for name, cuts in solve.ENVELOPES.items()},
    },
    objective="Reliability",
    check=check,
    describe=describe,
    example=_example,
    score=reliability_score,
    with_bound=with_reliability_bound,
    from_papers=tuple(solve.ENVELOPES),
)
