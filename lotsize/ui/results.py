"""Results that several pages show."""

import streamlit as st

from lotsize.analysis.baseline import Comparison, compare
from lotsize.files.writing.tables import term_text
from lotsize.model.fields import FIELDS, MAIN
from lotsize.plan import Plan
from lotsize.problem import Problem, period_labels
from lotsize.ui import controls, show, state
from lotsize.views.charts.gantt import gantt, orders_in, stretches
from lotsize.views.charts.plans import stock_chart, stock_range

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


def stretch(*plans: Plan, around: int | None = None) -> range:
    """The periods to draw. If one chart cannot hold every order: the part `around` a period, or a choice."""
    spans, labels = stretches(*plans), period_labels(plans[0].problem)
    if len(spans) == 1 or around is not None:
        return next(span for span in spans if (around or 0) in span)
    options = {part: f"{labels[span[0]]} to {labels[span[-1]]}" for part, span in enumerate(spans)}
    label = f"The charts show one of {len(spans)} parts of the horizon"
    part = controls.choice(st.selectbox, label, "stretch", options | {-1: "The whole horizon"}, width=340)
    return range(len(labels)) if part == -1 else spans[part]


def side_by_side(plans: dict[str, Plan], stock: bool = False, around: int | None = None) -> None:
    """Two plans on shared axes. The titles are Markdown."""
    span = stretch(*plans.values(), around=around)
    room = max(len(orders_in(plan, span)) for plan in plans.values())
    for side, (column, (title, plan)) in enumerate(zip(st.columns(2), plans.items(), strict=True)):
        with column:
            st.subheader(title, anchor=False)
            figure = (
                stock_chart(plan, span, stock_range(*plans.values())) if stock else gantt(plan, span, room)
            )
            show.chart(figure, f"side_{side}", title)
