import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ENGINE = ROOT / "core" / "netwright"
PROBLEMS = {path.relative_to(ENGINE).parts[0] for path in ENGINE.rglob("kind.py")} - {
    "solving",
    "reliability",
}
ABOVE_PROBLEMS = {"catalogue", "formats", "report", "cli", "project", "races", "sweeps", "whatif"}


def imports(folder):
    names = set()
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert names
    return names


def engine_parts(folder):
    return {name.split(".")[1] for name in imports(folder) if name.startswith("netwright.")}


def test_imports_point_from_pages_to_ui_to_the_engine():
    assert not {name.split(".")[0] for name in imports(ENGINE)} & {"ui", "pages"}
    assert not {name.split(".")[0] for name in imports(ROOT / "ui")} & {"pages"}


def test_the_engine_never_imports_streamlit():
    assert not [name for name in imports(ENGINE) if name.startswith("streamlit")]


@pytest.mark.parametrize("package", sorted(PROBLEMS | {"reliability", "solving", "graphs"}))
def test_problem_packages_use_only_what_lies_below_them(package):
    assert not engine_parts(ENGINE / package) & ((PROBLEMS | ABOVE_PROBLEMS) - {package})
