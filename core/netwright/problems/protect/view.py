"""How a protection plan looks."""

from collections.abc import Collection
from dataclasses import replace

from netwright import quantities as say
from netwright.model import editing
from netwright.model.network import Network
from netwright.problems.protect.check import fragments
from netwright.problems.protect.problem import Protection
from netwright.report import charts
from netwright.report.scene import GREY, RED, SERIES, LinkLook, NodeLook, Scene
from netwright.report.view import Chart, Figure, Table, View
from netwright.solving.result import Result

PROTECTED = NodeLook("Protected", RED, "star", 13)
_FRAGMENT_COLORS = [color for color in SERIES if color != RED]


def plan_scene(network: Network, protected: Collection[str], look: NodeLook = PROTECTED) -> Scene:
    """Protected nodes as stars, and each fragment that they leave in a colour of its own."""
    scene = Scene.of(network).paint_nodes(protected, look)
    colours: dict[str, str] = {}
    for index, part in enumerate(fragments(network, protected)):
        colour = _FRAGMENT_COLORS[index % len(_FRAGMENT_COLORS)] if len(part) > 1 else GREY
        scene.paint_nodes(
            part, NodeLook("Fragment, a colour each" if len(part) > 1 else "On its own", colour)
        )
        colours |= dict.fromkeys(part, colour)
        scene.node_tips |= dict.fromkeys(part, f"A disaster here takes {say.counted(len(part), 'node')}")
    for link in network.links:
        open_link = link.source in colours and link.target in colours
        blocked = LinkLook("Blocked", GREY, 1.0, 0.5, dashed=True)
        scene.links[link.id] = LinkLook("", colours[link.source], 2.4, 0.8) if open_link else blocked
    return scene


def progress(problem: Protection, result: Result) -> str:
    return f"Best loss so far: {say.number(result.objective or 0)}; no plan gets below {say.number(result.bound or 0)}"


def view(problem: Protection, result: Result) -> View:
    network, protected, sizes = problem.network, result.nodes or (), result.details["component_sizes"]
    figures = [
        Figure("Largest component", say.counted(sizes[0], "node")),
        Figure("Fragments", f"{len(sizes):,}"),
        Figure("With no protection", say.number(result.details["loss_before"])),
    ]
    if problem.objective == "expected-loss":
        figures.insert(0, Figure("Expected loss", say.number(result.objective or 0)))
    parts = [
        (
            len(part),
            sum(network.node(id).weight for id in part),
            say.listed([network.node_name(id) for id in part], 12),
        )
        for part in fragments(network, protected)
    ]
    tables = [
        Table("Protected nodes", {"Node": str, "Id": str}, [(network.node_name(id), id) for id in protected]),
        Table("Fragments", {"Nodes": say.number, "Weight": say.number, "Members": str}, parts),
    ]
    remainder = replace(editing.remove(network, protected), notes=())
    largest = [
        row[2] if row[0] < 4 else f"Fragment {number}" for number, row in enumerate(parts[:15], start=1)
    ]
    sized = Chart(
        "Fragment sizes", lambda: charts.bars(largest, sizes[:15], "Nodes"), "The largest, up to 15."
    )
    scene = plan_scene(network, protected)
    return View(scene, figures, [sized], tables, remainder, design_action="Go on without these nodes")
