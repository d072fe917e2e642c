"""Sharing one thread between a heuristic and a proof."""

import math
from collections.abc import Iterator

from netwright.solving.clock import clock
from netwright.solving.run import Run

FIRST_SLICE_SECONDS = 0.05
LONGEST_SLICE_SECONDS = 1.0


def advance(steps: Iterator[object], seconds: float, run: Run) -> bool:
    """Take steps for about this long; False once there are none left."""
    until = clock() + seconds
    for _ in steps:
        run.checkpoint()
        if run.proven or clock() >= until:
            return True
    return False


def in_turns(heuristic: Iterator[object], proof: Iterator[object], run: Run) -> Iterator[None]:
    """A step is a turn of each, until the proof ends. The heuristic's share shrinks while it finds nothing."""
    seconds, share = FIRST_SLICE_SECONDS, 1.0
    while not run.proven:
        before = run.score
        advance(heuristic, seconds * share, run)
        share = 1.0 if run.score < before else max(0.25, share / 2)
        if run.proven or not advance(proof, seconds, run):
            return
        seconds = min(2 * seconds, LONGEST_SLICE_SECONDS)
        yield


def alternate(heuristic: Iterator[object], proof: Iterator[object], run: Run) -> None:
    advance(in_turns(heuristic, proof, run), math.inf, run)
