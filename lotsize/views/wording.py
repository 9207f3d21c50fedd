"""Figures and results in a buyer's words. Everything here is plain text."""

import math
from dataclasses import dataclass

import numpy as np

from lotsize.accounting.pricing import leftover_cost
from lotsize.analysis.baseline import Comparison
from lotsize.model.phrases import count as count
from lotsize.plan import COMPONENT_LABELS as COMPONENT_LABELS
from lotsize.plan import Plan

_SIGNS_IN_FRONT = "$€£¥₹₩₪₱฿₦"


@dataclass(frozen=True)
class Money:
    """How one view writes every sum of money. Call it with a sum. `currency` is a user's text."""

    currency: str = ""
    decimals: int = 2

    @classmethod
    def suiting(cls, size: float, currency: str = "") -> "Money":
        """Without cents if they are too small a part of `size`, the sum that the view is about."""
        return cls(currency, 0 if abs(size) >= 1000 else 2)

    @property
    def affixes(self) -> tuple[str, str]:
        """What stands before and after the digits: $5, but 5 EUR."""
        if self.currency and self.currency[-1] in _SIGNS_IN_FRONT:
            return self.currency, ""
        return "", f" {self.currency}".rstrip()

    def __call__(self, value: float, signed: bool = False) -> str:
        size = abs(value)
        # A sum that is not nothing never shows as 0.
        digits = f"{size:.2g}" if 0 < size <= 0.5 / 10**self.decimals else f"{size:,.{self.decimals}f}"
        return ("−" if value < 0 else "+" if signed and value > 0 else "") + digits.join(self.affixes)

    def price(self, value: float) -> str:
        return price(value).join(self.affixes)

    def heading(self, label: str) -> str:
        """For a column or an axis, whose figures then need no label each."""
        return f"{label} ({self.currency})" if self.currency else label


def money(value: float, signed: bool = False, currency: str = "") -> str:
    """A sum that stands alone. Cents are left out where they are zero, or too small a part to matter."""
    whole = abs(value) >= 0.5 and round(value, 2) % 1 == 0
    return (Money(currency, 0) if whole else Money.suiting(value, currency))(value, signed)


def quantity(value: float) -> str:
    """Rounded for reading; tables and downloads have every digit."""
    digits = 2 if abs(value) >= 1 else 6
    return f"{value:,.{digits}f}".rstrip("0").rstrip(".")


def price(value: float) -> str:
    """A rate per unit, where a fraction of a cent can matter."""
    whole, _, decimals = f"{value:,.{4 if value >= 0.01 else 8}f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def percent(share: float) -> str:
    """Never rounds to a false 0% or 100%."""
    if 0 < abs(share) < 0.0005:
        return "under 0.1%"
    return f"{min(share, 0.999) if share < 1 else share:.1%}".replace(".0%", "%")


def round_up(value: float) -> float:
    """The next round figure, for the end of a slider or an axis."""
    if value <= 0:
        return 1.0
    power = math.floor(math.log10(value))
    return next(end for factor in (1, 2, 4, 5, 10) if (end := float(f"{factor}e{power}")) >= value)


def describe_plan(plan: Plan) -> str:
    if not plan.order_count:
        return "No order is needed: stock covers all demand."
    sizes = plan.orders[plan.orders > 0]
    low, high = quantity(sizes.min()), quantity(sizes.max())
    span = count(len(plan.orders), plan.problem.period_unit)
    size = low if low == high else f"{low} to {high}"
    return f"Place {count(len(sizes), 'order')} of {size} units over {span}."


def describe_minimum(comparison: Comparison) -> str:
    extra, baseline = comparison.price_of_minimum, comparison.baseline
    if not np.any(comparison.plan.problem.min_order):
        return "There is no minimum order."
    if extra == 0:
        return "The minimum order costs nothing: the best plan meets it anyway."
    if extra < 0:
        return f"The minimum order forces a surplus that saves {money(-extra)}."
    share = f" ({percent(extra / baseline.total_cost)})" if baseline.total_cost else ""
    without = count(baseline.order_count, "order")
    return f"The minimum order adds {money(extra)}{share} to the cost; without it you would place {without}."


def describe_leftover(plan: Plan) -> str:
    """Empty if nothing is left over."""
    if not plan.leftover:
        return ""
    text = f"{quantity(plan.leftover)} units are left over at the end"
    if not (cost := leftover_cost(plan)):
        return text + "."
    return f"{text}; at the last order's price they cost {money(cost)} to buy, which is in the total."


def headlines(comparison: Comparison) -> dict[str, str]:
    plan = comparison.plan
    return {
        "Total cost": money(plan.total_cost),
        "Orders": f"{plan.order_count:,}",
        "Price of the minimum": money(comparison.price_of_minimum),
        "Demand on time": percent(plan.on_time_share),
    }
