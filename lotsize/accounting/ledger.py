"""The kernel behind pricing: walks through a plan's periods, noting stock, linear costs and broken rules."""

from typing import NamedTuple

import numpy as np

from lotsize.model.order_costs import purchase_cost, transport_cost
from lotsize.model.quantities import EXACT_TICKS, TICKS, Floats, Ints
from lotsize.model.rules import FREE, Terms
from lotsize.runtime.compiler import Kernel, called, inlined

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
ORDERS, STOCK, BREACHES = range(3)
TROUBLE = 5


class Books(NamedTuple):
    """The accounts of one plan or more, whose periods lie end to end."""

    amounts: Ints  # by period: ORDERS and closing STOCK in ticks, and BREACHES with a bit for each of RULES
    figures: Floats  # by period: ORDERS and STOCK in units
    costs: Floats  # by component and period
    totals: Floats  # by plan: each component, then TROUBLE if a rule is broken or a figure needs more care


def new_books(plans: int, periods: int) -> Books:
    return Books(
        np.empty((3, periods), np.int64), np.empty((2, periods)), np.empty((5, periods)), np.zeros((plans, 6))
    )


@inlined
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


@called
def enter(books: Books, plan: int, start: int, terms: Terms, orders: Ints) -> None:
    """Price and check a plan, whose periods begin at `start` in the books. Every plan goes through here."""
    costs, bought = books.costs, 0
    for t in range(len(orders)):
        order, at = int(orders[t]), start + t
        bought += order
        stock, breaches = int(terms.owned[t]) + bought, 0
        for rule, breach in enumerate(_breaches(terms, t, order, stock)):
            breaches |= int(breach) << rule
        books.amounts[ORDERS, at], books.amounts[STOCK, at], books.amounts[BREACHES, at] = (
            order,
            stock,
            breaches,
        )
        books.figures[ORDERS, at], books.figures[STOCK, at] = order / TICKS, stock / TICKS
        costs[SETUP, at] = terms.setup[t] if order > 0 else 0.0
        costs[PURCHASE, at] = purchase_cost(terms, t, order)
        costs[TRANSPORT, at] = transport_cost(terms, order)
        costs[HOLDING, at] = terms.holding[t] * (max(stock, 0) / TICKS)
        costs[BACKLOG, at] = terms.backlog[t] * (max(terms.safety[t] - stock, 0) / TICKS)
        for component in range(TROUBLE):
            books.totals[plan, component] += costs[component, at]
        if breaches or max(order, abs(stock)) > EXACT_TICKS:
            books.totals[plan, TROUBLE] = 1


def _ledger(books: Books, terms: Terms, orders: Ints) -> None:
    enter(books, 0, 0, terms, orders)


_kernel = Kernel(_ledger, brief=True)


def ledger(terms: Terms, orders: Ints) -> Books:
    """The books of one plan."""
    books = new_books(1, len(orders))
    _kernel(books, terms, orders, steps=2 * len(orders))
    return books
