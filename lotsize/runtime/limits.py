"""Stated limits on input and work. A host changes them through environment variables."""

import os
from typing import Literal

from lotsize.errors import InputError, LimitError

Name = Literal[
    "upload_mb", "periods", "items", "cells", "pieces", "work", "seconds", "visitors", "memory_mb",
    "group_items", "group_periods", "group_cells", "group_seconds", "group_cores", "group_searches",
]  # fmt: skip

_NONE = 10**9

# Name: (default, with LOTSIZE_PUBLIC=1). The second column is sized for a shared host with 690 MB.
_LIMITS: dict[Name, tuple[int, int]] = {
    "upload_mb": (100, 5),
    "periods": (20_000, 2_000),
    "items": (100_000, 2_000),
    "cells": (20_000_000, 250_000),  # items × periods
    "pieces": (8_000_000, 1_000_000),  # states that one solve may store, 32 bytes each
    "work": (400_000_000, 30_000_000),  # pieces that one solve may process
    "seconds": (600, 20),  # for one analysis in the dashboard
    "visitors": (_NONE, 50),  # connected to the dashboard at once
    "memory_mb": (_NONE, 690),  # of the dashboard's process, for all visitors together
    "group_items": (2_000, 100),
    "group_periods": (1_000, 370),
    "group_cells": (200_000, 6_000),  # items × periods
    "group_seconds": (86_400, 20),  # a longer search is cut to this
    "group_cores": (2, 1),  # the search has work for two
    "group_searches": (8, 3),  # in the dashboard at once, all visitors together
}


def _variable(name: Name) -> str:
    return f"LOTSIZE_MAX_{name.upper()}"


def is_public() -> bool:
    return os.environ.get("LOTSIZE_PUBLIC", "").lower() not in ("", "0", "false", "no")


def is_set(name: Name) -> bool:
    """Whether there is any such limit."""
    return limit(name) < _NONE


def limit(name: Name) -> int:
    """Return the limit now in force."""
    text = os.environ.get(_variable(name))
    if text is None:
        return _LIMITS[name][is_public()]
    if not text.strip().isdecimal() or int(text) < 1:
        raise InputError(f"The setting {_variable(name)} must be a whole number above 0, not {text!r}.")
    return int(text)


def exceeded(name: Name, what: str, advice: str = "") -> LimitError:
    """Build the refusal for `what`, a sentence without its full stop, that went past a limit."""
    return LimitError(f"{what}; the limit is {limit(name):,} (setting {_variable(name)}). {advice}".strip())
