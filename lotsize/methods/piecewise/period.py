"""One period of the recursion f_t(X) = h_t(X) + min{f_(t-1)(X), min over x of f_(t-1)(X - x) + p_t(x)}.

Take one linear piece of p_t, of slope c on least..most, and one piece of f. Their sum is linear in
x, so the best x is `least`, `most`, or whatever starts from the piece's best end. That gives three
functions, each built in one pass, whose lower envelope is the cost of ordering on that piece.

The int() and float() calls cost nothing compiled, and spare an uncompiled run numpy's slow scalars.
"""

from typing import NamedTuple

from lotsize.methods.piecewise.lattice import Lattice
from lotsize.methods.piecewise.pieces import Pieces, append, cheap_end, find, put, value_at
from lotsize.methods.piecewise.records import Record
from lotsize.methods.piecewise.tariff import Tariff
from lotsize.model.quantities import Floats, Ints
from lotsize.runtime.compiler import helper, inlined


class Order(NamedTuple):
    """One piece of a period's order cost, and the states low..high from which it may be ordered."""

    least: int
    most: int
    fixed: float
    slope: float
    low: int
    high: int


@helper
def lowest_start(period: Record, quantity: int) -> int:
    """The lowest state from which an order of this size is not too late."""
    return max(
        period["empty_from"] - int(period["early_rate"] * quantity + period["early_fixed"]) - 1,
        period["floor"],
    )


@helper
def highest_start(period: Record, quantity: int) -> int:
    """The highest state from which an order of this size is not too early."""
    return (
        max(
            period["covered"] - int(max(period["late_rate"] * quantity - period["late_fixed"], 0.0)),
            period["met"],
        )
        - 1
    )


@helper
def order_piece(lattice: Lattice, tariff: Tariff, t: int, k: int) -> Order:
    period, entry = lattice.periods[t], tariff.ranges[k]
    least, most = max(entry["first"], period["least"]), min(entry["last"], period["most"])
    line = tariff.lines[t][entry["bracket"]]
    fixed, slope = line["fixed"] + entry["fixed"], line["slope"] + entry["slope"]
    return Order(least, most, fixed, slope, lowest_start(period, most), highest_start(period, least))


@helper
def is_usable(order: Order) -> bool:
    return order.most >= max(order.least, 1) and order.low <= order.high


@helper
def shift(
    out: Pieces, f: Pieces, f_count: int, order: Order, by_least: bool, period: Record, exact: bool
) -> int:
    """Order exactly `least` from the pieces flatter than the price, or `most` from the others.

    While f is `exact`, the best plan is itself among the candidates, so only the states that suit this
    very quantity count. A pruned f needs the others too, to stay a lower bound.
    """
    x = order.least if by_least else order.most
    cost = order.fixed + order.slope * x
    count, top = 0, period["highest"]
    low, high = (lowest_start(period, x), highest_start(period, x)) if exact else (order.low, order.high)
    for index in range(find(f, 0, f_count, low), f_count):
        piece = f[index]
        first, slope = piece["first"] + x, piece["slope"]
        if first > top or piece["first"] > high:
            break
        if (slope < order.slope) == by_least:
            last = min(piece["last"] + x, top)
            value = value_at(piece, cheap_end(first, last, slope) - x) + cost
            count = put(out, count, first, last, value, slope)
    return count


@inlined
def slide(out: Pieces, f: Pieces, f_count: int, order: Order, top: int, starts: Ints, costs: Floats) -> int:
    """Order any quantity from each piece's best end: a sliding-window minimum of parallel lines.

    Line i costs costs[i] + slope * (x - starts[i]). Those from `head` to `tail` may still be
    lowest, and the first of them is the lowest and oldest.
    """
    slope = order.slope
    count = head = tail = x = 0
    for index in range(f_count + 1):
        start, cost = top + 1, 0.0
        if index < f_count:
            piece = f[index]
            start = piece["last"] if piece["slope"] < slope else piece["first"]
            cost = value_at(piece, start) + order.fixed
        opens = min(start + order.least, top + 1)
        if opens <= top and head < tail:
            newest = starts[tail - 1]
            if newest + order.most >= top and costs[tail - 1] + slope * (start - newest) <= cost:
                continue  # beaten by a line that never closes
        while head < tail and x < opens:
            lowest = int(starts[head])
            last = min(lowest + order.most, opens - 1)
            if last >= x:
                count = append(out, count, x, last, float(costs[head]) + slope * (x - lowest), slope)
                x = last + 1
            head += lowest + order.most < x
        if opens > top:
            break
        x = opens
        while head < tail and costs[tail - 1] + slope * (start - starts[tail - 1]) >= cost:
            tail -= 1
        starts[tail], costs[tail] = start, cost
        tail += 1
    return count


@helper
def stock_cost(period: Record, step: int, x: int) -> float:
    stock = period["base"] + step * x
    return period["holding"] * max(stock, 0) + period["backlog"] * max(period["safety"] - stock, 0)


@inlined
def add_stock_cost(out: Pieces, f: Pieces, f_count: int, period: Record, step: int) -> int:
    """Write f + h_t within the period's bounds on X. h_t bends at zero stock and at the safety stock."""
    holding, backlog = period["holding"] * step, period["backlog"] * step
    low, top, index, count = period["lowest"], period["highest"], 0, 0
    for zone_end, zone_slope in (
        (period["empty"], -backlog),
        (period["safe"], holding - backlog),
        (top, holding),
    ):
        high = min(zone_end, top)
        while low <= high and index < f_count:
            piece = f[index]
            first, last = max(piece["first"], low), min(piece["last"], high)
            if first <= last:
                slope = piece["slope"] + zone_slope
                x = cheap_end(first, last, slope)
                value = value_at(piece, x) + stock_cost(period, step, x)
                if first == low:  # where a rate is 0, h_t does not bend after all
                    count = append(out, count, first, last, value, slope)
                else:
                    count = put(out, count, first, last, value, slope)
            if piece["last"] > high:
                break
            index += 1
        low = max(low, high + 1)
    return count
