"""How a most reliable topology looks."""

import math
from dataclasses import replace

from netwright import quantities as say
from netwright.report.scene import CHOSEN, Scene
from netwright.report.view import Table, View, reliability_figures
from netwright.solving.result import Result
from netwright.theory.topology.kind import network_of
from netwright.theory.topology.problem import Topology


def progress(problem: Topology, result: Result) -> str:
    return f"Best so far: failure probability {say.chance(result.unreliability or 0)}"


def view(problem: Topology, result: Result) -> View:
    network = replace(network_of(problem, result), notes=())
    scene = Scene.of(network).paint_links(network.link_index, replace(CHOSEN, legend="Link", width=3.0))
    counts = result.details.get("polynomial", ())
    rows = [(k, f"{count:,}", f"{math.comb(problem.links, k) - count:,}") for k, count in enumerate(counts)]
    columns = {"Links failed": say.number, "Ways that stay connected": str, "Ways that do not": str}
    table = Table("Coefficients", columns, rows, "Too large to count in time.")
    return View(
        scene,
        reliability_figures(result.unreliability or 0.0, result.reliability),
        tables=[table],
        design=network,
    )
