"""Compiling the kernels before anyone waits for them. `python -m netwright.problems.warm_up` does it all."""

from concurrent.futures import wait
from dataclasses import replace
from typing import Any

from netwright.problems.catalogue import PROBLEMS, solve
from netwright.solving.queue import Workers

SECONDS_EACH = 0.2


def essentials(**_: Any) -> None:
    """What nearly every answer needs: exact evaluation."""
    solve(replace(PROBLEMS["reliability"].kind.example(), diagnose=False))


def rehearse(name: str, step: int, **_: Any) -> bool:
    """Solve one of the tiny problems that between them use a kind's kernels; returns whether more follow."""
    kind = PROBLEMS[name].kind
    steps = [(kind.example(), "auto"), *kind.rehearse()]
    solve(steps[step][0], method=steps[step][1], time_limit=SECONDS_EACH)
    return step + 1 < len(steps)


def rehearse_all(name: str, **_: Any) -> None:
    step = 0
    while rehearse(name, step):
        step += 1


def main() -> None:
    from netwright.problems import warm_up  # by name, for the workers to import

    print("Compiling the solvers for this machine, once.", flush=True)
    with Workers() as workers:
        for future in wait([workers.submit(warm_up.rehearse_all, name) for name in PROBLEMS]).done:
            future.result()


if __name__ == "__main__":
    main()
