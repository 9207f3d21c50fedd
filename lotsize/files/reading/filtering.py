"""Tables that hold more than demand: forecasts beside actuals, or receipts among the issues."""

from collections import defaultdict

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.headers import fold, known, meaning, squash
from lotsize.files.reading.keys import are_distinct, row_keys
from lotsize.files.reading.layout import Layout
from lotsize.files.reading.options import Reading, assignments
from lotsize.files.reading.table import Table
from lotsize.model.phrases import count, quote, quoted
from lotsize.model.quantities import Flags, Floats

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
        cells = table.cells(column)
        keep &= np.array([fold(text) in values for text in cells.texts])[cells.index]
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
        void = [kind for kind in kinds if squash(kind) in known(vocabulary.VOID)]
        if not 1 < len(kinds) <= _MOST_KINDS or not (telling or void):
            continue
        if demands == kinds and are_distinct(table, layout.labels):
            continue
        name = table.names[column]
        answers = [
            (f"{name}={kind}", f"Only {quote(kind)}")
            for kind in demands + [k for k in kinds if k not in demands]
        ]
        if len(live := [kind for kind in kinds if kind not in void]) not in (1, len(kinds)) and live:
            answers.insert(0, ("; ".join(f"{name}={kind}" for kind in live), f"All but {quoted(void)}"))
        raise AmbiguousInputError(
            f"{table.title(column)} has rows of {quoted(kinds)}. Which of them are demand?",
            "only_rows",
            [*answers, ("all", "All, added up")],
        )


def note_mixed_units(table: Table, layout: Layout, reading: Reading) -> None:
    """Warn of an item that is counted in pieces here and in boxes there."""
    items = [] if layout.item is None else [layout.item]
    for column in table.columns[:_LEFT_COLUMNS]:
        if (
            squash(table.headers[column]) in known(vocabulary.UNIT_OF_MEASURE)
            and table.shape(column) == "text"
        ):
            given = table.keep(table.codes[:, column] > 0)
            if len(np.unique(row_keys(given, [*items, column]))) > len(np.unique(row_keys(given, items))):
                reading.note(f"{table.title(column)} changes within an item, but no quantity was converted.")


def signed(values: Floats, reading: Reading) -> Floats:
    """Quantities with demand positive. A list of stock movements has it negative."""
    below, above = int((values < 0).sum()), int((values > 0).sum())
    choice = reading.given["negatives"]
    if choice is None and below > max(1, above):
        raise AmbiguousInputError(
            "Most quantities are negative. Are those returns, or demand that leaves the stock?",
            "negatives",
            [("demand", "Demand: leave out the positive ones"), ("returns", "Returns, which add to stock")],
        )
    if below:
        reading.detected["negatives"] = choice or "returns"
    if choice != "demand":
        return values
    reading.note(f"Negative quantities were read as demand, leaving out {count(above, 'positive one')}.")
    return np.where(values < 0, -values, 0.0)
