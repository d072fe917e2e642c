"""One command for each problem. Each only poses its problem; `problem_command` does the rest."""

from pathlib import Path
from typing import Annotated

import typer

from netwright.cli.options import Model, Reading, Terminals, node_names
from netwright.cli.posing import problem_command
from netwright.errors import InputError
from netwright.formats.intake import read_demands
from netwright.problems.backbone.problem import Backbone
from netwright.problems.cheapest.problem import Cheapest, failure_allowed
from netwright.problems.maximize.problem import MostReliable
from netwright.problems.protect.problem import Protection
from netwright.problems.reliability.problem import Reliability
from netwright.problems.survivable.problem import Survivable

MaxHops = Annotated[int | None, typer.Option(metavar="HOPS", help="The longest route allowed.")]


@problem_command("reliability")
def reliability(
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


@problem_command("maximize")
def maximize(
    file: Path,
    reading: Reading,
    budget: Annotated[float | None, typer.Option(metavar="COST", help="The most to spend.")] = None,
    max_links: Annotated[int | None, typer.Option(metavar="K", help="The most links to buy.")] = None,
    terminals: Terminals = None,
) -> MostReliable:
    """Which links make it most reliable within a budget?"""
    network = reading.network(file)
    return MostReliable(network, budget=budget, max_links=max_links, terminals=node_names(terminals, network))


@problem_command("cheapest")
def cheapest(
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


@problem_command("protect")
def protect(
    file: Path,
    reading: Reading,
    budget: Annotated[int, typer.Option(metavar="B", help="How many nodes to protect.")],
    objective: Annotated[str, typer.Option(metavar="expected-loss|largest-component")] = "expected-loss",
    must_protect: Annotated[str | None, typer.Option(metavar="A,B,...")] = None,
    cannot_protect: Annotated[str | None, typer.Option(metavar="A,B,...")] = None,
) -> Protection:
    """Which nodes, once protected, keep a spreading disaster smallest?"""
    network = reading.network(file)
    must, cannot = (node_names(names, network) or () for names in (must_protect, cannot_protect))
    return Protection(network, budget=budget, objective=objective, must_protect=must, cannot_protect=cannot)


@problem_command("survivable")
def survivable(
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


@problem_command("backbone")
def backbone(
    file: Path,
    reading: Reading,
    shape: Annotated[str, typer.Option(metavar="two-connected|ring")] = "two-connected",
    root: Annotated[str | None, typer.Option(metavar="NODE", help="A node that must be on it.")] = None,
    backbone_factor: Annotated[
        float, typer.Option(metavar="X", help="Times a link's cost, on the backbone.")
    ] = 1.0,
    access_factor: Annotated[float, typer.Option(metavar="Y", help="Times a link's cost, as access.")] = 1.0,
) -> Backbone:
    """What is the cheapest backbone, with access links for the rest?"""
    return Backbone(
        reading.network(file),
        shape=shape,
        root=root,
        backbone_factor=backbone_factor,
        access_factor=access_factor,
    )
