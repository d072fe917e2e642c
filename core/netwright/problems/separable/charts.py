"""The charts of the classroom pages."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from netwright.problems.maximize.methods.envelope import QUOTIENT, gate_value, quotient_envelope
from netwright.problems.separable import structure
from netwright.problems.separable.problem import Separable
from netwright.report.charts import styled
from netwright.report.scene import AMBER, BLUE, SERIES, TEAL, VIOLET
from netwright.solving.result import Result
from netwright.studies.method_comparison import Lap


def height_map(opens: Sequence[float], shorts: Sequence[float], heights: list[list[int]]) -> go.Figure:
    hover = "Open %{y}, short %{x}: %{z} branches<extra></extra>"
    cells = go.Heatmap(
        x=shorts,
        y=opens,
        z=heights,
        texttemplate="%{z}",
        hovertemplate=hover,
        colorscale="Blues",
        showscale=False,
        xgap=2,
        ygap=2,
    )
    figure = go.Figure(cells).update_xaxes(tickvals=shorts).update_yaxes(tickvals=opens)
    return styled(figure, "Probability of failing short", "Probability of failing open")


def bounding_curves(problem: Separable, result: Result) -> go.Figure:
    """The exact reliability between its separable and Chernoff bounds, when all components are alike."""
    grid, states = np.linspace(0, 1, 51), problem.states
    planes = {side: structure.Plane(**plane) for side, plane in result.details["nearest"].items()}

    def curve(table: np.ndarray) -> list[float]:
        counts, size = np.bincount(states[table].sum(axis=1), minlength=states.shape[1] + 1), states.shape[1]
        return [
            sum(n * p**k * (1 - p) ** (size - k) for k, n in enumerate(counts.tolist()))
            for p in grid.tolist()
        ]

    lines = [
        ("Exact", curve(problem.works), BLUE, "solid"),
        ("Separable above", curve(planes["upper"].table(states)), AMBER, "solid"),
        ("Separable below", curve(planes["lower"].table(states)), TEAL, "solid"),
        ("Nearest separable", curve(planes["closest"].table(states)), VIOLET, "dash"),
        ("Chernoff above", [structure.chernoff_above(planes["upper"], p) for p in grid], AMBER, "dot"),
        ("Chernoff below", [structure.chernoff_below(planes["lower"], p) for p in grid], TEAL, "dot"),
    ]
    figure = go.Figure()
    for name, values, colour, dash in lines:
        figure.add_scatter(
            x=grid,
            y=values,
            name=name,
            mode="lines",
            line={"color": colour, "dash": dash, "width": 4 if name == "Exact" else 2},
        )
    return styled(figure, "Probability that each component works", "Reliability")


def envelope_surface(most_x: float, most_y: float) -> go.Figure:
    x, y = np.meshgrid(np.linspace(0, most_x, 30), np.linspace(0, most_y, 30))
    figure = go.Figure()
    surfaces = (
        ("xy / (x + y − xy)", gate_value(QUOTIENT, x, y), AMBER, 1.0),
        ("Its concave envelope", quotient_envelope(x, y, most_x, most_y), BLUE, 0.55),
    )
    for name, z, colour, opacity in surfaces:
        figure.add_surface(
            x=x,
            y=y,
            z=z,
            name=name,
            colorscale=[[0, colour], [1, colour]],
            opacity=opacity,
            showscale=False,
            showlegend=True,
        )
    return styled(figure).update_layout(height=480, scene_camera_eye={"x": 1.5, "y": -1.3, "z": 0.5})


def convergence(laps: Sequence[Lap], objective: str) -> go.Figure:
    """Each method's best value (solid) and bound (dotted) over time."""
    figure = go.Figure()
    for index, lap in enumerate(laps):
        times, colour = [max(point[0], 1e-3) for point in lap.trace], SERIES[index % len(SERIES)]
        for column, mode, dash in ((1, "lines+markers", "solid"), (2, "lines", "dot")):
            line = {"color": colour, "dash": dash, "shape": "hv"}
            values = [point[column] for point in lap.trace]
            figure.add_scatter(
                x=times,
                y=values,
                name=lap.method,
                mode=mode,
                line=line,
                legendgroup=lap.method,
                showlegend=column == 1,
            )
    return (
        styled(figure, "Seconds", objective).update_xaxes(type="log", dtick=1).update_layout(showlegend=True)
    )
