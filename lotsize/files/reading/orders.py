"""The user's own plan: one order quantity for each period."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import assembly, keys
from lotsize.files.reading.framing import NoRowsError
from lotsize.files.reading.headers import meaning, words
from lotsize.files.reading.layout import Layout, is_order_list, is_own_plan, lay_out, own_decimal, upright
from lotsize.files.reading.matching import match
from lotsize.files.reading.measures import holds_numbers
from lotsize.files.reading.options import Reading
from lotsize.files.reading.rows import data_rows
from lotsize.files.reading.sources import Source, naming, open_table
from lotsize.files.reading.table import Table, label
from lotsize.model.phrases import count, quote, quoted
from lotsize.model.quantities import Floats

ORDERS_OPTIONS = (
    "demand_column", "period_column", "sheet", "decimal", "day_first", "year_first", "layout", "header_row",
    "blank_labels", "delimiter", "encoding",
)  # fmt: skip
_ORDER_WORDS = {"order", "orders", "plan", "planned", "buy", "purchase", "purchases", "lot", "bestellung"}


def read_orders(
    source: Source,
    periods: Sequence[str],
    *,
    name: str | None = None,
    item: str | None = None,
    **options: Any,
) -> Floats:
    """Read a plan as the quantity that arrives in each of `periods`.

    The file is a table of periods and quantities, a bare column with one number per period, or a plan
    or order list that lotsize wrote. `item` picks one item's rows. `options` are those of `read_demand`
    that `ORDERS_OPTIONS` names; `demand_column` is then the column of order quantities.

    Examples
    --------
    >>> read_orders(b"month,order\\nMar 2026,180", ["2026-01", "2026-02", "2026-03"]).tolist()
    [0.0, 0.0, 180.0]
    """
    reading = Reading.start(options, ORDERS_OPTIONS)
    with naming(source, name):
        try:
            table, _ = open_table(source, reading, _promise)
        except NoRowsError as error:
            if not is_order_list(error.headers):
                raise
            return np.zeros(len(periods))
        table = upright(table, reading)
        reading.assume(**_presets(table, reading))
        layout = lay_out(table, list(table.columns), reading)
        if len(layout.demand) > 1 and not layout.across:
            layout = _one_column(table, layout, item)
        table, figures = data_rows(_one_item(table, layout, item), layout, reading)
        values = np.nan_to_num(figures.values(table, reading, layout.labels))
        if (values < 0).any():
            row, at = np.argwhere(values < 0)[0]
            cell = row, layout.demand[at]
            raise InputError(
                f"{table.place(*cell)}: an order cannot be negative, but is {table.text(*cell)}."
            )
        labels = assembly.labels_of(table, layout, np.zeros(len(table), dtype=np.int64))
        if labels is not None:
            slots = match(labels, periods, reading).reshape(-1, values.shape[1])
            return assembly.sum_by(np.broadcast_to(slots, values.shape).ravel(), values.ravel(), len(periods))
        if values.size != len(periods):
            raise InputError(
                f"There are {values.size:,} quantities for {count(len(periods), 'period')}. "
                "Give one for each period, 0 included, or add a column of periods."
            )
        return values.ravel()


def _promise(sheet: str, table: Table) -> int:
    if is_own_plan(table):
        return 3
    return any(holds_numbers(table, column) for column in table.columns[:200]) + is_order_list(table.headers)


def _presets(table: Table, reading: Reading) -> dict[str, Any]:
    """The options that follow from its being a plan: an order column goes before a demand column."""
    own = {"decimal": own_decimal(reading), "layout": "down"}
    if is_own_plan(table):
        return {"demand_column": ["order_arriving"], "period_column": ["period"], **own}
    if is_order_list(table.headers):
        return {"demand_column": ["quantity"], "period_column": ["arrives"], **own}
    ordered = [
        table.names[column]
        for column in table.columns
        if holds_numbers(table, column) and table.meaning(column).role in ("", "demand", "group")
        if (parts := words(table.headers[column])) and _ORDER_WORDS.intersection(parts)
        if table.meaning(column).role != "group" or len(parts) == 1 or parts[-1] in _ORDER_WORDS
    ]
    quantities = [
        c for c in table.columns if table.meaning(c).detail == "quantity" and table.names[c] not in ordered
    ]
    return {"demand_column": ordered} if len(ordered) == 1 and not quantities else {}


def _one_column(table: Table, layout: Layout, item: str | None) -> Layout:
    if item is None or item not in [table.names[column] for column in layout.demand]:
        choices = keys.choices(table, layout.demand)
        raise AmbiguousInputError("Which column holds the orders?", "demand_column", choices)
    return Layout(False, [table.names.index(item)], None, layout.period)


def _one_item(table: Table, layout: Layout, item: str | None) -> Table:
    if layout.item is None:
        return table
    cells = table.cells(layout.item).merged(label)
    codes = [code for code in cells.texts if code and meaning(code).role != "total"]
    if len(codes) < 2:
        return table
    if item is None:
        choices = [(code, f"Item {quote(code)}") for code in codes]
        raise AmbiguousInputError(f"There are orders for {quoted(codes)}. Which is meant?", "item", choices)
    if item not in codes:
        raise InputError(f"There are no orders for {quote(item)}, only for {quoted(codes)}.")
    return table.keep(cells.index == cells.texts.index(item))
