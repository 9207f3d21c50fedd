"""Results that several pages show."""

import streamlit as st

from lotsize.analysis.baseline import Comparison, compare
from lotsize.charts.gantt import gantt
from lotsize.charts.plans import stock_chart, stock_range
from lotsize.fields import FIELDS, MAIN
from lotsize.files.tables import term_text
from lotsize.plan import Plan
from lotsize.problem import Problem
from lotsize.ui import show, state

HELP = {
    "Price of the minimum": "Total cost less that of the best plan with no minimum order (Wagner–Whitin).",
    "Demand on time": "The share of demand that is served in its own period.",
}


def comparison() -> Comparison:
    problem = state.usable_scenario().problem()
    with show.solving():
        return state.remember("comparison", problem, lambda: compare(problem))


def other_terms(problem: Problem) -> None:
    """Name the terms in force that the collapsed groups hide."""
    texts = {
        field: term_text(name, getattr(problem, name))
        for name, field in FIELDS.items()
        if field.group != MAIN
    }
    active = [
        f"{f.label.lower()} {text}" for f, text in texts.items() if text != term_text(f.name, f.default)
    ]
    if active:
        st.caption(show.literal(f"Also in force: {' · '.join(active)}"))


def side_by_side(plans: dict[str, Plan], stock: bool = False) -> None:
    """Two plans on shared axes. The titles are Markdown."""
    rows = max(plan.order_count for plan in plans.values())
    for side, (column, (title, plan)) in enumerate(zip(st.columns(2), plans.items(), strict=True)):
        with column:
            st.subheader(title, anchor=False)
            figure = stock_chart(plan, stock_range(*plans.values())) if stock else gantt(plan, rows)
            show.chart(figure, f"side_{side}", title)
