"""Demand as it comes out of a file: items, their periods, and the terms that the file gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lotsize.model.quantities import Floats
from lotsize.problem import Problem


@dataclass(frozen=True, eq=False)
class Item:
    """One item's demand, in time order and with no period missing.

    Attributes
    ----------
    code
        The item's code as the file spells it; for a single series, its column's name.
    periods
        One label per period. Dates are in ISO form: 2026-01-05, 2026-W02, 2026-01, 2026-Q1.
    period_unit
        "day", "week", "month", "quarter", "year" or "period".
    terms
        The fields of `Problem` that the file gives for this item.
    """

    code: str
    periods: tuple[str, ...]
    demand: Floats
    period_unit: str = "period"
    terms: Mapping[str, Any] = field(default_factory=dict)

    def problem(self, **terms: Any) -> Problem:
        """The item as a `Problem`. Keywords win over the file's terms."""
        return Problem(
            self.demand, periods=self.periods, period_unit=self.period_unit, **{**self.terms, **terms}
        )


@dataclass(frozen=True, eq=False)
class Demand:
    """What `read_demand` found.

    Attributes
    ----------
    notices
        Everything that was assumed, filled, summed or ignored.
    detected
        The value that each option of `read_demand` took, whether given or detected.
    columns, sheets
        What there was to choose from.
    """

    items: tuple[Item, ...]
    notices: tuple[str, ...] = ()
    detected: Mapping[str, Any] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
