import os
import subprocess
import sys

import pytest

from netwright.problems import warm_up
from netwright.reliability.exact import frontier

HELPER = (
    "from netwright.solving.compiled import inlined\nSTEP = {}\n@inlined\ndef more(x): return x {} STEP\n"
)
CALLER = """
from helper import more
from netwright.solving.compiled import kernel
@kernel
def twice(x): return more(more(x))
print(twice(10), sum(twice.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    """Runs a kernel in a new process; returns (its value, whether it came from the cache)."""

    def ran(step=1, sign="+", cache=tmp_path / "cache"):
        (tmp_path / "helper.py").write_text(HELPER.format(step, sign))
        (tmp_path / "caller.py").write_text(CALLER)
        settings = os.environ | {"NETWRIGHT_CACHE": str(cache), "TMPDIR": str(tmp_path)}
        printed = subprocess.check_output([sys.executable, "-B", tmp_path / "caller.py"], env=settings)
        return tuple(map(int, printed.split()))

    return ran


def test_an_entry_is_reused_until_a_helper_changes_or_it_is_damaged(run, tmp_path):
    assert [run(), run(), run(step=2), run(step=2, sign="-")] == [(12, 0), (12, 1), (14, 0), (6, 0)]
    (entry,) = (path for path in (tmp_path / "cache").iterdir() if path.suffix != ".lock")
    entry.write_bytes(entry.read_bytes()[:500])
    assert [run(step=2, sign="-"), run(step=2, sign="-")] == [(6, 0), (6, 1)]


def test_with_nowhere_else_to_write_a_temporary_folder_serves(run, tmp_path):
    blocked = tmp_path / "helper.py" / "cache"
    assert [run(cache=blocked), run(cache=blocked)] == [(12, 0), (12, 1)]
    assert list(tmp_path.glob("netwright-kernels-*/__main__.twice.*"))


def test_warming_compiles_the_very_sweep_that_answers_use():
    warm_up.graph_searches()
    warm_up.essentials()
    assert len(frontier.sweep.signatures) == 1
