"""Concave period costs, as the kernels of `levels` and of the paper's methods evaluate them."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from lotsize.errors import InputError
from lotsize.model.fields import CURVE_FIELDS
from lotsize.model.quantities import TICKS, Floats, Ints
from lotsize.model.validation import call_curve
from lotsize.problem import Problem, terms_of
from lotsize.runtime.compiler import helper

ORDER, HOLDING, BACKLOG = range(3)  # positions in CURVE_FIELDS
_CALLABLE = 0.0
_Callback = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64, ctypes.c_int64, ctypes.c_double)


class Costs(NamedTuple):
    """Arrays have one value per period, but for `exponents`, which has one per curve."""

    setup: Floats  # infinite in a closed period
    price: Floats
    holding: Floats
    backlog: Floats
    safety: Ints
    floor: Ints
    cap: Ints
    exponents: Floats
    callback: Any  # lets compiled code call a Python curve


@contextmanager
def concave_costs(problem: Problem) -> Iterator[Costs]:
    """The problem's costs. An error in a Python curve cannot cross the kernel, so it is raised on exit."""
    terms = terms_of(problem)
    curves = [getattr(problem, name) for name in CURVE_FIELDS]
    errors: list[InputError] = []

    def callback(curve: int, index: int, quantity: float) -> float:
        try:
            return 0.0 if errors else call_curve(CURVE_FIELDS[curve], curves[curve], index, quantity)
        except InputError as error:
            errors.append(error)
            return 0.0

    try:
        yield Costs(
            np.where(terms.open, terms.setup, np.inf),
            terms.price,
            terms.holding,
            terms.backlog,
            terms.safety,
            terms.floor,
            terms.cap,
            np.array([_CALLABLE if callable(curve) else float(curve) for curve in curves]),
            _Callback(callback),
        )
    finally:
        if errors:
            raise errors[0]


@helper
def bend(costs: Costs, curve: int, t: int, amount: int) -> float:
    """g(t, amount) of a curve, for an amount in ticks."""
    exponent, quantity = costs.exponents[curve], amount / TICKS
    if exponent == 1 or amount == 0:
        return quantity
    return costs.callback(curve, t, quantity) if exponent == _CALLABLE else quantity**exponent


@helper
def order_cost(costs: Costs, t: int, amount: int) -> float:
    """The paper's p_t, for an order that is placed."""
    return costs.setup[t] + costs.price[t] * bend(costs, ORDER, t, amount)


@helper
def stock_cost(costs: Costs, t: int, stock: int) -> float:
    """The paper's h_t; infinite where a rule forbids that stock."""
    if stock < costs.floor[t] or stock > costs.cap[t]:
        return np.inf
    cost = costs.holding[t] * bend(costs, HOLDING, t, stock) if stock > 0 else 0.0
    if stock < costs.safety[t]:
        cost += costs.backlog[t] * bend(costs, BACKLOG, t, costs.safety[t] - stock)
    return cost
