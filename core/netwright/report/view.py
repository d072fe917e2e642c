"""The parts of an answer's presentation, free of any page or file format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from netwright import quantities as say
from netwright.model.network import Network
from netwright.report.scene import Scene
from netwright.solving.result import Result


class Figure(NamedTuple):
    label: str
    value: str
    help: str | None = None


@dataclass(frozen=True)
class Table:
    """`columns` maps each heading to the function that writes its values."""

    title: str
    columns: Mapping[str, Any]
    rows: Sequence[Sequence[Any]]
    empty: str = "None."
    caption: str = ""

    def texts(self, row: Sequence[Any]) -> list[str]:
        return ["" if value is None else write(value) for write, value in zip(self.columns.values(), row)]


class Chart(NamedTuple):
    title: str
    draw: Callable[[], Any]  # makes a Plotly figure; deferred, since the command line needs none
    caption: str = ""


@dataclass
class View:
    """`design` is the answer as a network of its own, where it is one. An answer with no scene
    is pictured by an SVG `drawing` or a `lead` chart."""

    scene: Scene | None = None
    figures: list[Figure] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    design: Network | None = None
    design_action: str = "Make this the current network"
    drawing: str = ""
    lead: Chart | None = None


def reliability_figures(failure: float, works: float | None = None, estimated: bool = False) -> list[Figure]:
    about = "≈ " if estimated else ""
    return [
        Figure(
            "Reliability", about + say.nines(failure), f"Works {say.availability(failure, works)} of the time"
        ),
        Figure("Failure probability", about + say.chance(failure)),
        Figure("Downtime a year", about + say.downtime(failure)),
    ]


def bill_of_links(title: str, network: Network, ids: Sequence[str]) -> Table:
    links = [network.link(id) for id in ids]
    rows = [(network.link_name(link.id), link.id, link.price, link.failure) for link in links]
    return Table(
        title, {"Link": str, "Id": str, "Cost": say.number, "Fails with probability": say.chance}, rows
    )


def as_built(network: Network, ids: Sequence[str]) -> Network:
    design = network.with_links(ids)
    return replace(design, links=tuple(replace(link, existing=True) for link in design.links), notes=())


def cost_figures(result: Result, more: Sequence[Figure] = ()) -> list[Figure]:
    """The cost, the bound while it is unproven, and the reliability where the links have probabilities."""
    figures = [Figure("Cost", say.number(result.cost or 0)), *more]
    if result.status == "feasible" and result.bound is not None:
        figures.append(Figure("Nothing costs under", say.number(result.bound)))
    if result.unreliability is not None:
        figures += reliability_figures(result.unreliability, result.reliability, result.interval is not None)[
            ::2
        ]
    return figures


def cost_progress(_: object, result: Result) -> str:
    gap = "" if result.gap is None else f", at most {result.gap:.1%} above the least possible"
    return f"Best so far: {say.number(result.cost or 0)}{gap}"
