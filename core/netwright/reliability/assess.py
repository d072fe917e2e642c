"""The reliability of a finished design, for the other problems' checkers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netwright.errors import require
from netwright.model.network import Network
from netwright.problems.reliability.solve import evaluate
from netwright.reliability.check import chance_fields, check_chance, joined
from netwright.reliability.estimate.sampling import Estimate
from netwright.reliability.system import Chance, System, unrated_groups
from netwright.solving.result import Result
from netwright.solving.run import Run

QUICK_SECONDS = 1.0
PATIENT_SECONDS = 20.0


class Unscored(tuple[str, ...]):
    """The link ids of a design that the search found too large to evaluate; waiting for it would be in vain."""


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
    fields = chance_fields(assess(design, terminals, seconds=0.3)) if rated else {}
    if any(link.risk_groups for link in design.links):
        counted = " The reliability shown does count them." if rated else ""
        fields["notes"] = (f"Risk groups were not taken into account in choosing this design.{counted}",)
    return fields


def check_purchase(network: Network, terminals: Sequence[str] | None, ids: tuple[str, ...]) -> Result:
    """Check that these links are a design that joins the terminals, and work out its cost and reliability."""
    terminals, design = network.terminals(terminals), network.with_links(ids)
    require(len(design.links) == len(ids), "the design names a link twice, or one that does not exist")
    built = network.with_links(link.id for link in network.links if link.existing)
    require(built.link_index.keys() <= design.link_index.keys(), "an existing link was dropped")
    require(joined(design, terminals), "the design leaves terminals apart")
    seconds = QUICK_SECONDS if isinstance(ids, Unscored) else PATIENT_SECONDS
    fields = chance_fields(assess(design, terminals, seconds))
    details = fields.pop("details", {}) | {
        "added_links": [link.id for link in design.links if not link.existing],
        "unreliability_before": chance_fields(assess(built, terminals))["unreliability"],
    }
    return Result(
        "feasible",
        cost=math.fsum(link.price for link in design.links),
        links=tuple(ids),
        details=details,
        **fields,
    )


def reliability_score(result: Result) -> float:
    return Chance(result.reliability or 0.0, result.unreliability or 0.0).score


def with_reliability_bound(result: Result, score: float) -> Result:
    best = Chance.from_score(score)
    bound = max(best.up, result.objective or 0.0)
    return replace(result, bound=bound, details=result.details | {"unreliability_bound": best.down})
