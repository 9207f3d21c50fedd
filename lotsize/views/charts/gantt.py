"""The Gantt chart: one row per order, spanning the periods whose demand it serves."""

from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from lotsize.analysis.structure import Coverage, coverage
from lotsize.plan import Plan
from lotsize.views import wording
from lotsize.views.charts import style

_MOST_LABELLED = 30  # beyond this, rows are too thin for a quantity beside each
_MOST_MARKED = 100  # and beyond this, markers would hide the bars
_THICKEST_BAR = 30  # pixels
_ROWS_PER_STRETCH = 20
_LABEL_SHARE = 0.2  # of the chart's width, enough for a quantity on a phone


class Row(NamedTuple):
    number: int
    order: Coverage
    hover: str


def stretches(*plans: Plan) -> list[range]:
    """The horizon, cut so that each part's chart can label every order of every plan."""
    length = len(plans[0].orders)
    if max(plan.order_count for plan in plans) <= _MOST_LABELLED:
        return [range(length)]
    placed = np.array([plan.orders > 0 for plan in plans])
    starts, counts = [0], np.zeros(len(plans), int)
    for t in np.flatnonzero(placed.any(axis=0)).tolist():
        if (counts + placed[:, t]).max() > _ROWS_PER_STRETCH:
            starts.append(t)
            counts[:] = 0
        counts += placed[:, t]
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], length], strict=True)]


def orders_in(plan: Plan, span: range) -> list[tuple[int, Coverage]]:
    """The orders, with their numbers, that arrive in the span or serve its demand."""
    numbered = enumerate(coverage(plan), 1)
    return [
        (number, order) for number, order in numbered if order.start < span.stop and order.end >= span.start
    ]


def gantt(plan: Plan, span: range | None = None, height_for: int = 0) -> go.Figure:
    """The orders in a span of periods. It is tall enough for `height_for` of them, to match another chart."""
    span, lead = span or range(len(plan.orders)), plan.problem.lead_time
    names = style.labels(plan.problem)
    rows = [Row(number, order, _hover(number, order, names, lead)) for number, order in orders_in(plan, span)]
    room, top = max(len(rows), 1), rows[0].number if rows else 1
    roomy, height = room <= _MOST_LABELLED, min(170 + 24 * max(room, height_for), 600)

    traces = _bars(rows, roomy, min(0.7, _THICKEST_BAR * room / (height - 120)))
    if lead and room <= _MOST_MARKED:
        traces.append(_lead_lines(rows, lead))
    if room <= _MOST_MARKED:
        traces.append(_arrivals(rows, roomy))
    if roomy:
        traces += _quantities(rows, span, lead)
    return style.figure(
        [trace for trace in traces if trace["x"]],
        height=height,
        margin=style.ROOM_FOR_LEGEND,
        xaxis=style.period_axis(names, plan.problem.period_unit, span),
        yaxis={
            "title": {"text": "Order"},
            "range": [top + room - 0.3, top - 0.7],
            "showgrid": False,
            "zeroline": False,
            "automargin": True,
            **({"dtick": 1} if room <= 16 else {}),
        },
        showlegend=True,
    )


def _hover(number: int, order: Coverage, names: list[str], lead: int) -> str:
    lines = [f"<b>Order {number}: {wording.quantity(order.quantity)} units</b>"]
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


def _bars(rows: list[Row], roomy: bool, thickness: float) -> list[style.Trace]:
    def trace(name: str, spans: list[tuple[Row, int, int]], colour: str, **marker: Any) -> style.Trace:
        return {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": [row.number for row, _, _ in spans],
            "base": [first - 0.5 for _, first, _ in spans],
            "x": [last - first + 1 for _, first, last in spans],
            "hovertext": [row.hover for row, _, _ in spans],
            "hoverinfo": "text",
            "width": thickness if roomy else 1,
            "marker": {"color": colour, "line": {"width": 0 if roomy else 2, "color": colour}, **marker},
        }

    late, on_time = [], []
    for row in rows:
        arrival, first, last = row.order.arrival, row.order.first, row.order.last
        if first is not None and last is not None:
            late += [(row, first, arrival - 1)] * (first < arrival)
            on_time += [(row, max(first, arrival), last)] * (last >= arrival)
    at_minimum = [span for span in on_time if span[0].order.at_minimum]
    larger = [span for span in on_time if not span[0].order.at_minimum]
    return [
        trace("At the minimum", at_minimum, style.MINIMUM),
        trace("Larger order" if at_minimum else "On time", larger, style.ORDER),
        trace("Served late", late, style.LATE, pattern=style.LATE_PATTERN if roomy else {}),
    ]


def _arrivals(rows: list[Row], roomy: bool) -> style.Trace:
    outline = {"color": style.INK, "width": 1 if roomy else 0}
    return {
        "type": "scatter",
        "name": "Arrival",
        "mode": "markers",
        "x": [row.order.arrival for row in rows],
        "y": [row.number for row in rows],
        "hovertext": [row.hover for row in rows],
        "hoverinfo": "text",
        "marker": {"symbol": "diamond", "size": 9 if roomy else 5, "color": style.MARK, "line": outline},
    }


def _lead_lines(rows: list[Row], lead: int) -> style.Trace:
    line = {"color": style.NEUTRAL, "width": 1.5}
    return {
        "type": "scatter",
        "name": "Lead time",
        "mode": "lines+markers",
        "x": [x for row in rows for x in (row.order.arrival - lead, row.order.arrival, None)],
        "y": [y for row in rows for y in (row.number, row.number, None)],
        "line": line,
        "marker": {"symbol": "line-ns", "size": 7, "line": line},
        "hoverinfo": "skip",
    }


def _quantities(rows: list[Row], span: range, lead: int) -> list[style.Trace]:
    """Each quantity: beside its marker if the bar is long enough to hold it, or else beside the bar."""
    inside: list[tuple[float, Row, str]] = []
    outside = inside.copy()
    needed = _LABEL_SHARE * len(span)
    for row in rows:
        order = row.order
        left, right = min(order.arrival - lead, order.start) - 0.5, min(order.end + 0.5, span.stop - 0.5)
        if order.arrival not in span:
            continue
        if right - order.arrival >= needed and order.first is not None and order.first <= order.arrival:
            inside.append((order.arrival, row, "middle right"))
        elif span.stop - 0.5 - right >= needed:
            outside.append((right, row, "middle right"))
        else:
            outside.append((left, row, "middle left") if left > span.start else (right, row, "top left"))
    ink = {"color": [style.INK if row.order.at_minimum else "#FFFFFF" for _, row, _ in inside]}
    return [
        {
            "type": "scatter",
            "mode": "markers+text",
            "marker": {"size": 12, "opacity": 0},  # holds the text clear of its point
            "x": [x for x, _, _ in labels],
            "y": [row.number for _, row, _ in labels],
            "text": [wording.quantity(row.order.quantity) for _, row, _ in labels],
            "textposition": [position for _, _, position in labels],
            "textfont": font,
            "cliponaxis": False,
            "hoverinfo": "skip",
            "showlegend": False,
        }
        for labels, font in ((inside, ink), (outside, {}))
    ]
