"""Compiling the kernels before anyone waits for them, in two processes that start from different ends."""

from dataclasses import replace
from typing import Any

from netwright.problems.catalogue import PROBLEMS, solve

SECONDS_EACH = 0.3


def essentials() -> None:
    """What nearly every answer needs: exact evaluation."""
    solve(replace(PROBLEMS["reliability"].kind.example(), diagnose=False))


def everything(**_: Any) -> None:
    kinds = [entry.kind for entry in PROBLEMS.values()]
    for kind in [*kinds[1:], kinds[0]]:
        solve(kind.example(), time_limit=SECONDS_EACH)
    for kind in kinds:
        for problem, method in kind.rehearse():
            solve(problem, method=method, time_limit=SECONDS_EACH)
