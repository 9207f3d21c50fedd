"""Turns a problem's terms into the whole numbers and linear pieces that the kernel works on.

The state X is the total of the free orders so far, in steps. Every buying term becomes a bound on
X, a piece of the order cost or a piece of the stock cost.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsize.model.ongoing import Outlook, outlook_of, worth_buying
from lotsize.model.quantities import TICKS, UNLIMITED, Floats, Ints
from lotsize.model.rules import NO_PERIOD, Terms
from lotsize.problem import Problem, terms_of
from lotsize.runtime.compiler import Kernel, helper
from lotsize.runtime.limits import exceeded, limit

STEPS_PER_PERIOD = 100
"""About how much work the sweep does for each period and piece of the order cost."""
ANY_QUANTITY = (np.array([0]), np.array([UNLIMITED]))
"""`first` and `last` of a tariff with one piece."""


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
    sunk_price: float  # per unit. With the total fixed, every plan pays it; leaving it out saves precision
    outlook: Outlook
    spare: int  # closing stock above the last floor, at X = 0


class Tariff(NamedTuple):
    """In period t, x steps in first[k]..last[k] cost fixed[t, k] + slope[t, k] * x.

    Ranges may share an end, where the cheaper piece is the true cost.
    """

    first: Ints
    last: Ints
    fixed: Floats
    slope: Floats


def build_lattice(problem: Problem, required: int) -> tuple[Lattice, float, float]:
    """The lattice, with a typical order in ticks and a window that is usually wide enough."""
    terms = terms_of(problem)
    # The sweep that follows is as large, so the two tend to be compiled in the same call.
    return _kernel(terms, terms.any_total, required, steps=STEPS_PER_PERIOD * len(terms.demand))


@helper
def _common_step(terms: Terms, base: Ints) -> int:
    """The largest step that divides every quantity at which a cost bends or a rule binds.

    Between those quantities the problem is a network flow, so some optimum is a multiple of it.
    """
    step = terms.truck
    for start in terms.break_starts:
        step = math.gcd(step, start)
    for t in range(len(base)):
        for quantity in (base[t], terms.min_order[t], terms.safety[t], terms.max_order[t], terms.cap[t]):
            if 0 < abs(quantity) < UNLIMITED and (step == 0 or quantity % step):
                step = math.gcd(step, quantity)
    return step or TICKS


@helper
def _first_guess(terms: Terms, total: float) -> tuple[float, float]:
    """A typical order and a likely window, for plans that buy up to `total` ticks. Both affect speed alone.

    The window grows with the periods that a lot lasts, and faster when the minimum sets the lot:
    the factors were fitted to the narrowest windows that prove the benchmark problems.
    """
    length = len(terms.demand)
    setup = holding = minimum = 0.0
    for t in range(length):
        setup += terms.setup[t]
        holding += terms.holding[t] / TICKS
        minimum = max(minimum, min(float(terms.min_order[t]), total))
    economic = min(math.sqrt(2 * setup * total / length / holding), total) if holding else 0.0
    periods_per_tick = length / total
    for_minimum = min(3 * (minimum * periods_per_tick) ** 1.5, length / 2)
    # A short horizon has fewer chances to need the full width.
    width = (6 + economic * periods_per_tick + for_minimum) * min(length / 365, 1.0) ** 0.2
    return max(economic, minimum, float(terms.pack)), width


@helper
def _lowest_price(terms: Terms) -> float:
    lowest = math.inf
    for prices in (terms.price, terms.break_prices):
        for price in prices:
            lowest = min(lowest, price)
    return lowest


def _lattice(terms: Terms, surplus: bool, required: int) -> tuple[Lattice, float, float]:
    length = len(terms.demand)
    base, lowest, highest = np.empty(length, np.int64), np.empty(length, np.int64), np.empty(length, np.int64)
    least, most = np.empty(length, np.int64), np.empty(length, np.int64)
    holding, backlog = np.empty(length, np.float64), np.empty(length, np.float64)
    pinned = 0
    for t in range(length):
        pinned += max(terms.fixed[t], 0)
        base[t] = terms.owned[t] + pinned
    step = terms.pack or (terms.grain if terms.rate_after else _common_step(terms, base))
    outlook, spare = outlook_of(terms), int(base[-1] - terms.floor[-1])

    wanted = lot = 0
    for t in range(length):
        least[t] = -(-terms.min_order[t] // step)
        lowest[t] = max(-((base[t] - terms.floor[t]) // step), 0)
        wanted, lot = max(wanted, lowest[t]), max(lot, least[t])
        if surplus:
            wanted = max(wanted, -((base[t] - terms.safety[t]) // step))
    if terms.rate_after:
        wanted = max(wanted, -((spare - worth_buying(outlook, _lowest_price(terms))) // step))
    if surplus and len(terms.break_starts):
        lot = max(lot, -(-terms.break_starts[-1] // step))
    # Past this ceiling the last order could be cut by a step, or dropped, at no cost and with no
    # rule broken. So neither the least total nor the cheapest plan lies above it.
    ceiling = wanted + lot + (0 if required == NO_PERIOD else lot)
    for t in range(length):
        highest[t] = min((terms.cap[t] - base[t]) // step, ceiling)
        most[t] = min(terms.max_order[t] // step, ceiling) if terms.open[t] else 0
        holding[t], backlog[t] = terms.holding[t] / TICKS, terms.backlog[t] / TICKS

    typical, width = _first_guess(terms, max(float(highest[-1]) * step, 1.0))
    sunk = 0.0 if surplus and not terms.rate_after else _lowest_price(terms)
    lattice = Lattice(
        step,
        base,
        terms.safety,
        holding,
        backlog,
        lowest,
        highest,
        least,
        most,
        required,
        sunk,
        outlook,
        spare,
    )
    return lattice, typical, width


_kernel = Kernel(_lattice, brief=True)


def build_tariff(problem: Problem, lattice: Lattice, exact_up_to: int) -> Tariff:
    """The order cost. Above `exact_up_to` ticks it charges for fractions of trucks, a lower bound."""
    terms, step = terms_of(problem), lattice.step
    if not problem.price_breaks and not problem.truck_cost:
        slope = (terms.price - lattice.sunk_price) * (step / TICKS)
        return Tariff(*ANY_QUANTITY, terms.setup[:, None], slope[:, None])

    starts = np.concatenate([[0], terms.break_starts])
    truck_cuts = _truck_cuts(lattice, terms.truck, exact_up_to) if problem.truck_cost else starts[:0]
    cuts = np.unique(np.concatenate([starts, truck_cuts, [UNLIMITED]]))
    # Where a break is a whole number of trucks, the range below has the old price and the one above
    # an extra truck. That quantity gets a range of its own.
    cuts = np.sort(np.concatenate([cuts, np.intersect1d(starts[1:], truck_cuts)]))
    first, last = -(-cuts[:-1] // step), cuts[1:] // step
    usable = (first <= last) & (last >= lattice.least.min())
    usable[-1] = True
    begin, end = cuts[:-1][usable], cuts[1:][usable]

    prices, intercepts = _brackets(terms, starts / TICKS)
    bracket = np.searchsorted(starts, begin, side="right") - 1
    fixed, slope = terms.setup[:, None] + intercepts[:, bracket], prices[:, bracket] - lattice.sunk_price
    if problem.truck_cost:
        exact = end <= truck_cuts.max(initial=0)
        fixed += np.where(exact, -(-end // terms.truck) * problem.truck_cost, 0.0)
        slope += np.where(exact, 0.0, problem.truck_cost * TICKS / terms.truck)
    slope *= step / TICKS
    return Tariff(first[usable], last[usable], np.ascontiguousarray(fixed), np.ascontiguousarray(slope))


def _brackets(terms: Terms, starts: Floats) -> tuple[Floats, Floats]:
    """For each period and price bracket, the line that gives the purchase cost."""
    prices = np.empty((len(terms.price), len(starts)))
    prices[:, 0], prices[:, 1:] = terms.price, terms.break_prices
    intercepts = np.zeros_like(prices)
    if not terms.incremental:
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
