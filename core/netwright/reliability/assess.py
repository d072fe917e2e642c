"""The reliability of a finished design, for the other problems' checkers."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from netwright.model.network import Network
from netwright.reliability.check import chance_fields, check_chance
from netwright.reliability.estimate.estimation import estimate
from netwright.reliability.estimate.sampling import Estimate
from netwright.reliability.exact.evaluation import exact_chance
from netwright.reliability.system import Chance, System, TooLarge, unrated_groups
from netwright.solving.run import Run

QUICK_SECONDS = 1.0
PATIENT_SECONDS = 20.0
EXACT_SHARE = 0.75  # of the time limit; the rest is kept for an estimate


def evaluate(system: System, run: Run) -> Chance | Estimate:
    """Exactly if that fits in memory and time, else by sampling."""
    with suppress(TooLarge), run.phase(EXACT_SHARE):
        return exact_chance(system, run)
    return estimate(system, run)


def assess(design: Network, terminals: Sequence[str], seconds: float = QUICK_SECONDS) -> Chance | Estimate:
    """Evaluate the network from scratch, exactly if that takes no more than about `seconds`."""
    with Run(seconds) as run:
        value = evaluate(System.of(design, terminals), run)
    if isinstance(value, Chance):
        check_chance(design, terminals, None, value)
    return value


def reliability_fields(design: Network, terminals: Sequence[str]) -> dict[str, Any]:
    """For a result: the design's reliability if its links have probabilities, else nothing."""
    rated = not unrated_groups(design) and all(link.failure is not None for link in design.links)
    return chance_fields(assess(design, terminals, seconds=0.3)) if rated else {}
