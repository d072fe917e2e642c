"""The reliability of a finished design, for the other problems' checkers."""

from collections.abc import Sequence
from typing import Any

from netwright.network import Network
from netwright.reliability.check import chance_fields, check_chance
from netwright.reliability.estimate import Estimate
from netwright.reliability.methods import evaluate
from netwright.reliability.system import Chance, System
from netwright.solving.run import Run

QUICK_SECONDS = 1.0
PATIENT_SECONDS = 20.0


def assess(design: Network, terminals: Sequence[str], seconds: float = QUICK_SECONDS) -> Chance | Estimate:
    """Evaluate the network from scratch, exactly if that takes no more than about `seconds`."""
    with Run(seconds) as run:
        value = evaluate(System.of(design, terminals), run)
    if isinstance(value, Chance):
        check_chance(design, terminals, None, value)
    return value


def reliability_fields(design: Network, terminals: Sequence[str]) -> dict[str, Any]:
    """For a result: the design's reliability if its links have probabilities, else nothing."""
    if any(link.failure is None for link in design.links):
        return {}
    return chance_fields(assess(design, terminals, seconds=0.3))
