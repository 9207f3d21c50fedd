"""The main engine, for every piecewise-linear cost.

It carries the cheapest cost of each cumulative supply X as a piecewise-linear function, an idea
from Chen, Hearn and Lee (1994). Work depends on the number of pieces, never on the volume.
"""

import math

import numpy as np

from lotsize.accounting.infeasibility import explain
from lotsize.errors import LimitError
from lotsize.methods.assumptions import require_linear
from lotsize.methods.piecewise.lattice import (
    ANY_QUANTITY,
    STEPS_PER_PERIOD,
    Lattice,
    Tariff,
    build_lattice,
    build_tariff,
)
from lotsize.methods.piecewise.sweep import DEAD_END, OUT_OF_PIECES, OUT_OF_WORK, PROVED, first_store, sweep
from lotsize.model.quantities import UNLIMITED, Ints
from lotsize.model.rules import NO_PERIOD
from lotsize.problem import Problem, terms_of
from lotsize.runtime.limits import exceeded, limit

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
    lattice, lot, likely = build_lattice(problem, required)
    if width is None:
        width = 1 + int(likely if likely < 100 else min(likely, limit("pieces") / len(lattice.base) / 8))
    exact_up_to = UNLIMITED if width == UNPRUNED else min(int(2 * lot) + terms.truck, UNLIMITED)
    tariff = build_tariff(problem, lattice, exact_up_to)
    path = np.full(len(lattice.base), -1)
    work_left, first_pass = limit("work"), True

    while True:
        status, path, work = _run(lattice, tariff, terms.any_total, True, width, path, work_left)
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
    lattice = build_lattice(problem, required)[0]
    return _least_steps(problem, lattice) * lattice.step + int(np.maximum(terms_of(problem).fixed, 0).sum())


def _least_steps(problem: Problem, lattice: Lattice) -> int:
    # With every cost zero, pieces merge into the ranges of X that can be reached.
    zeros = np.zeros(len(lattice.base))
    free = Tariff(*ANY_QUANTITY, zeros[:, None].copy(), zeros[:, None].copy())
    costless = lattice._replace(holding=zeros, backlog=zeros)
    status, path, _ = _run(costless, free, False, False, UNPRUNED, lattice.base, limit("work"))
    if status == DEAD_END:
        raise explain(problem, int(np.argmax(path < 0)), lattice.required)
    return int(path[-1])


def _run(
    lattice: Lattice, tariff: Tariff, surplus: bool, look_ahead: bool, width: int, guide: Ints, work_left: int
) -> tuple[int, Ints, int]:
    max_pieces = limit("pieces")
    records = first_store(len(lattice.base), width, max_pieces)
    arguments = (lattice, tariff, surplus, look_ahead, width, guide, records, max_pieces)
    status = OUT_OF_WORK
    # Size alone does not show that a problem is easy, so a run that may be uncompiled is kept short.
    short = sweep.uncompiled_steps(len(lattice.base) * len(tariff.first) * STEPS_PER_PERIOD)
    if 0 < short < work_left:
        status, path, work = sweep(*arguments, short, steps=short)
    if status == OUT_OF_WORK:
        status, path, work = sweep(*arguments, work_left, steps=math.inf)
    if status == OUT_OF_PIECES:
        raise exceeded("pieces", "Solving this exactly would store too many pieces", _ADVICE)
    if status == OUT_OF_WORK:
        raise exceeded("work", "Solving this exactly would process too many pieces", _ADVICE)
    return status, path, work
