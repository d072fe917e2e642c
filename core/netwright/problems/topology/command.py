"""The options of `netwright topology`."""

from typing import Annotated

import typer

from netwright.problems.topology.problem import Topology


def pose(
    nodes: Annotated[int, typer.Option(metavar="N")],
    links: Annotated[int, typer.Option(metavar="M")],
    link_up: Annotated[float, typer.Option(metavar="P", help="Probability that a link works.")],
) -> Topology:
    """What is the most reliable network with so many nodes and links?"""
    return Topology(nodes=nodes, links=links, link_up=link_up)
