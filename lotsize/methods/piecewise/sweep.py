"""One forward pass over the periods."""

from typing import NamedTuple

import numpy as np

from lotsize.methods.piecewise.ending import best_total
from lotsize.methods.piecewise.lattice import Lattice
from lotsize.methods.piecewise.period import add_stock_cost, is_usable, order_piece, shift, slide
from lotsize.methods.piecewise.pieces import (
    PIECE,
    Pieces,
    copy_pieces,
    copy_range,
    find,
    lower_envelope,
    put,
)
from lotsize.methods.piecewise.pruning import SHORT_RUN, prune
from lotsize.methods.piecewise.records import record_rows, records
from lotsize.methods.piecewise.retracing import retrace
from lotsize.methods.piecewise.tariff import Tariff
from lotsize.model.quantities import UNLIMITED, Floats, Ints
from lotsize.runtime.compiler import called, helper, routine

PROVED, UNPROVED, DEAD_END, OUT_OF_PIECES, OUT_OF_WORK = range(5)
EVERYWHERE = UNLIMITED // 2
"""The reach of a window that holds every state."""
_SOURCES, _LEAST, _MOST, _LINES, _EDGES, _ORDERED = range(6)  # the rows of the scratch
_ROWS = 6
_FULL = -1


class Window(NamedTuple):
    """Where f_t is kept exact: `reach` steps above the safety stock, in `most` pieces, times `factor`."""

    reach: int
    most: int
    factor: int


@helper
def _with_an_order(
    f: Pieces, lattice: Lattice, tariff: Tariff, t: int, scratch: Pieces, xs: Ints, ys: Floats
) -> tuple[int, int]:
    """Write the cost of each X, given an order in period t, to the row _ORDERED.

    Return its count, or _FULL if it outgrew the scratch, and the work done.
    """
    sources, least, most = scratch[_SOURCES], scratch[_LEAST], scratch[_MOST]
    lines, edges, ordered = scratch[_LINES], scratch[_EDGES], scratch[_ORDERED]
    top, room = lattice.periods[t]["highest"], len(ordered)
    count = work = 0
    for k in range(len(tariff.ranges)):
        order = order_piece(lattice, tariff, t, k)
        if f[0]["first"] + order.least > top or order.high < f[0]["first"]:
            break  # and so for every larger order
        source_count = copy_range(sources, f, order.low, min(order.high, top - order.least))
        if not is_usable(order) or source_count == 0:
            continue
        least_count = shift(least, sources, source_count, order, True, top)
        most_count = shift(most, sources, source_count, order, False, top)
        ends, end_count = least, least_count
        if most_count > 0:
            ends, end_count = edges, lower_envelope(edges, 0, least, least_count, most, most_count)
        line_count = slide(lines, sources, source_count, order, top, xs, ys)
        if 3 * (end_count + line_count) > room:
            return _FULL, work
        if count == 0:
            count = lower_envelope(ordered, 0, lines, line_count, ends, end_count)
        else:
            new_count = lower_envelope(most, 0, lines, line_count, ends, end_count)
            # Smaller orders compete with these only where they overlap, at the end.
            kept = find(ordered, 0, count, most[0]["first"])
            if kept + 3 * (count - kept + new_count) > room:
                return _FULL, work
            overlap = copy_pieces(lines, 0, ordered, kept, count)
            count = lower_envelope(ordered, kept, lines, overlap, most, new_count)
            work += overlap
        work += source_count + end_count + line_count
    return count, work


@called
def _advance(
    f: Pieces,
    count: int,
    sources: int,
    lattice: Lattice,
    tariff: Tariff,
    t: int,
    scratch: Pieces,
    xs: Ints,
    ys: Floats,
) -> tuple[int, int]:
    """Take f through period t, in place. Return its count and the work done, or _FULL with f untouched."""
    if 3 * count > len(f):
        return _FULL, 0
    ordered, work = _with_an_order(f[:sources], lattice, tariff, t, scratch, xs, ys) if sources else (0, 0)
    best = scratch[_LEAST]
    if ordered == _FULL or 3 * (count + ordered) > len(f):
        return _FULL, work
    staying = 0 if t == lattice.required else count
    best_count = lower_envelope(best, 0, f, staying, scratch[_ORDERED], ordered)
    if 2 * best_count + 4 > len(f):  # pruning needs room for both ends of every piece
        return _FULL, work
    return add_stock_cost(f, best, best_count, lattice.periods[t], lattice.step), work + count


