"""How a purchase of links looks."""

from typing import Any

from netwright.report.scene import Scene
from netwright.report.view import Figure, View, as_built, bill_of_links, reliability_figures
from netwright.solving.result import Result


def purchase_view(problem: Any, result: Result) -> View:
    network, added = problem.network, result.details["added_links"]
    figures = reliability_figures(
        result.unreliability or 0.0, result.reliability, result.interval is not None
    )
    return View(
        Scene.of(network, problem.terminals).with_design(added),
        [*figures, Figure("Cost", network.money(result.cost or 0))],
        tables=[bill_of_links("Links to buy", network, added)],
        design=as_built(network, result.links or ()),
    )
