"""Columns that are fields of the model: which they are, and their values for each item."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.calendars import DAYS_IN
from lotsize.files.reading.figures import Figures
from lotsize.files.reading.headers import known, meaning, mentions, squash, unit_of_time, words
from lotsize.files.reading.numerals import is_missing
from lotsize.files.reading.options import Reading, assignments
from lotsize.files.reading.periods import days_in
from lotsize.files.reading.table import Table
from lotsize.files.reading.timeline import Timeline
from lotsize.model import validation
from lotsize.model.fields import DISCOUNTS, FIELDS, Field, parse_pairs
from lotsize.model.phrases import count, quote, quoted
from lotsize.model.quantities import Floats, Ints

_FLOWS = ("receipts", "fixed_orders")
_RATES = ("holding_cost", "backlog_cost")
_YES, _NO = "true yes y 1 x ja oui sí sim да wahr vrai", "false no n 0 nein non não нет falsch faux"
_ROUNDING = 0.02  # so that 31 days are one month


@dataclass(frozen=True)
class Rows:
    """Where each row of a table belongs. Without `slots`, a row speaks for all of its item's periods."""

    codes: Sequence[str]
    owners: Ints
    periods: Sequence[str]
    unit: str
    slots: Ints | None = None
    source_unit: str = ""


def chosen_terms(table: Table, reading: Reading) -> dict[str, int]:
    """The columns that the caller named as terms."""
    chosen = {}
    text = reading.given["term_columns"]
    for name, column in assignments("term_columns", text) if text else []:
        if meaning(name).role != "term":
            raise InputError(f"The model has no field {quote(name)}. It has: {', '.join(FIELDS)}.")
        chosen[meaning(name).detail] = table.find(column)
    return chosen


def term_columns(table: Table, free: list[int], reading: Reading, selling: bool = False) -> dict[str, int]:
    """The column of each field. In a table of sales, a "unit price" is what the customer paid."""
    found = chosen_terms(table, reading)
    named = [column for column in free if table.meaning(column).role == "term"]
    for column in sorted(named, key=lambda column: table.headers[column] not in FIELDS):
        name, header = table.meaning(column).detail, table.headers[column]
        if name in found or column in found.values() or table.shape(column) == "blank":
            continue
        if "%" in header or any(text.endswith("%") for text in table.sample(column)):
            reading.note(f"{table.title(column)} is a percentage, which is not what {name} takes.")
        elif selling and squash(header).startswith("unitprice"):
            reading.note(f"{table.title(column)} may be a selling price. Name it unit_cost if you pay it.")
        elif _suits(table, column, FIELDS[name]):
            found[name] = column
    return found


def _suits(table: Table, column: int, field: Field) -> bool:
    """Whether a column holds the field's kind of value. A "discount" of 10 is no way of discounting."""
    worded = table.shape(column) == "text"
    if field.kind == "choice":
        return worded
    # A list of parameters beside the table has field names down a column.
    return not worded or all(meaning(text).role != "term" for text in table.sample(column))


def is_selling(table: Table) -> bool:
    return any(mentions(words(header), vocabulary.SELLING) for header in table.headers[:60])


def is_series(times: Ints, timeline: Timeline) -> bool:
    """Whether buckets were made from about one row for each shorter period, rather than from a list."""
    if not timeline.source_unit:
        return False
    each = DAYS_IN[timeline.unit] / DAYS_IN[timeline.source_unit]
    return bool(0.6 * each <= np.median(times.max(axis=1)) <= each + 1)


def read_terms(
    table: Table, columns: dict[str, int], rows: Rows, labels: list[int], reading: Reading
) -> list[dict[str, Any]]:
    """The terms of each item."""
    terms: list[dict[str, Any]] = [{} for _ in rows.codes]
    for name, column in columns.items():
        field = FIELDS[name]
        paired = name in _FLOWS and any(":" in text for text in table.sample(column))
        if field.kind in ("breaks", "switch", "choice") or paired:
            values, how = _worded(table, column, field, rows, reading), "per item"
        else:
            numbers = _numbers(table, column, field, rows, labels, reading)
            if numbers is None:
                continue
            _check_range(table, column, field, numbers, rows, reading)
            if field.per_period and rows.slots is not None:
                values, how = _per_period(field, numbers, rows)
            else:
                values, how = _per_item(table, column, field, numbers, rows, reading)
        if values:
            blank = len(terms) - len(values)
            rest = f" It gives none for {count(blank, 'item')}." if blank else ""
            reading.note(f"{table.title(column)} became {name} ({field.label.lower()}), {how}.{rest}")
        for item, value in values.items():
            terms[item][name] = value
    return terms


