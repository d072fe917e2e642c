"""How a design within a budget looks."""

from netwright import quantities as say
from netwright.problems.maximize.problem import MostReliable
from netwright.problems.upgrading.sentences import floor_text
from netwright.problems.upgrading.view import purchase_view as view
from netwright.reliability.services import sentences as words
from netwright.solving.result import Result

__all__ = ["progress", "view"]


def progress(problem: MostReliable, result: Result) -> str:
    rows, floor = result.details.get("services"), result.details.get("unreliability_bound")
    best = f"{say.downtime(result.unreliability or 0)} of downtime"
    if rows:
        best = f"{words.minutes(result.details['weight_down'])} {words.loss_unit(problem.network, rows)} lost"
    return f"Best so far: {best} a year" + (
        f"; no design gets below {floor_text(problem.network, result)}" if floor else ""
    )
