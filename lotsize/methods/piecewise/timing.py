"""Rules out orders that come too early or too late to be best, before the sweep starts.

Call a period *roomy* if it takes an order of any size above its minimum, and two orders never cost more
there as one. An order, or a part of it, can always be moved into a roomy period, whatever that holds
already. So some optimal plan has none of these:

- an order that would cost no more in a later roomy period;
- an order that would cost less in an earlier roomy period;
- an order from which a standard lot could be split off, and brought later or earlier for less.

(Of the optimal plans take the one whose X is least, compared from the last period backwards. The first
move would lower it, and the others the cost.) The first two leave an order only a narrow band of states
to start from: about one period's demand. The third bounds X on both sides by the problem's own costs,
however long the horizon. Each gain is underestimated, so rounding can only leave more to search.
"""

import math
from typing import NamedTuple

import numpy as np

from lotsize.methods.piecewise.lattice import Lattice, divide_up
from lotsize.methods.piecewise.records import Records, records
from lotsize.model.order_costs import Prices, price_bracket, purchase_cost, transport_cost
from lotsize.model.quantities import TICKS, UNLIMITED
from lotsize.runtime.compiler import helper, inlined, routine

_SUMMARY = np.dtype(
    [
        ("holding", np.float64),  # per step, summed over the periods before this one
        ("backlog", np.float64),
        ("met", np.int64),  # the least X that meets every floor before this period
        ("covered", np.int64),  # the least X that is short of nothing before this period
        ("empty", np.int64),  # the highest X that leaves no stock in this period or any later one
        ("next", np.int64),  # the first roomy period from this one on, or the number of periods
        ("previous", np.int64),  # the last roomy period before this one, or -1
        ("lot_cost", np.float64),  # of the standard lot as an order of its own
        ("lot_saving", np.float64),  # the least that a large order saves by giving it up
    ]
)
_ROUNDING = 1e-11
"""The most that a running total of rates is out by, relatively."""
_FURTHEST = 16
"""How many roomy periods away an order looks for a better one. It affects speed alone."""


class Split(NamedTuple):
    """A standard lot, which any order of `large` steps or more can give up and keep its price."""

    lot: int
    large: int


@helper
def _is_roomy(prices: Prices, lattice: Lattice, t: int) -> bool:
    if lattice.periods[t]["most"] < max(lattice.ceiling, 1):
        return False
    price = prices.price[t]
    for k in range(len(prices.break_prices) if prices.incremental else 0):
        if prices.break_prices[k] > price:
            return False
        price = prices.break_prices[k]
    return True


@helper
def _between(summary: Records, start: int, stop: int) -> tuple[float, float, float, float]:
    """Bounds from below and above on the holding rates of start..stop − 1, then on the backlog rates."""
    a, b = summary[start], summary[stop]
    holding, backlog = b["holding"] - a["holding"], b["backlog"] - a["backlog"]
    holding_error, backlog_error = _ROUNDING * b["holding"], _ROUNDING * b["backlog"]
    return (
        max(holding - holding_error, 0.0),
        holding + holding_error,
        max(backlog - backlog_error, 0.0),
        backlog + backlog_error,
    )


@helper
def _surcharge(prices: Prices, lattice: Lattice, t: int, other: int) -> tuple[float, float]:
    """The most that an order of period t costs more in another period: once, and per step."""
    per_unit = max(float(prices.price[other] - prices.price[t]), 0.0)
    return max(float(prices.setup[other] - prices.setup[t]), 0.0), per_unit * (lattice.step / TICKS)


@inlined
def _rule_out_early(prices: Prices, lattice: Lattice, summary: Records, t: int) -> None:
    """Delaying q past a shortage of at most S saves H·(q − S) − B·S, for the rates H and B on the way."""
    period, later = lattice.periods[t], summary[t + 1]["next"]
    for _ in range(_FURTHEST):
        if later == len(lattice.periods):
            return
        holding, _, _, backlog = _between(summary, t, later)
        once, per_step = _surcharge(prices, lattice, t, later)
        if (
            lattice.periods[later]["least"] <= period["least"]
            and (holding - per_step) * max(period["least"], 1) >= once
        ):
            period["met"], period["covered"] = summary[later]["met"], summary[later]["covered"]
            if holding > 0:
                period["late_rate"] = (holding - per_step) / (holding + backlog)
                period["late_fixed"] = once / (holding + backlog)
            return
        later = summary[later + 1]["next"]