def _numbers(
    table: Table, column: int, field: Field, rows: Rows, labels: list[int], reading: Reading
) -> Floats | None:
    """A column's values, with times and rates converted to the plan's periods."""
    figures = Figures.of(table, [column])
    values = figures.values(table, reading, labels)[:, 0]
    if field.name != "lead_time" and field.name not in _RATES:
        return values
    stated = unit_of_time(figures.unit()) or unit_of_time(table.headers[column]) or rows.source_unit
    if stated in ("", rows.unit):
        return values
    if rows.unit not in DAYS_IN:
        reading.note(
            f"{table.title(column)} was not used: it counts in {stated}s, and the periods have no length."
        )
        return None
    ratio = DAYS_IN[stated] / days_in(rows.unit, rows.periods)
    if field.name in _RATES:
        reading.note(f"{table.title(column)} was converted from a cost per {stated} to one per {rows.unit}.")
        return values / ratio
    reading.note(f"{table.title(column)} was converted from {stated}s to {rows.unit}s, rounding up.")
    return np.where(values > 0, np.maximum(np.ceil(values * ratio - _ROUNDING), 1), values)


def _check_range(
    table: Table, column: int, field: Field, values: Floats, rows: Rows, reading: Reading
) -> None:
    """Name a value that the model refuses. Among many items it stays, to stop only its own item's plan."""
    if field.name in ("pack_size", "truck_size") and (values == 0).any():
        reading.note(f"A 0 in {table.title(column)} was taken to mean none.")
        values[values == 0] = np.nan
    given = values[~np.isnan(values)]
    if not len(given):
        return
    fractions = given[given % 1 != 0][:1] if field.kind == "periods" else []
    for value in (given.min(), given.max(), *fractions):
        try:
            if field.name in _FLOWS:
                validation.number(field.name, float(value))
            else:
                validation.term(field, float(value), 1)
        except InputError as error:
            row = int((values == value).argmax())
            if len(rows.codes) == 1:
                raise InputError(f"{table.place(row, column)}: {error}") from None
            item = quote(rows.codes[rows.owners[row]])
            reading.note(f"{table.place(row, column)}: {error} Item {item} cannot be planned with it.")
            return


