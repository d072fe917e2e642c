"""How a reliability looks."""

from dataclasses import replace

from netwright import quantities as say
from netwright.problems.reliability.problem import Reliability
from netwright.reliability.diagnosis import element_names
from netwright.report import charts
from netwright.report.scene import TROUBLE_NODE, Scene
from netwright.report.view import Chart, Table, View, reliability_figures
from netwright.solving.result import Result


def progress(problem: Reliability, result: Result) -> str:
    about = "about " if result.interval else ""
    return f"Failure probability {about}{say.chance(result.unreliability or 0)}"


def view(problem: Reliability, result: Result) -> View:
    network, details, failure = problem.network, result.details, result.unreliability or 0.0
    scene = Scene.of(network, problem.terminals).with_heat(details.get("importance", {}), "Importance")
    shown = View(scene, reliability_figures(failure, result.reliability, result.status == "estimate"))
    if curve := details.get("curve"):
        shown.charts += [
            Chart(
                "Reliability curve",
                lambda: charts.reliability_curves({"All links alike": curve}, False, failure),
                "What the reliability would be if every link had the same quality.",
            ),
            Chart(
                "Log view",
                lambda: charts.reliability_curves({"All links alike": curve}, True, failure),
                "The slope on the left is the number of links in the smallest cut.",
            ),
        ]
    if points := details.get("single_points"):
        scene.paint_nodes(points["nodes"], replace(TROUBLE_NODE, legend="Single point of failure"))
        rows = [(network.link_name(id), "link", network.link(id).failure) for id in points["links"]]
        rows += [(network.node_name(id), "node", network.node(id).failure) for id in points["nodes"]]
        rows += [(name, "risk group", network.risk_groups[name]) for name in points["risk_groups"]]
        columns = {"Element": str, "Kind": str, "Fails with probability": say.chance}
        empty = "None: no one link or node cuts the others apart." if failure < 1 else "It is apart already."
        shown.tables.append(Table("Single points of failure", columns, rows, empty))
    if "cuts" in details:
        cuts = [
            (" + ".join(element_names(network, cut)), cut["probability"], cut["probability"])
            for cut in details["cuts"]
        ]
        columns = {"Fail together": str, "Probability": say.chance, "Downtime a year": say.downtime}
        shown.tables.append(Table("Likeliest cuts", columns, cuts))
    if importance := details.get("importance"):
        ranked = [
            (network.link_name(id), value, value * (network.link(id).failure or 0))
            for id, value in sorted(importance.items(), key=lambda item: -item[1])
        ]
        columns = {"Link": str, "Importance": say.chance, "Saved a year if it never failed": say.downtime}
        shown.tables.append(Table("Link importance", columns, ranked))
    return shown
