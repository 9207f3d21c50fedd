"""Charts of sweeps and simulations."""

import numpy as np
import plotly.graph_objects as go

from lotsize.analysis.sweeps import Sweep
from lotsize.model.quantities import Floats
from lotsize.views import wording
from lotsize.views.charts import style


def _today(x: float, y: float, **more: object) -> style.Trace:
    marker = {"symbol": "diamond", "size": 14, "color": style.MARK, "line": {"color": style.INK, "width": 1}}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Today",
        "x": [x],
        "y": [y],
        "marker": marker,
        **more,
    }


def minimum_curve(result: Sweep, minimum: float, cost: float) -> go.Figure:
    """Total cost against the minimum order, with today's point marked."""
    template = f"Minimum %{{x:{style.QUANTITY}}}<br>Total cost %{{y:,.2f}}"
    curve = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": "Cost of the best plan",
        "x": result.values["min_order"],
        "y": result.cost,
        "customdata": result.order_count,
        "line": {"color": style.ORDER, "width": 2.5},
        "marker": {"size": 5},
        "hovertemplate": template + "<br>%{customdata} orders<extra></extra>",
    }
    return style.figure(
        [curve, _today(minimum, cost, hovertemplate=template + "<extra></extra>")],
        height=420,
        xaxis=style.value_axis("Minimum order (units)"),
        yaxis=style.value_axis("Total cost"),
    )


def heat_map(result: Sweep, titles: list[str], today: list[float] | None, of_cost: bool) -> go.Figure:
    """A sweep of two fields. Today's values, if given, are among those swept."""
    across, down = result.values.values()
    values, title = (result.cost, "Total cost") if of_cost else (result.order_count, "Orders")
    cells = {
        "type": "heatmap",
        "z": values.T,
        "text": [["no plan" if np.isnan(cell) else wording.money(cell) for cell in row] for row in values.T],
        "texttemplate": "%{text}",
        "colorscale": [[0, "#F0F7FC"], [1, "#2F96D2"]],
        "textfont": {"color": style.INK},
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hovertemplate": f"{titles[0]}: %{{x}}<br>{titles[1]}: %{{y}}<br>{title}: %{{text}}<extra></extra>",
    }
    axes = [
        {"title": {"text": name}, "tickvals": list(range(len(levels))), "automargin": True}
        | {"ticktext": [wording.quantity(level) for level in levels], "showgrid": False, "zeroline": False}
        for name, levels in zip(titles, (across, down), strict=True)
    ]
    shapes = []
    if today:
        x, y = across.index(today[0]), down.index(today[1])
        outline = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
        shapes.append({"type": "rect", "line": {"color": style.MARK, "width": 4}, **outline})
    return style.figure([cells], height=460, xaxis=axes[0], yaxis=axes[1], shapes=shapes)


def spread_chart(values: Floats, planned: float, title: str, number_format: str) -> go.Figure:
    """A histogram of simulated outcomes, with the planned figure marked."""
    bars = {
        "type": "histogram",
        "name": "Simulated runs",
        "x": values,
        "nbinsx": 40,
        "marker": {"color": style.ORDER},
        "hovertemplate": "%{x}: %{y} runs<extra></extra>",
    }
    marker = _today(planned, 0, name="As planned", cliponaxis=False, hovertemplate="%{x}")
    return style.figure(
        [bars, marker],
        height=320,
        xaxis=style.value_axis(title, tickformat=number_format),
        yaxis=style.value_axis("Runs", rangemode="nonnegative"),
        bargap=0.05,
    )
