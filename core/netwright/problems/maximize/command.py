"""The options of `netwright maximize`."""

from pathlib import Path
from typing import Annotated

import typer

from netwright.cli.options import Reading, Terminals, node_names
from netwright.problems.maximize.problem import MostReliable


def pose(
    file: Path,
    reading: Reading,
    budget: Annotated[float | None, typer.Option(metavar="COST", help="The most to spend.")] = None,
    max_links: Annotated[int | None, typer.Option(metavar="K", help="The most links to buy.")] = None,
    terminals: Terminals = None,
) -> MostReliable:
    """Which links make it most reliable within a budget?"""
    network = reading.network(file)
    return MostReliable(network, budget=budget, max_links=max_links, terminals=node_names(terminals, network))
