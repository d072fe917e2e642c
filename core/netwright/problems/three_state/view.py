"""How a three-state circuit looks."""

from netwright import quantities as say
from netwright.problems.three_state.drawing import circuit_svg
from netwright.problems.three_state.problem import ThreeState
from netwright.report import charts
from netwright.report.view import Chart, Figure, View
from netwright.solving.result import Result


def progress(problem: ThreeState, result: Result) -> str:
    return f"Best so far: failure probability {say.chance(result.objective or 0)}"


def view(problem: ThreeState, result: Result) -> View:
    ways = {"Fails open": result.details["open_failure"], "Fails short": result.details["short_failure"]}
    figures = [
        Figure(name, say.chance(value))
        for name, value in {"Fails at all": result.objective or 0, **ways}.items()
    ]
    split = Chart("Open and short", lambda: charts.bars(list(ways), list(ways.values()), "Probability"))
    return View(figures=figures, charts=[split], drawing=circuit_svg(result.details["circuit"]))
