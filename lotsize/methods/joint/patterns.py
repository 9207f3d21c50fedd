"""Patterns of deliveries: what one is likely to cost, and what it asks of the items."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.ascent import AGREE, CLOSED, EITHER, OPEN
from lotsize.methods.joint.relaxation import Relaxation, undecided
from lotsize.methods.joint.scales import Scales
from lotsize.methods.joint.settling import LEAST_LOAD, LEAST_VALUE, MOST_LOAD
from lotsize.methods.joint.tables import Tables
from lotsize.methods.joint.totals import LOAD, VALUE
from lotsize.model.quantities import Flags, Floats, Ints

# Among many items, some can buy a little earlier for next to nothing; to buy later is hard for all of them.
_EARLY, _LATE = 0.6, 2.5  # times the average holding cost
_CLOSE = 1e-7  # amounts that differ by less than this share are the same, as far as a guess cares


@dataclass(frozen=True)
class Pattern:
    """The periods that have a delivery, with the value and load that each is to have, and would like."""

    delivered: Flags
    amounts: Floats
    wishes: Floats
    estimate: float


class Estimator:
    """Estimates a pattern's cost in one pass over the items.

    The items take their best orders in its periods. Then the deliveries follow the items' running total
    as closely as the shared rules let them, and pay an average holding cost for the difference.
    """

    def __init__(self, tables: Tables, scales: Scales, halt: Ints) -> None:
        self._relaxation = relaxation = Relaxation(tables, scales, halt)
        self.chain, self._tables, self._given = relaxation.chain, tables, undecided(tables)
        self._rates = np.outer(scales.holding, np.ones(len(self._given)))
        self._rates[:, -1] = scales.surplus
        totals = relaxation.totals
        totals.periods[:, :, tb.HOLDING] = totals.periods[:, :, tb.LATE] = self._rates * totals.units[:, None]
        totals.periods[:, :-1, tb.HOLDING] *= _EARLY
        totals.periods[:, :-1, tb.LATE] *= _LATE

    def allowed(self, delivered: Flags) -> Flags:
        """With the deliveries that are forced, and without those that are impossible."""
        return np.where(self._given == EITHER, delivered, self._given == OPEN)

    def estimate(self, delivered: Flags) -> Pattern:
        estimate = self._run(np.where(delivered, OPEN, CLOSED))
        space = self._relaxation.space
        amounts = space.uses[:AGREE].copy()
        return Pattern(delivered, amounts, amounts + space.slopes[:AGREE], estimate)

    def as_one_item(self) -> Flags:
        """The best deliveries if the items' own orders were one item's demand, and any that an item needs."""
        decided = self._given
        for _ in range(3):
            self._run(decided)
            chosen = self._relaxation.space.uses[AGREE] > 0
            delivered = _within_reach(self._tables, chosen)
            if np.array_equal(delivered, chosen):
                break
            decided = np.where(delivered & ~chosen, OPEN, decided)
        return self.allowed(delivered)

    def _run(self, decided: Ints) -> float:
        return self._relaxation.ascend(self._relaxation.new_dual(decided), 1)

    def prices(self, pattern: Pattern, limits: Floats) -> Floats:
        """A first price for each goal: what the estimate would save if the goal were eased by one unit."""
        prices, periods = np.zeros(limits.shape), np.flatnonzero(pattern.delivered)
        fixed = self._tables.deliveries.periods[:, [tb.FIXED_VALUE, tb.FIXED_LOAD]].T
        for measure in (
            self._relaxation.totals.measures if len(periods) and self._tables.deliveries.has_goals else ()
        ):
            amounts = (pattern.amounts + fixed)[measure, periods]
            ahead = (pattern.amounts - pattern.wishes)[measure].cumsum()[periods]
            rates = np.add.reduceat(self._rates[measure], periods) * np.sign(ahead)
            at_least = amounts <= limits[LEAST_VALUE if measure == VALUE else LEAST_LOAD, periods] * (
                1 + _CLOSE
            )
            at_most = (amounts >= limits[MOST_LOAD, periods] * (1 - _CLOSE)) & (measure == LOAD)
            margins = _margins(np.where(abs(ahead) > _CLOSE * amounts.sum(), rates, 0), at_least, at_most)
            prices[measure, periods] = np.maximum(margins, 0) * at_least
            prices[MOST_LOAD, periods] = np.maximum(-margins, 0) * at_most
        return prices


def _margins(rates: Floats, at_least: Flags, at_most: Flags) -> Floats:
    """What one unit more in each delivery costs, given what it costs to carry it on to the next.

    Within a run of deliveries that are all out of step with the items, margins differ by those rates. One
    that is at neither of its limits has none.
    """
    onward, free = rates[::-1].cumsum()[::-1], ~(at_least | at_most)
    ends = np.append(np.flatnonzero(rates[:-1] == 0) + 1, len(rates)).tolist()
    for start, end in pairwise([0, *ends]):
        run = onward[start:end]
        if free[start:end].any():
            run -= run[free[start:end].argmax()]
        elif not rates[end - 1]:
            run -= run.min() if at_least[start:end].all() else run.max()
    return onward


def limits_for(tables: Tables, delivered: Flags, amounts: Floats) -> Floats:
    """The goals that keep to the freight and the trucks of deliveries of these values and loads."""
    deliveries, terms = tables.deliveries, tables.deliveries.periods
    free = amounts[VALUE] + terms[:, tb.FIXED_VALUE] >= deliveries.free_from * (1 - _CLOSE)
    room = terms[:, tb.CAPACITY]
    if deliveries.truck_cost:
        trucks = np.ceil((amounts[LOAD] + terms[:, tb.FIXED_LOAD]) / deliveries.truck_load - _CLOSE)
        room = np.minimum(room, trucks * deliveries.truck_load)
    value = np.maximum(terms[:, tb.MIN_VALUE], free * deliveries.free_from)
    return np.array(
        [value * delivered, terms[:, tb.MIN_LOAD] * delivered, np.where(delivered, room, math.inf)]
    )


def shared_cost(tables: Tables, delivered: Flags, limits: Floats) -> float:
    """What the deliveries cost if each just meets its goals."""
    deliveries = tables.deliveries
    costs = deliveries.periods[:, tb.COST] + deliveries.freight * (limits[LEAST_VALUE] < deliveries.free_from)
    trucks = (
        np.ceil(limits[MOST_LOAD, delivered] / deliveries.truck_load - _CLOSE).sum()
        if deliveries.truck_cost
        else 0
    )
    return float(costs[delivered].sum() + trucks * deliveries.truck_cost)


def _within_reach(tables: Tables, delivered: Flags) -> Flags:
    """The pattern with the further deliveries that lead times, maximum orders and stock caps call for."""
    periods, delivered = tables.items.periods, delivered.copy()
    largest, reach = periods[:, :, tb.LARGEST], np.zeros(len(periods))
    for t in range(len(delivered)):
        reach = np.minimum(reach + largest[:, t] * delivered[t], periods[:, t, tb.MOST])
        for s in range(t, -1, -1):
            short = reach < periods[:, t, tb.LEAST]
            if not short.any():
                break
            if not delivered[s] and largest[short, s].any():
                delivered[s] = True
                reach = np.maximum(reach, np.minimum(reach + largest[:, s], periods[:, s, tb.MOST]))
    return delivered


def neighbour(delivered: Flags, donor: Flags, rng: np.random.Generator) -> Flags:
    """A pattern one random move away. One kind of move takes over a stretch of `donor`."""
    changed, periods, length = delivered.copy(), np.flatnonzero(delivered), len(delivered)
    kind, place, extent, side = rng.random(4)
    if kind < 0.08 or not len(periods):
        changed[int(place * length)] = True
        return changed
    first = int(place * len(periods))
    run = periods[first : first + 1 + int(extent**2 * min(len(periods), 16) * 1.5)]
    start, end = run[0], np.append(periods, length)[first + len(run)]
    step = 1 if side < 0.5 else -1
    if kind < 0.16:
        changed[start] = False
    elif kind < 0.7:  # move one delivery, or a run of them
        run = run[:1] if kind < 0.42 else run
        changed[run] = False
        changed[np.clip(run + step * rng.geometric(0.8), 0, length - 1)] = True
    elif kind < 0.85:  # spread one delivery more, or one fewer, evenly over the run
        changed[run] = False
        spread = np.linspace(start, end, max(len(run) + step, 1), endpoint=False) + rng.random()
        changed[np.minimum(spread.astype(np.int64), length - 1)] = True
    else:
        changed[start:end] = donor[start:end]
    return changed
