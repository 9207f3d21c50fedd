"""The Gantt chart: one row per order, spanning the periods whose demand it serves."""

from typing import Any

import plotly.graph_objects as go

from lotsize import wording
from lotsize.analysis.structure import Coverage, coverage
from lotsize.charts import style
from lotsize.plan import Plan

_MOST_LABELLED = 32  # beyond this, rows are too thin for a quantity beside each


def gantt(plan: Plan, rows: int | None = None) -> go.Figure:
    """`rows` makes room for that many orders, so that two charts can share their axes."""
    orders, names, lead = coverage(plan), style.labels(plan.problem), plan.problem.lead_time
    rows = max(rows or len(orders), 1)
    roomy = rows <= _MOST_LABELLED
    numbered = [(row, order, _hover(row, order, names, lead)) for row, order in enumerate(orders, 1)]

    at_minimum: list[tuple[int, int, int, str]] = []
    larger, late = at_minimum.copy(), at_minimum.copy()
    for row, order, hover in numbered:
        if order.first is not None and order.last is not None:
            if order.first < order.arrival:
                late.append((row, order.first, order.arrival - 1, hover))
            if order.last >= order.arrival:
                span = (row, max(order.first, order.arrival), order.last, hover)
                (at_minimum if order.at_minimum else larger).append(span)
    has_minimum = any(order.at_minimum for order in orders)
    traces = [
        _bars("At the minimum", at_minimum, {"color": style.MINIMUM}, roomy),
        _bars("Larger order" if has_minimum else "On time", larger, {"color": style.ORDER}, roomy),
        _bars(
            "Served late", late, {"color": style.LATE, "pattern": style.LATE_PATTERN if roomy else {}}, roomy
        ),
    ]
    if lead:
        traces.append(_lead_lines(orders, lead))
    traces.append(
        {
            "type": "scatter",
            "name": "Arrival",
            "mode": "markers",
            "x": [order.arrival for order in orders],
            "y": [row for row, _, _ in numbered],
            "hovertext": [hover for _, _, hover in numbered],
            "hoverinfo": "text",
            "marker": {
                "symbol": "diamond",
                "size": 10 if roomy else 6 if rows <= 120 else 3,
                "color": style.MARK,
                "line": {"color": "#1F2933", "width": 1 if roomy else 0},
            },
        }
    )
    if roomy:
        traces.append(_quantities(orders, len(names), lead))
    return style.figure(
        [trace for trace in traces if trace["x"]],
        height=min(130 + 26 * rows, 560),
        xaxis=style.period_axis(names, plan.problem.period_unit),
        yaxis={
            "title": {"text": "Order"},
            "range": [rows + 0.7, 0.3],
            "showgrid": False,
            "zeroline": False,
            "automargin": True,
            **({"dtick": 1} if rows <= 16 else {}),
        },
        showlegend=True,
    )


def _hover(row: int, order: Coverage, names: list[str], lead: int) -> str:
    lines = [f"<b>Order {row}: {wording.quantity(order.quantity)} units</b>"]
    if lead and order.arrival >= lead:
        lines.append(f"Placed {names[order.arrival - lead]}")
    lines.append(f"Arrives {names[order.arrival]}")
    if order.first is None or order.last is None:
        lines.append("Goes to closing stock")
    else:
        lines.append(f"Serves {names[order.first]}" + f" to {names[order.last]}" * (order.last > order.first))
    if order.late_quantity:
        lines.append(f"{wording.quantity(order.late_quantity)} units late")
    return "<br>".join(lines)


def _bars(
    name: str, spans: list[tuple[int, int, int, str]], marker: dict[str, Any], roomy: bool
) -> style.Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": [row for row, _, _, _ in spans],
        "base": [first - 0.5 for _, first, _, _ in spans],
        "x": [last - first + 1 for _, first, last, _ in spans],
        "hovertext": [hover for _, _, _, hover in spans],
        "hoverinfo": "text",
        "width": 0.66 if roomy else 1,
        "marker": marker | {"line": {"width": 0 if roomy else 1.5, "color": marker["color"]}},
    }


def _lead_lines(orders: list[Coverage], lead: int) -> style.Trace:
    return {
        "type": "scatter",
        "name": "Lead time",
        "mode": "lines+markers",
        "x": [x for order in orders for x in (order.arrival - lead, order.arrival, None)],
        "y": [y for row in range(1, len(orders) + 1) for y in (row, row, None)],
        "line": {"color": style.NEUTRAL, "width": 1.5},
        "marker": {"symbol": "line-ns", "size": 7, "line": {"color": style.NEUTRAL, "width": 1.5}},
        "hoverinfo": "skip",
    }


def _quantities(orders: list[Coverage], length: int, lead: int) -> style.Trace:
    """Each quantity, on whichever side of its bar has more room."""
    xs, positions = [], []
    for order in orders:
        left = min(order.arrival - lead, order.arrival if order.first is None else order.first) - 0.5
        right = max(order.arrival, order.last or 0) + 0.5
        on_right = length - right > left + 1
        xs.append(right if on_right else left)
        positions.append("middle right" if on_right else "middle left")
    return {
        "type": "scatter",
        "mode": "text",
        "x": xs,
        "y": list(range(1, len(orders) + 1)),
        "text": [
            f"\N{NO-BREAK SPACE}{wording.quantity(order.quantity)}\N{NO-BREAK SPACE}" for order in orders
        ],
        "textposition": positions,
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }
