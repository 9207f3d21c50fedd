"""Per-item terms from a second file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import keys, terms
from lotsize.files.reading.headers import meaning
from lotsize.files.reading.layout import free_columns
from lotsize.files.reading.options import Reading
from lotsize.files.reading.sources import Source, naming, open_table
from lotsize.files.reading.table import Table, label, loosely
from lotsize.model.phrases import count, quoted
from lotsize.model.quantities import Ints
from lotsize.stated.items import Demand

TERMS_OPTIONS = (
    "item_column", "sheet", "decimal", "header_row", "ignore_columns", "term_columns", "delimiter",
    "encoding",
)  # fmt: skip


def add_terms(demand: Demand, source: Source, *, name: str | None = None, **options: Any) -> Demand:
    """Return `demand` with the terms of a file that has one row per item.

    Where both files give a field, this one wins. Codes that only one file has are listed in the
    notices. `options` are those of `read_demand` that `TERMS_OPTIONS` names.

    Examples
    --------
    >>> from lotsize.files.reading import read_demand
    >>> demand = read_demand(b"SKU,Jan,Feb\\nA,10,20\\nB,5,5")
    >>> [dict(item.terms) for item in add_terms(demand, b"SKU,MOQ\\nB,100").items]
    [{}, {'min_order': 100.0}]
    """
    reading = Reading.start(options, TERMS_OPTIONS)
    with naming(source, name):
        table, _ = open_table(source, reading, _promise)
        given = _terms_by_item(table, demand, reading)
    clashes = Counter(
        key for item, new in zip(demand.items, given, strict=True) for key in new.keys() & item.terms
    )
    for key, number in sorted(clashes.items()):
        reading.note(f"Its {key} replaces that of the demand file for {count(number, 'item')}.")
    return replace(
        demand,
        items=tuple(
            replace(item, stated={**item.stated, **new}) if new else item
            for item, new in zip(demand.items, given, strict=True)
        ),
        notices=(*demand.notices, *(f"Terms file: {notice}" for notice in reading.notices)),
    )


def _promise(sheet: str, table: Table) -> int:
    fields = any(table.meaning(column).role == "term" for column in table.columns)
    return fields * (1 + (not keys.period_columns(table, list(table.columns)[:200], firm=True)))


def _terms_by_item(table: Table, demand: Demand, reading: Reading) -> list[dict[str, Any]]:
    free = free_columns(table, reading)
    columns = terms.term_columns(table, free, reading)
    if not columns:
        raise InputError(
            f"None of the columns ({table.titles(free, 12)}) is a term such as min_order or unit_cost."
        )
    free = [column for column in free if column not in columns.values()]
    codes = [item.code for item in demand.items]
    key = _key_column(table, free, codes, reading)
    if unused := [column for column in free if column != key and table.shape(column) != "blank"]:
        reading.note(f"Ignored {count(len(unused), 'column')}: {table.titles(unused, 8)}.")
    if key is None:
        reading.note("It names no item, so its terms apply to all.")
        table = replace(table, codes=table.codes[[0] * len(codes)], lines=table.lines[[0] * len(codes)])
        owners = np.arange(len(codes))
    else:
        owners = _owners(table, key, codes, reading)
        table, owners = table.keep(owners >= 0), owners[owners >= 0]
    first = demand.items[0]
    rows = terms.Rows(codes, owners, first.periods, first.period_unit)
    return terms.read_terms(table, columns, rows, [] if key is None else [key], reading)


def _key_column(table: Table, free: list[int], codes: Sequence[str], reading: Reading) -> int | None:
    """The column with most of the demand's codes in it."""
    if (given := reading.given["item_column"]) not in (None, ""):
        return table.find(given)
    wanted = set(map(loosely, codes))
    shared = {
        c: len(wanted & {loosely(label(text)) for text in table.cells(c).texts if text}) for c in free[:40]
    }
    named = keys.named_item(table, free)
    if named is not None and shared.get(named):
        return named
    shared = {
        c: n
        for c, n in shared.items()
        if table.meaning(c).role != "index" or not keys.counts_rows(table, c) or len(free) == 1
    }
    if any(shared.values()):
        return max(shared, key=shared.__getitem__)
    if named is not None or len(table) == 1:
        return named
    if not free:
        raise InputError("There is no column of item codes.")
    raise AmbiguousInputError("Which column names the item?", "item_column", keys.choices(table, free[:30]))


def _owners(table: Table, key: int, codes: Sequence[str], reading: Reading) -> Ints:
    """The item of each row, or -1."""
    cells = table.cells(key).merged(label)
    exact = {code: at for at, code in enumerate(codes)}
    listed = set(cells.texts)
    times = Counter(map(loosely, codes))
    loose = {
        loosely(code): at for code, at in exact.items() if times[loosely(code)] == 1 and code not in listed
    }
    items = [exact.get(text, loose.get(loosely(text), -1)) if text else -1 for text in cells.texts]
    pairs = list(zip(cells.texts, items, strict=True))
    if near := [text for text, item in pairs if item >= 0 and text not in exact]:
        reading.note(f"Matched apart from case, spaces or leading zeros: {quoted(near)}.")
    if extra := [text for text, item in pairs if item < 0 and text and meaning(text).role != "total"]:
        reading.note(f"{count(len(extra), 'code')} not in the demand file: {quoted(extra, 10)}.")
    matched = set(items)
    if lacking := [code for at, code in enumerate(codes) if at not in matched]:
        reading.note(f"No row for {count(len(lacking), 'item')} of the demand file: {quoted(lacking, 10)}.")
    return np.array(items)[cells.index]
