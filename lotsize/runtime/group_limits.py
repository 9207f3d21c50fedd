"""Stated limits on a group and its search. A host changes them through environment variables."""

import os
from typing import Literal

from lotsize.errors import InputError, LimitError

Name = Literal[
    "group_items", "group_periods", "group_cells", "group_seconds", "group_cores", "group_searches"
]

# Name: (default, with LOTSIZE_PUBLIC=1).
_LIMITS: dict[Name, tuple[int, int]] = {
    "group_items": (2_000, 100),
    "group_periods": (1_000, 370),
    "group_cells": (200_000, 6_000),  # items × periods
    "group_seconds": (86_400, 20),  # a longer search is cut to this
    "group_cores": (2, 1),  # the search has work for two
    "group_searches": (8, 3),  # in the dashboard at once, all visitors together
}


def _variable(name: Name) -> str:
    return f"LOTSIZE_MAX_{name.upper()}"


def group_limit(name: Name) -> int:
    """Return the limit now in force."""
    text = os.environ.get(_variable(name))
    if text is None:
        public = os.environ.get("LOTSIZE_PUBLIC", "").lower() not in ("", "0", "false", "no")
        return _LIMITS[name][public]
    if not text.strip().isdecimal() or int(text) < 1:
        raise InputError(f"The setting {_variable(name)} must be a whole number above 0, not {text!r}.")
    return int(text)


def require_size(items: int, periods: int) -> None:
    """Refuse a group that is too large to plan."""
    sizes: tuple[tuple[Name, int, str, str], ...] = (
        ("group_items", items, "items", "Split it into smaller groups."),
        ("group_periods", periods, "periods", "Sum the demand by week or month."),
        ("group_cells", items * periods, "items × periods", "Plan fewer items or periods together."),
    )
    for name, size, noun, advice in sizes:
        if size > (most := group_limit(name)):
            raise LimitError(
                f"The group has {size:,} {noun}; the limit is {most:,} (setting {_variable(name)}). {advice}"
            )
