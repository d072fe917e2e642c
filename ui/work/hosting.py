"""What whoever started the studio asked for."""

from dataclasses import dataclass

from netwright.model.project import Project


@dataclass
class Options:
    first_project: Project | None = None
    scheduler: str | None = None


options = Options()