@helper
def _pruned(
    f: Pieces, count: int, spare: Pieces, safe: int, guide: int, window: Window, xs: Ints, ys: Floats
) -> int:
    """Prune f in place, if it has enough pieces outside the window to make that pay."""
    if count <= 2 * SHORT_RUN or (window.reach == EVERYWHERE and count <= window.most):
        return count
    centre = min(max(safe, f[0]["first"]), f[count - 1]["last"])
    within = find(f, 0, count, centre + window.reach) - find(f, 0, count, centre - window.reach // 2)
    width = min(within + 1, window.most) * window.factor
    if count <= width + width // 2 + SHORT_RUN:
        return count
    count = prune(spare, f, count, centre, guide if guide >= 0 else centre, width, xs, ys)
    return copy_pieces(f, 0, spare, 0, count)


@helper
def _sources(f: Pieces, count: int, lattice: Lattice, tariff: Tariff, t: int) -> int:
    """How many of the first pieces of f an order in period t may start from."""
    if lattice.periods[t]["most"] == 0:
        return 0
    high = order_piece(lattice, tariff, t, 0).high
    index = find(f, 0, count, high)
    return index + 1 if index < count and f[index]["first"] <= high else index


@routine
def _enlarged(pieces: Pieces, count: int, size: int) -> Pieces:
    larger = records(size, PIECE)
    copy_pieces(larger, 0, pieces, 0, count)
    return larger


@routine
def sweep(
    path: Ints, lattice: Lattice, tariff: Tariff, window: Window, max_pieces: int, max_work: int
) -> tuple[int, int]:
    """Write X after each period to `path`, and return a status and the work done.

    f is exact in the window around the safety stock and around the `path` passed in (where that is not
    negative), and never too high. After a DEAD_END, the path is -1 in the first period that has no state,
    and 0 before it.
    """
    length = len(path)
    store, ends = records(min(8 * length, max_pieces), PIECE), np.empty(length + 1, np.int64)
    f = records(1, PIECE)
    count, ends[0] = put(f, 0, 0, 0, 0.0, 0.0), 0
    room, work, t = 64, 0, 0
    while t < length:
        room *= 4
        if room * _ROWS > 2 * max_pieces + 4096:
            return OUT_OF_PIECES, work
        f, scratch = _enlarged(f, count, room), record_rows(_ROWS, room, PIECE)
        xs, ys = np.empty(room, np.int64), np.empty(room, np.float64)
        while t < length:
            used, sources = int(ends[t]), _sources(f, count, lattice, tariff, t) if t else 1
            if used + sources > len(store):
                if used + sources > max_pieces:
                    return OUT_OF_PIECES, work
                likely = (used + sources) * length // (t + 1)
                store = _enlarged(store, used, min(max(likely + likely // 2, 2 * used), max_pieces))
            ends[t + 1] = copy_pieces(store, used, f, 0, sources)
            new_count, spent = _advance(f, count, sources, lattice, tariff, t, scratch, xs, ys)
            work += spent
            if work > max_work:
                return OUT_OF_WORK, work
            if new_count == _FULL:
                break
            if new_count == 0:
                path[t] = -1
                return DEAD_END, work
            count, safe = new_count, lattice.periods[t]["safe"]
            if t < length - 1:
                count = _pruned(f, count, scratch[_MOST], safe, int(path[t]), window, xs, ys)
            path[t] = 0
            t += 1
    x, bound = best_total(f[:count], lattice)
    return PROVED if retrace(path, store, ends, lattice, tariff, x, bound) else UNPROVED, work
