"""The catalogue's entry for reliability."""

from dataclasses import replace

import networkx as nx
import numpy as np

from netwright import quantities as say
from netwright.graphs.basics import components
from netwright.model import generators
from netwright.model.network import Network
from netwright.problems.reliability import solve
from netwright.problems.reliability.check import check
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.sentences import who_is_joined
from netwright.reliability.services import sentences as words
from netwright.solving.kind import Kind
from netwright.solving.result import Result


def _describe_services(network: Network, result: Result) -> str:
    rows, about = result.details["services"], "about " * (result.status == "estimate")
    lost = f"{about}{words.minutes(result.details['weight_down'])} {words.loss_unit(network, rows)} are lost a year"
    misses = words.misses_clause(rows)
    sentence = words.unserved_sentence(network, rows) + (
        f"{misses}, and {lost}." if misses else f"{lost[0].upper()}{lost[1:]}."
    )
    worst = max(rows, key=lambda row: row["unreliability"])
    if len(rows) > 1 and 0 < worst["unreliability"] < 1 - 1e-12:
        name, time = words.service_name(network, worst), say.downtime(worst["unreliability"])
        sentence += f" {name} fares worst, down {about}{time} a year."
    if result.status == "exact":
        return f"{sentence} Exact."
    weight = sum(row["weight"] for row in rows)
    low, high = (words.minutes(weight * end) for end in result.details["unreliability_interval"])
    spread = f"{low}, to three digits" if low == high else f"between {low} and {high}"
    return f"{sentence} An estimate: with 95% confidence, the loss is {spread}."


def _apart(problem: Reliability) -> bool:
    """Whether the terminals lie in several pieces even with every link up."""
    network = problem.network
    labels = components(len(network.nodes), network.ends, np.ones(len(network.links), bool))
    ends = {labels[network.node_index[id]] for id in network.terminals(problem.terminals)}
    return problem.model != "survivors" and len(ends) > 1


def describe(problem: Reliability, result: Result) -> str:
    if problem.services:
        return _describe_services(problem.network, result)
    if problem.model == "survivors":
        subject, verb = "The survivors", "are two or more and connected"
    else:
        subject, verb = who_is_joined(problem.network, problem.network.terminals(problem.terminals))
    if problem.max_hops:
        verb += f" within {say.counted(problem.max_hops, 'hop')}"
    failure = result.unreliability or 0.0
    if result.status == "exact" and result.reliability == 0:
        pieces = len(problem.network.pieces)
        why = (
            f"the network is in {pieces:,} separate pieces"
            if _apart(problem)
            else "the links that can work are not enough"
        )
        return f"{subject} {verb} 0% of the time: {why}. Exact."
    share = say.availability(failure, result.reliability)
    if result.status == "exact":
        return f"{subject} {verb} {share} of the time, which leaves {say.downtime(failure)} of downtime a year. Exact."
    interval = result.details["unreliability_interval"]
    low, high = say.downtimes(*interval)
    spread = low if low == high else f"between {low} and {high}"
    caution = (
        " Sampling could not narrow that, so plan on the upper end." if interval[1] > 10 * failure else ""
    )
    return (
        f"{subject} {verb} about {share} of the time. An estimate from {result.details['samples']:,} samples: "
        f"with 95% confidence, downtime is {spread} a year.{caution}"
    )


def _example() -> Reliability:
    return Reliability(
        Network.from_networkx(nx.wheel_graph(6)).with_probabilities(link_up=0.9), diagnose=True
    )


def _rehearsals() -> list[tuple[Reliability, str]]:
    dense = Reliability(generators.complete(12).with_probabilities(link_up=0.9))
    return [
        (_example(), "monte-carlo"),
        (replace(_example(), max_hops=3), "auto"),
        (dense, "auto"),
        (replace(_example(), hubs=["0"]), "auto"),
    ]


KIND = Kind(
    question="How reliable is this network?",
    methods={"auto": solve.auto, "exact": solve.exact, "monte-carlo": solve.monte_carlo},
    objective="Reliability",
    check=check,
    describe=describe,
    example=_example,
    usual=lambda network: Reliability(network.present),
    rehearse=_rehearsals,
    needs_probabilities=True,
)
