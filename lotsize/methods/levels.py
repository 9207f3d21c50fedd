"""Any concave costs in O(T³ log T), by dynamic programming over the O(T²) levels of supply.

Call a cumulative supply X an *anchor* if it puts some period's stock on a bend or bound of its
cost. Between two orders above the minimum R, some optimal plan passes through an anchor, so it
visits only the levels anchor + nR.

Pruning. Without the minimum only anchors matter, so a forward and a backward pass over them give,
for every period, the cost to reach each anchor and to go on from it. Between neighbouring anchors
both are minima of concave functions of X, so the chord between their values is a lower bound, and
it stays one when the minimum is put back. A level is dropped when its cost so far plus the bound
on the rest exceeds a guess at the optimum. No level on a plan within the guess is dropped, so if a
plan within it is found, that plan is optimal. If none is, the guess is raised.
"""

from typing import NamedTuple

import numpy as np

from lotsize.errors import UnsupportedError
from lotsize.methods.assumptions import ORDER_TERMS, in_force, minimum, require_absent
from lotsize.methods.concave import Costs, concave_costs, order_cost, stock_cost
from lotsize.methods.piecewise import least_total
from lotsize.model.quantities import Floats, Ints
from lotsize.model.rules import NO_PERIOD
from lotsize.problem import Problem, curved_fields, terms_of
from lotsize.runtime.compiler import Kernel, helper
from lotsize.runtime.limits import exceeded, limit

_FIRST_GAP = 0.002
_GAP_GROWTH = 2.5
_ROUNDING = 1e-9
_ADVICE = "Try fewer periods, or straight cost curves."


class States(NamedTuple):
    """Ascending levels, with the cost of each."""

    level: Ints
    cost: Floats


class Stack(NamedTuple):
    """Candidates for the order's starting state. Each is the best until the target `until`."""

    source: Ints
    until: Ints


class Bounds(NamedTuple):
    """Costs with no minimum, by period and anchor: up to and including the period, and after it."""

    anchors: Ints
    so_far: Floats
    to_go: Floats


def levels(problem: Problem, required: int = NO_PERIOD, pruned: bool = True) -> Ints:
    """Return the optimal orders, in ticks. `required` is a period in which an order must arrive."""
    if (curved := curved_fields(problem)) and (found := in_force(problem, ORDER_TERMS)):
        raise UnsupportedError(
            f"No exact method handles {curved[0]} together with {' or '.join(found)}. "
            "Set the curve back to 1, or leave the other term out."
        )
    require_absent(problem, "levels", (*ORDER_TERMS, "demand_after"))
    terms, R = terms_of(problem), minimum(problem)
    fixed = np.maximum(terms.fixed, 0)
    base, length = terms.owned + fixed.cumsum(), len(fixed)
    top = least_total(problem, required) - int(fixed.sum())
    lowest_end = 0 if problem.allow_surplus else top
    if problem.allow_surplus:
        top = max(top, int((terms.safety - base).max())) + (R if required == NO_PERIOD else 2 * R)

    bends = np.concatenate([[0, top], -base, terms.safety - base, terms.cap - base])
    anchors = np.unique(bends[(bends >= 0) & (bends <= top)])
    if length * len(anchors) // 2 > limit("pieces"):
        raise exceeded("pieces", f"Cost curves over {length:,} periods would store too many states", _ADVICE)
    grid = _all_levels(anchors, R, length)

    with concave_costs(problem) as costs:
        bounds = Bounds(anchors, np.empty((length, len(anchors))), np.empty((length, len(anchors))))
        steps = length * len(grid) * (2 if pruned else 10)
        floor = _bound(costs, base, lowest_end, bounds, steps=steps)
        gap = _FIRST_GAP if pruned and floor > 0 else np.inf
        work_left = limit("work") // 4  # a state here costs about four times what a piece does
        while True:
            guess = floor * (1 + gap) if gap < 100 else np.inf
            budget = (limit("pieces"), work_left)
            path, work = _search(
                costs, base, R, required, grid, lowest_end, bounds, guess, *budget, steps=steps
            )
            work_left -= work
            if work < 0:
                raise exceeded("pieces", "These cost curves would store too many states", _ADVICE)
            if work_left < 0:
                raise exceeded("work", "These cost curves would take too long to solve exactly", _ADVICE)
            if len(path) or guess == np.inf:
                return np.diff(path, prepend=0) + fixed
            gap *= _GAP_GROWTH


