"""What every chart shares. A colour means the same everywhere.

The colours follow Okabe and Ito's colour-blind-safe set, and show on light and dark backgrounds.
"""

import html
import re
from typing import Any

import plotly.graph_objects as go

from lotsize.problem import Problem, period_labels
from lotsize.views.wording import Money

ORDER = "#0072B2"
MINIMUM = "#56B4E9"
LATE = "#D55E00"
STOCK = "#009E73"
MARK = "#E69F00"
DEMAND = "#B0568A"
INK = "#11161C"
NEUTRAL = "#8A939E"
COMPONENT_COLOURS = {
    "setup": ORDER,
    "purchase": NEUTRAL,
    "transport": "#C9B800",
    "holding": STOCK,
    "backlog": LATE,
}
LATE_PATTERN = {"shape": "/", "fgcolor": "#FFFFFF", "bgcolor": LATE, "size": 6, "solidity": 0.25}
GRID = "rgba(138, 147, 158, 0.22)"
# A legend that wraps would otherwise shift its chart against the one beside it.
ROOM_FOR_LEGEND = {"l": 8, "r": 8, "t": 48, "b": 8}
QUANTITY = ",.2~f"
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_DATED = re.compile(r"(\d{4})-(?:(0[1-9]|1[0-2])(?:-(\d\d))?|([WQ]\d\d?))")

Trace = dict[str, Any]


def text(value: str, longest: int = 60) -> str:
    """A user's text, which Plotly would otherwise read as HTML, or between dollars as a formula."""
    short = value if len(value) <= longest else value[: longest - 1] + "…"
    return html.escape(short, quote=False).replace("$", "&#36;")


def labels(problem: Problem) -> list[str]:
    return [text(label) for label in period_labels(problem)]


def _tick(name: str) -> str:
    """A date takes two short lines. Any other long name is padded, so that it turns before it touches."""
    if not (dated := _DATED.fullmatch(name)):
        return name if len(name) <= 4 else f"\xa0{name}\xa0"
    year, month, day, part = dated.groups()
    first = part or (f"{int(day)} " if day else "") + _MONTHS[int(month) - 1]
    return f"{first}<br>{year}"


def period_axis(names: list[str], unit: str, span: range | None = None) -> dict[str, Any]:
    """Periods at 0, 1, 2, ... shown by their names, so that a bar can span several and ticks thin out."""
    span, short = span or range(len(names)), max(map(len, names)) <= 4
    axis = {
        "range": [span.start - 0.6, span.stop - 0.4],
        "labelalias": {str(index): _tick(name) for index, name in enumerate(names)},
        "tickformat": "d",
        "hoverformat": "d",
        "title": {"text": unit.capitalize()},
        "showgrid": True,
        "gridcolor": GRID,
        "zeroline": False,
        "autotickangles": [0, -45],
        "automargin": True,
    }
    return axis | ({"dtick": 1} if len(span) <= (15 if short else 6) else {"nticks": 14 if short else 7})


def value_axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "tickformat": ",.6~f", "gridcolor": GRID, "automargin": True, **more}


def hover_money(name: str, money: Money) -> str:
    """The part of a hover template that shows the value `name` as a sum of money."""
    before, after = (text(affix).replace("%", "&#37;").replace("{", "&#123;") for affix in money.affixes)
    return f"{before}%{{{name}:,.{money.decimals}f}}{after}"


def figure(traces: list[Trace], height: int, **layout: Any) -> go.Figure:
    shared = {
        "height": height,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom", "traceorder": "normal"},
        "barmode": "overlay",
    }
    return go.Figure(traces, shared | layout)
