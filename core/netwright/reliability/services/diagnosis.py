"""What takes services down: the elements that cause the most loss, and one service's likeliest cuts."""

import itertools
from contextlib import suppress
from typing import Any

import numpy as np

from netwright.model.network import Network
from netwright.reliability.cuts import likeliest_cuts, surviving
from netwright.reliability.diagnosis import CURVE_FAILURES, CUTS_LISTED, by_kind, causes
from netwright.reliability.exact.evaluation import build_model
from netwright.reliability.services.batches import Services
from netwright.reliability.services.exact import ServiceModel
from netwright.reliability.system import TooLarge
from netwright.solving.run import Run, StopSignal

CURVE_SECONDS = 2.0
CUT_SECONDS = 10.0


def diagnose_services(network: Network, model: ServiceModel | None, run: Run) -> None:
    """Add to the run's details whatever fits in the time left, and note what did not."""
    details = run.details
    if model:
        system = model.services.system
        with suppress(TooLarge), run.phase(0.7):
            importance = np.maximum(0.0, model.importance(system.failure))
            details["importance"] = dict(zip(network.link_index, importance.tolist()))
            details["causes"] = causes(network, importance * system.failure)
        with run.phase(at_most=CURVE_SECONDS):
            values = []
            for failure in CURVE_FAILURES:
                run.checkpoint()
                values.append(model.down(system.with_link_failure(failure).failure))
            details["curve"] = {
                "link_failure": CURVE_FAILURES.tolist(),
                "unreliability": values,
                "exact": True,
            }
    if missing := [name for name in ("causes", "curve") if name not in details]:
        run.notes.append(f"Left out, for the network's size or for lack of time: {', '.join(missing)}.")


def service_cuts(
    network: Network, services: Services, member: int, stop: StopSignal | None = None, **_: Any
) -> list[dict[str, Any]]:
    """The likeliest minimal cuts of one service."""
    system, cuts = services.alone(member), []
    links, feeds = len(network.links), system.link_count - len(network.links)
    with Run(CUT_SECONDS, stop=stop) as run, suppress(TooLarge), run.phase():
        diagrams = build_model(system, run).diagrams if system.max_hops else ()
        if not system.works(surviving(system, ())) or (system.max_hops and not diagrams):
            return []
        for cut in itertools.islice(likeliest_cuts(system, run, *diagrams), CUTS_LISTED):
            own = [e if e < links else e - feeds - (e >= system.first_group) for e in cut.elements]
            cuts.append({"probability": cut.probability, **by_kind(network, own)})
    return cuts
