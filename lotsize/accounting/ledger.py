"""The kernel behind pricing: walks through a plan's periods, noting stock, linear costs and broken rules."""

import numpy as np

from lotsize.model.order_costs import purchase_cost, transport_cost
from lotsize.model.quantities import TICKS, Flags, Floats, Ints
from lotsize.model.rules import FREE, Terms
from lotsize.runtime.compiler import Kernel, helper

SETUP, PURCHASE, TRANSPORT, HOLDING, BACKLOG = range(5)  # in the order of plan.COMPONENTS
RULES = (
    "fixed_orders",
    "min_order",
    "max_order",
    "pack_size",
    "lead_time",
    "max_stock",
    "demand",
    "safety_stock",
)


@helper
def _breaches(terms: Terms, t: int, order: int, stock: int) -> tuple[bool, ...]:
    """Whether period t breaks each of RULES."""
    is_fixed = terms.fixed[t] != FREE
    chosen = order > 0 and not is_fixed
    return (
        is_fixed and order != terms.fixed[t],
        chosen and order < terms.min_order[t],
        chosen and order > terms.max_order[t],
        chosen and terms.pack > 0 and order % terms.pack > 0,
        chosen and t < terms.lead_time,
        stock > terms.cap[t],
        stock < min(terms.floor[t], 0),
        0 <= stock < terms.floor[t],
    )


def _ledger(terms: Terms, orders: Ints, amounts: Ints, costs: Floats, totals: Floats, broken: Flags) -> bool:
    """Say whether a rule is broken, and fill the last four arguments.

    They are the orders and closing stock as two rows; the costs by component and period; the costs by
    component, which start at zero; and whether each period breaks each of RULES.
    """
    bought, any_broken = 0, False
    for t in range(len(orders)):
        order = int(orders[t])
        bought += order
        stock = int(terms.owned[t]) + bought
        amounts[0, t], amounts[1, t] = order, stock
        costs[SETUP, t] = terms.setup[t] if order > 0 else 0.0
        costs[PURCHASE, t] = purchase_cost(terms, t, order)
        costs[TRANSPORT, t] = transport_cost(terms, order)
        costs[HOLDING, t] = terms.holding[t] * (max(stock, 0) / TICKS)
        costs[BACKLOG, t] = terms.backlog[t] * (max(terms.safety[t] - stock, 0) / TICKS)
        for component in range(len(totals)):
            totals[component] += costs[component, t]
        for rule, breach in enumerate(_breaches(terms, t, order, stock)):
            broken[t, rule] = breach
            any_broken |= breach
    return any_broken


_kernel = Kernel(_ledger, brief=True)


def ledger(terms: Terms, orders: Ints) -> tuple[Ints, Floats, Floats, Flags | None]:
    """The orders and closing stock, the costs by period, their totals, and the broken rules if any."""
    length = len(orders)
    amounts, costs, totals = np.empty((2, length), np.int64), np.empty((5, length)), np.zeros(5)
    broken = np.empty((length, len(RULES)), np.bool_)
    any_broken = _kernel(terms, orders, amounts, costs, totals, broken, steps=2 * length)
    return amounts, costs, totals, broken if any_broken else None