@inlined
def _rule_out_late(prices: Prices, lattice: Lattice, summary: Records, t: int, capped: bool) -> bool:
    """Advancing q into a backlog of at least S saves B·min(S, q) − H·max(q − S, 0). Say if that applies."""
    period, earlier = lattice.periods[t], summary[t]["previous"]
    for _ in range(_FURTHEST):
        if earlier < 0:
            break
        _, holding, backlog, _ = _between(summary, earlier, t)
        once, per_step = _surcharge(prices, lattice, t, earlier)
        if (
            lattice.periods[earlier]["least"] <= period["least"]
            and (backlog - per_step) * max(period["least"], 1) > once
        ):
            period["empty_from"] = summary[earlier]["empty"]
            # Under a stock cap, only an order that the backlog absorbs whole is sure to fit.
            period["early_rate"] = 1.0 if capped else (holding + per_step) / (holding + backlog)
            period["early_fixed"] = 0.0 if capped else once / (holding + backlog)
            return True
        earlier = summary[earlier]["previous"]
    return False


@inlined
def _split_later(lattice: Lattice, summary: Records, split: Split, t: int, later: int) -> int:
    """A roomy period, from `later` on, to which it pays to delay a standard lot from period t."""
    later = summary[max(later, t + 1)]["next"]
    while later < len(lattice.periods):
        extra = summary[later]["lot_cost"] - summary[t]["lot_saving"]
        if (
            lattice.periods[later]["least"] <= split.lot
            and _between(summary, t, later)[0] * split.lot > extra
        ):
            break
        later = summary[later + 1]["next"]
    return later


@inlined
def _split_earlier(lattice: Lattice, summary: Records, split: Split, t: int, earlier: int) -> int:
    """A roomy period, up to `earlier`, to which it pays to advance a standard lot from period t; or -1."""
    earlier = summary[min(earlier + 1, t)]["previous"]
    while earlier >= 0:
        extra = summary[earlier]["lot_cost"] - summary[t]["lot_saving"]
        if (
            lattice.periods[earlier]["least"] <= split.lot
            and _between(summary, earlier, t)[2] * split.lot > extra
        ):
            break
        earlier = summary[earlier]["previous"]
    return earlier


@inlined
def _depth(summary: Records, lot: int, t: int, earlier: int, capped: bool) -> int:
    """The backlog past which it pays to advance a standard lot from period t."""
    _, holding, backlog, _ = _between(summary, earlier, t)
    extra = max(summary[earlier]["lot_cost"] - summary[t]["lot_saving"], 0.0)
    return lot if capped or backlog == 0 else min(int((holding * lot + extra) / (holding + backlog)) + 1, lot)


@helper
def _bound_below(prices: Prices, lattice: Lattice, summary: Records, split: Split, capped: bool) -> None:
    """A state is too deep in backlog if any next order should have come sooner, whole or in part."""
    periods = lattice.periods
    earlier, deepest = len(periods), periods[-1]["lowest"]
    for t in range(len(periods) - 1, -1, -1):
        period = periods[t]
        period["lowest"] = max(period["lowest"], deepest)
        if period["most"] == 0:
            continue
        if t != lattice.required and _rule_out_late(prices, lattice, summary, t, capped):
            earlier = _split_earlier(lattice, summary, split, t, earlier)
            if earlier >= 0:
                whole = (
                    period["empty_from"] - int(period["early_rate"] * split.large + period["early_fixed"]) - 1
                )
                part = summary[earlier]["empty"] - _depth(summary, split.lot, t, earlier, capped)
                period["floor"] = max(min(whole, part), 0)
        deepest = min(deepest, period["floor"])


