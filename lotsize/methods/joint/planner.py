"""Finds plans: a search over which periods have a delivery, orders for the best patterns, and shake-ups."""

import heapq
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lotsize.methods.joint import patterns
from lotsize.methods.joint import settling as st
from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.offers import CHARGES
from lotsize.methods.joint.patterns import Estimator, Pattern
from lotsize.methods.joint.scales import Scales
from lotsize.methods.joint.settling import Draft, settle
from lotsize.methods.joint.tables import Tables
from lotsize.methods.joint.totals import LOAD, VALUE
from lotsize.methods.joint.worker import Worker
from lotsize.model.quantities import Flags, Floats, Ints

_MEASURES = [VALUE, LOAD, LOAD]  # of each goal
_PASSES = 80
_CALL_WORK = 6_000  # what the Python around a kernel call takes, in rows of a curve
_MOST_REMEMBERED = 30_000
_MOST_WAITING = 2_000
P = dict(
    heat=0.03,
    walk=0.4,
    fill=0.35,
    shake=0.25,
    band=0.1,
    growth=1.3,
    near=0.3,
    stride=0.5,
    noise=0.3,
    width=8,
    kheat=0.02,
    kband=0.1,
    kgrowth=1.5,
    kcut=0.1,
    stick=1.0,
    kitems=4,
)


@dataclass(frozen=True)
class Found:
    """Orders that obey every rule, in steps, with the prices of the goals that led to them."""

    cost: float
    orders: Floats
    sums: Floats
    prices: Floats


