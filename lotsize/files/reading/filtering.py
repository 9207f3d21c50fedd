"""Tables that hold more than demand: forecasts beside actuals, or receipts among the issues."""

from collections import defaultdict

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.headers import fold, meaning
from lotsize.files.reading.keys import are_distinct
from lotsize.files.reading.layout import Layout
from lotsize.files.reading.options import Reading, assignments
from lotsize.files.reading.phrases import count, quote, quoted
from lotsize.files.reading.table import Table
from lotsize.quantities import Flags, Floats

_MOST_KINDS = 12
_LEFT_COLUMNS = 40


def wanted_rows(table: Table, layout: Layout, free: list[int], reading: Reading) -> Flags:
    keep = np.ones(len(table), dtype=bool)
    text = reading.given["only_rows"]
    if text is None:
        _ask_if_mixed(table, layout, free)
    if text is None or text.lower() == "all":
        return keep
    wanted = defaultdict(set)
    for name, value in assignments("only_rows", text):
        wanted[table.find(name)].add(fold(value))
    for column, values in wanted.items():
        keep &= table.cells(column).where(lambda cell, values=values: fold(cell) in values)  # type: ignore[misc]
    if not keep.any():
        raise InputError(f"No row has {quote(text)}.")
    reading.note(f"Read only the rows with {quote(text)}, and left out {count(int((~keep).sum()), 'other')}.")
    return keep


def _ask_if_mixed(table: Table, layout: Layout, free: list[int]) -> None:
    taken = {*layout.demand, *layout.labels}
    for column in [column for column in free if column not in taken][:_LEFT_COLUMNS]:
        if table.shape(column) != "text" or len(set(table.sample(column))) > _MOST_KINDS:
            continue
        kinds = [text for text in table.cells(column).merged().texts if text]
        demands = [kind for kind in kinds if meaning(kind).role == "demand"]
        telling = any(meaning(kind).exact for kind in demands) or table.meaning(column).role == "measure"
        if not 1 < len(kinds) <= _MOST_KINDS or not telling:
            continue
        if demands == kinds and are_distinct(table, layout.labels):
            continue
        name = table.names[column]
        ordered = sorted(kinds, key=lambda kind: kind not in demands)
        raise AmbiguousInputError(
            f"{table.title(column)} has rows of {quoted(kinds)}. Which of them are demand?",
            "only_rows",
            [*((f"{name}={kind}", f"Only {quote(kind)}") for kind in ordered), ("all", "All, added up")],
        )


def signed(values: Floats, reading: Reading) -> Floats:
    """Quantities with demand positive. A list of stock movements has it negative."""
    below = np.count_nonzero(values < 0)
    choice = reading.given["negatives"]
    if choice is None and below > max(1, np.count_nonzero(values > 0)):
        raise AmbiguousInputError(
            "Most quantities are negative. Are those returns, or demand that leaves the stock?",
            "negatives",
            [("demand", "Demand: leave out the positive ones"), ("returns", "Returns, which add to stock")],
        )
    if below:
        reading.detected["negatives"] = choice or "returns"
    if choice != "demand":
        return values
    inflows = count(np.count_nonzero(values > 0), "positive one")
    reading.note(f"Negative quantities were read as demand, leaving out {inflows}.")
    return np.where(values < 0, -values, 0.0)
