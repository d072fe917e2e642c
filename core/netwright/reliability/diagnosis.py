"""Why a network is as reliable as it is: weak points, importance and the reliability curve."""

import itertools
from contextlib import suppress
from typing import Any

import numpy as np

from netwright.model.network import Network
from netwright.reliability.cuts import Cut, likeliest_cuts, single_points, surviving
from netwright.reliability.estimate.estimation import estimate
from netwright.reliability.exact.evaluation import GroupedModel, Model, build_model
from netwright.reliability.system import System, TooLarge
from netwright.solving.run import Run

CUTS_LISTED = 25
NEGLIGIBLE = 1e-12  # of the largest; less is rounding
# Even steps for the plain view of the curve, and powers of ten for the logarithmic one.
CURVE_FAILURES = np.unique(np.concatenate([np.arange(71) / 70, np.logspace(-6, -1.1, 29)]))
SAMPLED_FAILURES = np.array(
    [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9]
)
SECONDS_PER_SAMPLED_POINT = 0.25


def by_kind(network: Network, elements: list[int] | tuple[int, ...]) -> dict[str, Any]:
    links, nodes, groups = network.links, network.nodes, list(network.risk_groups)
    first_node, first_group = len(links), len(links) + len(nodes)
    return {
        "links": [links[e].id for e in elements if e < first_node],
        "nodes": [nodes[e - first_node].id for e in elements if first_node <= e < first_group],
        "risk_groups": [groups[e - first_group] for e in elements if e >= first_group],
    }


def element_names(network: Network, elements: dict[str, Any]) -> list[str]:
    links, nodes = map(network.link_name, elements["links"]), map(network.node_name, elements["nodes"])
    return [*elements["risk_groups"], *links, *nodes]


def diagnose(network: Network, system: System, exact: bool, run: Run) -> None:
    """Add to the run's details whatever fits in the time left, and note what did not."""
    details = run.details
    model: Model | GroupedModel | None = None
    if exact:
        with suppress(TooLarge), run.phase(0.5):
            model = build_model(system, run)
    if model:
        with run.phase(0.5):
            importance = np.maximum(0.0, model.importance(system.failure))
            details["importance"] = dict(zip(network.link_index, importance.tolist()))
            details["causes"] = causes(network, _caused(system, model, importance))
    with run.phase(0.3):
        details["single_points"] = by_kind(network, single_points(system, run))
    with run.phase(0.5, at_most=3.0):
        _list_cuts(network, system, model, run)
    with run.phase():
        details["curve"] = _exact_curve(system, model, run) if model else _sampled_curve(system, run)
    if missing := [name for name in ("importance", "single_points", "cuts", "curve") if name not in details]:
        names = ", ".join(name.replace("_", " ") for name in missing)
        run.notes.append(f"Left out, for the network's size or for lack of time: {names}.")


def causes(network: Network, caused: np.ndarray) -> list[dict[str, Any]]:
    """The elements in order of the unreliability that would go if each never failed."""
    ranked = np.argsort(-caused, kind="stable")[
        : np.count_nonzero(caused > NEGLIGIBLE * caused.max(initial=0))
    ]
    return [{"unreliability": float(caused[e]), **by_kind(network, [e])} for e in ranked.tolist()]


def _caused(system: System, model: Model | GroupedModel, importance: np.ndarray) -> np.ndarray:
    caused, now = np.zeros(len(system.failure)), model.chance(system.failure).down
    caused[: len(importance)] = importance * system.failure[: len(importance)]
    for group in range(len(importance), len(caused)):
        caused[group] = now - model.chance(system.failure * (np.arange(len(caused)) != group)).down
    return caused


def _list_cuts(network: Network, system: System, model: Model | GroupedModel | None, run: Run) -> None:
    found: list[Cut] = []
    diagram = model.diagrams[0] if model and model.diagrams and system.max_hops else None
    if system.max_hops and not model:
        return
    if system.works(surviving(system, ())) and (diagram or not system.max_hops):
        with run.phase():
            for cut in itertools.islice(likeliest_cuts(system, run, diagram), CUTS_LISTED):
                found.append(cut)
        if not found:
            run.checkpoint()
    run.details["cuts"] = [
        {"probability": cut.probability, **by_kind(network, cut.elements)} for cut in found
    ]


def _exact_curve(system: System, model: Model | GroupedModel, run: Run) -> dict[str, Any]:
    values = []
    for failure in CURVE_FAILURES:
        run.checkpoint()
        values.append(min(1.0, model.chance(system.with_link_failure(failure).failure).down))
    return {"link_failure": CURVE_FAILURES.tolist(), "unreliability": values, "exact": True}


def _sampled_curve(system: System, run: Run) -> dict[str, Any]:
    values = []
    for done, failure in enumerate(SAMPLED_FAILURES):
        run.checkpoint()
        with run.phase(0.8 / (len(SAMPLED_FAILURES) - done), at_most=SECONDS_PER_SAMPLED_POINT):
            values.append(estimate(system.with_link_failure(failure), run).chance.down)
    return {"link_failure": SAMPLED_FAILURES.tolist(), "unreliability": values, "exact": False}