class Planner(Worker):
    """Call `advance` again and again, and read `best`. Patterns put in `hints` are tried."""

    def __init__(self, tables: Tables, scales: Scales, rng: np.random.Generator, halt: Ints) -> None:
        self._tables, self._scales, self._rng = tables, scales, rng
        self._estimator = Estimator(tables, scales, halt)
        self._shape = count, length = tables.fixed_ticks.shape
        self._turns = rng.permuted(np.tile(np.arange(count), (3 * _PASSES, 1)), axis=1)
        self._estimates: dict[bytes, float] = {}
        self._waiting: list[tuple[float, bytes, Pattern]] = []
        self._donors: deque[Flags] = deque([np.ones(length, np.bool_)], 30)
        super().__init__(self._estimator.chain)
        self.drafts: list[Floats] = []
        self.best: Found | None = None
        self.hints: deque[Flags] = deque(maxlen=8)
        self.prices = np.zeros((3, length))
        self._tasks = [self._fill_patterns(), self._shake(), self._walk()]
        self._shares = np.array(
            [P["fill"], P["shake"], P["walk"]] if tables.deliveries.has_choices else [0.05, 1, 1e-9]
        )
        self._spent = np.array([0, 1, 1.0])

    def _advance(self) -> None:
        """One short step of the task that has had least of its share of the work."""
        task, before = int((self._spent / self._shares).argmin()), self.work
        if self.drafts:
            self.repair(self.drafts.pop())
        next(self._tasks[task])
        self._spent[task] += self.work - before + 6000

    def offer(self, found: Found | None) -> None:
        if found and (self.best is None or found.cost < self.best.cost):
            self.best = found

    def repair(self, orders: Floats) -> None:
        """Make what can be made of somebody's orders, which may break rules."""
        delivered = self._estimator.allowed(orders.any(axis=0))
        self.hints.append(delivered)
        pattern = self._estimator.estimate(delivered)
        draft = self._draft(delivered, patterns.limits_for(self._tables, delivered, pattern.amounts))
        draft.extras[:] = np.where(orders > 0, 0, math.inf)
        self._settle(draft, math.inf)

    def _walk(self) -> Iterator[None]:
        """Simulated annealing on the estimates, again and again. It leaves its patterns in `_waiting`."""
        rng, current = self._rng, self._first_patterns()[0]
        while True:
            cost, deliveries = self._estimate(current), max(int(current.sum()), 1)
            heat = P["heat"] * self._scales.cost / deliveries * rng.uniform(0.3, 2)
            for cooling in np.linspace(1, 0, 40 * deliveries):
                donor = self._donors[rng.integers(len(self._donors))]
                if self.hints:
                    self._donors.append(other := patterns.within_reach(self._tables, self.hints.pop()))
                else:
                    other = patterns.neighbour(current, donor, rng)
                other = self._estimator.allowed(other)
                if (estimate := self._estimate(other)) <= cost + heat * cooling * rng.exponential():
                    current, cost = other, estimate
                yield
            self._donors.append(current)
            use_best = self.best is not None and rng.random() < 0.5
            current = (
                self.best.sums[st.LINES] > 0 if self.best and use_best else self._estimator.allowed(donor)
            )

    def _first_patterns(self) -> list[Flags]:
        everywhere = np.ones(self._shape[1], np.bool_)
        if not self._tables.deliveries.has_choices:
            return [self._estimator.allowed(everywhere)]
        merged = patterns.within_reach(self._tables, self._estimator.as_one_item())
        return [self._estimator.allowed(delivered) for delivered in (merged, everywhere)]

    def _estimate(self, delivered: Flags) -> float:
        key = np.packbits(delivered).tobytes()
        if key not in self._estimates:
            if len(self._estimates) > _MOST_REMEMBERED:
                self._estimates.clear()
            if len(self._waiting) > _MOST_WAITING:
                self._waiting = heapq.nsmallest(_MOST_WAITING // 2, self._waiting, key=lambda entry: entry[0])
            pattern = self._estimator.estimate(delivered)
            self._estimates[key] = pattern.estimate
            if pattern.estimate < math.inf:
                heapq.heappush(self._waiting, (pattern.estimate, self.steps, len(self._estimates), pattern))
        return self._estimates[key]

    def _fill_patterns(self) -> Iterator[None]:
        """Find orders for the most promising pattern that has had none, or afresh for one that has."""
        first = [self._estimator.estimate(delivered) for delivered in self._first_patterns()]
        for pattern in first:
            if self.best is None:
                self._fill(pattern)
                yield
        while True:
            if self._waiting:
                self._fill(heapq.heappop(self._waiting)[-1])
            elif self.best is None:
                self._fill(
                    self._estimator.estimate(self._estimator.allowed(self._rng.choice(self._donors))),
                    noise=self._rng.random(),
                )
            yield

    def _fill(self, pattern: Pattern, noise: float = 0.0) -> None:
        limits = patterns.limits_for(self._tables, pattern.delivered, pattern.amounts)
        draft = self._draft(pattern.delivered, limits)
        draft.goals[:, :, st.PRICE] = self._estimator.prices(pattern, limits)
        if noise:
            draft.extras[:] = noise * self._line_costs() * self._rng.normal(size=self._shape)
        self._settle(draft, self.best.cost if self.best else math.inf)

    def _line_costs(self) -> Floats:
        return self._scales.line_costs[:, None]

    def _shake(self) -> Iterator[None]:
        """Plan a stretch of periods anew with random nudges, while the other orders keep their periods."""
        rng, (count, length), current, best = self._rng, self._shape, None, None
        while True:
            if self.best is not best:
                current = best = self.best
            if current is not None:
                delivered = current.sums[st.LINES] > 0
                if not self._tables.deliveries.has_choices:
                    delivered = self._estimator.allowed(np.ones(length, np.bool_))
                terms = self._tables.deliveries.periods
                amounts = current.sums[:2] - terms[:, [tb.FIXED_VALUE, tb.FIXED_LOAD]].T
                draft = self._draft(
                    delivered, patterns.limits_for(self._tables, delivered, amounts), P["kband"]
                )
                draft.orders[:] = current.orders
                draft.goals[:, :, st.PRICE] = (
                    self.prices if self.prices.any() else current.prices * rng.random()
                ) * (draft.goals[:, :, st.LIMIT] > 0)
                periods = np.flatnonzero(delivered)
                if len(periods):
                    width = rng.integers(2, P["width"] + 1)
                    first = rng.integers(1 - width, len(periods))
                    window = periods[max(first, 0) : first + width]
                    line = self._line_costs()
                    draft.extras[:] = np.where(current.orders > 0, -P["stick"] * line, math.inf)
                    draft.extras[:, window] = (
                        P["noise"]
                        * rng.random()
                        * line
                        * rng.normal(size=(count, len(window)))
                        * (rng.random((count, 1)) < P["kitems"] / count)
                    )
                    unit = line.mean()
                    found = self._settle(draft, current.cost + P["kcut"] * unit, P["kgrowth"])
                    if found and found.cost < current.cost + P["kheat"] * unit * rng.exponential():
                        current = found
            yield

    def _draft(self, delivered: Flags, limits: Floats, band=None) -> Draft:
        (count, length), scales = self._shape, self._scales
        goals = np.zeros((3, length, 5))
        goals[:, :, st.LIMIT] = limits
        goals[:, :, st.BAND] = (band or P["band"]) * scales.holding[_MEASURES, None]
        goals[:, :, st.STRIDE] = P["stride"] * scales.holding[_MEASURES, None]
        goals[:, :, st.NEAR] = P["near"] * scales.line_sizes[_MEASURES, None]
        orders, extras = np.zeros((2, count, length))
        costs, sums, charges = np.full(count, math.inf), np.zeros((3, length)), np.zeros((length, CHARGES))
        return Draft(orders, costs, sums, goals, delivered, extras, charges)

    def _settle(self, draft: Draft, cutoff: float, growth=None) -> Found | None:
        tables, first = self._tables, self._rng.integers(2 * _PASSES)
        cutoff -= tables.constant + patterns.shared_cost(tables, draft.delivered, draft.goals[:, :, st.LIMIT])
        turns, chain = self._turns[first : first + _PASSES], self._estimator.chain
        cost = settle(
            tables.items,
            tables.deliveries,
            chain,
            draft,
            turns,
            growth or P["growth"],
            cutoff,
            steps=math.inf,
        )
        if cost == math.inf:
            return None
        found = Found(cost + tables.constant, draft.orders, draft.sums, draft.goals[:, :, st.PRICE])
        self.offer(found)
        return found
