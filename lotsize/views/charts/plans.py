"""Charts of a plan over time, and of its costs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from lotsize.analysis.structure import Block
from lotsize.model.quantities import Floats, units
from lotsize.plan import Plan, net_costs
from lotsize.problem import terms_of
from lotsize.views import wording
from lotsize.views.charts import style

_MOST_BARS = 200  # beyond this, bars are thinner than a pixel or two


def _series(name: str, values: Floats, colour: str, shown: int, **marker: object) -> style.Trace:
    """Bars, or when many periods are `shown` the stepped area that they would blur into."""
    shared = {"name": name, "y": values, "hovertemplate": f"%{{y:{style.QUANTITY}}}"}
    if shown <= _MOST_BARS:
        return {"type": "bar", "marker": {"color": colour, "line": {"width": 0}, **marker}, **shared}
    line = {"shape": "hvh", "width": 0, "color": colour}
    return {
        "type": "scatter",
        "mode": "lines",
        "fill": "tozeroy",
        "fillcolor": colour,
        "line": line,
        **shared,
    }


def _line(name: str, values: Floats, colour: str, dash: str = "solid") -> style.Trace:
    line = {"color": colour, "width": 2 if len(values) <= _MOST_BARS else 1, "shape": "hvh", "dash": dash}
    template = f"%{{y:{style.QUANTITY}}}"
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "y": values,
        "line": line,
        "hovertemplate": template,
    }


def stock_range(*plans: Plan) -> list[float]:
    top = max(max(plan.inventory.max(), plan.problem.demand.max()) for plan in plans) or 1.0
    return [min(0, *(plan.inventory.min() for plan in plans)) - 0.03 * top, 1.05 * top]


def _stock_traces(plan: Plan, shown: int) -> list[style.Trace]:
    traces = [_series("Closing stock", np.maximum(plan.inventory, 0), style.STOCK, shown) | {"opacity": 0.55}]
    if plan.inventory.min() < 0:
        traces.append(
            _series(
                "Late (backlog)", np.minimum(plan.inventory, 0), style.LATE, shown, pattern=style.LATE_PATTERN
            )
        )
    return traces


def stock_chart(plan: Plan, span: range | None = None, value_range: list[float] | None = None) -> go.Figure:
    """Stock and backlog against demand."""
    traces = [
        *_stock_traces(plan, len(span or plan.orders)),
        _line("Demand", plan.problem.demand, style.DEMAND),
    ]
    if (safety := units(terms_of(plan.problem).safety)).any():
        traces.append(_line("Safety stock", safety, style.MARK, "dot"))
    return style.figure(
        traces,
        height=360,
        margin=style.ROOM_FOR_LEGEND,
        xaxis=style.period_axis(style.labels(plan.problem), plan.problem.period_unit, span),
        yaxis=style.value_axis("Units", range=value_range),
        hovermode="x unified",
        bargap=0.15,
    )


def blocks_chart(plan: Plan, blocks: list[Block], span: range) -> go.Figure:
    """Orders by kind, with the stock between them and every other block shaded."""
    traces = []
    for name, colour, periods in (
        ("At the minimum", style.MINIMUM, [t for block in blocks for t in block.minimum_orders]),
        ("Free order", style.ORDER, [t for block in blocks for t in block.free_orders]),
    ):
        marker = {"color": colour, "line": {"color": colour, "width": 1}}
        template = f"%{{y:{style.QUANTITY}}}"
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": periods,
                "y": plan.orders[periods],
                "marker": marker,
                "width": 0.7,
            }
            | {"hovertemplate": template}
        )
    shaded = [(block.first - 0.5, block.last + 0.5) for block in blocks[::2]]
    bands = {
        "type": "scatter",
        "name": "Every other block",
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.GRID,
        "x": [x for left, right in shaded for x in (left, left, right, right, None)],
        "y": [0, 1, 1, 0, None] * len(shaded),
        "yaxis": "y2",
        "hoverinfo": "skip",
    }
    return style.figure(
        [bands, *traces, _line("Stock, or backlog below 0", plan.inventory, style.STOCK)],
        height=360,
        xaxis=style.period_axis(style.labels(plan.problem), plan.problem.period_unit, span)
        | {"showgrid": False},
        yaxis=style.value_axis("Units", overlaying="y2", tickmode="auto"),
        yaxis2={"range": [0, 1], "visible": False, "fixedrange": True},
        hovermode="x unified",
    )


def stacked_costs(plans: Mapping[str, Plan], money: wording.Money) -> go.Figure:
    """Several plans' net costs by component, one bar each. Of the purchase, only what differs is drawn."""
    rows, costs = list(range(len(plans))), [dict(net_costs(plan)) for plan in plans.values()]
    lowest = min(cost["purchase"] for cost in costs)
    for cost in costs:
        cost["purchase"] = round(cost.pop("purchase") - lowest, 6)
    labels = wording.COMPONENT_LABELS | {"purchase": "Purchase, above the lowest"}
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": labels[name],
            "y": rows,
            "x": [cost[name] for cost in costs],
            "marker": {
                "color": style.COMPONENT_COLOURS[name],
                "pattern": style.LATE_PATTERN if name == "backlog" else {},
            },
            "hovertemplate": style.hover_money("x", money),
        }
        for name in costs[0]
        if any(cost[name] for cost in costs)
    ]
    names = [style.text(name, 28) for name in plans]
    return style.figure(
        traces,
        height=120 + 44 * len(plans),
        barmode="stack",
        xaxis=style.value_axis(
            style.text(
                f"Cost above the lowest purchase, {money(lowest)}" if lowest else money.heading("Cost")
            )
        ),
        yaxis={"tickvals": rows, "ticktext": names, "autorange": "reversed", "automargin": True},
        showlegend=True,
    )


def by_period_chart(table: pd.DataFrame, column: str, title: str, unit: str) -> go.Figure:
    """One column of a portfolio's totals by period."""
    return style.figure(
        [_series(style.text(title), table[column].to_numpy(float), style.ORDER, len(table))],
        height=260,
        xaxis=style.period_axis([style.text(label) for label in table["period"]], unit),
        yaxis=style.value_axis(style.text(title)),
        hovermode="x unified",
        showlegend=False,
    )
