"""The manual's commands run, and its links lead somewhere. Its Python examples run as doctests."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from netwright import read_network

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("netwright ")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_give_an_answer(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_networks", tmp_path / "sample_networks")
    monkeypatch.chdir(tmp_path)
    for arguments in commands(page):
        code, _, errors = cli(*arguments)
        assert code == 0, (arguments, errors)


def test_links_lead_to_a_file_and_a_heading():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / file).exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text(encoding="utf-8"), re.M)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_smallest_project_opens(write):
    (example,) = blocks(ROOT / "docs" / "projects.md", "json")
    assert read_network(write(example, "p.json")).link("1").failure == 0.01
