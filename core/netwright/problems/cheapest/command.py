"""The options of `netwright cheapest`."""

from pathlib import Path
from typing import Annotated

import typer

from netwright.cli.options import Reading, Terminals, node_names
from netwright.errors import InputError
from netwright.problems.cheapest.problem import Cheapest, failure_allowed


def pose(
    file: Path,
    reading: Reading,
    target: Annotated[
        str | None, typer.Option(metavar="R", help="As 0.9999, 99.99%, '4 nines' or '53 min' a year.")
    ] = None,
    max_failure: Annotated[
        float | None, typer.Option(metavar="F", help="The failure probability allowed.")
    ] = None,
    terminals: Terminals = None,
) -> Cheapest:
    """What is the least to spend for a reliability target?"""
    if target is not None and max_failure is not None:
        raise InputError("Give either --target or --max-failure, not both.")
    network = reading.network(file)
    allowed = max_failure if target is None else failure_allowed(target)
    return Cheapest(network, max_failure=allowed, terminals=node_names(terminals, network))
