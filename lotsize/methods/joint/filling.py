"""Fills a pattern of deliveries with orders, afresh or by shaking up a plan that is there."""

import math
from dataclasses import dataclass

import numpy as np

from lotsize.methods.joint import settling as st
from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.chain import Chain
from lotsize.methods.joint.offers import CHARGES
from lotsize.methods.joint.patterns import limits_for, shared_cost
from lotsize.methods.joint.scales import Scales
from lotsize.methods.joint.settling import Draft, settle
from lotsize.methods.joint.tables import Tables
from lotsize.methods.joint.totals import LOAD, VALUE
from lotsize.model.quantities import Flags, Floats

_MEASURES = [VALUE, LOAD, LOAD]  # of each goal
_PASSES = 80
_BAND, _STRIDE = 0.1, 0.5  # at first, in periods of holding
_NEAR = 0.3  # of an average order
_GROWTH, _SHAKEN_GROWTH = 1.3, 1.5  # of a band, in each pass that misses its goal
_WIDEST_SHAKE = 8  # deliveries
_NUDGED_ITEMS, _NUDGE = 4, 0.3  # how many in one shake, and by what share of an order's cost


@dataclass(frozen=True)
class Found:
    """Orders that obey every rule, in steps, with their `Draft.sums` and the prices that led to them."""

    cost: float
    orders: Floats
    sums: Floats
    prices: Floats

    @property
    def delivered(self) -> Flags:
        return self.sums[st.LINES] > 0


class Filler:
    """Each method gives up, with None, on a draft that looks dearer than its `cutoff`."""

    def __init__(self, tables: Tables, scales: Scales, chain: Chain, rng: np.random.Generator) -> None:
        self._tables, self._scales, self._chain, self._rng = tables, scales, chain, rng
        self._turns = rng.permuted(np.tile(np.arange(len(tables.fixed_ticks)), (3 * _PASSES, 1)), axis=1)

    def fill(
        self, delivered: Flags, limits: Floats, prices: Floats, cutoff: float, nudge: float = 0
    ) -> Found | None:
        draft = self._draft(delivered, limits, prices)
        if nudge:
            draft.extras[:] = (
                nudge * self._scales.line_costs[:, None] * self._rng.normal(size=draft.extras.shape)
            )
        return self._settle(draft, _GROWTH, cutoff)

    def repair(self, orders: Floats, delivered: Flags, limits: Floats) -> Found | None:
        """Start from somebody's orders, which may break rules, and keep to their periods where that works."""
        draft = self._draft(delivered, limits, np.zeros(limits.shape))
        draft.extras[:] = -self._scales.line_costs[:, None] * np.where(orders > 0, 1, -10)
        return self._settle(draft, _GROWTH, math.inf)

    def shake(self, found: Found, delivered: Flags, prices: Floats, cutoff: float) -> Found | None:
        """Plan a stretch of deliveries anew, with random nudges. The other orders keep their periods."""
        rng, periods, line_costs = self._rng, np.flatnonzero(delivered), self._scales.line_costs[:, None]
        width = rng.integers(2, _WIDEST_SHAKE + 1)
        first = rng.integers(1 - width, len(periods))
        stretch = periods[max(first, 0) : first + width]
        amounts = (
            found.sums[: st.LINES] - self._tables.deliveries.periods[:, [tb.FIXED_VALUE, tb.FIXED_LOAD]].T
        )
        if rng.random() < 0.25:
            self._vary_freight(amounts, *rng.choice(stretch, 2))
        draft = self._draft(delivered, limits_for(self._tables, delivered, amounts), prices)
        draft.orders[:] = found.orders
        draft.extras[:] = np.where(found.orders > 0, -line_costs, math.inf)
        nudged = rng.random(line_costs.shape) < _NUDGED_ITEMS / len(line_costs)
        noise = rng.normal(size=(len(line_costs), len(stretch)))
        draft.extras[:, stretch] = _NUDGE * rng.random() * nudged * line_costs * noise
        return self._settle(draft, _SHAKEN_GROWTH, cutoff)

    def _vary_freight(self, amounts: Floats, one: int, other: int) -> None:
        """Move or drop a truck, or change one delivery's mind about free freight."""
        deliveries = self._tables.deliveries
        if deliveries.truck_cost and amounts[LOAD, one] > deliveries.truck_load:
            amounts[LOAD, one] -= deliveries.truck_load
            amounts[LOAD, other] += deliveries.truck_load * (other != one)
        elif deliveries.freight:
            amounts[VALUE, one] = deliveries.free_from * (amounts[VALUE, one] < deliveries.free_from)
        elif deliveries.truck_cost:
            amounts[LOAD, one] += deliveries.truck_load

    def _draft(self, delivered: Flags, limits: Floats, prices: Floats) -> Draft:
        (count, length), holding = self._tables.fixed_ticks.shape, self._scales.holding[_MEASURES, None]
        goals = np.empty((3, length, 5))
        goals[:, :, st.LIMIT], goals[:, :, st.PRICE] = limits, prices
        goals[:, :, st.BAND], goals[:, :, st.STRIDE] = _BAND * holding, _STRIDE * holding
        goals[:, :, st.NEAR] = _NEAR * self._scales.line_sizes[_MEASURES, None]
        return Draft(
            orders=np.zeros((count, length)),
            costs=np.full(count, math.inf),
            sums=np.zeros((3, length)),
            goals=goals,
            delivered=delivered,
            extras=np.zeros((count, length)),
            charges=np.zeros((length, CHARGES)),
        )

    def _settle(self, draft: Draft, growth: float, cutoff: float) -> Found | None:
        tables, first = self._tables, self._rng.integers(2 * _PASSES)
        cutoff -= tables.constant + shared_cost(tables, draft.delivered, draft.goals[:, :, st.LIMIT])
        turns = self._turns[first : first + _PASSES]
        cost = settle(
            tables.items, tables.deliveries, self._chain, draft, turns, growth, cutoff, steps=math.inf
        )
        if not cost < math.inf:
            return None
        return Found(cost + tables.constant, draft.orders, draft.sums, draft.goals[:, :, st.PRICE])
