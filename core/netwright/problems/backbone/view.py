"""How a backbone design looks."""

from netwright import quantities as say
from netwright.problems.backbone.problem import Backbone
from netwright.report import charts
from netwright.report.scene import AMBER, BLUE, GREY, TEAL, LinkLook, NodeLook, Scene
from netwright.report.view import Chart, Figure, Table, View, as_built, cost_figures
from netwright.report.view import cost_progress as progress
from netwright.solving.result import Result

__all__ = ["progress", "view"]


def view(problem: Backbone, result: Result) -> View:
    network, details, members = problem.network, result.details, result.nodes or ()
    core, access = details["backbone_links"], details["access_links"]
    scene = Scene.of(network).with_design(())
    scene.paint_links(
        (link.id for link in network.links if link.existing), LinkLook("Existing, spare", GREY, 1.4, 0.7)
    )
    scene.paint_links(core, LinkLook("Backbone", TEAL, 4.6)).paint_links(
        access, LinkLook("Access", AMBER, 2.2)
    )
    for node in network.nodes:
        optional = node.role == "optional"
        scene.nodes[node.id] = (
            NodeLook("Unused site", GREY, "square", 5, True)
            if optional
            else NodeLook("On an access link", AMBER, size=6)
        )
    for id in members:
        optional = network.node(id).role == "optional"
        scene.nodes[id] = (
            NodeLook("Site in use", TEAL, "square", 7.5)
            if optional
            else NodeLook("On the backbone", TEAL, "hexagon", 9)
        )
    scene.paint_nodes(filter(None, [problem.root]), NodeLook("Root", BLUE, "star", 12))
    parts = ("backbone", "access", "site")
    split = [
        Figure(part.capitalize() + "s" * (part == "site"), network.money(details[f"{part}_cost"]))
        for part in parts
    ]
    rows = [
        (network.link_name(id), id, use, cost(network.link(id)))
        for use, ids, cost in (
            ("backbone", core, problem.backbone_cost),
            ("access", access, problem.access_cost),
        )
        for id in ids
    ]
    return View(
        scene,
        cost_figures(network, result, split if details["site_cost"] else split[:2]),
        charts=[
            Chart(
                "Cost split",
                lambda: charts.bars(
                    [f.label for f in split], [details[f"{part}_cost"] for part in parts], "Cost"
                ),
            )
        ],
        tables=[Table("Links", {"Link": str, "Id": str, "Use": str, "Cost": say.number}, rows)],
        design=as_built(network, result.links or ()),
    )
