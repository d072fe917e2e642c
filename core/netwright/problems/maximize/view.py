"""How a design within a budget looks."""

from netwright import quantities as say
from netwright.problems.maximize.problem import MostReliable
from netwright.problems.upgrading.view import purchase_view as view
from netwright.solving.result import Result

__all__ = ["progress", "view"]


def progress(problem: MostReliable, result: Result) -> str:
    floor = result.details.get("unreliability_bound")
    bound = f"; no design gets below {say.downtime(floor)}" if floor else ""
    return f"Best so far: {say.downtime(result.unreliability or 0)} of downtime a year{bound}"
