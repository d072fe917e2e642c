"""Every single failure, the worst double failures, who is one fault from an outage, and the best next link."""

import heapq
import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from netwright.model.network import Network
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.designs import WIDEST_IN_SEARCH, design_chance
from netwright.reliability.diagnosis import by_kind, element_names
from netwright.reliability.exact.evaluation import build_model
from netwright.reliability.services.exact import ServiceModel
from netwright.reliability.system import TooLarge
from netwright.solving.run import Run, StopSignal
from netwright.studies.outage import Impact

SECONDS = 20.0
DOUBLES_LISTED = 50
LEAST_GAIN = 1e-9  # of the present unreliability; less is rounding


class Failure(NamedTuple):
    """`lost` counts the terminals or services that it newly takes down, and `weight` weighs them.

    `unreliability` is the question's once it has happened; None if that is too large to evaluate.
    """

    name: str
    kind: str
    lost: int
    weight: float
    unreliability: float | None
    probability: float
    links: list[str]
    nodes: list[str]
    risk_groups: list[str]


class Exposed(NamedTuple):
    """A terminal or service, and the single faults that would take it down."""

    name: str
    id: str
    weight: float
    faults: tuple[str, ...]
    probability: float


class Upgrade(NamedTuple):
    name: str
    action: str
    cost: float
    gain: float  # in unreliability
    link: str


class Ranking(NamedTuple):
    """The rows, worst or best first, and whether there was time for all."""

    rows: list[Any]
    complete: bool


class _Study(Impact):
    """With the question's unreliability under any probabilities, where it can be evaluated."""

    def __init__(self, problem: Reliability, run: Run, *, evaluated: bool = True) -> None:
        super().__init__(problem)
        self.model: Any = None
        self.lost_already = self.lost(self.up_without())
        self.elements = np.flatnonzero(self.system.failure < 1).tolist()
        # A model leaves out what never fails, and here anything may be taken down.
        frail = replace(self.system, failure=np.full(len(self.system.failure), 0.5))
        with suppress(TooLarge), run.phase(0.3):
            if evaluated:
                self.model = (
                    ServiceModel(replace(self.services, system=frail), run)
                    if self.services
                    else build_model(frail, run)
                )

    def given(self, *down: int) -> np.ndarray:
        failure = self.system.failure.copy()
        failure[list(down)] = 1.0
        return failure

    def unreliability(self, *down: int) -> float | None:
        if self.model is None:
            return None
        return (
            self.model.down(self.given(*down)) if self.services else self.model.chance(self.given(*down)).down
        )

    def newly_lost(self, *down: int) -> np.ndarray:
        return self.lost(self.up_without(*down)) & ~self.lost_already

    def name(self, *down: int) -> str:
        return " + ".join(element_names(self.network, by_kind(self.network, down)))

    def failure(self, down: tuple[int, ...], lost: np.ndarray) -> Failure:
        kinds = (
            name.removesuffix("s").replace("_", " ")
            for name, ids in by_kind(self.network, down).items()
            if ids
        )
        then = 1.0 if lost.any() and not self.services else self.unreliability(*down)
        chance = float(self.system.failure[list(down)].prod())
        return Failure(
            self.name(*down),
            " and ".join(kinds),
            int(lost.sum()),
            float(self.weights @ lost),
            then,
            chance,
            **by_kind(self.network, down),
        )


def _harm(failure: Failure) -> tuple[float, ...]:
    return failure.weight, failure.lost, failure.unreliability or 0.0, failure.probability


def single_failures(
    problem: Reliability, *, seconds: float = SECONDS, stop: StopSignal | None = None, **_: Any
) -> Ranking:
    """Each link, node and risk group down on its own, as `Failure` rows, worst first."""
    rows, complete = [], False
    with Run(seconds, stop=stop) as run, run.phase():
        study = _Study(problem, run)
        for element in study.elements:
            run.checkpoint()
            rows.append(study.failure((element,), study.newly_lost(element)))
        complete = True
    return Ranking(sorted(rows, key=_harm, reverse=True), complete)


