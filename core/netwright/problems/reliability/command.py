"""The options of `netwright reliability`."""

from pathlib import Path
from typing import Annotated

import typer

from netwright.cli.options import MaxHops, Model, Reading, Terminals, node_names
from netwright.problems.reliability.problem import Reliability


def pose(
    file: Path,
    reading: Reading,
    terminals: Terminals = None,
    max_hops: MaxHops = None,
    model: Model = "terminals",
    diagnose: Annotated[
        bool, typer.Option("--diagnose", help="Add weak points, link importance and the curve.")
    ] = False,
) -> Reliability:
    """How reliable is the network?"""
    network = reading.network(file)
    return Reliability(
        network, terminals=node_names(terminals, network), max_hops=max_hops, model=model, diagnose=diagnose
    )