def _all_levels(anchors: Ints, R: int, length: int) -> Ints:
    """Every anchor + nR in range, with |n| no more than the number of periods."""
    if R == 0:
        return anchors
    below, above = np.minimum(anchors // R, length), np.minimum((anchors[-1] - anchors) // R, length)
    counts = below + above + 1
    if counts.sum() > limit("pieces") // 2:
        raise exceeded("pieces", f"Cost curves over {length:,} periods would need too many levels", _ADVICE)
    n = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts + below, counts)
    grid = np.sort(np.repeat(anchors, counts) + n * R)
    return grid[np.diff(grid, prepend=-1) > 0]


@helper
def _via(costs: Costs, t: int, states: States, source: int, level: int) -> float:
    return states.cost[source] + order_cost(costs, t, level - states.level[source])


@helper
def _admit(
    costs: Costs, t: int, old: States, source: int, targets: Ints, now: int, stack: Stack, size: int
) -> int:
    """Push a new, higher source for targets[now:], and return the stack's size.

    As the order cost is concave, once a lower source beats a higher one it does so for every higher
    target. So the new source is best on a first stretch of targets, if at all.
    """
    low, high = now, len(targets)
    while size > 0:
        rival, high = stack.source[size - 1], stack.until[size - 1]
        if _via(costs, t, old, source, targets[low]) >= _via(costs, t, old, rival, targets[low]):
            high = low
            break
        if _via(costs, t, old, source, targets[high - 1]) >= _via(costs, t, old, rival, targets[high - 1]):
            low, high = low + 1, high - 1
            while low < high:
                middle = (low + high) // 2
                if _via(costs, t, old, source, targets[middle]) < _via(costs, t, old, rival, targets[middle]):
                    low = middle + 1
                else:
                    high = middle
            break
        low, size = high, size - 1
    if high == now:
        return size
    stack.source[size], stack.until[size] = source, high
    return size + 1


@helper
def _step(
    costs: Costs, t: int, R: int, may_skip: bool, old: States, new: States, parent: Ints, stack: Stack
) -> None:
    """For each new level, the cheapest old state to stay in, or to order at least R from."""
    size = admitted = same = 0
    can_order = costs.setup[t] < np.inf
    for index in range(len(new.level)):
        level = new.level[index]
        while size > 0 and stack.until[size - 1] <= index:
            size -= 1
        while can_order and admitted < len(old.level) and old.level[admitted] <= level - max(R, 1):
            if old.cost[admitted] < np.inf:
                size = _admit(costs, t, old, admitted, new.level, index, stack, size)
            admitted += 1
        while same < len(old.level) and old.level[same] < level:
            same += 1
        best = old.cost[same] if may_skip and same < len(old.level) and old.level[same] == level else np.inf
        parent[index] = same
        if size > 0:
            cost = _via(costs, t, old, stack.source[size - 1], level)
            if cost < best:
                best, parent[index] = cost, stack.source[size - 1]
        new.cost[index] = best


def _fill_bounds(costs: Costs, base: Ints, lowest_end: int, bounds: Bounds) -> float:
    """Fill both tables, and return the optimum with no minimum. Going backwards mirrors the levels."""
    anchors, length = bounds.anchors, len(base)
    count = len(anchors)
    parent, mirrored = np.empty(count, np.int64), np.empty(count, np.int64)
    stack = Stack(np.empty(count, np.int64), np.empty(count, np.int64))
    before, after = np.empty(count), np.empty(count)
    for j in range(count):
        before[j] = 0.0 if j == 0 else np.inf
        mirrored[j] = -anchors[count - 1 - j]
        bounds.to_go[length - 1, j] = 0.0 if anchors[j] >= lowest_end else np.inf
    for t in range(length):
        _step(costs, t, 0, True, States(anchors, before), States(anchors, after), parent, stack)
        for j in range(count):
            bounds.so_far[t, j] = before[j] = after[j] + stock_cost(costs, t, base[t] + anchors[j])
    for t in range(length - 1, -1, -1):
        for j in range(count):
            before[count - 1 - j] = bounds.to_go[t, j] + stock_cost(costs, t, base[t] + anchors[j])
        _step(costs, t, 0, True, States(mirrored, before), States(mirrored, after), parent, stack)
        for j in range(count if t > 0 else 0):
            bounds.to_go[t - 1, j] = after[count - 1 - j]
    return after[count - 1]


