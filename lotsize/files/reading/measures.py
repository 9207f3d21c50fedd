"""Find the column of demand, or the columns that are one item each."""

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.figures import Figures
from lotsize.files.reading.headers import has_total, words
from lotsize.files.reading.keys import are_distinct, choices, counts_rows
from lotsize.files.reading.options import Reading
from lotsize.files.reading.stamps import shape
from lotsize.files.reading.table import Table

_MOST_CHOICES = 30


def holds_numbers(table: Table, column: int) -> bool:
    return table.shape(column) == "number"


def demand_columns(
    table: Table, free: list[int], period: list[int], itemised: bool, reading: Reading
) -> list[int]:
    numeric = [column for column in free if holds_numbers(table, column)]
    called = [column for column in free if table.meaning(column).role == "demand"]
    if plain := [c for c in called if table.meaning(c).exact and table.meaning(c).detail == "demand"]:
        if len(plain) == 1 and (table.shape(plain[0]) != "blank" or not set(called) & set(numeric)):
            return plain
    named = [column for column in called if column in numeric or "number" in map(shape, table.sample(column))]
    unknown = [column for column in numeric if _is_unknown(table, column)]
    if len(unknown) > 1 or named:
        unknown = [column for column in unknown if table.headers[column] or not counts_rows(table, column)]
    per_item = not itemised and (not period or are_distinct(table, period))
    best = _best_named(table, named)
    if len(best) == 1 and (table.meaning(best[0]).exact or not per_item or len(unknown) < 2):
        return best
    totals = [column for column in numeric if table.meaning(column).role == "total"]
    if not named:
        if len(unknown) > 1 and per_item and period and table.header_line:
            return _item_columns(table, unknown, numeric, totals, reading)
        sales = [
            column
            for column in numeric
            if table.meaning(column).role == "money" and table.meaning(column).detail
        ]
        vague = [column for column in numeric if table.meaning(column).role == "vague"]
        if len(last := unknown + vague or totals or sales) == 1:
            if table.headers[last[0]]:
                reading.note(f"No header says demand, so {table.title(last[0])} was taken for it.")
            return last
    if not numeric:
        if called or len(free) == 1:
            return (called or free)[:1]
        raise InputError(f"There is no column of quantities among {table.titles(list(table.columns), 12)}.")
    if not table.header_line:
        unknown.sort(
            key=lambda column: (any(t[0] == "0" != t[1:2] != "" for t in table.sample(column)), -column)
        )
    likely = list(dict.fromkeys(best + named + unknown))
    answers = choices(table, list(dict.fromkeys(likely + numeric))[:_MOST_CHOICES])
    for group in (named, sorted(likely)):
        if per_item and len(group) > 1 and _as_items(table, group) not in answers:
            answers.append(_as_items(table, group))
    raise AmbiguousInputError("Which column holds the demand?", "demand_column", answers)


def _is_unknown(table: Table, column: int) -> bool:
    found = table.meaning(column)
    numbered = found.role == "group" and not found.exact and len(words(table.headers[column])) > 1
    return (
        not found.role
        or (found.role == "item" and not found.exact)
        or (numbered and _is_one_of_many(table, column))
    )


def _is_one_of_many(table: Table, column: int) -> bool:
    """Whether a header such as Store 1 has siblings."""
    stem = words(table.headers[column])[0]
    near = [other for other in (column - 1, column + 1) if other in table.columns]
    return (
        any(words(table.headers[other])[:1] == [stem] and holds_numbers(table, other) for other in near)
        and len(words(table.headers[column])[-1]) < 2
    )


def _best_named(table: Table, named: list[int]) -> list[int]:
    """Sales may be money, so a quantity goes before them. A forecast beside either is a real choice."""
    details = {column: table.meaning(column).detail for column in named}
    if "forecast" not in details.values():
        for detail in ("demand", "quantity"):
            if fitting := [column for column in named if details[column] == detail]:
                return fitting
    return sorted(named, key=lambda column: details[column] == "sales")


def _as_items(table: Table, columns: list[int]) -> tuple[object, str]:
    return [table.names[column] for column in columns], f"One item each: {table.titles(columns, 4)}"


def _item_columns(
    table: Table, unknown: list[int], numeric: list[int], totals: list[int], reading: Reading
) -> list[int]:
    """One column per item, unless something suggests that they are measurements of other kinds."""
    sums, blocks = _sums(table, sorted(unknown + totals))
    sums = sorted({*sums, *(c for c in unknown if has_total(words(table.headers[c])))})
    items = [column for column in unknown if column not in sums]
    values = Figures.of(table, items).either_way()[0]
    flags = len(table) > 5 and (np.isin(values, (0, 1)).all(axis=0) & (values.mean(axis=0) > 0)).any()
    others = [
        c for c in numeric if c not in unknown + totals and table.meaning(c).role not in ("term", "index")
    ]
    repeated = any(column not in totals and column < items[-1] for column in sums)
    if not others and not repeated and not (flags and values.max() > 20):
        if sums:
            reading.note(f"{table.titles(sums)} is the sum of the columns before it, and was left out.")
        reading.note(f"Each of the columns {table.titles(items)} was read as an item.")
        return items
    groups = [*(blocks if repeated else []), items, sorted({*unknown, *others})]
    answers = [_as_items(table, group) for at, group in enumerate(groups) if group not in groups[:at]]
    singles = choices(table, (unknown + others)[:_MOST_CHOICES])
    raise AmbiguousInputError(
        "Which columns hold the demand?",
        "demand_column",
        answers + singles if repeated else singles + answers,
    )


def _sums(table: Table, columns: list[int]) -> tuple[list[int], list[list[int]]]:
    """The columns that are the total of a run of those before them, give or take rounding, and the runs."""
    values = Figures.of(table, columns).either_way()[0]
    sums, blocks, start = [], [], 0
    running = np.zeros(len(table))
    for at, column in enumerate(columns):
        own = values[:, at]
        slack = np.minimum((at - start) / 2 + 1e-6, 1e-3 * np.abs(own))
        if at - start > 1 and np.count_nonzero(own) > 2 and (np.abs(own - running) <= slack).all():
            sums.append(column)
            blocks.append(columns[start:at])
            running, start = np.zeros(len(table)), at + 1
        else:
            running += own
    return sums, blocks