def _bounds(owners: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    """Each owner's least and greatest value; NaN if it has none."""
    low, high = np.full((2, size), np.nan)
    np.fmin.at(low, owners, values)
    np.fmax.at(high, owners, values)
    return low, high


def _per_item(
    table: Table, column: int, field: Field, values: Floats, rows: Rows, reading: Reading
) -> tuple[dict[int, Any], str]:
    low, high = _bounds(rows.owners, values, len(rows.codes))
    how = "per item"
    if rows.slots is None and field.name in ("opening_stock", *_FLOWS):
        sums = np.bincount(rows.owners, np.nan_to_num(values), len(rows.codes))
        low = high = np.where(np.isnan(low), np.nan, sums)
        how += ", adding up an item's rows" * (len(values) > len(rows.codes))
    elif rows.slots is not None and field.name == "opening_stock" and (low < high).any():
        first = np.full(len(rows.codes), len(rows.periods))
        np.minimum.at(first, rows.owners, rows.slots)
        opening = rows.slots == first[rows.owners]
        low, high = _bounds(rows.owners[opening], values[opening], len(rows.codes))
        how += ", from each item's first period"
    _note_clashes(table, column, rows, np.flatnonzero(low < high).tolist(), reading)
    result: dict[int, Any] = {item: float(low[item]) for item in np.flatnonzero(low == high).tolist()}
    if field.name in _FLOWS:
        pairs = {
            item: _scheduled(field, [(1, value)], len(rows.periods))
            for item, value in result.items()
            if value
        }
        return pairs, how + ", all in the first period"
    if field.kind == "periods":
        return {item: int(value) if value % 1 == 0 else value for item, value in result.items()}, (
            f"{how}, counted in {rows.unit}s"
        )
    return result, how + f", as a cost per {rows.unit}" * (field.name in _RATES)


def _note_clashes(table: Table, column: int, rows: Rows, items: list[int], reading: Reading) -> None:
    if items:
        codes = quoted([rows.codes[item] for item in items])
        reading.note(f"{table.title(column)} was not used for {codes}: it must be one value for the item.")


def _per_period(field: Field, values: Floats, rows: Rows) -> tuple[dict[int, Any], str]:
    assert rows.slots is not None
    items, length = len(rows.codes), len(rows.periods)
    low, high = _bounds(rows.owners, values, items)
    blank = np.isnan(values)
    steady = low == high
    if field.default is None:
        steady &= np.bincount(rows.owners, blank, items) == 0
    if field.name in _FLOWS:
        steady[:] = False
    result: dict[int, Any] = {item: float(low[item]) for item in np.flatnonzero(steady).tolist()}
    varying = ~steady & ~np.isnan(low) & ((low != 0) | (high != 0) | (field.name != "receipts"))
    how = "per period" if varying.any() else "the same in every period"
    how += f", as a cost per {rows.unit}" * (field.name in _RATES)
    if not varying.any():
        return result, how
    own = varying[rows.owners]
    cells = ((np.cumsum(varying) - 1)[rows.owners] * length + rows.slots)[own]
    grid, listed, merged = _gridded(field, cells, values[own], int(varying.sum()) * length)
    grid, listed = grid.reshape(-1, length), listed.reshape(-1, length)
    how += merged
    if field.name == "receipts":
        grid = np.nan_to_num(grid)
    elif field.name not in _FLOWS:
        stated = listed if field.default is None else ~np.isnan(grid)
        if not stated.all():
            source = np.maximum.accumulate(np.where(stated, np.arange(length), -1), axis=1)
            grid = np.take_along_axis(
                grid, np.where(source < 0, stated.argmax(axis=1)[:, None], source), axis=1
            )
            how += "; a period without a value takes the one before it, or else the first"
    if np.isnan(grid).any():
        how += "; a blank means " + {"backlog_cost": "that nothing may be late"}.get(field.name, "none")
    grid.flags.writeable = False
    for item, series in zip(np.flatnonzero(varying).tolist(), grid, strict=True):
        gaps = np.isnan(series).any()
        result[item] = (
            tuple(None if math.isnan(value) else value for value in series.tolist()) if gaps else series
        )
    return result, how


def _gridded(field: Field, cells: Ints, values: Floats, size: int) -> tuple[Floats, Any, str]:
    """One value per item and period, which of those have a row, and how several rows were merged."""
    given = ~np.isnan(values)
    times = np.bincount(cells[given], minlength=size)
    low, high = _bounds(cells, values, size)
    sums = np.bincount(cells[given], values[given], size)
    listed = np.bincount(cells, minlength=size) > 0
    if field.name in _FLOWS:
        return (
            np.where(times > 0, sums, np.nan),
            listed,
            "; rows in one period are added" * bool(times.max() > 1),
        )
    if not (low < high).any():
        return low, listed, ""
    # A negative value must survive, for the model to refuse it.
    if field.kind == "money":
        mean = np.where((low < high) & (low >= 0), sums / np.maximum(times, 1), low)
        return mean, listed, "; rows in one period are averaged"
    return np.where(low < 0, low, high), listed, "; of several rows in one period, the largest counts"


def _worded(table: Table, column: int, field: Field, rows: Rows, reading: Reading) -> dict[int, Any]:
    """Terms that are words or pairs, one per item."""
    cells = table.cells(column)
    parsed: dict[int, Any] = {}
    result: dict[int, Any] = {}
    clashes = set()
    keys, firsts = np.unique(rows.owners * len(cells.texts) + cells.index, return_index=True)
    for key, row in zip(keys.tolist(), firsts.tolist(), strict=True):
        item, at = divmod(key, len(cells.texts))
        if is_missing(cells.texts[at]):
            continue
        if at not in parsed:
            try:
                parsed[at] = _word(field, cells.texts[at], len(rows.periods))
            except InputError as error:
                raise InputError(f"{table.place(row, column)}: {error}") from None
        if result.setdefault(item, parsed[at]) != parsed[at]:
            clashes.add(item)
    _note_clashes(table, column, rows, sorted(clashes), reading)
    return {item: value for item, value in result.items() if item not in clashes}


def _word(field: Field, text: str, length: int) -> Any:
    allowed: dict[str, Any]
    if field.kind == "switch":
        allowed = dict.fromkeys(known(_YES), True) | dict.fromkeys(known(_NO), False)
    elif field.kind == "choice":
        allowed = {squash(choice): choice for choice in DISCOUNTS}
    else:
        pairs = parse_pairs(field.name, text[:2000])
        return tuple(pairs) if field.kind == "breaks" else _scheduled(field, pairs, length)
    if squash(text) not in allowed:
        expected = "yes or no" if field.kind == "switch" else " or ".join(DISCOUNTS)
        raise InputError(f"{field.name} must be {expected}, not {quote(text)}.")
    return allowed[squash(text)]


def _scheduled(field: Field, pairs: Sequence[tuple[float, float]], length: int) -> tuple[float | None, ...]:
    series: list[float | None] = [None if field.default is None else 0.0] * length
    for period, quantity in pairs:
        if not 1 <= period <= length or period % 1:
            raise InputError(f"{field.name}: there is no period {period:g}; they run from 1 to {length:,}.")
        series[int(period) - 1] = (series[int(period) - 1] or 0.0) + quantity
    return tuple(series)
