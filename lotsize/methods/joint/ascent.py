"""The kernel that raises the bound: Lagrangian decomposition, by the volume algorithm.

Items and deliveries are planned apart. Multipliers price the rules that tie them: an item orders only in a
delivery, and the items add up to the delivery. Whatever the multipliers are, the sum is a true bound.

Barahona and Anbil (2000), The volume algorithm: producing primal solutions with a subgradient method.
"""

import math
from typing import NamedTuple

from lotsize.methods.joint import tables as tb
from lotsize.methods.joint.chain import Chain, cheapest
from lotsize.methods.joint.offers import (
    EXTRA,
    LOAD_PRICE,
    VALUE_PRICE,
    ending_of,
    load_of,
    offer_item,
    value_of,
)
from lotsize.methods.joint.tables import Deliveries, Items
from lotsize.methods.joint.totals import LOAD, NO_ENDING, VALUE, Totals, offer_delivery
from lotsize.model.quantities import Floats, Ints
from lotsize.runtime.compiler import Kernel, helper

# Multipliers have a column for each period. Their rows are the price of value and of load, a payment from
# the second measure's deliveries to the first's, and from ITEMS on what each item pays for an order.
AGREE, ITEMS = 2, 3
CLOSED, EITHER, OPEN = -1, 0, 1  # what a branch has decided for a period's delivery
BOUND, PACE, MEMORY, FAILURES, ROUNDS = range(5)  # the cells of `Dual.state`
_FLOAT_ERROR = 1e-12


class Dual(NamedTuple):
    best: Floats  # the multipliers of the highest bound so far
    direction: Floats  # a running average of the subgradients
    shares: Floats  # a running average of how often each period has a delivery (row AGREE) or an item's order
    state: Floats
    decided: Ints


class Workspace(NamedTuple):
    scales: Floats  # how far each multiplier moves, against the others
    lowest: Floats
    highest: Floats
    trial: Floats
    slopes: Floats  # the subgradient at `trial`
    uses: Floats  # as `Dual.shares`, at `trial`
    charges: Floats


def _ascend(
    items: Items,
    deliveries: Deliveries,
    totals: Totals,
    chain: Chain,
    dual: Dual,
    space: Workspace,
    target: float,
    enough: float,
    rounds: int,
) -> None:
    """Take steps towards a bound of `target`, until `rounds` are done or the bound is `enough`."""
    for _ in range(rounds):
        if dual.state[BOUND] >= enough:
            return
        _step(dual, space, target)
        bound = _relax(items, deliveries, totals, chain, dual.decided, space)
        if chain.halt[0]:
            return
        _learn(dual, space, bound)


ascend = Kernel(_ascend)


@helper
def _free_direction(dual: Dual, space: Workspace, row: int, t: int, direction: float) -> float:
    """A direction, or 0 where the multiplier is at the end of its range."""
    end = space.highest[row, t] if direction > 0 else space.lowest[row, t]
    return 0.0 if dual.best[row, t] == end else direction


@helper
def _step(dual: Dual, space: Workspace, target: float) -> None:
    height, length = dual.best.shape
    norm = 0.0
    for row in range(height):
        for t in range(length):
            norm += space.scales[row, t] * _free_direction(dual, space, row, t, dual.direction[row, t]) ** 2
    known = dual.state[BOUND] > -math.inf
    size = dual.state[PACE] * (target - dual.state[BOUND]) / norm if known and norm > 1e-200 else 0.0
    for row in range(height):
        for t in range(length):
            moved = dual.best[row, t] + size * space.scales[row, t] * dual.direction[row, t]
            space.trial[row, t] = min(max(moved, space.lowest[row, t]), space.highest[row, t])


@helper
def _relax(
    items: Items, deliveries: Deliveries, totals: Totals, chain: Chain, decided: Ints, space: Workspace
) -> float:
    """The bound at the trial multipliers. Fills in their subgradient."""
    trial, slopes, uses, charges = space.trial, space.slopes, space.uses, space.charges
    count, length = len(items.facts), len(decided)
    for t in range(length):
        charges[t, VALUE_PRICE], charges[t, LOAD_PRICE] = trial[VALUE, t], trial[LOAD, t]
        slopes[VALUE, t] = slopes[LOAD, t] = slopes[AGREE, t] = 0.0
    bound = 0.0
    for i in range(count + len(totals.measures)):
        if i < count:
            for t in range(length):
                charges[t, EXTRA] = math.inf if decided[t] == CLOSED else trial[ITEMS + i, t]
            offer_item(chain, items, i, charges)
            periods, ending = items.periods[i], ending_of(items, i)
        else:
            _mark_items_total(totals, i - count, space)
            bound -= _offer_deliveries(chain, deliveries, totals, i - count, decided, trial)
            periods, ending = totals.periods[totals.measures[i - count]], NO_ENDING
        cost = cheapest(chain, periods, ending)
        if cost == math.inf or chain.halt[0]:
            return cost
        bound += cost - _FLOAT_ERROR * abs(cost)
        if i < count:
            _note_item(chain, items, i, space)
        else:
            _note_deliveries(chain, totals, i - count, space)
    for i in range(count):
        for t in range(length):
            slopes[ITEMS + i, t] = uses[ITEMS + i, t] - uses[AGREE, t]
    return bound


