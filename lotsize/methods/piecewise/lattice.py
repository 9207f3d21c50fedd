"""Turns a problem's terms into the whole numbers that the sweep works on.

The state X is the total of the free orders so far, in steps. Every buying term becomes a bound on
X, a piece of the order cost or a piece of the stock cost.

The int() and float() calls cost nothing compiled, and spare an uncompiled run numpy's slow scalars.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsize.methods.piecewise.records import Records, copied, records
from lotsize.model.ongoing import Outlook, outlook_of, worth_buying
from lotsize.model.quantities import TICKS, UNLIMITED
from lotsize.model.rules import NO_PERIOD, Terms
from lotsize.runtime.compiler import helper, routine

PERIOD = np.dtype(
    [
        ("base", np.int64),  # closing stock is base + step * X ticks
        ("safety", np.int64),  # in ticks
        ("empty", np.int64),  # the highest X that leaves no stock
        ("safe", np.int64),  # the highest X that leaves no more than the safety stock
        ("holding", np.float64),  # per tick
        ("backlog", np.float64),  # per tick
        ("lowest", np.int64),  # bounds on X
        ("highest", np.int64),
        ("least", np.int64),  # bounds on an order, in steps
        ("most", np.int64),
        # Set by timing.py. An order of q is placed only from an X that is
        # at least max(floor, empty_from − early_rate·q − early_fixed),
        # and below max(met, covered − late_rate·q + late_fixed).
        ("floor", np.int64),
        ("empty_from", np.int64),
        ("early_rate", np.float64),
        ("early_fixed", np.float64),
        ("met", np.int64),
        ("covered", np.int64),
        ("late_rate", np.float64),
        ("late_fixed", np.float64),
    ]
)


class Lattice(NamedTuple):
    periods: Records  # of PERIOD
    step: int
    ceiling: int  # no plan needs a higher X
    required: int  # a period in which an order must arrive, or NO_PERIOD
    any_total: bool
    sunk_price: float  # per unit. Every plan pays it on the least total; leaving it out saves precision
    outlook: Outlook
    spare: int  # closing stock above the last floor at X = 0, in ticks


@helper
def divide_up(amount: int, step: int) -> int:
    return -(-amount // step)


@helper
def _common_step(terms: Terms, periods: Records) -> int:
    """The largest step that divides every quantity at which a cost bends or a rule binds.

    Between those quantities the problem is a network flow, so some optimum is a multiple of it.
    """
    step = terms.truck
    for start in terms.break_starts:
        step = math.gcd(step, int(start))
    for t in range(len(periods)):
        for quantity in (
            periods[t]["base"],
            int(terms.min_order[t]),
            int(terms.safety[t]),
            int(terms.max_order[t]),
            int(terms.cap[t]),
        ):
            if 0 < abs(quantity) < UNLIMITED and (step == 0 or quantity % step):
                step = math.gcd(step, quantity)
        if step == terms.grain:
            break  # it divides them all
    return step or TICKS


@helper
def _lowest_price(terms: Terms) -> float:
    lowest = math.inf
    for prices in (terms.price, terms.break_prices):
        for price in prices:
            lowest = min(lowest, float(price))
    return lowest


@helper
def _ceiling(terms: Terms, periods: Records, step: int, ahead: int, required: int) -> int:
    """An X past which the last order could be cut by a step, or dropped, at no cost and with no rule broken.

    So neither the least total nor the best plan lies above it. `ahead` is the X up to which stock left
    at the end is worth buying.
    """
    wanted, lot = max(ahead, 0), 0
    for t in range(len(periods)):
        period = periods[t]
        wanted, lot = max(wanted, period["lowest"]), max(lot, period["least"])
        if terms.any_total:
            wanted = max(wanted, divide_up(period["safety"] - period["base"], step))
    if terms.any_total and len(terms.break_starts):
        lot = max(lot, divide_up(int(terms.break_starts[-1]), step))
    return wanted + lot + (0 if required == NO_PERIOD else lot)


@routine
def build_lattice(terms: Terms, required: int) -> Lattice:
    length = len(terms.demand)
    periods, pinned = records(length, PERIOD), 0
    for t in range(length):
        pinned += max(int(terms.fixed[t]), 0)
        periods[t]["base"] = int(terms.owned[t]) + pinned
    step = terms.pack or (terms.grain if terms.rate_after else _common_step(terms, periods))
    for t in range(length):
        period = periods[t]
        base, safety = period["base"], int(terms.safety[t])
        period["safety"], period["empty"], period["safe"] = safety, -base // step, (safety - base) // step
        period["holding"], period["backlog"] = (
            float(terms.holding[t]) / TICKS,
            float(terms.backlog[t]) / TICKS,
        )
        period["least"] = divide_up(int(terms.min_order[t]), step)
        period["lowest"] = max(divide_up(int(terms.floor[t]) - base, step), 0)

    outlook, price = outlook_of(terms), _lowest_price(terms)
    spare = periods[-1]["base"] - int(terms.floor[-1])
    ceiling = _ceiling(terms, periods, step, divide_up(worth_buying(outlook, price) - spare, step), required)
    for t in range(length):
        period = periods[t]
        period["highest"] = min((int(terms.cap[t]) - period["base"]) // step, ceiling)
        period["most"] = min(int(terms.max_order[t]) // step, ceiling) if terms.open[t] else 0
        period["floor"], period["empty_from"], period["early_rate"], period["early_fixed"] = 0, 0, 0.0, 0.0
        period["met"], period["covered"], period["late_rate"], period["late_fixed"] = ceiling + 1, 0, 0.0, 0.0
    sunk_price = 0.0 if terms.any_total and not terms.rate_after else price
    return Lattice(periods, step, ceiling, required, terms.any_total, sunk_price, outlook, spare)


@helper
def look_ahead(periods: Records) -> None:
    """Tighten the bounds on X to the states from which later bounds can still be met."""
    for t in range(len(periods) - 2, -1, -1):
        period, following = periods[t], periods[t + 1]
        period["lowest"] = max(period["lowest"], following["lowest"] - following["most"])
        period["highest"] = min(period["highest"], following["highest"])


@routine
def copy_of(lattice: Lattice) -> Lattice:
    _, step, ceiling, required, any_total, sunk_price, outlook, spare = lattice
    return Lattice(copied(lattice.periods), step, ceiling, required, any_total, sunk_price, outlook, spare)


@routine
def without_stock_costs(lattice: Lattice) -> Lattice:
    """A copy with no stock costs, which asks for the least total."""
    periods = copied(lattice.periods)
    for t in range(len(periods)):
        periods[t]["holding"], periods[t]["backlog"] = 0.0, 0.0
    return Lattice(periods, lattice.step, lattice.ceiling, lattice.required, False, 0.0, lattice.outlook, 0)
