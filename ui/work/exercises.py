"""A project cut down to what an exercise needs."""

from dataclasses import replace

from netwright.model.project import Project
from ui.work.workspace import SHARED

_OWN_TRIES = (
    "picks",
    "struck",
    "pair",
    "first_click",
    "place",
    "at",
    "point",
    "subject",
)  # settings that hint at answers


def exercise_of(project: Project, page: str, question: str, *, with_answers: bool) -> Project:
    """The network and one page's settings. Other pages' work and the import notes, which name files, stay behind."""
    settings = {name: dict(project.settings[name]) for name in (SHARED, page) if name in project.settings}
    for name in () if with_answers else _OWN_TRIES:
        settings.get(page, {}).pop(name, None)
    network = replace(project.network, notes=())
    shared = Project(network, settings, question=(page, question.strip()), is_exercise=True)
    if page == "compare":
        shared = replace(shared, scenarios=project.scenarios)
    if not with_answers:
        return shared
    answers = {name: answer for name, answer in project.answers.items() if name == page}
    return replace(
        shared, answers=answers, sweeps={name: s for name, s in project.sweeps.items() if name == page}
    )