@helper
def _mark_items_total(totals: Totals, position: int, space: Workspace) -> None:
    """An estimate charges the deliveries for straying from the items' running total. A bound does not.

    Value that the first measure's deliveries have moved takes its load along.
    """
    measure, sums, level = totals.measures[position], space.slopes, 0.0
    value = space.uses[VALUE].sum() if position else 0.0
    load_of_value = sums[measure].sum() / value if value else 0.0
    for t in range(sums.shape[1]):
        level += (sums[measure, t] - load_of_value * sums[VALUE, t]) / totals.units[measure]
        totals.periods[measure, t, tb.EMPTY] = totals.periods[measure, t, tb.SAFE] = level


@helper
def _offer_deliveries(
    chain: Chain, deliveries: Deliveries, totals: Totals, position: int, decided: Ints, trial: Floats
) -> float:
    """Returns the most that counting on a grid can add to the chain's cost."""
    measure = totals.measures[position]
    unit, error = totals.units[measure], 0.0
    for t in range(len(decided)):
        fixed = trial[AGREE, t]
        if position == 0:
            fixed = deliveries.periods[t, tb.COST] - fixed
            for row in range(ITEMS, len(trial)):
                fixed -= trial[row, t]
        chain.counts[t], chain.stay_costs[t] = 0, math.inf if decided[t] == OPEN else 0.0
        if decided[t] != CLOSED:
            offer_delivery(chain, deliveries, measure, unit, t, fixed, -trial[measure, t])
            error += abs(trial[measure, t]) * unit
    return error


@helper
def _note_item(chain: Chain, items: Items, i: int, space: Workspace) -> None:
    for t in range(len(chain.sizes)):
        size = chain.sizes[t]
        space.uses[ITEMS + i, t] = size > 0
        if size:
            space.slopes[VALUE, t] += value_of(items, i, t, size)
            space.slopes[LOAD, t] += load_of(items, i, size)


@helper
def _note_deliveries(chain: Chain, totals: Totals, position: int, space: Workspace) -> None:
    measure = totals.measures[position]
    for t in range(len(chain.sizes)):
        space.uses[measure, t] = chain.sizes[t] * totals.units[measure]
        space.slopes[measure, t] -= space.uses[measure, t]
        if position == 0:
            space.uses[AGREE, t] = chain.chosen[t] >= 0
        else:
            space.slopes[AGREE, t] = (chain.chosen[t] >= 0) - space.uses[AGREE, t]


@helper
def _learn(dual: Dual, space: Workspace, bound: float) -> None:
    """Blend the trial into the averages, keep it if it is better, and adjust the pace."""
    state, (height, length) = dual.state, dual.best.shape
    old_old = old_new = new_new = 0.0
    for row in range(height):
        for t in range(length):
            old = _free_direction(dual, space, row, t, dual.direction[row, t])
            new = _free_direction(dual, space, row, t, space.slopes[row, t])
            scale = space.scales[row, t]
            old_old += scale * old * old
            old_new += scale * old * new
            new_new += scale * new * new
    shortest = (old_old - old_new) / max(old_old - 2 * old_new + new_new, 1e-300)
    weight = min(max(shortest, state[MEMORY] / 10), state[MEMORY]) if state[ROUNDS] else 1.0
    better = bound > state[BOUND]
    for row in range(height):
        for t in range(length):
            dual.direction[row, t] += weight * (space.slopes[row, t] - dual.direction[row, t])
            dual.shares[row, t] += weight * (space.uses[row, t] - dual.shares[row, t])
            if better:
                dual.best[row, t] = space.trial[row, t]
    state[ROUNDS] += 1
    if better:
        state[BOUND], state[FAILURES] = bound, 0
        state[PACE] = min(state[PACE] * (1.1 if old_new >= 0 else 1.0), 2.0)
    else:
        state[FAILURES] += 1
        if state[FAILURES] >= 20:
            state[PACE], state[FAILURES] = state[PACE] * 0.66, 0
