"""Several suppliers' offers for one item: each is planned, and the lowest net cost wins."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from lotsize.batch import Failure
from lotsize.errors import NO_PLAN, InfeasibleError, InputError
from lotsize.model.phrases import quote
from lotsize.plan import Plan
from lotsize.problem import Problem
from lotsize.solver import solve
from lotsize.stated.currencies import currency_of

Quotes: TypeAlias = dict[str, Plan | Failure]
"""By supplier."""


def plan_each(problems: Mapping[str, Callable[[], Problem]], offers: Sequence[Mapping[str, Any]]) -> Quotes:
    currency_of(*offers)
    priced = {offer["supplier"] for offer in offers if offer.keys() & {"unit_cost", "price_breaks"}}
    quotes: Quotes = {}
    for supplier, problem in problems.items():
        try:
            if priced and supplier not in priced:
                raise InfeasibleError("The offer has no price, so it cannot be compared.", rule="unit_cost")
            quotes[supplier] = solve(problem())
        except NO_PLAN as error:
            quotes[supplier] = error.with_traceback(None)
    return quotes


def cheapest(quotes: Quotes) -> str:
    """An offer that cannot be understood might be the best one, so it stops the choice."""
    for supplier, result in quotes.items():
        if isinstance(result, InputError):
            raise type(result)(f"The offer of {quote(supplier)}: {result}")
    costs = {supplier: plan.net_cost for supplier, plan in quotes.items() if isinstance(plan, Plan)}
    if costs:
        return min(costs, key=costs.__getitem__)
    # With no plan from anyone, the first priced offer stands, and its plan's error says why.
    return min(quotes, key=lambda supplier: getattr(quotes[supplier], "rule", "") == "unit_cost")
