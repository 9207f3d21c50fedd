"""Pruning that proves its own result.

Far from the states that a good plan visits, f_t has many pieces that do not matter. Dropping them
by a bound needs a bound whose error does not grow with the horizon. So they are not dropped:
each far run of pieces is replaced by a few lines that lie *below* it, gaps filled in.

Why the result is still exact. The recursion is monotone, so a function that is nowhere above f_t
leads to one that is nowhere above f_T: the final value is a lower bound on every plan's cost, and
the final domain holds every reachable total. The plan that is traced back is then priced with
the true costs. If it is allowed and costs no more than that bound, it is optimal, and its total,
if the least in the domain, is the least reachable. If not, the pass proves nothing, and is run
again with a wider exact window, until in the end nothing is replaced.
"""

from lotsize.methods.piecewise.pieces import Pieces, append, copy_pieces, find, value_at
from lotsize.model.quantities import Floats, Ints
from lotsize.runtime.compiler import called, inlined

SHORT_RUN = 10
"""A run of no more pieces than this is cheaper to keep than to replace."""
SPAN = 1.5
"""One line may span states whose distances from the exact window's centre differ by this factor."""


@inlined
def _lower_hull(xs: Ints, ys: Floats, f: Pieces, start: int, stop: int) -> int:
    """Write the corners of the greatest convex function below f[start:stop]."""
    count = 0
    for index in range(start, stop):
        piece = f[index]
        for x in (piece["first"], piece["last"]):
            if count > 0 and xs[count - 1] == x:
                continue
            y = value_at(piece, x)
            while count > 1:
                a, b = count - 2, count - 1
                if (ys[b] - ys[a]) * (x - xs[b]) < (y - ys[b]) * (xs[b] - xs[a]):
                    break
                count -= 1
            xs[count], ys[count] = x, y
            count += 1
    return count


@inlined
def _append_line_below(out: Pieces, count: int, xs: Ints, ys: Floats, a: int, b: int, last: int) -> int:
    """Append the chord from corner a to corner b, lowered until it is below the corners between."""
    slope = (ys[b] - ys[a]) / (xs[b] - xs[a])
    origin = xs[a] if slope >= 0 else last
    value = ys[a] - slope * (xs[a] - origin)
    for corner in range(a + 1, b + 1):
        value = min(value, ys[corner] - slope * (xs[corner] - origin))
    return append(out, count, int(xs[a]), int(last), float(value), float(slope))


@called
def _append_run(
    out: Pieces, count: int, f: Pieces, start: int, stop: int, centres: tuple[int, int], xs: Ints, ys: Floats
) -> int:
    if stop - start <= SHORT_RUN:
        return copy_pieces(out, count, f, start, stop)
    corners = _lower_hull(xs, ys, f, start, stop)
    a = 0
    while a < corners - 1:
        b = a + 1
        while b + 1 < corners:
            centre = (
                centres[0]
                if xs[a] < centres[1] and xs[a] - centres[0] < centres[1] - xs[b + 1]
                else centres[1]
            )
            distance = min(abs(xs[a] - centre), abs(xs[b + 1] - centre))
            if xs[b + 1] - xs[a] > (SPAN - 1) * distance:
                break
            b += 1
        count = _append_line_below(out, count, xs, ys, a, b, xs[b] - (b < corners - 1))
        a = b
    return count


@inlined
def prune(
    out: Pieces, f: Pieces, f_count: int, one: int, other: int, width: int, xs: Ints, ys: Floats
) -> int:
    """Write a function nowhere above f, and equal to it around two states.

    The window is `width` pieces above each state, where plans that buy ahead lie, and half as many below.
    """
    centres = (min(one, other), max(one, other))
    count = done = 0
    for centre in centres:
        middle = find(f, 0, f_count, centre)
        start, stop = max(middle - width // 2, done), min(middle + width, f_count)
        count = _append_run(out, count, f, done, start, centres, xs, ys)
        count = copy_pieces(out, count, f, start, stop)
        done = stop
    return _append_run(out, count, f, done, f_count, centres, xs, ys)
