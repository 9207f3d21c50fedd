"""Charts of sweeps and simulations."""

from collections.abc import Mapping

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


def minimum_curve(
    costs: Mapping[float, float], today: float, free: float, money: wording.Money, cost_name: str
) -> go.Figure:
    """What each minimum adds to the cost of having none, with today's and the highest free one marked."""
    levels = sorted(costs)
    lowest = next(costs[level] for level in levels if not np.isnan(costs[level]))
    hover = (
        f"Minimum %{{x:{style.QUANTITY}}}<br>Adds {style.hover_money('y', money)}"
        f"<br>{cost_name} {style.hover_money('customdata', money)}<extra></extra>"
    )
    curve = {
        "type": "scatter",
        "mode": "lines+markers",
        "name": "Best plan",
        "x": levels,
        "y": [costs[level] - lowest for level in levels],
        "customdata": [costs[level] for level in levels],
        "line": {"color": style.ORDER, "width": 2.5},
        "marker": {"size": 5},
        "hovertemplate": hover,
    }

    def mark(level: float, name: str, **more: object) -> style.Trace:
        label = f"{name}: {wording.quantity(level)}"
        point = {"name": label, "customdata": [costs[level]], "hovertemplate": hover, "cliponaxis": False}
        return _today(level, costs[level] - lowest, **point, **more)

    ring = {"symbol": "circle-open", "size": 20, "color": style.STOCK, "line": {"width": 3}}
    marks = [
        mark(today, "Today"),
        *([mark(free, "Highest free minimum", marker=ring)] if free in costs else []),
    ]
    return style.figure(
        [curve, *marks],
        height=420,
        xaxis=style.value_axis("Minimum order (units)"),
        yaxis=style.value_axis(style.text(money.heading("Price of the minimum"))),
    )


def window_curve(gaps: Mapping[int, float | None], window: int, unit: str, money: wording.Money) -> go.Figure:
    """What planning only so many periods ahead costs, with the chosen window picked out."""
    windows = sorted(gaps)
    found = [gaps[size] for size in windows]
    bars = {
        "type": "bar",
        "x": [str(size) for size in windows],
        "y": [gap or 0 for gap in found],
        "text": ["breaks a term" if gap is None else style.text(money(gap)) for gap in found],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": [style.MARK if size == window else style.ORDER for size in windows]},
        "hoverinfo": "skip",
    }
    return style.figure(
        [bars],
        height=300,
        margin={"l": 8, "r": 8, "t": 24, "b": 8},
        xaxis={"title": {"text": f"{unit.capitalize()}s in view"}, "type": "category", "automargin": True},
        yaxis=style.value_axis(style.text(money.heading("Above full foresight")), rangemode="nonnegative"),
    )


def heat_map(
    result: Sweep, titles: list[str], today: list[float] | None, money: wording.Money | None
) -> go.Figure:
    """A sweep of two fields. Today's values, if given, are among those swept. Without `money`, of orders."""
    across, down = result.values.values()
    values, title = (result.cost, "Cost") if money else (result.order_count, "Orders")
    # The currency stands once, in the caption: a cell has no room for it.
    digits = wording.Money("", money.decimals if money and np.nanmax(values, initial=0) < 10_000 else 0)
    cells = {
        "type": "heatmap",
        "z": values.T,
        "text": [["no plan" if np.isnan(cell) else digits(cell) for cell in row] for row in values.T],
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
        xaxis=style.value_axis(style.text(title), tickformat=number_format),
        yaxis=style.value_axis("Runs", rangemode="nonnegative"),
        bargap=0.05,
    )
