"""The sample projects that ship with the studio."""

import functools
from pathlib import Path

from netwright.formats.intake import load, read_project
from netwright.model.project import Project

FOLDER = Path(__file__).parents[2] / "sample_networks"
FIRST = "european-backbone"


@functools.cache
def every() -> dict[str, Project]:
    paths = sorted(FOLDER.glob("*.json"), key=lambda path: (path.stem != FIRST, path.stem))
    return {path.stem: project for path in paths if (project := read_project(load(path)))}


def first() -> Project:
    return every()[FIRST]
