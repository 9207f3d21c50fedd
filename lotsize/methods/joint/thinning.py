"""Keeps a curve short. The result is nowhere higher, so a bound that is drawn from it is still true."""

import math

from lotsize.methods.joint.curves import HIGH, LOW, SLOPE, VALUE, put, value_at
from lotsize.model.quantities import Floats
from lotsize.runtime.compiler import helper

_HARM = 0  # with VALUE and SLOPE, the columns of a note on a pair of rows
_HOLE = 1e12  # the loss of filling a gap between rows, which invents a plan


@helper
def thin_out(rows: Floats, start: int, stop: int, most: int, centre: float, notes: int) -> int:
    """Shorten a curve in place to at most `most` rows, using the rows from `notes` as scratch.

    A pair of rows is joined where that loses little, or lies far from the level `centre`.
    """
    while stop - start > most:
        typical = _note_pairs(rows, start, stop, centre, notes)
        end, row = start, start
        while row < stop:
            note = notes + row - start
            joined = row + 1 < stop and not rows[note, _HARM] > typical
            line, last = (note, row + 1) if joined else (row, row)
            end = put(rows, end, rows[row, LOW], rows[last, HIGH], rows[line, VALUE], rows[line, SLOPE])
            row = last + 1
        stop = end
    return stop


@helper
def _note_pairs(rows: Floats, start: int, stop: int, centre: float, notes: int) -> float:
    """Note the line that would replace each pair, and the logarithm of its harm. Returns the mean harm."""
    near, total = start, 0.0
    while near < stop - 1 and rows[near, HIGH] < centre:
        near += 1
    for row in range(start, stop - 1):
        note = notes + row - start
        loss, rows[note, VALUE], rows[note, SLOPE] = _line_below(rows, row)
        loss += _HOLE if rows[row, HIGH] + 1 < rows[row + 1, LOW] else 1e-9
        rows[note, _HARM] = math.log(loss / (1.0 + (row - near) * (row - near)))
        total += rows[note, _HARM]
    return total / (stop - start - 1) + 1e-6


@helper
def _line_below(rows: Floats, row: int) -> tuple[float, float, float]:
    """A line below this row and the next, close to both: its loss, its value at LOW, and its slope."""
    low, best = rows[row, LOW], (math.inf, -math.inf, 0.0)
    for ends in range(4):  # try the slope from either end of the one to either end of the other
        left, right = rows[row, ends // 2], rows[row + 1, ends % 2]
        slope = (value_at(rows, row + 1, right) - value_at(rows, row, left)) / (right - left)
        a_least, a_most = _heights(rows, row, low, slope)
        b_least, b_most = _heights(rows, row + 1, low, slope)
        value = min(a_least, b_least)
        loss = 3 * abs(a_least - b_least) + max(a_most, b_most) - value
        if loss < best[0]:
            best = loss, value, slope
    return best


@helper
def _heights(rows: Floats, row: int, origin: float, slope: float) -> tuple[float, float]:
    """The least and the most by which a row is above the line through 0 at `origin`."""
    first = rows[row, VALUE] - slope * (rows[row, LOW] - origin)
    last = first + (rows[row, SLOPE] - slope) * (rows[row, HIGH] - rows[row, LOW])
    return min(first, last), max(first, last)
