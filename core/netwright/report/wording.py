"""Statuses and parameters in words, and the command that asks a question again."""

import shlex
from typing import Any

from netwright import quantities as say
from netwright.problems.catalogue import entry_of, parameters
from netwright.solving.result import Result

BADGES = {
    "optimal": "Proven best",
    "feasible": "Checked, not proven",
    "infeasible": "Proven impossible",
    "unknown": "No answer yet",
    "exact": "Exact",
    "estimate": "Estimate",
}
_LABELS = {
    "link_up": "Probability that every link works",
    "node_up": "Probability that every node works",
    "max_links": "Links to buy",
    "max_hops": "Hop limit",
    "max_failure": "Failure probability allowed",
    "target": "Target reliability",
    "sla": "Target for each service",
    "at": "Centre",
    "demands": "Pairs",
    "paths": "Separate routes",
    "disjoint": "Routes share no",
    "open": "Probability of failing open",
    "short": "Probability of failing short",
}
_NODE_LISTS = ("terminals", "hubs", "must_protect", "cannot_protect")
_NOT_OPTIONS = ("demands", "constraints")


def badge(result: Result) -> str:
    """The status in words. A disaster's optimum is nobody's best."""
    return (
        "Proven worst" if result.status == "optimal" and "places" in result.details else BADGES[result.status]
    )


def parameter_label(name: str) -> str:
    return _LABELS.get(name, name.replace("_", " ").capitalize())


def _given(problem: Any) -> dict[str, Any]:
    unsaid = {"model": "terminals", "diagnose": False, "avoid_shared_risks": False}
    return {name: v for name, v in parameters(problem).items() if v not in (None, (), unsaid.get(name))}


def _typed(value: Any) -> str:
    """The value as one would type it on the command line."""
    if isinstance(value, tuple):
        return ",".join(map(_typed, value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def settings_of(problem: Any) -> list[tuple[str, str]]:
    """What was asked, as (label, value)."""

    def words(name: str, value: Any) -> str:
        if name in _NODE_LISTS:
            return say.listed([problem.network.node_name(id) for id in value], 20)
        if name == "root":
            return problem.network.node_name(value)
        if name == "at":
            return "{:.7g}, {:.7g}".format(*value)
        if value is True:
            return "yes"
        return f"{len(value):,} given" if isinstance(value, tuple) else _typed(value)

    return [
        (parameter_label(name), words(name, value))
        for name, value in _given(problem).items()
        if name != "diagnose"
    ]


def command_for(problem: Any, result: Result, file: str | None) -> str:
    options = {name: value for name, value in _given(problem).items() if name not in _NOT_OPTIONS}
    words = ["netwright", entry_of(problem).name, *([file] if file else [])]
    for name, value in (options | result.details.get("options", {})).items():
        words.append(f"--{name.replace('_', '-')}" + ("" if value is True else f"={_typed(value)}"))
    return shlex.join(words)
