"""The last step of the recursion: which total to buy."""

from lotsize.methods.piecewise.lattice import Lattice
from lotsize.methods.piecewise.pieces import TIE, Pieces, cheap_end, value_at
from lotsize.model.ongoing import worth, worth_buying
from lotsize.model.quantities import TICKS
from lotsize.runtime.compiler import helper, inlined

_WORTH_TIE = 1e-13
"""Objectives this close, relative to the amounts that cancel in them, are equal."""


@helper
def best_total(f: Pieces, lattice: Lattice) -> tuple[int, float]:
    """The best X after the last period, and f there. Of equally good totals, it is the least."""
    if lattice.any_total and lattice.outlook.rate:
        return _best_with_worth(f, lattice)
    x = f[0]["first"]
    value = value_at(f[0], x)
    for index in range(len(f) if lattice.any_total else 0):
        piece = f[index]
        if piece["value"] + TIE * abs(piece["value"]) < value:
            x, value = cheap_end(piece["first"], piece["last"], piece["slope"]), piece["value"]
    return x, value


@inlined
def _best_with_worth(f: Pieces, lattice: Lattice) -> tuple[int, float]:
    """Minimise f less the worth of the leftover.

    That is convex on each piece, and least where a further unit's worth falls to the piece's slope.
    Rounding can put that point one period's demand too high, which matters in a tie.
    """
    outlook, step, least = lattice.outlook, lattice.step, f[0]["first"]
    best_x, best_value = least, value_at(f[0], least)
    best = best_value - worth(outlook, lattice.spare + step * least)
    for index in range(len(f)):
        piece = f[index]
        enough = worth_buying(outlook, piece["slope"] * (TICKS / step) + lattice.sunk_price)
        for amount in (enough - outlook.rate, enough):
            below = (amount - lattice.spare) // step
            for near in (below, below + 1):
                x = min(max(near, piece["first"]), piece["last"])
                value, left = value_at(piece, x), lattice.spare + step * x
                objective = value + lattice.sunk_price * (step * (x - least) / TICKS) - worth(outlook, left)
                if objective + _WORTH_TIE * (abs(value) + outlook.lot_unit_cost * (left / TICKS)) < best:
                    best_x, best_value, best = x, value, objective
    return best_x, best_value
