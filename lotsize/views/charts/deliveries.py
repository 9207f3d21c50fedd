"""A supplier's joint plan: items against deliveries, and how full each delivery is."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from lotsize.group import GroupPlan, first_item, shared_terms_of
from lotsize.model.quantities import Floats, Ints
from lotsize.plan import Plan
from lotsize.views import wording
from lotsize.views.charts import style
from lotsize.views.wording import Money

_ROW_HEIGHT = 24


def _lasts_until(plan: Plan, arrivals: Ints) -> Ints:
    """For each order, the period by whose end it is used up."""
    needed = np.maximum.accumulate(plan.orders.cumsum() - plan.inventory)
    ends = np.searchsorted(needed, plan.orders[arrivals].cumsum() - 1e-9)
    return np.clip(ends, arrivals, len(needed) - 1)


def items_chart(plan: GroupPlan, codes: list[str], top_ups: set[tuple[str, int]]) -> go.Figure:
    """A row for each item: a mark where an order arrives, and a bar for as long as it lasts."""
    problem = first_item(plan.group)
    names = style.labels(problem)
    bars: dict[str, list[object]] = {"base": [], "x": [], "y": []}
    marks: dict[bool, dict[str, list[object]]] = {
        kind: {"x": [], "y": [], "text": []} for kind in (False, True)
    }
    for row, code in enumerate(codes):
        own = plan.plans[code]
        arrivals = np.flatnonzero(own.orders)
        ends = _lasts_until(own, arrivals)
        for t, end, following in zip(arrivals, ends, [*arrivals[1:], np.inf], strict=False):
            for name, value in (("base", t), ("x", min(end + 0.45, following - 0.3) - t), ("y", row)):
                bars[name].append(value)
            said = f"{style.text(code)}: {wording.quantity(own.orders[t])} arrive in {names[t]}"
            for name, cell in (("x", t), ("y", row), ("text", f"{said}, and last until {names[int(end)]}")):
                marks[(code, int(t)) in top_ups][name].append(cell)
    lasting = {"type": "bar", "orientation": "h", "name": "Stock lasts", "width": 0.42, "hoverinfo": "skip"}
    traces = [lasting | bars | {"marker": {"color": style.MINIMUM, "opacity": 0.45}}]
    for top_up, label, marker in (
        (False, "Order arrives", {"symbol": "square", "color": style.ORDER}),
        (True, "Only there to fill the delivery", {"symbol": "diamond", "color": style.MARK}),
    ):
        if marks[top_up]["x"]:
            looks = {
                "mode": "markers",
                "marker": marker | {"size": 10},
                "hovertemplate": "%{text}<extra></extra>",
            }
            traces.append({"type": "scatter", "name": label, **looks, **marks[top_up]})
    line = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"color": style.GRID, "width": 2},
    }
    rows = {"tickvals": list(range(len(codes))), "ticktext": [style.text(code, 22) for code in codes]}
    return style.figure(
        traces,
        height=130 + _ROW_HEIGHT * len(codes),
        xaxis=style.period_axis(names, problem.period_unit) | {"showgrid": False},
        yaxis=rows
        | {"range": [len(codes) - 0.4, -0.6], "showgrid": False, "zeroline": False, "automargin": True},
        shapes=[line | {"x0": t, "x1": t} for t in np.flatnonzero(plan.line_counts).tolist()],
    )


def value_chart(plan: GroupPlan, money: Money) -> go.Figure:
    shared = shared_terms_of(plan.group)
    levels = {"Minimum": shared.min_value, "Free freight": shared.free_from if shared.has_threshold else 0}
    return _fill_chart(plan, plan.values, style.text(money.heading("Value")), levels)


def load_chart(plan: GroupPlan, unit: str) -> go.Figure:
    shared = shared_terms_of(plan.group)
    levels = {"Minimum": shared.min_load, "Capacity": shared.capacity}
    room = plan.trucks * shared.truck_load if np.isfinite(shared.truck_load) else None
    return _fill_chart(plan, plan.loads, style.text(f"Load ({unit})"), levels, room)


def _fill_chart(
    plan: GroupPlan,
    amounts: Floats,
    title: str,
    levels: dict[str, Any],
    room: Any = None,
) -> go.Figure:
    problem = first_item(plan.group)
    used = np.flatnonzero(plan.line_counts)
    width = min(0.8 * np.diff(used).min(initial=3), max(len(amounts) / 30, 0.8))
    bar = {"type": "bar", "x": used, "width": width, "hovertemplate": f"%{{y:{style.QUANTITY}}}"}
    traces: list[style.Trace] = []
    if room is not None:
        outline = {"color": style.GRID, "line": {"color": style.NEUTRAL, "width": 1}}
        traces.append(bar | {"name": "Room on the trucks", "y": room[used], "marker": outline})
    traces.append(bar | {"name": "Delivery", "y": amounts[used], "marker": {"color": style.ORDER}})
    for (name, level), dash, colour in zip(
        levels.items(), ("dash", "dot"), (style.LATE, style.STOCK), strict=True
    ):
        heights = np.broadcast_to(level, len(amounts))
        if (applies := np.isfinite(heights) & (heights > 0)).any():
            looks = {"mode": "lines", "line": {"dash": dash, "color": colour, "shape": "hvh"}}
            y = np.where(applies, heights, np.nan)
            traces.append(
                {"type": "scatter", "name": name, "y": y, "hovertemplate": bar["hovertemplate"], **looks}
            )
    return style.figure(
        traces,
        height=340,
        margin=style.ROOM_FOR_LEGEND,
        xaxis=style.period_axis(style.labels(problem), problem.period_unit) | {"showgrid": False},
        yaxis=style.value_axis(title, rangemode="tozero"),
        hovermode="x unified",
        showlegend=True,
    )
