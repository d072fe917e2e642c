"""The map of best heights over both ways to fail."""

from collections.abc import Sequence

import plotly.graph_objects as go

from netwright.report.charts import styled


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
