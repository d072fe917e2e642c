"""One command for each problem. Each only poses its problem; `problem_command` does the rest."""

import functools
from collections.abc import Callable
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from netwright.backbone.problem import Backbone
from netwright.cheapest.problem import Cheapest, failure_allowed
from netwright.cli.answer import answer
from netwright.cli.app import Reading, Solving, Terminals, command, node_names, spread_groups
from netwright.cli.sweeping import Varying, run_sweep, sweep_app
from netwright.errors import InputError
from netwright.formats.intake import read_demands
from netwright.maximize.problem import MostReliable
from netwright.protect.problem import Protection
from netwright.reliability.problem import Reliability
from netwright.survivable.problem import Survivable

MaxHops = Annotated[int | None, typer.Option(metavar="HOPS", help="The longest route allowed.")]
Poser = Callable[..., Any]


def _presented_as(
    pose: Poser, action: Callable[..., Any], optional: bool = False, **groups: type
) -> Callable[..., Any]:
    """`action`, with the help and the parameters of `pose`, plus option groups."""
    functools.update_wrapper(action, pose)
    own = [p.replace(kind=p.KEYWORD_ONLY) for p in signature(pose).parameters.values()]
    if optional:  # the varied parameter need not be given
        own = [
            p.replace(default=None) if p.default is p.empty and p.name not in ("file", "reading") else p
            for p in own
        ]
    extra = [Parameter(name, Parameter.KEYWORD_ONLY, annotation=group) for name, group in groups.items()]
    action.__signature__ = signature(pose).replace(parameters=[*own, *extra])  # type: ignore[attr-defined]
    return action


def problem_command(name: str) -> Callable[[Poser], Poser]:
    """Register `netwright NAME` and `netwright sweep NAME`."""

    def register(pose: Poser) -> Poser:
        def once(solving: Solving, **asked: Any) -> None:
            answer(pose(**asked), solving)

        def over_range(varying: Varying, solving: Solving, **asked: Any) -> None:
            run_sweep(pose, asked, varying, solving)

        command(name)(_presented_as(pose, once, solving=Solving))
        sweep_app.command(name)(
            spread_groups(_presented_as(pose, over_range, True, varying=Varying, solving=Solving))
        )
        return pose

    return register


@problem_command("reliability")
def reliability(
    file: Path,
    reading: Reading,
    terminals: Terminals = None,
    max_hops: MaxHops = None,
    diagnose: Annotated[
        bool, typer.Option("--diagnose", help="Add weak points, link importance and the curve.")
    ] = False,
) -> Reliability:
    """How reliable is the network?"""
    network = reading.network(file)
    return Reliability(
        network, terminals=node_names(terminals, network), max_hops=max_hops, diagnose=diagnose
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
