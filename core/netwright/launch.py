"""What the command line hands to the studio that it starts in the same process."""

from pathlib import Path

from netwright.project import Project

_first_project: list[Project] = []


def studio_folder() -> Path:
    """The checkout if there is one: an editable install also holds a stale copy of the pages."""
    package = Path(__file__).resolve().parent
    checkout = package.parent.parent
    return (
        checkout if package.parent.name == "core" and (checkout / "app.py").exists() else package / "studio"
    )


def start_with(project: Project) -> None:
    _first_project[:] = [project]


def first_project() -> Project | None:
    return _first_project[0] if _first_project else None
