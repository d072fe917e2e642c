"""The options of `netwright three-state`."""

from typing import Annotated

import typer

from netwright.problems.three_state.problem import LAYOUTS, ThreeState


def pose(
    components: Annotated[int, typer.Option(metavar="N")],
    open: Annotated[float, typer.Option(metavar="Q", help="Probability that a part fails open.")],
    short: Annotated[float, typer.Option(metavar="S", help="Probability that a part fails short.")],
    layout: Annotated[str, typer.Option(metavar="|".join(LAYOUTS))] = "two-stage",
) -> ThreeState:
    """How should parts that fail open or short be wired?"""
    return ThreeState(components=components, open=open, short=short, layout=layout)