@helper
def _bound_above(prices: Prices, lattice: Lattice, summary: Records, split: Split) -> int:
    """A state is too high if only an order that should be split can reach it. Return the largest order."""
    periods = lattice.periods
    later = top = largest = lowest = 0
    for t in range(len(periods)):
        period = periods[t]
        if period["most"] > 0:
            if t != lattice.required:
                _rule_out_early(prices, lattice, summary, t)
            start = min(top, max(period["met"], period["covered"]) - 1)
            if start >= lowest:
                later, reach = _split_later(lattice, summary, split, t, later), period["highest"]
                if later < len(periods):
                    reach = min(reach, max(start + split.large, summary[later]["covered"] + split.lot) - 1)
                top = max(top, reach)
                largest = max(largest, min(top - lowest, period["most"]))
        period["highest"], lowest = min(period["highest"], top), max(lowest, period["lowest"])
    return largest


@helper
def _lot_costs(prices: Prices, t: int, step: int, split: Split) -> tuple[float, float]:
    """The most that the standard lot costs alone, and the least that a large order saves without it."""
    lot = split.lot * step
    alone = float(prices.setup[t]) + purchase_cost(prices, t, lot) + transport_cost(prices, lot)
    price = price_bracket(prices, t, (split.large - split.lot) * step)[0]
    saving = price * (lot / TICKS) + (lot // prices.truck * prices.truck_cost if prices.truck else 0.0)
    return alone * (1 + _ROUNDING), saving


@helper
def standard_split(prices: Prices, lattice: Lattice) -> Split:
    """The lot that is likely to bound X most tightly. Any lot is valid, so averages will do."""
    step, length = lattice.step, len(lattice.periods)
    least, setup, holding = 1, 0.0, 0.0
    for t in range(length):
        period = lattice.periods[t]
        least = max(least, min(period["least"], lattice.ceiling) if period["most"] else 0)
        setup, holding = setup + float(prices.setup[t]), holding + period["holding"] * step
    kept = least
    for start in prices.break_starts:
        if divide_up(int(start), step) <= lattice.ceiling:
            kept = max(kept, divide_up(int(start), step))
    if holding == 0:
        return Split(kept, 2 * kept)

    # Stock of about lot + spread * extra cost / lot makes a split pay.
    spread = max(lattice.periods[-1]["lowest"], 1) / holding
    economic = max(least, int(min(math.sqrt(spread * setup / length), lattice.ceiling)))
    best, narrowest = least, math.inf
    for k in range(-1, len(prices.break_starts)):
        size = economic if k < 0 else max(economic, min(divide_up(int(prices.break_starts[k]), step), kept))
        trucks = divide_up(size * step, prices.truck) * prices.truck if prices.truck else 0
        for lot in (size, max(size, min(divide_up(trucks, step), lattice.ceiling))):
            alone, saving = _lot_costs(prices, length - 1, step, Split(lot, kept + lot))
            width = lot + max(float(kept), spread * (alone - saving) / lot)
            if width < narrowest:
                best, narrowest = lot, width
    return Split(best, kept + best)


@routine
def rule_out_bad_timing(prices: Prices, lattice: Lattice, split: Split) -> tuple[int, bool]:
    """Narrow the lattice in place. Return the largest order left, and whether every open period is roomy."""
    periods, length, step = lattice.periods, len(lattice.periods), lattice.step
    summary = records(length + 1, _SUMMARY)
    holding, backlog, met, covered, previous = 0.0, 0.0, 0, 0, -1
    all_roomy, capped = True, False
    for t in range(length + 1):
        entry = summary[t]
        entry["holding"], entry["backlog"], entry["met"], entry["covered"] = holding, backlog, met, covered
        entry["previous"], entry["next"], entry["empty"] = previous, length, UNLIMITED
        if t == length:
            break
        period = periods[t]
        entry["lot_cost"], entry["lot_saving"] = _lot_costs(prices, t, step, split)
        holding, backlog = holding + period["holding"] * step, backlog + period["backlog"] * step
        met = max(met, period["lowest"])
        covered = max(covered, met, divide_up(period["safety"] - period["base"], step))
        capped |= period["highest"] < lattice.ceiling
        if _is_roomy(prices, lattice, t):
            entry["next"] = previous = t
        elif period["most"] > 0:
            all_roomy = False
    for t in range(length - 1, -1, -1):
        entry = summary[t]
        entry["next"] = min(entry["next"], summary[t + 1]["next"])
        entry["empty"] = min(periods[t]["empty"], summary[t + 1]["empty"])
    _bound_below(prices, lattice, summary, split, capped)
    return _bound_above(prices, lattice, summary, split), all_roomy
