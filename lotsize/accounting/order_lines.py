"""A group's plan as the lines of its purchase orders, with the reason for those that only fill one up."""

from typing import TYPE_CHECKING

import numpy as np

from lotsize.accounting.group_pricing import cost_tolerance, holds_fixed_order, loads_by_line, values_by_line
from lotsize.accounting.pricing import price
from lotsize.group import GroupPlan, first_item, shared_terms_of
from lotsize.model.quantities import ticks
from lotsize.model.shared_rules import exceeds, falls_short
from lotsize.problem import period_labels

if TYPE_CHECKING:
    import pandas as pd


def order_lines(plan: GroupPlan) -> "pd.DataFrame":
    """A row for each order, by delivery and then by item.

    `delivery` and `place_in` are the labels of the periods of arrival and of placing; `place_in` is empty
    for a fixed order placed before the first period. `top_up` marks a line that is there only to reach a
    shared minimum or free freight, and `top_up_for` names that term.
    """
    import pandas as pd

    codes, plans = list(plan.plans), list(plan.plans.values())
    labels = period_labels(first_item(plan.group))
    quantities = np.array([item.orders for item in plans])
    periods, items = (indices.tolist() for indices in np.nonzero(quantities.T))
    values = values_by_line(plans)[items, periods]
    loads = loads_by_line(plan.group, quantities)[items, periods]
    placed = [t - plans[i].problem.lead_time for t, i in zip(periods, items, strict=True)]
    exempt = holds_fixed_order(plan.group)
    reasons = []
    for t, i, value, load in zip(periods, items, values, loads, strict=True):
        term = _term_that_needs(plan, t, value, load, exempt[t])
        reasons.append(term if term and _would_rather_wait(plan, codes[i], t) else "")
    return pd.DataFrame(
        {
            "delivery": [labels[t] for t in periods],
            "item": [codes[i] for i in items],
            "quantity": quantities[items, periods],
            "value": values,
            "load": loads,
            "place_in": [labels[t] if t >= 0 else "" for t in placed],
            "top_up": np.array([bool(reason) for reason in reasons], np.bool_),
            "top_up_for": reasons,
        }
    )


def _term_that_needs(plan: GroupPlan, t: int, value: float, load: float, exempt: bool) -> str:
    """The minimum or threshold that delivery t meets, and would miss without a line of this size."""
    shared = shared_terms_of(plan.group)
    for term, applies, total, part, least in (
        ("min_delivery_value", not exempt, plan.values[t], value, shared.min_value[t]),
        ("min_delivery_load", not exempt, plan.loads[t], load, shared.min_load[t]),
        ("free_freight_value", shared.has_threshold, plan.values[t], value, shared.free_from),
    ):
        if applies and not falls_short(total, least) and falls_short(total - part, least):
            return term
    return ""


def _would_rather_wait(plan: GroupPlan, code: str, t: int) -> bool:
    """Whether the item would be served more cheaply with this order left out, or in a later delivery."""
    own, capacity = plan.plans[code], shared_terms_of(plan.group).capacity
    load = own.orders[t] * plan.group.unit_loads[code]
    next_delivery = np.flatnonzero(plan.line_counts[t + 1 :])[:1] + t + 1
    next_order = np.flatnonzero(own.orders[t + 1 :])[:1] + t + 1
    for later in (None, *np.union1d(next_delivery, next_order)):
        orders = ticks(own.orders)
        if later is not None:
            setup_load = 0 if orders[later] else plan.group.setup_loads[code]
            if exceeds(plan.loads[later] + load + setup_load, capacity[later]):
                continue
            orders[later] += orders[t]
        orders[t] = 0
        other = price(own.problem, orders, own.method)
        if other.feasible and other.objective < own.objective - cost_tolerance(own.total_cost):
            return True
    return False
