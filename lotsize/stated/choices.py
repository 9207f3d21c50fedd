"""The units to offer for a term, and the same term restated in another of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.stated.calendar import DAYS_IN
from lotsize.stated.currencies import ANY_MONEY
from lotsize.stated.items import Item
from lotsize.stated.terms import TERMS
from lotsize.stated.units import Stated, containers

BARE = ""
_BY_KIND = {"weight": ("g", "kg", "t", "lb"), "volume": ("ml", "l", "gal")}
_PLURALS = {name: name + ("es" if name.endswith("x") else "s") for name in containers()}
_MANY = 1e6  # so that rounding up to a whole unit or period does not show in a ratio


def unit_choices(item: Item, name: str, currency: str) -> dict[str, str]:
    """Units by their text as stored, each with its label. The first is the bare number's."""
    field, period = TERMS[name], item.period_unit
    own = item.conversion().scale.demand_unit
    measures = [unit for unit in _BY_KIND.get(own.kind, ()) if unit != own.name]
    packed = [box for box in containers() if box in ("case", "pallet") or item.stated.get(f"units_per_{box}")]
    dated = period in DAYS_IN
    if field.kind == "periods":
        times = ("days", "working days", "weeks", "months") if dated else ()
        return {BARE: f"{period}s"} | {unit: unit for unit in times if unit != f"{period}s"}
    if name == "unit_cost":
        pers = ["100", "1,000", *packed, *measures]
        return {BARE: f"per {own.name}"} | {f"per {per}": f"per {per}" for per in pers}
    if name in ("holding_cost", "backlog_cost"):
        spans = ("year", "month", "week", period) if dated else (period,)
        shares = {f"%/{span}": f"% of price per {span}" for span in spans}
        yearly = {"per year": f"per {own.name} per year"} if dated and period != "year" else {}
        return {BARE: f"per {own.name} per {period}"} | shares | yearly
    if field.kind != "quantity" or field.unit != "units" or name == "receipts":
        return {}
    choices = {BARE: item.stated.get("demand_unit") or "units"}
    choices |= {unit: unit for unit in (*(_PLURALS[box] for box in packed), *measures)}
    if name in ("min_order", "max_order"):
        choices[ANY_MONEY] = currency or "in money"
    if name in ("safety_stock", "max_stock"):
        choices |= {
            unit: f"{unit} of cover" for unit in (("days", "weeks", "months") if dated else ("periods",))
        }
    return choices


def restated(item: Item, name: str, value: Any, unit: str) -> float | None:
    """The amount in `unit` that comes to about the same as `value`, or None if that cannot be told."""

    def size(stated: Any) -> float:
        return float(np.mean(replace(item, stated={**item.stated, name: stated}).conversion().plain(name)))

    def each(text: str) -> float:
        return size(Stated(_MANY, text)) / _MANY if text else 1.0

    amount, old = (value.amount, value.unit) if isinstance(value, Stated) else (value, BARE)
    try:
        exact = amount * each(old) / each(unit)
    except (InputError, ZeroDivisionError):
        return None
    return float(round(exact)) if abs(exact) >= 100 else float(f"{exact:.3g}")
