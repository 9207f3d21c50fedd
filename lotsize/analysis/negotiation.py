"""What is worth asking a supplier for."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lotsize.analysis.baseline import extra_cost
from lotsize.analysis.sweeps import at_levels, level_of
from lotsize.batch import Progress
from lotsize.errors import InfeasibleError, LimitError
from lotsize.model.quantities import MAX_TICKS, TICKS, tick
from lotsize.model.validation import MAX_RATE
from lotsize.plan import Plan
from lotsize.problem import Problem, demand_goes_on, terms_of
from lotsize.solver import solve

_MOST_SOLVES = 200  # far more than either search takes
_CLOSE = 1e-9


@dataclass(frozen=True)
class Offer:
    """Today's plan beside the plan under a supplier's offer.

    Attributes
    ----------
    break_even_price
        The unit price at which the offered minimum costs the same as today's terms. None if it
        costs more even at a price of 0, and infinite if it costs no more at any price.
    """

    current: Plan
    offered: Plan
    break_even_price: float | None

    @property
    def saving(self) -> float:
        return -extra_cost(self.offered, self.current) + 0.0


def assess_offer(problem: Problem, *, min_order: float, unit_cost: float) -> Offer:
    """Weigh another minimum and unit price against the problem's own. Price breaks stay as they are."""
    current, offered = solve(problem), at_levels(problem, {"min_order": min_order})

    def at_price(price: float) -> Plan:
        return solve(at_levels(offered, {"unit_cost": price}))

    first_guess = (level_of(problem, "unit_cost") or 1.0) / 2
    # Where the price changes by period, its peak reaches the limit on rates before its average does.
    highest = MAX_RATE / len(problem.demand) / 2 if isinstance(problem.unit_cost, np.ndarray) else MAX_RATE
    concave = not demand_goes_on(problem)
    break_even = _root(lambda price: extra_cost(at_price(price), current), first_guess, highest, concave)
    return Offer(current, at_price(unit_cost), break_even)


def _root(gap_at: Callable[[float], float], price: float, highest: float, concave: bool) -> float | None:
    """The price at which the gap reaches 0.

    Where demand stops, the optimum is a minimum of lines in the price, so the gap is concave. A secant
    from the left therefore never overshoots, and lands exactly once two points lie on the final line.
    A net cost can also jump where the plan changes, so a step that leaves the bracket halves it instead.
    """
    low, low_gap, high = 0.0, gap_at(0.0), math.inf
    if low_gap > 0:
        return None
    for _ in range(_MOST_SOLVES):
        gap = gap_at(price)
        rising = gap > low_gap
        if gap <= 0 and (price >= highest or (concave and not rising)):
            return math.inf
        if (gap == 0 and rising) or (concave and gap > 0 and low_gap == 0):
            return price if gap == 0 else low
        if gap > 0:
            high = price
        else:
            ahead = price - gap * (price - low) / (gap - low_gap) if rising else 1000 * price
            low, low_gap, price = price, gap, min(ahead, highest)
        if low >= high * (1 - _CLOSE):
            return low
        if price >= high:
            price = (low + high) / 2
    raise LimitError(f"The break-even price was not found in {_MOST_SOLVES} solves.")


def free_minimum(problem: Problem, *, progress: Progress | None = None) -> float:
    """How high the minimum order can go before the optimum costs more; infinite if nothing is ordered.

    A minimum that changes by period is scaled as a whole, and its average is returned. Where demand goes
    on, the search is in whole grains, and ends at a minimum that costs no more while the next one does.
    """
    current, terms = solve(problem), terms_of(problem)
    if not current.orders[terms.open].any():
        return math.inf
    varies = isinstance(problem.min_order, np.ndarray) and problem.min_order.any()
    # No order can exceed the total bought, and a finer grain than a thousandth helps nobody.
    beyond = tick(float(current.orders.sum())) * (len(problem.demand) if varies else 1) + 1
    grain, ongoing = TICKS // 1000, demand_goes_on(problem)
    if ongoing:
        beyond, grain = min(1000 * beyond, MAX_TICKS // len(problem.demand)), max(grain, terms.grain)

    def allowed_by(plan: Plan) -> int:
        """The highest minimum that a plan obeys, in ticks."""
        free = terms.open & (plan.orders > 0) & ((terms.min_order > 0) | (not varies))
        if not free.any():
            return beyond
        shares = problem.min_order[free] / level_of(problem, "min_order") if varies else 1.0
        return tick(float((plan.orders[free] / shares).min()))

    # Where demand goes on, the minimum changes what stock is worth, so a plan that obeys it proves nothing.
    low = tick(level_of(problem, "min_order")) if ongoing else allowed_by(current)
    high, stride, likely = beyond, grain, allowed_by(current)
    for done in range(_MOST_SOLVES):
        if high - low <= grain:
            break
        trial = likely if low < likely < high else min(low + stride, (low + high) // 2)
        if ongoing:
            trial = max(trial // grain, low // grain + 1) * grain
        plan = _solve_at_minimum(problem, trial)
        if plan is None or extra_cost(plan, current) > 0:
            high = trial
        else:
            likely, stride = allowed_by(plan), stride * 8
            low = trial if ongoing else max(trial, likely)
        if progress:
            progress(done + 1, _MOST_SOLVES)
    return math.inf if (varies or ongoing) and low + grain >= beyond else low / TICKS


def _solve_at_minimum(problem: Problem, minimum: int) -> Plan | None:
    try:
        return solve(at_levels(problem, {"min_order": minimum / TICKS}))
    except InfeasibleError:
        return None


def highest_free_minimum(problem: Problem, *, progress: Progress | None = None) -> float:
    """The highest minimum order, the same in every period, that costs no more than having none."""
    return free_minimum(problem.replace(min_order=0), progress=progress)
