"""The checker for designs that must meet a target."""

from dataclasses import replace

from netwright.errors import require
from netwright.problems.cheapest.problem import MEETS, Cheapest
from netwright.problems.upgrading.check import check_purchase
from netwright.solving.result import Result


def check(problem: Cheapest, ids: tuple[str, ...]) -> Result:
    result = check_purchase(problem.network, problem.terminals, ids)
    require(result.interval is None, "the design's reliability could only be estimated")
    require(
        (result.unreliability or 0.0) <= problem.allowed * (MEETS + 1e-12), "the design misses the target"
    )
    return replace(result, objective=result.cost)
