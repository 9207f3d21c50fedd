"""The main engine, for every piecewise-linear cost.

It carries the cheapest cost of each cumulative supply X as a piecewise-linear function, an idea
from Chen, Hearn and Lee (1994). Work depends on the number of pieces, never on the volume.
"""

import math

import numpy as np

from lotsize.errors import LimitError
from lotsize.infeasibility import explain
from lotsize.limits import exceeded, limit
from lotsize.methods.assumptions import require_linear
from lotsize.methods.piecewise.lattice import Lattice, Tariff, build_lattice, build_tariff
from lotsize.methods.piecewise.sweep import DEAD_END, OUT_OF_PIECES, OUT_OF_WORK, PROVED, sweep
from lotsize.problem import Problem, terms_of
from lotsize.quantities import TICKS, UNLIMITED, Ints
from lotsize.terms import NO_PERIOD

UNPRUNED = 2**40
"""A window so wide that nothing is pruned."""
_WIDENING = 3
_ADVICE = (
    "Some mixes of terms are NP-hard. Try fewer periods, quantities with fewer decimals, a pack size, "
    "or more room between the minimum and maximum order."
)


def piecewise(problem: Problem, required: int = NO_PERIOD, width: int | None = None) -> Ints:
    """Return the optimal orders, in ticks.

    `required` is a period, with a minimum above 0, in which an order must arrive. `width` is the
    first exact window to try; see pruning.py.
    """
    require_linear(problem, "piecewise")
    terms = terms_of(problem)
    lattice = build_lattice(problem, required)
    lot, likely_width = _first_guess(problem, lattice)
    width = width or likely_width
    exact_up_to = UNLIMITED if width == UNPRUNED else min(int(2 * lot) + terms.truck, UNLIMITED)
    tariff = build_tariff(problem, lattice, exact_up_to)
    path = np.full(len(lattice.base), -1)
    work_left, first_pass = limit("work"), True

    while True:
        status, path, work = _run(lattice, tariff, problem.allow_surplus, True, width, path, work_left)
        work_left -= work
        if status == PROVED:
            orders = path.copy()
            orders[1:] -= path[:-1]
            orders *= lattice.step
            # The proof holds only if no order was charged for a fraction of a truck.
            if not problem.truck_cost or not ((orders > exact_up_to) & (orders % terms.truck > 0)).any():
                return orders if problem.fixed_orders is None else orders + np.maximum(terms.fixed, 0)
            exact_up_to = min(int(orders.max()) * 3 // 2, UNLIMITED)
            tariff = build_tariff(problem, lattice, exact_up_to)
            continue
        if first_pass:
            # Pruning fills gaps, which may hide that no plan exists, or that the least total is higher.
            lattice.lowest[-1] = _least_steps(problem, lattice)
            first_pass = False
        if width >= UNPRUNED:
            raise LimitError("The costs span too many orders of magnitude to prove a plan optimal.")
        width *= _WIDENING


def least_total(problem: Problem, required: int = NO_PERIOD) -> int:
    """The least total, in ticks, that the rules permit. Raises InfeasibleError if there is no plan."""
    lattice = build_lattice(problem, required)
    return _least_steps(problem, lattice) * lattice.step + int(np.maximum(terms_of(problem).fixed, 0).sum())


def _least_steps(problem: Problem, lattice: Lattice) -> int:
    # With every cost zero, pieces merge into the ranges of X that can be reached.
    zeros = np.zeros(len(lattice.base))
    free = Tariff(np.array([0]), np.array([UNLIMITED]), zeros[:, None].copy(), zeros[:, None].copy())
    costless = lattice._replace(holding=zeros, backlog=zeros)
    status, path, _ = _run(costless, free, False, False, UNPRUNED, lattice.base, limit("work"))
    if status == DEAD_END:
        raise explain(problem, int(np.argmax(path < 0)), lattice.required)
    return int(path[-1])


def _run(
    lattice: Lattice, tariff: Tariff, surplus: bool, look_ahead: bool, width: int, guide: Ints, work_left: int
) -> tuple[int, Ints, int]:
    arguments = (lattice, tariff, surplus, look_ahead, width, guide, limit("pieces"))
    status = OUT_OF_WORK
    # Size alone does not show that a problem is easy, so a run that may be uncompiled is kept short.
    short = sweep.uncompiled_steps(len(lattice.base) * len(tariff.first) * 100)
    if 0 < short < work_left:
        status, path, work = sweep(*arguments, short, steps=short)
    if status == OUT_OF_WORK:
        status, path, work = sweep(*arguments, work_left, steps=math.inf)
    if status == OUT_OF_PIECES:
        raise exceeded("pieces", "Solving this exactly would store too many pieces", _ADVICE)
    if status == OUT_OF_WORK:
        raise exceeded("work", "Solving this exactly would process too many pieces", _ADVICE)
    return status, path, work


def _first_guess(problem: Problem, lattice: Lattice) -> tuple[float, int]:
    """A typical order in ticks, and a window that is usually wide enough. Both affect speed alone.

    The window grows with the periods that a lot lasts, and faster when the minimum sets the lot:
    the factors were fitted to the narrowest windows that prove the benchmark problems.
    """
    terms = terms_of(problem)
    length = len(terms.demand)
    total = max(float(lattice.highest[-1]) * lattice.step, 1.0)
    holding = float(terms.holding.sum()) / TICKS
    economic = math.sqrt(2 * float(terms.setup.sum()) * total / length / holding) if holding else 0.0
    economic, minimum = min(economic, total), min(float(terms.min_order.max()), total)
    periods_per_tick = length / total
    for_minimum = min(3 * (minimum * periods_per_tick) ** 1.5, length / 2)
    # A short horizon has fewer chances to need the full width.
    width = (6 + economic * periods_per_tick + for_minimum) * min(length / 365, 1) ** 0.2
    width = 1 + (width if width < 100 else min(width, limit("pieces") / length / 8))
    return max(economic, minimum, terms.pack), int(width)
