"""Between a result's reliability and the score that methods minimise, -log(reliability)."""

from dataclasses import replace

from netwright.reliability.system import Chance
from netwright.solving.result import Result


def reliability_score(result: Result) -> float:
    return Chance(result.reliability or 0.0, result.unreliability or 0.0).score


def with_reliability_bound(result: Result, score: float) -> Result:
    best = Chance.from_score(score)
    bound = max(best.up, result.objective or 0.0)
    return replace(result, bound=bound, details=result.details | {"unreliability_bound": best.down})
