"""The options of `netwright survivable`."""

from pathlib import Path
from typing import Annotated

import typer

from netwright.cli.options import MaxHops, Reading, Terminals, node_names
from netwright.formats.intake import read_demands
from netwright.problems.survivable.problem import Survivable


def pose(
    file: Path,
    reading: Reading,
    paths: Annotated[int, typer.Option(metavar="R", help="Separate routes for each pair.")] = 2,
    max_hops: MaxHops = None,
    disjoint: Annotated[str, typer.Option(metavar="node|link", help="What routes may not share.")] = "node",
    terminals: Terminals = None,
    demands: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of the pairs to serve.")
    ] = None,
) -> Survivable:
    """What is the cheapest network with separate, short routes?"""
    network = reading.network(file)
    network = read_demands(demands, network, reading.encoding) if demands else network
    names, table = node_names(terminals, network), network.demands if demands else None
    return Survivable(
        network, paths=paths, max_hops=max_hops, disjoint=disjoint, terminals=names, demands=table
    )
