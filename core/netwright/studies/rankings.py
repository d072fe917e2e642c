"""Every single failure, the worst double failures, and the best next link. Each is a task for a worker."""

import heapq
import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from netwright.model.network import Network
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.cuts import surviving
from netwright.reliability.designs import design_chance
from netwright.reliability.diagnosis import by_kind, element_names
from netwright.reliability.exact.evaluation import GroupedModel, Model, build_model
from netwright.reliability.system import System, TooLarge
from netwright.solving.run import Run, StopSignal
from netwright.studies.outage import cut_off

SECONDS = 20.0
DOUBLES_LISTED = 50


class Failure(NamedTuple):
    """`unreliability` is that of the remaining terminals, or None if too large to evaluate."""

    name: str
    kind: str
    stranded: int
    unreliability: float | None
    probability: float


class Upgrade(NamedTuple):
    name: str
    action: str
    cost: float
    gain: float  # in failure probability


class Ranking(NamedTuple):
    rows: list[Any]
    complete: bool


def _model(system: System, run: Run) -> Model | GroupedModel | None:
    with suppress(TooLarge), run.phase(0.3):
        return build_model(system, run)
    return None


def _given(system: System, *down: int) -> np.ndarray:
    failure = system.failure.copy()
    failure[list(down)] = 1.0
    return failure


def _failure(network: Network, system: System, down: tuple[int, ...], unreliability: float | None) -> Failure:
    kinds = by_kind(network, down)
    kind = " and ".join(name.removesuffix("s").replace("_", " ") for name, ids in kinds.items() if ids)
    stranded = len(cut_off(system, surviving(system, down)))
    name = " + ".join(element_names(network, kinds))
    return Failure(
        name, kind, stranded, 1.0 if stranded else unreliability, float(system.failure[list(down)].prod())
    )


def _harm(failure: Failure) -> tuple[float, ...]:
    return failure.stranded, failure.unreliability or 0.0, failure.probability


def _without_node(system: System, node: int, run: Run) -> float | None:
    others = system.terminals[system.terminals != node]
    kept = (system.ends != node).all(axis=1)
    chance = design_chance(replace(system, terminals=others), kept, run) if len(others) else None
    return None if chance is None else chance.down


def single_failures(problem: Reliability, stop: StopSignal | None = None, **_: Any) -> Ranking:
    """Each link, node and risk group down on its own, worst first."""
    system, rows = problem.system, []
    with Run(SECONDS, stop=stop) as run, run.phase():
        model = _model(system, run)
        for element in range(len(system.failure)):
            run.checkpoint()
            if system.link_count <= element < system.first_group:
                then = _without_node(system, element - system.link_count, run) if model else None
            else:
                then = model.chance(_given(system, element)).down if model else None
            rows.append(_failure(problem.network, system, (element,), then))
    return Ranking(sorted(rows, key=_harm, reverse=True), len(rows) == len(system.failure))


def double_failures(problem: Reliability, stop: StopSignal | None = None, **_: Any) -> Ranking:
    """The worst pairs of links or risk groups, leaving out those of which one alone does all the harm."""
    system, worst, complete = problem.system, list[Failure](), False
    with Run(SECONDS, stop=stop) as run, run.phase():
        model = _model(system, run)
        elements = [*range(system.link_count), *sorted(system.groups)]
        alone = {element: len(cut_off(system, surviving(system, [element]))) for element in elements}
        for index, one in enumerate(elements):
            run.checkpoint()
            others, given = elements[index + 1 :], _given(system, one)
            then: dict[int, float | None] = dict.fromkeys(others)
            if model:
                # With one element down, a second link's failure adds its importance times its chance of working.
                base, importance = model.chance(given).down, model.importance(given)
                for other in others:
                    is_link = other < system.link_count
                    then[other] = (
                        base + importance[other] * (1 - given[other])
                        if is_link
                        else model.chance(_given(system, one, other)).down
                    )
            suspects = sorted(others, key=lambda other: -(then[other] or 0.0))
            sure = [other for other in suspects if (then[other] or 1.0) > 1 - 1e-9]
            for other in [*sure, *suspects[len(sure) :][:DOUBLES_LISTED]]:
                run.checkpoint()
                found = _failure(problem.network, system, (one, other), then[other])
                if found.stranded > max(alone[one], alone[other]) or not found.stranded:
                    worst.append(found)
            worst = heapq.nlargest(DOUBLES_LISTED, worst, key=_harm)
        complete = True
    return Ranking(worst, complete)


def next_links(problem: Reliability, grown: Network, stop: StopSignal | None = None, **_: Any) -> Ranking:
    """Adding each further link of `grown`, or doubling each present link at its own cost, by gain per unit of cost."""
    network, rows = problem.network, []
    system, wanted = replace(problem, network=grown).system, len(grown.links)
    present = np.array([link.id in network.link_index for link in grown.links], bool)
    with Run(SECONDS, stop=stop) as run, run.phase():
        if model := _model(problem.system, run):
            now, importance = (
                model.chance(problem.system.failure).down,
                model.importance(problem.system.failure),
            )
            for link, weight in zip(network.links, importance.tolist()):
                failure = link.failure or 0.0
                rows.append(
                    Upgrade(
                        network.link_name(link.id), "double it", link.cost, weight * failure * (1 - failure)
                    )
                )
            for index in np.flatnonzero(~present):
                link = grown.links[index]
                if then := design_chance(system, present | (np.arange(len(present)) == index), run):
                    rows.append(Upgrade(grown.link_name(link.id), "add it", link.cost, now - then.down))
    gaining = (row for row in rows if row.gain > 0)
    return Ranking(
        sorted(gaining, key=lambda row: -row.gain / row.cost if row.cost else -math.inf), len(rows) == wanted
    )