def double_failures(
    problem: Reliability, *, seconds: float = SECONDS, stop: StopSignal | None = None, **_: Any
) -> Ranking:
    """The worst pairs of links, nodes or risk groups, leaving out those that do no more harm together than apart."""
    rows, complete = [], False
    with Run(seconds, stop=stop) as run, run.phase():
        study, cutting, harmless = _Study(problem, run), list[Any](), list[Any]()
        failure, alone = (
            study.system.failure,
            {element: study.newly_lost(element) for element in study.elements},
        )
        with run.phase(0.8):
            for index, one in enumerate(study.elements):
                for other in study.elements[index + 1 :]:
                    run.checkpoint()
                    lost = study.newly_lost(one, other)
                    if (lost & ~alone[one] & ~alone[other]).any():
                        cutting.append(
                            (
                                float(study.weights @ lost),
                                int(lost.sum()),
                                failure[one] * failure[other],
                                one,
                                other,
                            )
                        )
                    elif not lost.any() and len(cutting) < DOUBLES_LISTED:
                        harmless.append((one, other))
                cutting = heapq.nlargest(DOUBLES_LISTED, cutting)
            complete = True
        finished, complete = complete, False
        for pair in [entry[-2:] for entry in cutting] + harmless * (len(cutting) < DOUBLES_LISTED):
            run.checkpoint()
            rows.append(study.failure(pair, study.newly_lost(*pair)))
        complete = finished
    return Ranking(heapq.nlargest(DOUBLES_LISTED, rows, key=_harm), complete)


def one_fault_away(
    problem: Reliability, *, seconds: float = SECONDS, stop: StopSignal | None = None, **_: Any
) -> Ranking:
    """Whoever is up now, and would go down with one more link, risk group or other node, as `Exposed` rows."""
    faults: dict[int, list[int]] = {}
    complete = False
    with Run(seconds, stop=stop) as run:
        study = _Study(problem, run, evaluated=False)
        own = study.system.link_count + study.system.terminals
        with run.phase():
            for element in study.elements:
                run.checkpoint()
                for member in np.flatnonzero(study.newly_lost(element) & (own != element)).tolist():
                    faults.setdefault(member, []).append(element)
            complete = True
    rows = []
    for member, elements in faults.items():
        elements.sort(key=lambda element: -study.system.failure[element])
        chance = 0.0 - math.expm1(np.log1p(-study.system.failure[elements]).sum())
        rows.append(
            Exposed(
                study.names[member],
                study.ids[member],
                float(study.weights[member]),
                tuple(map(study.name, elements)),
                chance,
            )
        )
    return Ranking(sorted(rows, key=lambda row: (-row.weight, -row.probability)), complete)


def _with_links(whole: Impact, chosen: np.ndarray, run: Run) -> float | None:
    if whole.services is None:
        chance = design_chance(whole.system, chosen, run)
        return None if chance is None else chance.down
    with suppress(TooLarge):
        return whole.services.mean(
            ServiceModel(whole.services.with_links(chosen), run, WIDEST_IN_SEARCH).losses()
        )
    return None


def next_links(
    problem: Reliability,
    grown: Network | None = None,
    *,
    seconds: float = SECONDS,
    stop: StopSignal | None = None,
    **_: Any,
) -> Ranking:
    """Adding each further link of `grown`, or doubling a present one, as `Upgrade` rows by gain for the cost."""
    network, rows, now, complete = problem.network, [], None, False
    with Run(seconds, stop=stop) as run, suppress(TooLarge), run.phase():
        study, grown = _Study(problem, run), grown or network
        whole = Impact(replace(problem, network=grown))
        present = np.array([link.id in network.link_index for link in grown.links], bool)
        if (now := study.unreliability()) is not None:
            for link, weight in zip(network.links, study.model.importance(study.system.failure).tolist()):
                failure = link.failure or 0.0
                rows.append(
                    Upgrade(
                        network.link_name(link.id),
                        "double it",
                        link.cost,
                        weight * failure * (1 - failure),
                        link.id,
                    )
                )
            for index in np.flatnonzero(~present):
                link = grown.links[index]
                if (
                    then := _with_links(whole, present | (np.arange(len(present)) == index), run)
                ) is not None:
                    rows.append(Upgrade(grown.link_name(link.id), "add it", link.cost, now - then, link.id))
            complete = len(rows) == len(grown.links)
    gaining = (row for row in rows if row.gain > LEAST_GAIN * (now or 0))
    return Ranking(sorted(gaining, key=lambda row: -row.gain / row.cost if row.cost else -math.inf), complete)
