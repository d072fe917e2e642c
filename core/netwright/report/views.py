"""A view for each kind of problem; the module's name is the kind's."""

import importlib
from types import ModuleType
from typing import Any

from netwright.problems.catalogue import kind_of
from netwright.report.scene import AMBER, TROUBLE_LINK, TROUBLE_NODE, NodeLook, Scene
from netwright.report.view import View
from netwright.solving.result import Result


def _module(problem: Any) -> ModuleType:
    return importlib.import_module(f"netwright.problems.{kind_of(problem).name.replace('-', '_')}.view")


def question_scene(problem: Any) -> Scene | None:
    """The network with the question's terminals marked."""
    if not hasattr(problem, "network"):
        return None
    return Scene.of(problem.network, getattr(problem, "terminals", None))


def view_of(problem: Any, result: Result) -> View:
    if result.answered:
        return _module(problem).view(problem, result)
    scene = question_scene(problem)
    if scene:
        scene.paint_nodes(result.nodes or (), TROUBLE_NODE).paint_links(result.links or (), TROUBLE_LINK)
        scene.paint_nodes(result.details.get("pair", ()), NodeLook("The pair", AMBER, "diamond", 11))
    return View(scene)


def progress_line(problem: Any, result: Result) -> str:
    """The best value and the bound so far, in a few words."""
    if not result.answered:
        return "Looking for a first answer"
    return _module(problem).progress(problem, result)
