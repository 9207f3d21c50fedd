"""What stock left at the end is worth, when demand goes on at a rate r per period.

    worth(q) = u·q − hold(q)
    hold(q)  = h · Σ over k ≥ 1 of max(q − k·r, 0), the cost of holding q until it is used up
    u        = the least (order cost(Q) + hold(Q)) / Q over the allowed order sizes Q

These functions run in kernels and as plain Python alike. Quantities are in ticks.
"""

import math
from typing import NamedTuple

from lotsize.model.order_costs import price_bracket, purchase_cost, transport_cost
from lotsize.model.quantities import MAX_TICKS, TICKS
from lotsize.model.rules import Terms
from lotsize.runtime.compiler import helper, inlined


class Outlook(NamedTuple):
    """All that worth(q) depends on. Where demand stops, every figure is 0."""

    rate: int  # r
    holding: float  # h, per unit
    lot_unit_cost: float  # u, per unit


@helper
def outlook_of(terms: Terms) -> Outlook:
    if terms.rate_after == 0:
        return Outlook(0, 0.0, 0.0)
    return Outlook(terms.rate_after, float(terms.holding[-1]), _lot_unit_cost(terms))


@helper
def worth(outlook: Outlook, amount: int) -> float:
    """What `amount` of closing stock above the floor is worth. It is concave, and 0 where demand stops."""
    return outlook.lot_unit_cost * (amount / TICKS) - hold(outlook.rate, outlook.holding, amount)


@helper
def hold(rate: int, holding: float, amount: int) -> float:
    if rate == 0:
        return 0.0
    periods = amount // rate
    return holding * periods * ((amount - rate * (periods + 1.0) / 2) / TICKS)


@helper
def worth_buying(outlook: Outlook, price: float) -> int:
    """The least amount past which one more unit is worth no more than `price`."""
    if outlook.rate == 0 or price >= outlook.lot_unit_cost:
        return 0
    return _lasting(outlook.rate, (outlook.lot_unit_cost - price) / outlook.holding)


@helper
def _lasting(rate: int, periods: float) -> int:
    """The demand of that many periods, rounded up to whole periods, within the limit on quantities."""
    return MAX_TICKS if periods * rate >= MAX_TICKS else min(math.ceil(periods) * rate, MAX_TICKS)


@inlined
def _lot_unit_cost(terms: Terms) -> float:
    """u, on the terms of the last period that allows an order; 0 if none does."""
    step = terms.pack or terms.grain
    for t in range(len(terms.demand) - 1, -1, -1):
        least = max(-(-int(terms.min_order[t]) // step), 1)
        most = min(int(terms.max_order[t]), MAX_TICKS) // step
        if least > most:
            continue
        best, breaks = math.inf, len(terms.break_starts)
        for k in range(breaks + 1):
            first = max(-(-int(terms.break_starts[k - 1]) // step), least) if k > 0 else least
            last = min((int(terms.break_starts[k]) - 1) // step, most) if k < breaks else most
            if first <= last:
                best = _best_in_bracket(terms, t, step, first, last, best)
        return best
    return 0.0


@inlined
def _best_in_bracket(terms: Terms, t: int, step: int, first: int, last: int, best: float) -> float:
    """The lower of `best` and the cost per unit of each lot of first..last steps, which share a price.

    With trucks charged by the fraction, the cost per unit falls to one lowest point and then rises, and
    is never above the true one. So the search goes outwards from that point, a truckload at a time,
    until that bound can beat nothing.
    """
    price, start, below = price_bracket(terms, t, first * step)
    fixed = float(terms.setup[t]) + below - price * (start / TICKS)
    truck = terms.truck if terms.truck_cost > 0 else 0
    by_fraction = terms.truck_cost * TICKS / truck if truck else 0.0
    centre = _economic_lot(terms, fixed) // step
    for direction in (-1, 1):
        lot = min(centre, last) if direction < 0 else max(centre + 1, first)
        while first <= lot <= last and _unit_cost(terms, t, lot * step, 0.0) + by_fraction < best:
            low, high, trucks = first, last, transport_cost(terms, lot * step)
            if truck:
                full = -(-lot * step // truck) * truck
                low, high = max((full - truck) // step + 1, first), min(full // step, last)
            near = _economic_lot(terms, fixed + trucks) // step
            for size in (near, near + 1):
                best = min(best, _unit_cost(terms, t, min(max(size, low), high) * step, trucks))
            lot = low - 1 if direction < 0 else high + 1
    return best


@helper
def _economic_lot(terms: Terms, fixed: float) -> int:
    """Where (fixed + hold(Q)) / Q is least: at n·r, for the first n with h·r·n(n + 1)/2 ≥ fixed."""
    ratio = max(fixed, 0.0) / float(terms.holding[-1]) / (terms.rate_after / TICKS)
    return _lasting(terms.rate_after, math.sqrt(0.25 + 2 * ratio) - 0.5)


@helper
def _unit_cost(terms: Terms, t: int, lot: int, trucks: float) -> float:
    held = hold(terms.rate_after, float(terms.holding[-1]), lot)
    return (float(terms.setup[t]) + purchase_cost(terms, t, lot) + trucks + held) / (lot / TICKS)
