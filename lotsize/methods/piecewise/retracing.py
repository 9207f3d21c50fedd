"""The way back from the last period to the orders.

The sweep keeps only the start of each f_t: the states from which an order may follow. That is enough. The
last order before a state is the one whose cost, with the stock costs since, adds up to the state's value.
"""

import numpy as np

from lotsize.methods.piecewise.lattice import Lattice
from lotsize.methods.piecewise.period import is_usable, order_piece, stock_cost
from lotsize.methods.piecewise.pieces import TIE, Pieces, find, value_at
from lotsize.methods.piecewise.tariff import Tariff
from lotsize.model.quantities import Ints
from lotsize.runtime.compiler import called, inlined

PROOF_TOLERANCE = 1e-12
"""How far, relatively, rounding may leave a plan's cost above the bound that proves it."""


@inlined
def _best_order(f: Pieces, lattice: Lattice, tariff: Tariff, t: int, x: int) -> tuple[int, float, float]:
    """The best state from which an order in period t reaches x, its value, and the cost of the order."""
    before, value, paid = x, np.inf, np.inf
    for k in range(len(tariff.ranges) if len(f) else 0):
        order = order_piece(lattice, tariff, t, k)
        if x - order.least < f[0]["first"]:
            break
        low, high = max(x - order.most, order.low), min(x - order.least, order.high)
        if not is_usable(order) or low > high:
            continue
        for index in range(find(f, 0, len(f), low), len(f)):
            piece = f[index]
            if piece["first"] > high:
                break
            y = min(piece["last"], high) if piece["slope"] < order.slope else max(piece["first"], low)
            start, cost = value_at(piece, y), order.fixed + order.slope * (x - y)
            if start + cost + TIE * abs(start + cost) < value + paid:
                before, value, paid = y, start, cost
    return before, value, paid


@inlined
def _value_if_kept(f: Pieces, x: int) -> float:
    index = find(f, 0, len(f), x)
    return value_at(f[index], x) if index < len(f) and f[index]["first"] <= x else np.inf


@inlined
def _last_move(
    store: Pieces, ends: Ints, lattice: Lattice, tariff: Tariff, end: int, x: int, value: float
) -> tuple[int, int, float, float]:
    """Explain the `value` of state x after period `end`.

    Return a period, the state before it and that state's value, and the true cost from there on. A state
    that only pruning made up has no explanation: then the cost is infinite.
    """
    move, best, since = (end, x, np.inf, np.inf), np.inf, 0.0
    for t in range(end, -1, -1):
        period, f = lattice.periods[t], store[ends[t] : ends[t + 1]]
        if x > period["highest"]:
            break
        since += stock_cost(period, lattice.step, x)
        kept = np.inf if t == lattice.required else _value_if_kept(f, x)
        if kept + since < best:
            move, best = (t, x, kept, since), kept + since
        before, start, paid = _best_order(f, lattice, tariff, t, x)
        if start + paid + since + TIE * abs(start + paid + since) < best:
            move, best = (t, before, start, paid + since), start + paid + since
        # `kept` sums up every earlier explanation. Each period since has added a rounding to the value.
        if kept < np.inf or t == lattice.required or best <= value + TIE * (end - t + 1) * abs(value):
            break
    return move


@called
def retrace(
    path: Ints, store: Pieces, ends: Ints, lattice: Lattice, tariff: Tariff, x: int, bound: float
) -> bool:
    """Fill `path` with X after each period, ending at x, and say whether its true cost meets the lower bound.

    store[ends[t]:ends[t + 1]] is what was kept of the function before period t.
    """
    end, value, cost = len(path) - 1, bound, 0.0
    while end >= 0:
        start, before, value, paid = _last_move(store, ends, lattice, tariff, end, x, value)
        for t in range(start, end + 1):
            path[t] = x
        if paid == np.inf:
            before, value = _nearest(store[ends[start] : ends[start + 1]], x)
        end, x, cost = start - 1, before, cost + paid
    return cost <= bound + PROOF_TOLERANCE * abs(bound)


@inlined
def _nearest(f: Pieces, x: int) -> tuple[int, float]:
    """A state near x from which to go on, so that even a failed pass can guide the next."""
    if len(f) == 0:
        return x, np.inf
    piece = f[min(find(f, 0, len(f), x), len(f) - 1)]
    near = max(min(x, piece["last"]), piece["first"])
    return near, value_at(piece, near)
