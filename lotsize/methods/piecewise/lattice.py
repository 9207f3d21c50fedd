"""Turns a problem's terms into the whole numbers and linear pieces that the kernel works on.

The state X is the total of the free orders so far, in steps. Every buying term becomes a bound on
X, a piece of the order cost or a piece of the stock cost.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsize.limits import exceeded, limit
from lotsize.problem import Problem, terms_of
from lotsize.quantities import TICKS, UNLIMITED, Floats, Ints, tick
from lotsize.terms import NO_PERIOD


class Lattice(NamedTuple):
    """Arrays have one value per period. Closing stock is base + step * X ticks."""

    step: int
    base: Ints
    safety: Ints
    holding: Floats  # per tick
    backlog: Floats  # per tick
    lowest: Ints  # bounds on X
    highest: Ints
    least: Ints  # bounds on an order, in steps
    most: Ints
    required: int  # a period in which an order must arrive, or NO_PERIOD


class Tariff(NamedTuple):
    """In period t, x steps in first[k]..last[k] cost fixed[t, k] + slope[t, k] * x.

    Ranges may share an end, where the cheaper piece is the true cost.
    """

    first: Ints
    last: Ints
    fixed: Floats
    slope: Floats


def build_lattice(problem: Problem, required: int) -> Lattice:
    terms = terms_of(problem)
    base = terms.owned
    if problem.fixed_orders is not None:
        base = base + np.maximum(terms.fixed, 0).cumsum()
    breaks = [tick(start) for start, _ in problem.price_breaks]
    step = terms.pack or _common_step(problem, base, breaks)

    least = -(-terms.min_order // step)
    lowest = np.maximum(-((base - terms.floor) // step), 0)
    # Past this ceiling the last order could be cut by a step, or dropped, at no cost and with no
    # rule broken. So neither the least total nor the cheapest plan lies above it.
    wanted, lot = int(lowest.max()), int(least.max())
    if problem.allow_surplus:
        wanted = max(wanted, -int((base - terms.safety).min() // step))
        lot = max(lot, -(-max(breaks, default=0) // step))
    ceiling = wanted + lot + (0 if required == NO_PERIOD else lot)
    return Lattice(
        step=step,
        base=base,
        safety=terms.safety,
        holding=terms.holding / TICKS,
        backlog=terms.backlog / TICKS,
        lowest=lowest,
        highest=np.minimum((terms.cap - base) // step, ceiling),
        least=least,
        most=np.minimum(terms.max_order // step, ceiling) * terms.open,
        required=required,
    )


def _common_step(problem: Problem, base: Ints, breaks: list[int]) -> int:
    """The largest step that divides every quantity at which a cost bends or a rule binds.

    Between those quantities the problem is a network flow, so some optimum is a multiple of it.
    """
    terms = terms_of(problem)
    parts = [base, terms.min_order, terms.safety]
    if problem.max_order is not None:
        parts.append(terms.max_order[terms.max_order < UNLIMITED])
    if problem.max_stock is not None:
        parts.append(terms.cap[terms.cap < UNLIMITED])
    return math.gcd(int(np.gcd.reduce(np.concatenate(parts))), terms.truck, *breaks) or TICKS


def build_tariff(problem: Problem, lattice: Lattice, exact_up_to: int) -> Tariff:
    """The order cost. Above `exact_up_to` ticks it charges for fractions of trucks, a lower bound."""
    terms, step = terms_of(problem), lattice.step
    starts = np.array([0] + [tick(start) for start, _ in problem.price_breaks])
    if len(starts) == 1 and not problem.truck_cost:
        slope = terms.price[:, None] * (step / TICKS)
        return _rebased(problem, Tariff(starts, np.array([UNLIMITED]), terms.setup[:, None], slope))

    truck_cuts = _truck_cuts(lattice, terms.truck, exact_up_to) if problem.truck_cost else starts[:0]
    cuts = np.unique(np.concatenate([starts, truck_cuts, [UNLIMITED]]))
    # Where a break is a whole number of trucks, the range below has the old price and the one above
    # an extra truck. That quantity gets a range of its own.
    cuts = np.sort(np.concatenate([cuts, np.intersect1d(starts[1:], truck_cuts)]))
    first, last = -(-cuts[:-1] // step), cuts[1:] // step
    usable = (first <= last) & (last >= lattice.least.min())
    usable[-1] = True
    begin, end = cuts[:-1][usable], cuts[1:][usable]

    prices, intercepts = _brackets(problem, starts / TICKS)
    bracket = np.searchsorted(starts, begin, side="right") - 1
    fixed, slope = terms.setup[:, None] + intercepts[:, bracket], prices[:, bracket]
    if problem.truck_cost:
        exact = end <= truck_cuts.max(initial=0)
        fixed += np.where(exact, -(-end // terms.truck) * problem.truck_cost, 0.0)
        slope += np.where(exact, 0.0, problem.truck_cost * TICKS / terms.truck)
    return _rebased(problem, Tariff(first[usable], last[usable], fixed, slope * (step / TICKS)))


def _rebased(problem: Problem, tariff: Tariff) -> Tariff:
    """With the total fixed, every plan pays the lowest price. Leaving it out saves precision."""
    slope = tariff.slope if problem.allow_surplus else tariff.slope - tariff.slope.min()
    return Tariff(tariff.first, tariff.last, np.ascontiguousarray(tariff.fixed), np.ascontiguousarray(slope))


def _brackets(problem: Problem, starts: Floats) -> tuple[Floats, Floats]:
    """For each period and price bracket, the line that gives the purchase cost."""
    base_price = terms_of(problem).price
    prices = np.empty((len(base_price), len(starts)))
    prices[:, 0] = base_price
    prices[:, 1:] = [price for _, price in problem.price_breaks]
    intercepts = np.zeros_like(prices)
    if problem.discount == "all_units":
        return np.minimum.accumulate(prices, axis=1), intercepts
    intercepts[:, 1:] = np.cumsum(-np.diff(prices, axis=1) * starts[1:], axis=1)
    return prices, intercepts


def _truck_cuts(lattice: Lattice, truck: int, exact_up_to: int) -> Ints:
    """The ends of every truckload in which an order of up to `exact_up_to` ticks can fall."""
    step = lattice.step
    if step % truck == 0:
        return np.empty(0, np.int64)  # every truck is full
    spacing = max(step, truck)
    start = int(lattice.least.min()) * step // spacing
    stop = min(exact_up_to, int(lattice.most.max()) * step) // spacing + 1
    if (size := (stop - start) * len(lattice.base)) > limit("pieces") // 4:
        raise exceeded(
            "pieces",
            f"Orders of up to {stop * spacing // truck:,} trucks need room for {4 * size:,} pieces",
            "With trucks this small, add their cost to the unit price instead.",
        )
    full = np.arange(start, stop) * spacing // truck * truck
    return np.concatenate([full, full + truck])
