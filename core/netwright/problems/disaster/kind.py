"""The catalogue's entry for disasters."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netwright import quantities as say
from netwright.model import generators, geometry
from netwright.model.network import Network
from netwright.problems.disaster import solve
from netwright.problems.disaster.check import check
from netwright.problems.disaster.problem import Disaster
from netwright.solving.kind import Kind
from netwright.solving.result import Result

USUAL_SHARE = 0.25  # of a typical link's span


def usual_radius(network: Network) -> float:
    spans = geometry.spans(network.present)
    spans = spans[spans > 0]
    return float(f"{USUAL_SHARE * np.median(spans):.1g}") if len(spans) else 1.0


def nearest_name(network: Network, centre: Sequence[float]) -> str:
    gaps = geometry.distances(geometry.coordinates(network), np.array([centre]), network.geographic)
    return network.node_name(network.nodes[int(np.nanargmin(gaps))].id)


def loss_in_words(problem: Disaster, loss: float) -> str:
    network = problem.network
    if all(network.node(id).weight == 1 for id in problem.sites):
        return say.counted(round(loss), "site")
    return (
        f"{say.number(loss)} {network.weight_name.lower()}"
        if network.weight_name
        else f"a weight of {say.number(loss)}"
    )


def describe(problem: Disaster, result: Result) -> str:
    network, details, sites = problem.network, result.details, result.nodes or ()
    disc = f"disc of radius {say.number(problem.radius)}{' km' * network.geographic}"
    place = nearest_name(network, details["centre"])
    subject = f"{'The worst' if result.status == 'optimal' else 'A'} {disc}, near {place},"
    loss, count = loss_in_words(problem, result.objective or 0), say.counted(len(sites), "site")
    who = count if loss == count else f"{count} ({loss})"
    effect = f"takes down {say.counted(len(result.links or ()), 'link')} and "
    if before := details["loss_before"]:
        effect += f"cuts off {loss_in_words(problem, (result.objective or 0) - before)} more, making {who}"
        effect += " with those that had no way through already"
    else:
        effect += f"cuts off {who if sites else 'nobody'}"
    sentences = [f"{subject} {effect}."]
    if result.status == "optimal":
        sentences = [*sentences, "Proven worst."] if sites else [f"No {disc} cuts anybody off. Proven."]
    elif result.status == "feasible":
        limit = (
            ""
            if result.bound is None
            else f": no place cuts off more than {loss_in_words(problem, result.bound)}"
        )
        sentences.append(f"Not proven worst{limit}.")
    if problem.unplaced:
        sentences.append(
            f"{say.counted(len(problem.unplaced), 'link')} with no position could not be tested."
        )
    return " ".join(sentences)


KIND = Kind(
    question="Where would a disaster hurt most?",
    methods={"auto": solve.auto, "branch-and-bound": solve.auto},
    objective="Loss",
    check=check,
    describe=describe,
    score=lambda result: -(result.objective or 0.0),
    with_bound=lambda result, bound: replace(result, bound=0.0 - bound),
    bound_score=lambda result: None if result.bound is None else -result.bound,
    example=lambda: Disaster(generators.grid(2, 3), radius=0.2, hubs=["1"]),
    usual=lambda network: Disaster(network, radius=usual_radius(network)),
    ranges=lambda problem: {"radius": (problem.radius / 4, problem.radius * 3)},
)
