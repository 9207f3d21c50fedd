"""Prices and checks a plan from its orders alone, whoever made it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lotsize.plan import COMPONENTS, Costs, Plan, Violation, period_costs
from lotsize.problem import Problem, period_name, terms_of
from lotsize.quantities import TICKS, Flags, Floats, Ints, show_ticks, tick, units
from lotsize.terms import FREE
from lotsize.validation import call_curve

SETUP, PURCHASE, TRANSPORT = map(COMPONENTS.index, ("setup", "purchase", "transport"))


def price(problem: Problem, orders: Ints, method: str) -> Plan:
    """The plan that places `orders`, given in ticks."""
    terms = terms_of(problem)
    stock = terms.owned + orders.cumsum()
    quantities, inventory, placed = units(orders), units(stock), orders > 0

    # Separate rows, because numpy hands the interpreter lock over while it sums a larger array, and
    # taking it back costs `solve_many` more than the sum does.
    by_period: tuple[Any, ...] = (
        terms.setup * placed,
        _purchase_costs(problem, orders, quantities),
        -(-orders // terms.truck) * problem.truck_cost if problem.truck_cost else quantities * 0.0,
        *stock_costs(problem, inventory, (terms.safety - stock) / TICKS),
    )
    totals = [float(np.add.reduce(row)) for row in by_period]
    violations = sorted(_violations(problem, orders, placed, stock), key=lambda violation: violation.period)
    return Plan(
        problem, quantities, inventory, sum(totals), Costs(*totals), method, tuple(violations), by_period
    )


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


def _purchase_costs(problem: Problem, orders: Ints, quantities: Floats) -> Floats:
    rate = terms_of(problem).price
    if problem.discount == "all_units" or not problem.price_breaks:
        for start, break_price in problem.price_breaks:
            rate = np.where(orders >= tick(start), np.minimum(rate, break_price), rate)
        return rate * _curved(problem, "order_curve", quantities)
    cost, counted = np.zeros(len(orders)), np.zeros(len(orders), np.int64)
    for start, break_price in problem.price_breaks:
        reached = np.minimum(orders, tick(start))
        cost += rate * ((reached - counted) / TICKS)
        counted, rate = reached, np.full(len(orders), break_price)
    return cost + rate * ((orders - counted) / TICKS)


def _violations(problem: Problem, orders: Ints, placed: Flags, stock: Ints) -> Iterator[Violation]:
    terms = terms_of(problem)
    # Rule, where it is broken, and a sentence in which {limit} stands for the last entry's value.
    checks: list[tuple[str, Flags, str, Ints]] = []
    if problem.fixed_orders is not None:
        is_fixed = terms.fixed != FREE
        placed = placed & ~is_fixed
        checks.append(("fixed_orders", is_fixed & (orders != terms.fixed), _FIXED, terms.fixed))
    checks.append(("min_order", placed & (orders < terms.min_order), _BELOW_MINIMUM, terms.min_order))
    if problem.max_order is not None:
        checks.append(("max_order", placed & (orders > terms.max_order), _ABOVE_MAXIMUM, terms.max_order))
    if terms.pack:
        checks.append(("pack_size", placed & (orders % terms.pack > 0), _PART_PACK, orders * 0 + terms.pack))
    if problem.lead_time:
        checks.append(("lead_time", placed & (np.arange(len(orders)) < problem.lead_time), _TOO_SOON, orders))
    if problem.max_stock is not None:
        checks.append(("max_stock", stock > terms.cap, _ABOVE_CAP, terms.cap))
    if np.count_nonzero(low := stock < terms.floor):
        checks.append(("demand", low & (stock < 0), _SHORT, -stock))
        checks.append(("safety_stock", low & (stock >= 0), _BELOW_SAFETY, terms.floor))

    for rule, broken, sentence, limits in checks:
        for index in broken.nonzero()[0].tolist():
            details = sentence.format(
                order=show_ticks(orders[index]),
                stock=show_ticks(stock[index]),
                limit=show_ticks(limits[index]),
            )
            yield Violation(index + 1, rule, f"In {period_name(problem, index)}, {details}.")


_FIXED = "the order is {order} but is fixed at {limit}"
_BELOW_MINIMUM = "the order of {order} is below the minimum of {limit}"
_ABOVE_MAXIMUM = "the order of {order} is above the maximum of {limit}"
_PART_PACK = "the order of {order} is not a whole number of packs of {limit}"
_TOO_SOON = "the order of {order} would arrive within the lead time"
_ABOVE_CAP = "stock of {stock} is above the maximum stock of {limit}"
_SHORT = "demand of {limit} is still unmet"
_BELOW_SAFETY = "stock of {stock} is below the safety stock of {limit}"
