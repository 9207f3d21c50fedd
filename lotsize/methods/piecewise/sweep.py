"""The kernel: one forward pass over the periods, and the way back to the orders."""

import numpy as np

from lotsize.methods.piecewise.ending import best_total
from lotsize.methods.piecewise.lattice import Lattice, Tariff
from lotsize.methods.piecewise.period import add_stock_cost, is_usable, order_piece, shift, slide, stock_cost
from lotsize.methods.piecewise.pieces import (
    PIECE,
    TIE,
    Pieces,
    append,
    copy_pieces,
    find,
    lower_envelope,
    room_for,
    room_in,
    value_at,
)
from lotsize.methods.piecewise.pruning import SHORT_RUN, prune
from lotsize.model.quantities import Floats, Ints
from lotsize.runtime.compiler import Kernel, helper

PROVED, UNPROVED, DEAD_END, OUT_OF_PIECES, OUT_OF_WORK = range(5)
PROOF_TOLERANCE = 1e-12
"""How far, relatively, rounding may leave a plan's cost above the bound that proves it."""
SCRATCH_ROWS = 6


@helper
def _best_predecessor(
    store: Pieces, start: int, stop: int, lattice: Lattice, tariff: Tariff, t: int, x: int
) -> tuple[int, float]:
    """The best state before period t on the way to x, and the cost of the order between them.

    A state that only pruning made up has none: then a near state is returned, at infinite cost.
    """
    index = min(find(store, start, stop, x), stop - 1)
    piece = store[index]
    before, paid, best = min(x, piece["last"]), np.inf, np.inf
    if t != lattice.required and piece["first"] <= x <= piece["last"]:
        paid, best = 0.0, value_at(piece, x)
    for k in range(len(tariff.first)):
        order = order_piece(lattice, tariff, t, k)
        if not is_usable(order):
            continue
        for index in range(find(store, start, stop, x - order.most), stop):
            piece = store[index]
            if piece["first"] > x - order.least:
                break
            first, last = max(piece["first"], x - order.most), min(piece["last"], x - order.least)
            y = last if piece["slope"] < order.slope else first
            cost = order.fixed + order.slope * (x - y)
            total = value_at(piece, y) + cost
            if total + TIE * abs(total) < best:
                before, paid, best = y, cost, total
    return before, paid


@helper
def _trace_back(
    path: Ints, store: Pieces, ends: Ints, lattice: Lattice, tariff: Tariff, surplus: bool
) -> bool:
    """Fill `path` with X after each period, and say whether its true cost meets the lower bound."""
    length = len(path)
    x, bound = best_total(store[ends[length] : ends[length + 1]], lattice, surplus)
    cost = 0.0
    for t in range(length - 1, -1, -1):
        path[t] = x
        cost += stock_cost(lattice, t, x)
        x, paid = _best_predecessor(store, ends[t], ends[t + 1], lattice, tariff, t, x)
        cost += paid
    return cost <= bound + PROOF_TOLERANCE * abs(bound)


@helper
def _look_ahead(lowest: Ints, highest: Ints, most: Ints) -> None:
    """Tighten the bounds on X to the states from which later bounds can still be met."""
    for t in range(len(lowest) - 2, -1, -1):
        lowest[t] = max(lowest[t], lowest[t + 1] - most[t + 1])
        highest[t] = min(highest[t], highest[t + 1])


