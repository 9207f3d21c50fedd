"""The lot-sizing rules of ERP systems. docs/analysis.md says which variant of each is used."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from lotsize.analysis.own_plan import Assessment, assess_all
from lotsize.errors import InputError
from lotsize.model.quantities import TICKS, Floats, units
from lotsize.problem import Problem, terms_of

_TIE = 1 + 1e-12


@dataclass(frozen=True)
class _Shortage:
    """What a rule sees when stock runs short in period `start`. Quantities are in ticks."""

    start: int
    supplied: int
    needed: list[int]  # the total of orders needed by the end of each period
    setup: float
    holding: list[float]  # per tick
    eoq: int
    interval: int

    def through(self, period: int) -> int:
        """The lot that lasts to the end of a period."""
        return self.needed[min(period, len(self.needed) - 1)] - self.supplied

    def longer_lots(self) -> Iterator[tuple[int, int, float]]:
        """For each longer lot: the periods that it covers, its size and its holding cost."""
        rate = cost = 0.0
        for period in range(self.start + 1, len(self.needed)):
            rate += self.holding[period - 1]
            cost += rate * (self.needed[period] - self.needed[period - 1])
            yield period - self.start + 1, self.through(period), cost


def _while_improving(shortage: _Shortage, score: Callable[[int, int, float], float]) -> int:
    lot = shortage.through(shortage.start)
    best = score(1, lot, 0.0)
    for periods, size, holding in shortage.longer_lots():
        if (value := score(periods, size, holding)) > best * _TIE:
            break
        best, lot = value, size
    return lot


def _groff(shortage: _Shortage) -> int:
    lot, held = shortage.through(shortage.start), 0.0
    for periods, size, holding in shortage.longer_lots():
        # With a constant rate h this is the textbook's d·n·(n + 1) > 2K / h, for n = periods - 1.
        if (holding - held) * periods > 2 * shortage.setup * _TIE:
            break
        lot, held = size, holding
    return lot


RULES: dict[str, tuple[str, Callable[[_Shortage], int]]] = {
    "lot_for_lot": ("Lot-for-lot", lambda s: s.through(s.start)),
    "eoq": ("Economic order quantity", lambda s: -(-s.through(s.start) // s.eoq) * s.eoq),
    "poq": ("Period order quantity", lambda s: s.through(s.start + s.interval - 1)),
    "silver_meal": ("Silver–Meal", lambda s: _while_improving(s, lambda n, _, held: (s.setup + held) / n)),
    "least_unit_cost": (
        "Least unit cost",
        lambda s: _while_improving(s, lambda _, q, held: (s.setup + held) / q),
    ),
    "part_period_balancing": (
        "Part-period balancing",
        lambda s: _while_improving(s, lambda _n, _q, held: abs(s.setup - held)),
    ),
    "groff": ("Groff", _groff),
}


def _economic_lot(problem: Problem, need: int) -> tuple[int, int]:
    """The economic order quantity in ticks, and the whole periods that it lasts, from average figures."""
    terms = terms_of(problem)
    rate, holding = float(terms.demand.mean()), float(terms.holding.mean()) / TICKS
    if not rate or not holding:
        return max(need, 1), len(terms.demand)
    eoq = min(math.sqrt(2 * float(terms.setup.mean()) * rate / holding), 1e18)
    grain = TICKS if eoq >= 10 * TICKS or not (terms.demand % TICKS).any() else 1
    return max(round(eoq / grain) * grain, 1), max(math.floor(eoq / rate + 0.5), 1)


def rule_orders(problem: Problem, rule: str) -> Floats:
    """The orders of one rule, each raised to the minimum and the pack; the excess covers later demand.

    The rules are lot_for_lot, eoq, poq, silver_meal, least_unit_cost, part_period_balancing and groff.
    """
    if rule not in RULES:
        raise InputError(f"rule must be one of {', '.join(RULES)}, not {rule!r}.")
    terms = terms_of(problem)
    orders = np.maximum(terms.fixed, 0)
    target = np.maximum(terms.floor, np.where(terms.may_be_late, terms.safety, 0))
    target[-1] = terms.floor[-1]
    needed = np.maximum.accumulate(np.maximum(target - terms.owned - orders.cumsum(), 0)).tolist()
    holding, (eoq, interval) = (terms.holding / TICKS).tolist(), _economic_lot(problem, needed[-1])

    supplied, pack = 0, terms.pack or 1
    open_periods = np.flatnonzero(terms.open).tolist()
    for period, next_open in zip(open_periods, [*open_periods[1:], len(needed)], strict=False):
        # An order must also see out the closed periods that follow it.
        if needed[next_open - 1] > supplied:
            start = next(t for t in range(period, next_open) if needed[t] > supplied)
            shortage = _Shortage(start, supplied, needed, float(terms.setup[period]), holding, eoq, interval)
            lot = max(RULES[rule][1](shortage), shortage.through(next_open - 1), int(terms.min_order[period]))
            orders[period] = lot = -(-lot // pack) * pack
            supplied += lot
    return units(orders)


def assess_rules(problem: Problem) -> dict[str, Assessment]:
    """Each rule's plan, measured against the optimum."""
    return assess_all(problem, {rule: rule_orders(problem, rule) for rule in RULES})
