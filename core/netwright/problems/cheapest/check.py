"""The checker for designs that must meet a target."""

from dataclasses import replace

from netwright.errors import require
from netwright.model.services import MEETS
from netwright.problems.cheapest.problem import Cheapest
from netwright.problems.upgrading.check import check_purchase
from netwright.solving.result import Result


def check(problem: Cheapest, ids: tuple[str, ...]) -> Result:
    result = check_purchase(problem, ids)
    require(result.interval is None, "the design's reliability could only be estimated")
    rows = result.details.get("services") or [
        {"unreliability": result.unreliability, "max_failure": problem.allowed}
    ]
    require(
        all(row["unreliability"] <= row["max_failure"] * (MEETS + 1e-12) for row in rows),
        "the design misses a target",
    )
    return replace(result, objective=result.cost)
