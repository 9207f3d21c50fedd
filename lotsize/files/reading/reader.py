"""`read_demand`: the steps from a file to its items, in order."""

from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading import across, assembly, keys, terms
from lotsize.files.reading.filtering import note_mixed_units, signed, wanted_rows
from lotsize.files.reading.headers import meaning
from lotsize.files.reading.layout import (
    Layout,
    free_columns,
    is_order_list,
    is_own_plan,
    is_sideways,
    lay_out,
    own_decimal,
    upright,
)
from lotsize.files.reading.measures import holds_numbers
from lotsize.files.reading.options import Reading
from lotsize.files.reading.rows import data_rows
from lotsize.files.reading.sources import Source, naming, open_table
from lotsize.files.reading.table import Table
from lotsize.model.phrases import count, quote
from lotsize.model.quantities import Floats
from lotsize.stated.items import Demand, Item

Column = str | int
Columns = Column | list[Column] | list[str] | list[int] | tuple[Column, ...]


def read_demand(
    source: Source,
    *,
    name: str | None = None,
    demand_column: Columns | None = None,
    item_column: Column | None = None,
    period_column: Columns | None = None,
    sheet: Column | None = None,
    decimal: str | None = None,
    day_first: bool | str | None = None,
    bucket: str | None = None,
    **more: Any,
) -> Demand:
    """Read demand from a CSV, TSV, xlsx, xls or ods file, or from a pasted table.

    Parameters
    ----------
    source
        A path, the file's bytes, or an open file. The format is told by the content.
    name
        What messages call the file; by default the last part of its path.
    demand_column, item_column, period_column
        Header names, or positions from 0. `item_column=""` reads one series, and `period_column=""`
        takes the rows in file order.
    sheet, decimal, day_first, bucket, **more
        See `OPTIONS` and docs/files.md. An option that is None is detected.

    Raises
    ------
    AmbiguousInputError
        Where the file can be read in several ways. It names the option that settles the question.
    InputError
        For anything else that stops the reading, naming the row and column.

    Examples
    --------
    >>> (item,) = read_demand(b"Monat;Menge\\nJan 2026;1.200,5\\nMrz 2026;80").items
    >>> item.periods, item.demand.tolist()
    (('2026-01', '2026-02', '2026-03'), [1200.5, 0.0, 80.0])
    """
    columns = {"demand_column": demand_column, "item_column": item_column, "period_column": period_column}
    reading = Reading.start(
        {**columns, "sheet": sheet, "decimal": decimal, "day_first": day_first, "bucket": bucket, **more}
    )
    with naming(source, name):
        table, sheets = open_table(source, reading, _promise)
        table = upright(table, reading)
        items = _items(table, reading)
    return Demand(items, tuple(reading.notices), reading.detected, table.names, sheets)


def _promise(sheet: str, table: Table) -> int:
    """How much a sheet looks like the one with the demand."""
    if is_own_plan(table):
        return 4
    table = table.turned() if is_sideways(table) else table
    columns = list(table.columns)
    numeric = [column for column in columns[:200] if holds_numbers(table, column)]
    timed = max(map(len, across.period_blocks(table, columns).values()), default=0) > 1
    period = [] if timed else keys.period_columns(table, columns[:200], firm=True)
    if not set(numeric) - set(period):
        return 0
    named = any(table.meaning(column).role == "demand" for column in numeric)
    # A cover sheet has a date too, but the same one throughout.
    period = [column for column in period if len(set(table.sample(column))) > 1]
    if not timed and not period and not named:
        return 1
    return 2 + (meaning(sheet).role == "demand" and meaning(sheet).detail == "demand")


def _items(table: Table, reading: Reading) -> tuple[Item, ...]:
    if is_own_plan(table):
        reading.assume(decimal=own_decimal(reading))
    if is_order_list(table.headers) and not reading.given["demand_column"]:
        raise InputError("This is a list of orders, not demand. A single item's plan has both.")
    chosen = terms.chosen_terms(table, reading).values()
    free = [column for column in free_columns(table, reading) if column not in chosen]
    layout = lay_out(table, free, reading)
    table, figures = data_rows(table, layout, reading)
    wanted = wanted_rows(table, layout, free, reading)
    table, figures = table.keep(wanted), figures.keep(wanted)
    values = figures.values(table, reading, layout.labels)
    assembly.note_missing(table, figures, values, reading)
    note_mixed_units(table, layout, reading)
    values = signed(values, reading)
    placement = assembly.place(table, layout, reading)
    net, times = assembly.add_up(values, placement, reading)
    taken = {*layout.demand, *layout.labels}
    rest = [column for column in free if column not in taken]
    found = _terms(table, layout, rest, placement, times, reading)
    _book_returns(net, found, placement, reading)
    demand = np.maximum(net, 0.0)
    demand.flags.writeable = False
    timeline = placement.timeline
    return tuple(
        Item(code, timeline.labels, series, timeline.unit, own)
        for code, series, own in zip(placement.codes, demand, found, strict=True)
    )


def _terms(
    table: Table, layout: Layout, rest: list[int], placement: assembly.Placement, times: Any, reading: Reading
) -> list[dict[str, Any]]:
    columns = terms.term_columns(table, rest, reading, terms.is_selling(table))
    unused = [
        c for c in rest if c not in columns.values() and (table.headers[c] or table.shape(c) != "blank")
    ]
    if unused and not is_own_plan(table):
        reading.note(f"Ignored {count(len(unused), 'column')}: {table.titles(unused, 8)}.")
    timeline = placement.timeline
    # Only a file with a row for each of its own periods has rates and lead times in those periods.
    source = timeline.source_unit if terms.is_series(times, timeline) else ""
    slots = None if layout.across else placement.slots[:, 0]
    if layout.item is not None:
        rows = terms.Rows(
            placement.codes, placement.owners[:, 0], timeline.labels, timeline.unit, slots, source
        )
        return terms.read_terms(table, columns, rows, layout.labels, reading)
    owners = np.zeros(len(table), dtype=np.int64)
    rows = terms.Rows(placement.codes[:1], owners, timeline.labels, timeline.unit, slots, source)
    (shared,) = terms.read_terms(table, columns, rows, layout.labels, reading)
    if shared and len(placement.codes) > 1:
        reading.note("The terms in the file apply to each of its items.")
    return [dict(shared) for _ in placement.codes]


def _book_returns(
    net: Floats, found: list[dict[str, Any]], placement: assembly.Placement, reading: Reading
) -> None:
    """A period that nets below zero adds to stock."""
    returned = net < 0
    for item in np.flatnonzero(returned.any(axis=1)).tolist():
        found[item]["receipts"] = np.add(found[item].get("receipts", 0.0), np.maximum(-net[item], 0.0))
    if returned.any():
        item, slot = divmod(int(returned.argmax()), net.shape[1])
        reading.note(
            f"Returns exceed demand in {count(np.count_nonzero(returned), 'period')}, first for "
            f"{quote(placement.codes[item])} in {placement.timeline.labels[slot]}. "
            "The excess adds to stock, as receipts."
        )
