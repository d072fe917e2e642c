"""Every kind of problem, by name. Pages, the command line and project files all go through here."""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from netwright import validation as valid
from netwright.errors import InputError
from netwright.problems.backbone.kind import KIND as BACKBONE
from netwright.problems.cheapest.kind import KIND as CHEAPEST
from netwright.problems.maximize.kind import KIND as MAXIMIZE
from netwright.problems.protect.kind import KIND as PROTECT
from netwright.problems.reliability.kind import KIND as RELIABILITY
from netwright.problems.separable.kind import KIND as SEPARABLE
from netwright.problems.survivable.kind import KIND as SURVIVABLE
from netwright.problems.three_state.kind import KIND as THREE_STATE
from netwright.problems.topology.kind import KIND as TOPOLOGY
from netwright.solving.kind import Kind, Referee
from netwright.solving.result import Result
from netwright.solving.run import Run, StopSignal

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        RELIABILITY,
        MAXIMIZE,
        CHEAPEST,
        PROTECT,
        SURVIVABLE,
        BACKBONE,
        TOPOLOGY,
        THREE_STATE,
        SEPARABLE,
    )
}
DEFAULT_TIME_LIMIT = 60.0


def kind_of(problem: object) -> Kind:
    for kind in KINDS.values():
        if isinstance(problem, kind.problem):
            return kind
    known = ", ".join(kind.problem.__name__ for kind in KINDS.values())
    raise InputError(f"{type(problem).__name__} is not a problem; pose one of: {known}.")


def parameters(problem: Any) -> dict[str, Any]:
    """What was asked, apart from the network."""
    return {f.name: getattr(problem, f.name) for f in fields(problem) if f.name != "network"}


def solve(
    problem: Any,
    *,
    method: str = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    on_progress: Callable[[Result], None] | None = None,
    stop: StopSignal | None = None,
) -> Result:
    """Solve any problem, and return an answer that has passed its independent checker.

    At `time_limit` seconds, or once the event `stop` is set, the result is the best design so far with a
    valid bound. `on_progress` receives such interim results, a few times a second at most.
    """
    kind = kind_of(problem)
    valid.choice(method, "The method", kind.methods)
    if time_limit != math.inf and valid.amount(time_limit, "The time limit") == 0:
        raise InputError("The time limit is 0; give a positive number of seconds.")
    with Run(time_limit, valid.whole(seed, "The seed", 0, 2**31 - 1), stop) as run:
        run.details["options"] = {"method": method, "time_limit": min(time_limit, 1e9), "seed": seed}
        return Referee(kind, problem, run).solve(method, on_progress)
