"""Turns an item's terms, and what the search charges on top of them, into the options of a chain."""

import math

import numpy as np

from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.chain import Chain, Ending, add_option, worth_at
from lotsize.methods.joint.tables import Items
from lotsize.model.quantities import Floats
from lotsize.runtime.compiler import helper

# Columns of the charges, which have a row for each period. An order pays EXTRA, which is infinite where
# the period is closed, and a price on its value and on its load. The item also pays a fine for each unit by
# which it falls SHORT, or passes the ROOM. An infinite fine forbids that.
EXTRA, VALUE_PRICE, LOAD_PRICE, VALUE_SHORT, VALUE_FINE, LOAD_SHORT, LOAD_FINE, ROOM, ROOM_FINE = range(9)
CHARGES = 9
WHOLE_TRUCKS = 5
"""So many sizes of order pay for whole trucks. Larger ones pay by the fraction, which is never more."""

Line = tuple[float, float, float]
"""The last size to which it applies, the cost at size 0, and the cost of a step."""


@helper
def ending_of(items: Items, i: int) -> Ending:
    facts = items.facts
    return facts[i, tb.SPARE], facts[i, tb.AFTER_RATE], facts[i, tb.AFTER_HOLDING], facts[i, tb.AFTER_PRICE]


@helper
def offer_item(chain: Chain, items: Items, i: int, charges: Floats) -> None:
    for t in range(len(charges)):
        chain.counts[t] = 0
        chain.stay_costs[t] = (
            _fine(charges[t, VALUE_FINE], charges[t, VALUE_SHORT])
            + _fine(charges[t, LOAD_FINE], charges[t, LOAD_SHORT])
            + _fine(charges[t, ROOM_FINE], -charges[t, ROOM])
        )
        if charges[t, EXTRA] < math.inf:
            _offer_period(chain, items, i, t, charges)


@helper
def _fine(rate: float, missed: float) -> float:
    return rate * missed if rate and missed > 0 else 0.0


@helper
def _offer_period(chain: Chain, items: Items, i: int, t: int, charges: Floats) -> None:
    """One option for each run of sizes over which the cost is a straight line."""
    step_load, setup_load = items.facts[i, tb.STEP_LOAD], items.facts[i, tb.SETUP_LOAD]
    on_value, on_load, trucks_left = 1 + charges[t, VALUE_PRICE], charges[t, LOAD_PRICE], WHOLE_TRUCKS
    for row in range(items.spans[i, t, 0], items.spans[i, t, 1]):
        size, last = (
            items.brackets[row, tb.FIRST],
            min(items.brackets[row, tb.LAST], items.periods[i, t, tb.MOST]),
        )
        base, price = items.brackets[row, tb.BASE], items.brackets[row, tb.PRICE]
        fixed = items.periods[i, t, tb.SETUP] + charges[t, EXTRA] + on_value * base + on_load * setup_load
        while size <= last:
            line = last, fixed, on_value * price + on_load * step_load
            if items.facts[i, tb.TRUCK]:
                line, trucks_left = _with_trucks(line, items.facts, i, size, trucks_left > 0), trucks_left - 1
            line = _with_fine(line, size, charges[t, VALUE_FINE], charges[t, VALUE_SHORT] - base, -price)
            line = _with_fine(
                line, size, charges[t, LOAD_FINE], charges[t, LOAD_SHORT] - setup_load, -step_load
            )
            line = _with_fine(line, size, charges[t, ROOM_FINE], setup_load - charges[t, ROOM], step_load)
            if line[1] < math.inf:
                add_option(chain, t, size, line[0], line[1], line[2])
            size = line[0] + 1


@helper
def _with_trucks(line: Line, facts: Floats, i: int, size: float, whole: bool) -> Line:
    last, fixed, rate = line
    step, truck, cost = facts[i, tb.STEP], facts[i, tb.TRUCK], facts[i, tb.TRUCK_COST]
    if not whole:
        return last, fixed, rate + cost * step / truck
    trucks = np.ceil(size * step / truck)
    return min(last, max(np.floor(trucks * truck / step), size)), fixed + trucks * cost, rate


@helper
def _with_fine(line: Line, size: float, fine: float, missed: float, growth: float) -> Line:
    """Add fine × max(missed + growth × size, 0), as far as that is straight from `size`."""
    if not fine:
        return line
    last, fixed, rate = line
    fined = missed + growth * size > 0
    if fined and growth < 0:
        last = min(last, max(np.ceil(-missed / growth) - 1, size))
    elif not fined and growth > 0:
        last = min(last, max(np.floor(-missed / growth), size))
    if not fined:
        return last, fixed, rate
    return (last, fixed + fine * missed, rate + fine * growth) if fine < math.inf else (last, math.inf, rate)


@helper
def value_of(items: Items, i: int, t: int, size: float) -> float:
    """The purchase cost of an order; infinite if the item's terms do not allow it."""
    if size == 0:
        return 0.0
    for row in range(items.spans[i, t, 0], items.spans[i, t, 1]):
        if items.brackets[row, tb.FIRST] <= size <= items.brackets[row, tb.LAST]:
            return items.brackets[row, tb.BASE] + items.brackets[row, tb.PRICE] * size
    return math.inf


@helper
def load_of(items: Items, i: int, size: float) -> float:
    return items.facts[i, tb.SETUP_LOAD] + items.facts[i, tb.STEP_LOAD] * size if size else 0.0


@helper
def own_cost(items: Items, i: int, sizes: Floats) -> float:
    """The item's own objective for these orders; infinite if they break one of its rules."""
    periods, facts = items.periods, items.facts
    level, cost = 0.0, 0.0
    for t in range(len(sizes)):
        if sizes[t]:
            level += sizes[t]
            cost += periods[i, t, tb.SETUP] + value_of(items, i, t, sizes[t])
            if facts[i, tb.TRUCK]:
                cost += np.ceil(sizes[t] * facts[i, tb.STEP] / facts[i, tb.TRUCK]) * facts[i, tb.TRUCK_COST]
        if not periods[i, t, tb.LEAST] <= level <= periods[i, t, tb.MOST]:
            return math.inf
        cost += periods[i, t, tb.HOLDING] * max(level - periods[i, t, tb.EMPTY], 0.0)
        cost += periods[i, t, tb.LATE] * max(periods[i, t, tb.SAFE] - level, 0.0)
    return cost - worth_at(ending_of(items, i), level)