@helper
def _chord(anchors: Ints, values: Floats, j: int, level: int) -> float:
    """A lower bound at a level from anchor j up to, but not including, the next."""
    if level == anchors[j]:
        return values[j]
    share = (level - anchors[j]) / (anchors[j + 1] - anchors[j])
    return values[j] * (1 - share) + values[j + 1] * share


@helper
def _promising(
    bounds: Bounds, t: int, grid: Ints, starts: Ints, guess: float, out: Ints, stretch: Ints
) -> int:
    """Write the levels that the bounds alone do not rule out, each with the anchor at or below it."""
    anchors, so_far, to_go = bounds.anchors, bounds.so_far[t], bounds.to_go[t]
    count = 0
    for j in range(len(anchors)):
        k = min(j + 1, len(anchors) - 1)
        if min(so_far[j] + to_go[j], so_far[k] + to_go[k]) > guess:
            continue
        for index in range(starts[j], starts[j + 1]):
            bound = _chord(anchors, so_far, j, grid[index]) + _chord(anchors, to_go, j, grid[index])
            if bound <= guess and bound < np.inf:
                out[count], stretch[count] = grid[index], j
                count += 1
    return count


def _search_levels(
    costs: Costs,
    base: Ints,
    R: int,
    required: int,
    grid: Ints,
    lowest_end: int,
    bounds: Bounds,
    guess: float,
    max_states: int,
    max_work: int,
) -> tuple[Ints, int]:
    """Return X after each period, or nothing if no plan is within the guess; and the work done,
    which is -1 if the states do not fit."""
    length, size, anchors = len(base), len(grid), bounds.anchors
    starts = np.empty(len(anchors) + 1, np.int64)
    starts[len(anchors)] = size
    j = 0
    for index in range(size):
        if grid[index] == anchors[j]:
            starts[j] = index
            j += 1
    targets, stretch, parent = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.int64)
    stack = Stack(np.empty(size, np.int64), np.empty(size, np.int64))
    old_cost, new_cost = np.empty(size), np.empty(size)
    room = min(length * size + 1, max_states)
    kept, kept_parent = np.empty(room, np.int64), np.empty(room, np.int64)
    path = np.empty(length, np.int64)

    kept[0], old_cost[0] = 0, 0.0
    first, used, work = 0, 1, 0  # kept[first:used] are the last period's states
    allowed = guess * (1 + _ROUNDING)
    for t in range(length):
        count = _promising(bounds, t, grid, starts, allowed, targets, stretch)
        work += count
        if work > max_work:
            return path[:0], work
        old = States(kept[first:used], old_cost[: used - first])
        _step(costs, t, R, t != required, old, States(targets[:count], new_cost[:count]), parent, stack)
        start = used
        for index in range(count):
            level = targets[index]
            cost = new_cost[index] + stock_cost(costs, t, base[t] + level)
            if cost < np.inf and cost + _chord(anchors, bounds.to_go[t], stretch[index], level) <= allowed:
                if used == room:
                    return path[:0], -1
                kept[used], kept_parent[used], old_cost[used - start] = level, first + parent[index], cost
                used += 1
        first = start

    state, best = -1, np.inf
    for index in range(first, used):
        if kept[index] >= lowest_end and old_cost[index - first] < best:
            state, best = index, old_cost[index - first]
    if state < 0 or best > guess:
        return path[:0], work
    for t in range(length - 1, -1, -1):
        path[t], state = kept[state], kept_parent[state]
    return path, work


_bound = Kernel(_fill_bounds)
_search = Kernel(_search_levels)
