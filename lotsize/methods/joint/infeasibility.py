"""Says where and why a group has no plan, and what would help."""

import time
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from lotsize.errors import InfeasibleError
from lotsize.group import Group, first_item, shared_terms_of
from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.milp import Programme
from lotsize.methods.joint.relaxation import Relaxation, undecided
from lotsize.methods.joint.scales import scales_of
from lotsize.methods.joint.tables import Tables, tabulate
from lotsize.methods.joint.totals import LOAD, least_totals
from lotsize.model.quantities import Flags, show
from lotsize.model.shared_fields import SHARED_FIELDS
from lotsize.model.shared_rules import exceeds
from lotsize.problem import period_name

MOST_CELLS = 6_000
"""The most items × periods of which HiGHS is asked whether they have a plan."""
_LEAST_SECONDS, _MOST_SECONDS = 0.3, 10.0  # for finding the place and the cause, once there is a proof


def is_plainly_infeasible(tables: Tables) -> bool:
    """Whether the fixed orders, an item by itself, or the deliveries' totals already have no way through."""
    if _overfull(tables).any():
        return True
    scales = scales_of(tables, np.ones(tables.fixed_ticks.shape), np.ones(len(tables.fixed_ticks)))
    relaxation = Relaxation(tables, scales, np.zeros(1, np.int64))
    return relaxation.ascend(relaxation.new_dual(undecided(tables)), 1) == np.inf


def _overfull(tables: Tables) -> Flags:
    terms = tables.deliveries.periods
    closed = (terms[:, tb.CAPACITY] == 0) & (terms[:, tb.FORCED] > 0)
    return closed | exceeds(terms[:, tb.FIXED_LOAD], terms[:, tb.CAPACITY])


def explain(group: Group, deadline: float, stopped: Callable[[], bool]) -> InfeasibleError:
    """The error for a group that is proved to have no plan. It names the first period with such a proof."""
    now, tables, shared = time.monotonic(), tabulate(group), shared_terms_of(group)
    deadline = min(max(deadline, now + _LEAST_SECONDS), now + _MOST_SECONDS)

    def fails(tables: Tables, t: int) -> bool:
        start, seconds = tables.until(t + 1), (deadline - time.monotonic()) / 3
        if is_plainly_infeasible(start):
            return True
        worth_asking = start.fixed_ticks.size <= MOST_CELLS and seconds > 0 and not stopped()
        return worth_asking and Programme(start, t + 1).solve(seconds, stopped).bound == np.inf

    t = bisect_left(range(len(shared.capacity) - 1), True, key=lambda t: fails(tables, t))
    limits = {
        "capacity": shared.capacity[: t + 1],
        "min_delivery_value": shared.min_value[: t + 1],
        "min_delivery_load": shared.min_load[: t + 1],
    }
    rules = [rule for rule, limit in limits.items() if (limit != (np.inf if rule == "capacity" else 0)).any()]
    for rule in rules[::-1]:  # keep only those without which the period could be served
        eased = group.replace(**{rule: SHARED_FIELDS[rule].default})
        if len(rules) > 1 and fails(tabulate(eased), t):
            group, rules = eased, [other for other in rules if other != rule]
    figures = {rule: np.unique(limits[rule]) for rule in rules}
    names = [
        f"the {SHARED_FIELDS[rule].label.lower()}" + (f" of {show(values[0])}" if len(values) == 1 else "")
        for rule, values in figures.items()
    ]
    message = _reason(tables, t, period_name(first_item(group), t), rules, " and ".join(names))
    return InfeasibleError(message[0].upper() + message[1:], t + 1, rules[-1] if rules else "")


def _reason(tables: Tables, t: int, period: str, rules: list[str], names: str) -> str:
    terms = tables.deliveries.periods[: t + 1]
    if _overfull(tables)[t]:
        return (
            f"the fixed orders of {period} have a load of {show(terms[t, tb.FIXED_LOAD])}, but the capacity "
            f"is {show(terms[t, tb.CAPACITY])}. Lower a fixed order or raise the capacity."
        )
    need, room = (
        least_totals(tables.items)[LOAD, t] + terms[:, tb.FIXED_LOAD].sum(),
        terms[:, tb.CAPACITY].sum(),
    )
    if rules == ["capacity"] and exceeds(need, room):
        return (
            f"by the end of {period}, a load of at least {show(need)} must arrive, but the capacity lets in "
            f"only {show(room)}. Raise the capacity, allow late delivery or add opening stock."
        )
    if rules == ["capacity"]:
        return (
            f"{period} cannot be served: the orders needed by then do not fit within {names}. "
            "Raise the capacity, lower the items' minimum orders or add opening stock."
        )
    if "capacity" in rules:
        return f"{period} cannot be served under both {names}. Raise the capacity or lower the minimum."
    return (
        f"{period} cannot be served: the deliveries needed by then cannot all reach {names}. "
        "Lower the minimum, or raise the items' maximum orders or maximum stock."
    )
