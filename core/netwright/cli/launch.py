"""What the command line hands to the studio that it starts in the same process."""

from dataclasses import dataclass
from pathlib import Path

from netwright.model.project import Project


@dataclass
class Options:
    first_project: Project | None = None
    scheduler: str | None = None


options = Options()


def studio_folder() -> Path:
    """The checkout if there is one: an editable install also holds a stale copy of the pages."""
    package = Path(__file__).resolve().parent.parent
    checkout = package.parent.parent
    return (
        checkout if package.parent.name == "core" and (checkout / "app.py").exists() else package / "studio"
    )
