"""The order cost as linear pieces, one for each price bracket and number of trucks."""

from typing import NamedTuple

import numpy as np

from lotsize.methods.piecewise.lattice import Lattice, divide_up
from lotsize.methods.piecewise.records import Records, record_rows, records
from lotsize.model.order_costs import Prices, price_bracket, transport_cost
from lotsize.model.quantities import TICKS, UNLIMITED
from lotsize.runtime.compiler import helper, routine

LINE = np.dtype([("fixed", np.float64), ("slope", np.float64)])
RANGE = np.dtype(
    [
        ("first", np.int64),
        ("last", np.int64),
        ("bracket", np.int64),
        ("fixed", np.float64),
        ("slope", np.float64),
    ]
)


class Tariff(NamedTuple):
    """An order of x steps in a range costs fixed + slope * x twice: by its bracket's line, and for trucks."""

    ranges: Records  # of RANGE, ascending
    lines: Records  # of LINE, by period and bracket
    exact: bool  # no order within the bounds on X is charged for a fraction of a truck


@helper
def trucks_matter(prices: Prices, step: int) -> bool:
    """Whether a truck that costs money can be part empty."""
    return prices.truck_cost > 0 and step % prices.truck > 0


@helper
def truck_ranges(prices: Prices, step: int, smallest: int, largest: int) -> int:
    """At most how many different numbers of trucks orders of smallest..largest steps can need."""
    if not trucks_matter(prices, step) or largest < smallest:
        return 0
    return (largest - smallest) // max(prices.truck // step, 1) + 2


@routine
def build_tariff(prices: Prices, lattice: Lattice, smallest: int, exact_up_to: int, largest: int) -> Tariff:
    """The cost of orders of smallest..largest steps.

    Above `exact_up_to` it charges for fractions of trucks. That is a lower bound, which spares the sweep
    a range for each of very many trucks.
    """
    step, breaks = lattice.step, len(prices.break_starts)
    ranges = records(truck_ranges(prices, step, smallest, exact_up_to) + 2 * breaks + 2, RANGE)
    count, first, bracket = 0, smallest, 0
    while count == 0 or first <= lattice.ceiling:
        while bracket < breaks and divide_up(int(prices.break_starts[bracket]), step) <= first:
            bracket += 1
        last = divide_up(int(prices.break_starts[bracket]), step) - 1 if bracket < breaks else UNLIMITED
        fixed, slope = 0.0, prices.truck_cost * step / prices.truck if prices.truck else 0.0
        if trucks_matter(prices, step) and first <= exact_up_to:
            last = min(last, divide_up(first * step, prices.truck) * prices.truck // step)
            fixed, slope = transport_cost(prices, first * step), 0.0
        entry = ranges[count]
        entry["first"], entry["last"], entry["bracket"] = first, last, bracket
        entry["fixed"], entry["slope"] = fixed, slope
        count, first = count + 1, last + 1

    lines = record_rows(len(lattice.periods), breaks + 1, LINE)
    for t in range(len(lines)):
        for bracket in range(breaks + 1):
            price, start, below = price_bracket(
                prices, t, int(prices.break_starts[bracket - 1]) if bracket else 0
            )
            line = lines[t][bracket]
            line["fixed"] = float(prices.setup[t]) + below - price * (start / TICKS)
            line["slope"] = (price - lattice.sunk_price) * (step / TICKS)
    return Tariff(ranges[:count], lines, exact_up_to >= largest or not trucks_matter(prices, step))


@routine
def free_tariff(length: int) -> Tariff:
    """Any order, at no cost."""
    ranges, lines = records(1, RANGE), record_rows(length, 1, LINE)
    entry = ranges[0]
    entry["first"], entry["last"], entry["bracket"], entry["fixed"], entry["slope"] = (
        0,
        UNLIMITED,
        0,
        0.0,
        0.0,
    )
    for t in range(length):
        lines[t][0]["fixed"], lines[t][0]["slope"] = 0.0, 0.0
    return Tariff(ranges, lines, True)
