"""Sets up the decomposition for a group, and runs it."""

import math

import numpy as np

from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.ascent import AGREE, BOUND, CLOSED, EITHER, ITEMS, OPEN, Dual, Workspace, ascend
from lotsize.methods.joint.chain import new_chain
from lotsize.methods.joint.offers import CHARGES
from lotsize.methods.joint.scales import Scales
from lotsize.methods.joint.tables import Tables
from lotsize.methods.joint.totals import LOAD, VALUE, totals_of
from lotsize.model.quantities import Floats, Ints

_LONGEST_CURVE = 48
_OTHER_OPTIONS = 16  # in a period, beside two for each price bracket: whole trucks, the sides of goals


def undecided(tables: Tables) -> Ints:
    """OPEN where a fixed order forces a delivery, CLOSED where no item can order, and else EITHER."""
    possible = np.diff(tables.items.spans).any(axis=(0, 2))
    return np.where(tables.deliveries.periods[:, tb.FORCED], OPEN, np.where(possible, EITHER, CLOSED))


class Relaxation:
    """The items and the deliveries, planned apart. For one thread at a time."""

    def __init__(self, tables: Tables, scales: Scales, halt: Ints) -> None:
        self.tables, self.scales = tables, scales
        count, length = tables.fixed_ticks.shape
        options = 2 * int(np.diff(tables.items.spans).max()) + _OTHER_OPTIONS
        self.totals, self.chain = totals_of(tables), new_chain(length, options, _LONGEST_CURVE, halt)
        self.space = Workspace._make((*np.zeros((6, ITEMS + count, length)), np.zeros((length, CHARGES))))
        self._set_ranges()

    def _set_ranges(self) -> None:
        """A price takes only the sign, and the size, that a shared term can justify."""
        space, deliveries, measures = self.space, self.tables.deliveries, self.totals.measures
        space.scales[ITEMS:], space.highest[ITEMS:] = self.scales.weights[:, None], math.inf
        space.scales[measures] = 1 / self.scales.delivery_sizes[measures, None] ** 2
        if len(measures) > 1:
            space.scales[AGREE], space.lowest[AGREE], space.highest[AGREE] = 1, -math.inf, math.inf
        if deliveries.freight or deliveries.periods[:, tb.MIN_VALUE].any():
            space.lowest[VALUE] = -math.inf
        if deliveries.periods[:, tb.MIN_LOAD].any():
            space.lowest[LOAD] = -math.inf
        capped = np.isfinite(deliveries.periods[:, tb.CAPACITY])
        space.highest[LOAD] = np.where(capped, math.inf, deliveries.truck_cost / deliveries.truck_load)

    def new_dual(self, decided: Ints, multipliers: Floats | None = None, pace: float = 0.1) -> Dual:
        best, direction, shares = np.zeros((3, *self.space.trial.shape))
        if multipliers is not None:
            best[:] = multipliers
        return Dual(best, direction, shares, np.array([-math.inf, pace, 0.1, 0, 0]), decided)

    def ascend(self, dual: Dual, rounds: int, target: float = 0.0, enough: float = math.inf) -> float:
        """The bound after so many more steps towards `target`. The first step only measures."""
        items, deliveries, constant = self.tables.items, self.tables.deliveries, self.tables.constant
        goals = float(target - constant), float(enough - constant)
        ascend(items, deliveries, self.totals, self.chain, dual, self.space, *goals, rounds, steps=math.inf)
        return float(dual.state[BOUND]) + constant
