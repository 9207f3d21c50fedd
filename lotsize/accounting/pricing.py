"""Prices and checks a plan from its orders alone, whoever made it."""

from collections.abc import Iterator

import numpy as np

from lotsize.accounting.ledger import BACKLOG, HOLDING, PURCHASE, RULES, SETUP, TRANSPORT, ledger
from lotsize.model.quantities import TICKS, Flags, Floats, Ints, show_ticks, units
from lotsize.model.validation import call_curve
from lotsize.plan import Costs, Plan, Violation, period_costs
from lotsize.problem import Problem, curved_fields, period_name, terms_of


def price(problem: Problem, orders: Ints, method: str) -> Plan:
    """The plan that places `orders`, given in ticks."""
    terms = terms_of(problem)
    amounts, by_period, totals, broken = ledger(terms, orders)
    figures = units(amounts)
    quantities, inventory = figures[0], figures[1]
    if curved_fields(problem):
        if problem.order_curve != 1:
            by_period[PURCHASE] = terms.price * _curved(problem, "order_curve", quantities)
        by_period[[HOLDING, BACKLOG]] = stock_costs(problem, inventory, (terms.safety - amounts[1]) / TICKS)
        totals = by_period.sum(axis=1)
    violations = () if broken is None else tuple(_violations(problem, orders, amounts[1], broken))
    costs = totals.tolist()
    return Plan(problem, quantities, inventory, sum(costs), Costs(*costs), method, violations, by_period)


def ordering_costs(plan: Plan) -> Floats:
    """What is paid for each period's order: the order, purchase and truck costs."""
    return period_costs(plan)[[SETUP, PURCHASE, TRANSPORT]].sum(axis=0)


def leftover_cost(plan: Plan) -> float:
    """The purchase cost of the stock left at the end, at the last order's average price.

    Stock that would be left with no orders at all was not bought, and costs nothing.
    """
    if not plan.order_count:
        return 0.0
    last = np.flatnonzero(plan.orders)[-1]
    return float(
        min(plan.leftover, plan.orders.sum()) * period_costs(plan)[PURCHASE, last] / plan.orders[last]
    )


def stock_costs(problem: Problem, stock: Floats, shortfall: Floats) -> tuple[Floats, Floats]:
    """Holding and backlog cost by period, from closing stock and its distance below the safety stock."""
    terms = terms_of(problem)
    return (
        terms.holding * _curved(problem, "holding_curve", np.maximum(stock, 0.0)),
        terms.backlog * _curved(problem, "backlog_curve", np.maximum(shortfall, 0.0)),
    )


def _curved(problem: Problem, name: str, quantities: Floats) -> Floats:
    """A curve at each quantity. The last axis is the period."""
    curve = getattr(problem, name)
    if not callable(curve):
        return quantities if curve == 1 else quantities**curve
    values = [call_curve(name, curve, at[-1], float(quantity)) for at, quantity in np.ndenumerate(quantities)]
    return np.reshape(values, quantities.shape)


def _violations(problem: Problem, orders: Ints, stock: Ints, broken: Flags) -> Iterator[Violation]:
    terms = terms_of(problem)
    for t, rule in np.argwhere(broken).tolist():
        order, held = f"the order of {show_ticks(orders[t])}", f"stock of {show_ticks(stock[t])}"
        sentence, value = {
            "fixed_orders": (f"the order is {show_ticks(orders[t])} but is fixed at {{}}", terms.fixed[t]),
            "min_order": (order + " is below the minimum of {}", terms.min_order[t]),
            "max_order": (order + " is above the maximum of {}", terms.max_order[t]),
            "pack_size": (order + " is not a whole number of packs of {}", terms.pack),
            "lead_time": (order + " would arrive within the lead time", 0),
            "max_stock": (held + " is above the maximum stock of {}", terms.cap[t]),
            "demand": ("demand of {} is still unmet", -stock[t]),
            "safety_stock": (held + " is below the safety stock of {}", terms.floor[t]),
        }[RULES[rule]]
        details = sentence.format(show_ticks(value))
        yield Violation(t + 1, RULES[rule], f"In {period_name(problem, t)}, {details}.")
