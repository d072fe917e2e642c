"""Turning a function that poses a problem into its two commands."""

import functools
from collections.abc import Callable
from inspect import Parameter, signature
from typing import Any

from netwright.cli.answer import answer
from netwright.cli.options import Solving, command, spread_groups
from netwright.cli.sweeping import Varying, run_sweep, sweep_app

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


def problem_command(name: str, sweepable: bool = True) -> Callable[[Poser], Poser]:
    """Register `netwright NAME` and `netwright sweep NAME`."""

    def register(pose: Poser) -> Poser:
        def once(solving: Solving, **asked: Any) -> None:
            answer(pose(**asked), solving)

        def over_range(varying: Varying, solving: Solving, **asked: Any) -> None:
            run_sweep(pose, asked, varying, solving)

        command(name)(_presented_as(pose, once, solving=Solving))
        if sweepable:
            ranged = _presented_as(pose, over_range, True, varying=Varying, solving=Solving)
            sweep_app.command(name)(spread_groups(ranged))
        return pose

    return register
