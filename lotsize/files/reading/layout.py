"""Give each column its part: demand, item, period, a term of the model, or none."""

from collections.abc import Sequence
from dataclasses import dataclass

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import across, keys
from lotsize.files.reading.header_row import counts_periods
from lotsize.files.reading.headers import meaning, squash
from lotsize.files.reading.measures import demand_columns, holds_numbers
from lotsize.files.reading.options import Reading
from lotsize.files.reading.stamps import YEARS, stamp
from lotsize.files.reading.table import Table

_PLAN_HEADER = {"period", "demand", "orderplaced", "orderarriving", "closingstock"}
_MOST_FIELDS = 40


@dataclass(frozen=True)
class Layout:
    """With periods `across`, each demand column is a period; otherwise, if there are several, an item."""

    across: bool
    demand: list[int]
    item: int | None
    period: list[int]

    @property
    def labels(self) -> list[int]:
        return self.period + ([] if self.item is None else [self.item])


def is_own_plan(table: Table) -> bool:
    """Whether this is a plan that lotsize wrote."""
    return len(table.headers) < _MOST_FIELDS and _PLAN_HEADER.issubset(map(squash, table.headers))


def is_order_list(headers: Sequence[str]) -> bool:
    """Whether these are the headers of an order list that lotsize wrote."""
    return len(headers) < _MOST_FIELDS and {"arrives", "quantity"}.issubset(map(squash, headers))


def own_decimal(reading: Reading) -> str | None:
    """lotsize writes decimal points, but a spreadsheet may have saved the file again in its own way."""
    return "." if reading.detected["delimiter"] == "," else None


def is_sideways(table: Table) -> bool:
    """Whether the rows are the fields, as textbooks print them: Period, Demand, Setup cost."""
    filled = [column for column in table.columns[:_MOST_FIELDS] if table.shape(column) != "blank"]
    if len(table) > _MOST_FIELDS or len(filled) < 3:
        return False
    if holds_numbers(table, filled[0]):
        top = [table.text(0, column) for column in filled]
        bare = not table.header_line and all(holds_numbers(table, column) for column in filled)
        return bare and (len(table) == 1 or (len(table) == 2 and counts_periods(top)))
    texts = table.sample(filled[0])
    roles = {found.role for found in map(meaning, texts) if found.exact}
    if len(set(texts)) < len(texts) or any(table.shape(column) == "text" for column in filled[2:]):
        return False
    above = {table.meaning(column).role for column in filled[1:]}
    if "demand" in above or "item" in above:
        return False
    if "term" in roles:
        return any(meaning(text).role == "demand" for text in texts)
    return "demand" in roles and table.meaning(filled[0]).role != "item"


def upright(table: Table, reading: Reading) -> Table:
    """The table with its fields as columns."""
    wanted = reading.given["layout"]
    if wanted == "sideways" or (wanted is None and is_sideways(table)):
        reading.note("The table has one row per field, and its periods across.")
        return table.turned()
    return table


def free_columns(table: Table, reading: Reading) -> list[int]:
    ignored = set(table.find_all(reading.given["ignore_columns"] or []))
    reading.detected["ignore_columns"] = [table.names[column] for column in sorted(ignored)]
    return [column for column in table.columns if column not in ignored]


def lay_out(table: Table, free: list[int], reading: Reading) -> Layout:
    given = reading.given
    demand = table.find_all(given["demand_column"] or [])
    period = table.find_all(given["period_column"] or [])
    item = None if given["item_column"] in (None, "") else table.find(given["item_column"])
    chosen = [*demand, *period, *([] if item is None else [item])]
    taken = set(chosen)
    if len(taken) < len(chosen):
        twice = next(column for column in chosen if chosen.count(column) > 1)
        raise InputError(f"{table.title(twice)} was chosen for two of demand, item and period.")
    free = [column for column in free if column not in taken]
    blocks = across.period_blocks(table, demand or free)
    in_blocks = {column for block in blocks.values() for column in block}
    rest = [column for column in free if column not in in_blocks]
    if given["item_column"] is None:
        item = keys.named_item(table, rest)
    rest = [column for column in rest if column != item]
    down = period if given["period_column"] is not None else keys.period_columns(table, rest, firm=True)
    free = [column for column in free if column != item]
    if _runs_across(table, blocks, Layout(True, demand, item, down), reading):
        layout = _across(table, blocks, free, Layout(True, demand, item, down), reading)
    else:
        layout = _down(table, free, Layout(False, demand, item, period), reading)
    names = table.names
    reading.detected |= {
        "layout": "sideways" if table.sideways else "across" if layout.across else "down",
        "demand_column": _plain([names[column] for column in layout.demand]),
        "item_column": "" if layout.item is None else names[layout.item],
        "period_column": _plain([names[column] for column in layout.period]),
    }
    return layout


