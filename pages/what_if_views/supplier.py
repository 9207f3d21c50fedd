"""What to negotiate: the minimum, and a supplier's offer."""

import math

import numpy as np
import streamlit as st

from lotsize.analysis.baseline import extra_cost
from lotsize.analysis.negotiation import Offer, assess_offer, free_minimum
from lotsize.analysis.sweeps import at_levels, level_of, sweep
from lotsize.model.quantities import MAX_QUANTITY
from lotsize.model.validation import MAX_RATE
from lotsize.plan import Plan
from lotsize.solver import solve
from lotsize.ui import controls, show
from lotsize.views import wording
from lotsize.views.charts.plans import stacked_costs
from lotsize.views.charts.what_if import minimum_curve

_CURVE_POINTS = 41


def minimum(plan: Plan) -> None:
    problem, today = plan.problem, level_of(plan.problem, "min_order")
    end = min(wording.round_up(max(2 * today, 2 * float(plan.orders.max()))), MAX_QUANTITY)
    with show.progress("Trying minimums") as report:
        free = free_minimum(problem, progress=report)
        levels = np.unique([*np.linspace(0, end, _CURVE_POINTS).round(6), today, today / 2, min(free, end)])
        result = sweep(problem, min_order=levels.tolist(), progress=report)

    if free == math.inf:
        rise = "Nothing here depends on the minimum order, so it can rise for free."
    elif free > today:
        rise = f"The minimum can rise from {wording.quantity(today)} to {wording.quantity(free)} for free."
    else:
        rise = f"The minimum of {wording.quantity(today)} cannot rise for free: any more adds to the cost."
    saving = -extra_cost(solve(at_levels(problem, {"min_order": today / 2})), plan)
    outcome = f"saves {wording.money(saving)}" if saving > 0 else "saves nothing"
    show.sentence(rise, f"Halving it to {wording.quantity(today / 2)} {outcome}." if today else "")
    show.chart(minimum_curve(result, today, plan.total_cost), "curve", "Total cost against the minimum order")
    notes = ["Each dot is an exact optimum."]
    if np.ndim(problem.min_order):
        notes.append("Your minimum changes by period; it is scaled as a whole, and shown by its average.")
    for (index,), reason in list(result.errors.items())[:1]:
        notes.append(
            f"The line is missing where there is no plan, as at {wording.quantity(levels[index])}: {reason}"
        )
    st.caption(show.literal(" ".join(notes)))


def offer(plan: Plan) -> None:
    problem = plan.problem
    today, price = level_of(problem, "min_order"), level_of(problem, "unit_cost")
    st.markdown("Your supplier offers another minimum at another price. Is it worth taking?")
    left, right = st.columns(2)
    with left:
        label = f"Offered minimum order (today {wording.quantity(today)})"
        default = round(2 * (today or float(plan.orders.max())), 6)
        offered = controls.number(st.number_input, label, "offer_minimum", default, MAX_QUANTITY, step=1.0)
    with right:
        label = f"Offered unit price (today {wording.price(price)})"
        default = float(f"{0.95 * price:.4g}")
        new_price = controls.number(st.number_input, label, "offer_price", default, MAX_RATE, step=0.01)
    with show.solving():
        result = assess_offer(problem, min_order=offered, unit_cost=new_price)

    even = result.break_even_price
    figures = {
        "Cost today": wording.money(plan.total_cost),
        "Cost with the offer": wording.money(result.offered.total_cost),
        "Saving" if result.saving >= 0 else "Loss": wording.money(abs(result.saving)),
        "Break-even price": "None" if even is None else "Any" if even == math.inf else wording.price(even),
    }
    show.metrics(figures)
    show.sentence(_verdict(result, offered), wording.describe_leftover(result.offered))
    show.chart(
        stacked_costs({"Today": plan, "The offer": result.offered}), "offer", "Costs today and with the offer"
    )
    if np.ndim(problem.unit_cost) or np.ndim(problem.min_order) or problem.price_breaks:
        st.caption("A term that changes by period is scaled to this average. Price breaks stay as they are.")


def _verdict(offer: Offer, minimum_order: float) -> str:
    saving, even = offer.saving, offer.break_even_price
    verdict = "The offer costs the same as today's terms."
    if saving:
        verdict = f"The offer {'saves' if saving > 0 else 'loses'} {wording.money(abs(saving))}."
    subject = f"A minimum of {wording.quantity(minimum_order)}"
    if even is None:
        return f"{verdict} {subject} would not pay even if the goods were free."
    if even == math.inf:
        return f"{verdict} {subject} costs no more than today at any unit price."
    return f"{verdict} {subject} pays at any unit price below {wording.price(even)}."
