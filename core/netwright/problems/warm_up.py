"""Compiling the kernels before anyone waits for them. `python -m netwright.problems.warm_up` does it all."""

from concurrent.futures import wait
from typing import Any

from netwright.problems.catalogue import PROBLEMS, solve
from netwright.solving.queue import Workers

SECONDS_EACH = 0.2


def rehearse(name: str, **_: Any) -> None:
    """Solve tiny problems of one kind, which between them use its kernels."""
    kind = PROBLEMS[name].kind
    for problem, method in [(kind.example(), "auto"), *kind.rehearse()]:
        solve(problem, method=method, time_limit=SECONDS_EACH)


def main() -> None:
    from netwright.problems import warm_up  # by name, for the workers to import

    print("Compiling the solvers for this machine, once.", flush=True)
    with Workers() as workers:
        for future in wait([workers.submit(warm_up.rehearse, name) for name in PROBLEMS]).done:
            future.result()


if __name__ == "__main__":
    main()
