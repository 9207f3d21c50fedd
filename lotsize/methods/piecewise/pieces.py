"""Piecewise-linear functions on the integers, with jumps and gaps.

A function is the first `count` rows of a PIECE array: disjoint ranges in ascending order. Each
piece stores its value at its *cheaper* end. Evaluating it then only adds positive numbers, so a
cheap state stays accurate beside a very dear one.

Functions that write take the array `out` and return its new count.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lotsize.runtime.compiler import called, helper, inlined

PIECE = np.dtype([("first", np.int64), ("last", np.int64), ("value", np.float64), ("slope", np.float64)])
Pieces: TypeAlias = NDArray[Any]
Piece: TypeAlias = Any

TIE = 4e-15
"""Values this close, relatively, differ only by rounding. Telling them apart would shatter pieces."""


@helper
def cheap_end(first: int, last: int, slope: float) -> int:
    return first if slope >= 0 else last


@helper
def value_at(piece: Piece, x: int) -> float:
    slope = piece["slope"]
    return piece["value"] + slope * (x - cheap_end(piece["first"], piece["last"], slope))


@helper
def put(out: Pieces, count: int, first: int, last: int, value: float, slope: float) -> int:
    """Add a piece at the right."""
    piece = out[count]
    piece["first"] = first
    piece["last"] = last
    piece["value"] = value
    piece["slope"] = slope
    return count + 1


@helper
def append(out: Pieces, count: int, first: int, last: int, value: float, slope: float) -> int:
    """`put`, or lengthen the last piece if the two lie on one line."""
    if count > 0 and out[count - 1]["last"] + 1 == first:
        tail = out[count - 1]
        shared = slope if tail["first"] == tail["last"] else tail["slope"]
        if first == last or abs(slope - shared) <= TIE * abs(shared):
            start = value if slope >= 0 else value + slope * (first - last)
            if abs(value_at(tail, first - 1) + shared - start) <= TIE * abs(start):
                tail["last"] = last
                tail["slope"] = shared
                if shared < 0:
                    tail["value"] = value
                return count
    return put(out, count, first, last, value, slope)


@helper
def append_part(out: Pieces, count: int, piece: Piece, first: int, last: int) -> int:
    slope = piece["slope"]
    return append(out, count, first, last, value_at(piece, cheap_end(first, last, slope)), slope)


@helper
def copy_pieces(out: Pieces, count: int, f: Pieces, start: int, stop: int) -> int:
    for index in range(start, stop):
        piece = f[index]
        count = put(out, count, piece["first"], piece["last"], piece["value"], piece["slope"])
    return count


@helper
def find(f: Pieces, start: int, stop: int, x: int) -> int:
    """The first piece in f[start:stop] that ends at or after x, or `stop`."""
    while start < stop:
        middle = (start + stop) // 2
        if f[middle]["last"] < x:
            start = middle + 1
        else:
            stop = middle
    return start


@inlined
def _append_lower(out: Pieces, count: int, a: Piece, b: Piece, first: int, last: int) -> int:
    """Append min(a, b) on a range that both cover."""
    a_first, a_last, b_first, b_last = (
        value_at(a, first),
        value_at(a, last),
        value_at(b, first),
        value_at(b, last),
    )
    gap_first, gap_last = a_first - b_first, a_last - b_last
    noise_first, noise_last = TIE * abs(a_first), TIE * abs(a_last)
    if gap_first <= noise_first and gap_last <= noise_last:
        return append(out, count, first, last, min(a_first, a_last), a["slope"])
    if gap_first >= -noise_first and gap_last >= -noise_last:
        return append(out, count, first, last, min(b_first, b_last), b["slope"])
    # The lines cross. Measuring from the nearer end keeps the crossing accurate on a long range.
    steps_per_cost = (last - first) / abs(gap_last - gap_first)
    if abs(gap_first) <= abs(gap_last):
        cross = first + int(abs(gap_first) * steps_per_cost)
    else:
        cross = last - 1 - int(abs(gap_last) * steps_per_cost)
    cross = min(max(cross, first), last - 1)
    count = append_part(out, count, a if gap_first < 0 else b, first, cross)
    return append_part(out, count, b if gap_first < 0 else a, cross + 1, last)


@inlined
def _is_untouched(a: Piece, b: Piece, x: int) -> bool:
    """Whether all of a comes next in an envelope that is written below x, with some of b still to come."""
    first, last = a["first"], a["last"]
    if first < x or last < b["first"]:
        return first >= x
    if first != max(x, b["first"]) or last >= b["last"]:
        return False
    return value_at(a, first) <= value_at(b, first) and value_at(a, last) <= value_at(b, last)


@helper
def _append_run(out: Pieces, count: int, f: Pieces, start: int, stop: int, x: int) -> int:
    """Append f[start:stop] from x on."""
    if start == stop:
        return count
    count = append_part(out, count, f[start], max(f[start]["first"], x), f[start]["last"])
    return copy_pieces(out, count, f, start + 1, stop)


@called
def lower_envelope(out: Pieces, count: int, f: Pieces, f_count: int, g: Pieces, g_count: int) -> int:
    """Append min(f, g), which has at most 3 * (f_count + g_count) pieces."""
    i = j = 0
    x = -1  # everything below x is written
    while i < f_count and j < g_count:
        b, run = g[j], i
        while i < f_count and _is_untouched(f[i], b, x):
            x = f[i]["last"] + 1
            i += 1
        if i > run:
            count = _append_run(out, count, f, run, i, f[run]["first"])
            continue
        a = f[i]
        a_first, b_first = max(a["first"], x), max(b["first"], x)
        if a_first < b_first:
            last = min(a["last"], b_first - 1)
            count = append_part(out, count, a, a_first, last)
        elif b_first < a_first:
            last = min(b["last"], a_first - 1)
            count = append_part(out, count, b, b_first, last)
        else:
            last = min(a["last"], b["last"])
            count = _append_lower(out, count, a, b, a_first, last)
        x = last + 1
        i += a["last"] == last
        j += b["last"] == last
    return (
        _append_run(out, count, f, i, f_count, x)
        if i < f_count
        else _append_run(out, count, g, j, g_count, x)
    )


@inlined
def copy_range(out: Pieces, f: Pieces, low: int, high: int) -> int:
    """Write the part of f on low..high."""
    count = 0
    for index in range(find(f, 0, len(f), low), len(f) if low <= high else 0):
        piece = f[index]
        first, last, slope = max(piece["first"], low), min(piece["last"], high), piece["slope"]
        if first > high:
            break
        count = put(out, count, first, last, value_at(piece, cheap_end(first, last, slope)), slope)
    return count