@helper
def _order_or_not(
    f: Pieces, lattice: Lattice, tariff: Tariff, t: int, top: int, scratch: Pieces, xs: Ints, ys: Floats
) -> tuple[int, int, int]:
    """The cost before period t's stock cost: its row of `scratch`, its count, and the work done.

    The count is -1 if it outgrew the scratch. Rows 0 and 1 are free afterwards.
    """
    least, most, lines, edges = scratch[0], scratch[1], scratch[2], scratch[3]
    best, spare, so_far = 4, 5, f
    count = work = 0 if t == lattice.required else len(f)
    ordered = False
    for k in range(len(tariff.first)):
        order = order_piece(lattice, tariff, t, k)
        if not is_usable(order) or f[0]["first"] + order.least > top:
            continue
        least_count = shift(least, f, len(f), order, True, top)
        most_count = shift(most, f, len(f), order, False, top)
        ends, end_count = least, least_count
        if most_count > 0:
            ends, end_count = edges, lower_envelope(edges, least, least_count, most, most_count)
        line_count = slide(lines, f, len(f), order, top, xs, ys)
        if 3 * (end_count + line_count) > len(least):
            return best, -1, work
        order_count = lower_envelope(most, lines, line_count, ends, end_count)
        if 3 * (count + order_count) > len(least):
            return best, -1, work
        count = lower_envelope(scratch[spare], so_far, count, most, order_count)
        best, spare, so_far, ordered = spare, best, scratch[spare], True
        work += len(f) + count
    if not ordered:
        copy_pieces(scratch[best], 0, f, 0, count)
    return best, count, work


def first_store(length: int, width: int, max_pieces: int) -> Pieces:
    """Records for a sweep to start with. numpy, unlike numba, asks for huge pages, which fill faster."""
    return np.empty(min(2 * min(width + SHORT_RUN, 200) * (length + 1), max_pieces), PIECE)


def _sweep(
    lattice: Lattice,
    tariff: Tariff,
    surplus: bool,
    look_ahead: bool,
    width: int,
    guide: Ints,
    records: Pieces,
    max_pieces: int,
    max_work: int,
) -> tuple[int, Ints, int]:
    """Return a status, X after each period, and the work done.

    store[ends[t]:ends[t + 1]] is f_t. It is exact in a window of `width` around the safety stock
    and around guide[t] (where that is not negative), and never too high. After a DEAD_END, the path is -1
    from the first period that has no state.
    """
    length = len(lattice.base)
    lowest, highest = lattice.lowest.copy(), lattice.highest.copy()
    if look_ahead:
        _look_ahead(lowest, highest, lattice.most)
    path = np.empty(length, np.int64)
    for t in range(length):
        path[t] = -1
    ends = np.empty(length + 2, np.int64)
    store = room_in(records)
    ends[0], ends[1] = 0, append(store, 0, 0, 0, 0.0, 0.0)

    room, work, t = 128, 0, 0
    while t < length:
        room *= 4
        if room * SCRATCH_ROWS > 2 * max_pieces + 4096:
            return OUT_OF_PIECES, path, work
        scratch = room_for(SCRATCH_ROWS, room)
        indices, values = np.empty(room, np.int64), np.empty(room, np.float64)
        while t < length and 3 * (ends[t + 1] - ends[t]) <= room:
            f = store[ends[t] : ends[t + 1]]
            row, count, spent = _order_or_not(
                f, lattice, tariff, t, int(highest[t]), scratch, indices, values
            )
            work += spent
            if work > max_work:
                return OUT_OF_WORK, path, work
            if count < 0 or 2 * count + 4 > room:
                break
            g = scratch[0]
            count = add_stock_cost(g, scratch[row], count, lattice, t, int(lowest[t]), int(highest[t]))
            if count == 0:
                return DEAD_END, path, work
            if count > width + SHORT_RUN:
                safe = (lattice.safety[t] - lattice.base[t]) // lattice.step
                safe = min(max(safe, g[0]["first"]), g[count - 1]["last"])
                other = guide[t] if guide[t] >= 0 else safe
                g, count = scratch[1], prune(scratch[1], g, count, safe, other, width, indices, values)

            used = ends[t + 1]
            if used + count > len(store):
                if used + count > max_pieces:
                    return OUT_OF_PIECES, path, work
                larger = room_for(1, min(4 * (used + count), max_pieces))[0]
                copy_pieces(larger, 0, store, 0, used)
                store = larger
            ends[t + 2] = copy_pieces(store, used, g, 0, count)
            path[t] = 0
            t += 1
    proved = _trace_back(path, store, ends, lattice, tariff, surplus)
    return PROVED if proved else UNPROVED, path, work


sweep = Kernel(_sweep)