def _plain(names: list[str]) -> str | list[str]:
    return names if len(names) > 1 else "".join(names)


def _completes(table: Table, down: list[int], columns: list[int]) -> bool:
    """Whether rows and headers make up the period together: years and months, or weeks and weekdays."""
    if len(down) != 1 or not columns:
        return False
    if across.is_weekday(table.headers[columns[0]]):
        return bool(keys.grain(table, down[0]))
    found = stamp(across.period_of(table, columns[0]))
    if not found or found.kind != "count":
        return False
    if found.a in YEARS:
        return keys.grain(table, down[0]) in ("month", "week", "quarter", "count")
    return keys.grain(table, down[0]) == "year"


def _runs_across(table: Table, blocks: dict[str, list[int]], known: Layout, reading: Reading) -> bool:
    demand, item, down = known.demand, known.item, known.period
    if reading.given["layout"]:
        return reading.given["layout"] == "across"
    if len(demand) > 1 and item is not None and not reading.given["period_column"]:
        return True
    longest = max(blocks.values(), key=len, default=[])
    if len(longest) < 2 or table.sideways:
        return False
    if _completes(table, down, longest):
        return True
    if not down or (not reading.given["period_column"] and not any(keys.grain(table, c) for c in down)):
        return True
    # A wide table may carry a date for each item, such as its launch.
    measured = any(table.meaning(c).role == "demand" and table.meaning(c).exact for c in table.columns)
    return item is not None and not measured and not reading.given["period_column"]


def _across(
    table: Table, blocks: dict[str, list[int]], free: list[int], known: Layout, reading: Reading
) -> Layout:
    demand = known.demand or across.demand_block(table, blocks, free)
    if not demand:
        unknown = [c for c in free if holds_numbers(table, c) and not table.meaning(c).role]
        demand = [column for column in unknown if column not in known.period]
        if known.item is None and reading.given["item_column"] is None and demand[:1] == [0]:
            demand = demand[1:]  # numeric item codes
    if not demand:
        raise InputError("No column is headed by a period or holds quantities.")
    period = known.period if _completes(table, known.period, demand) else []
    if reading.given["period_column"] and not period:
        raise InputError("The headers are the periods, and the period column adds nothing to them.")
    item = known.item
    if item is None and reading.given["item_column"] is None:
        taken = {*demand, *period, *(column for block in blocks.values() for column in block)}
        item = keys.unnamed_item(table, [c for c in free if c not in taken], period, across=True)
    return Layout(True, demand, item, period)


def _down(table: Table, free: list[int], known: Layout, reading: Reading) -> Layout:
    item, period = known.item, known.period
    if reading.given["period_column"] is None:
        period = keys.period_columns(table, free if item is None else sorted([*free, item]))
        if not known.demand and period and not any(holds_numbers(table, c) for c in free if c not in period):
            period = [
                column for column in period if table.headers[column] or not holds_numbers(table, column)
            ]
        period = [column for column in period if column != item]
    free = [column for column in free if column not in period]
    if not known.demand and not reading.given["layout"]:
        _ask_if_across(table, free, item, period)
    demand = known.demand or demand_columns(table, free, period, item is not None, reading)
    if len(demand) > 1 and item is not None:
        if reading.given["item_column"] is not None:
            raise InputError("Choose either an item column or one demand column per item, not both.")
        item = None
    if item is None and reading.given["item_column"] is None and len(demand) == 1:
        item = keys.unnamed_item(table, [c for c in free if c not in demand], period, across=False)
        if item is not None:
            reading.note(f"No header says item, so {table.title(item)} was taken for it.")
    return Layout(False, demand, item, period)


def _ask_if_across(table: Table, free: list[int], item: int | None, period: list[int]) -> None:
    """A name and then only numbers may be an item and its periods, or a period and its items."""
    numbers = [column for column in free if holds_numbers(table, column) and not table.meaning(column).role]
    if len(numbers) < 3 or any(table.meaning(column).role == "demand" for column in free):
        return
    named = period and not table.meaning(period[0]).role and table.shape(period[0]) == "text"
    if (item is not None and not period) or named:
        raise AmbiguousInputError(
            "No header or column is a date. Which way do the periods run?",
            "layout",
            [("across", "Across: each row is an item"), ("down", "Down: each row is a period")],
        )
