"""Find the column of demand, or the columns that are one item each."""

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.figures import Figures
from lotsize.files.reading.headers import TIME_ROLES, Meaning, mentions, words
from lotsize.files.reading.keys import are_distinct, choices, counts_rows
from lotsize.files.reading.options import Reading
from lotsize.files.reading.stamps import shape
from lotsize.files.reading.table import Table


def holds_numbers(table: Table, column: int) -> bool:
    return table.shape(column) == "number"


def demand_columns(
    table: Table, free: list[int], period: list[int], itemised: bool, reading: Reading
) -> list[int]:
    """One column of demand, or one for each item. `itemised` says that another column names the items."""
    numeric = [column for column in free if holds_numbers(table, column)]
    called = [column for column in free if table.meaning(column).role == "demand"]
    named = [column for column in called if "number" in map(shape, table.sample(column))]
    plain = [column for column in called if table.meaning(column) == Meaning("demand", "demand", True)]
    if len(plain) == 1 and (plain[0] in named or not named):
        return plain
    unknown = [column for column in numeric if _is_unknown(table, column)]
    if len(unknown) > 1 or named:
        unknown = [column for column in unknown if table.headers[column] or not counts_rows(table, column)]
    per_item = not itemised and (not period or are_distinct(table, period))
    best = _best_named(table, named)
    if len(best) == 1 and (table.meaning(best[0]).exact or not per_item or len(unknown) < 2):
        return best
    if not named and len(unknown) > 1 and per_item and period and table.header_line:
        return _item_columns(table, unknown, numeric, reading)
    if not named and len(last := _last_resort(table, numeric, unknown)) == 1:
        if table.headers[last[0]]:
            reading.note(f"No header says demand, so {table.title(last[0])} was taken for it.")
        return last
    if not numeric:
        if called or len(free) == 1:
            return (called or free)[:1]
        raise InputError(f"There is no column of quantities. The columns: {table.titles(table.columns, 12)}.")
    if not table.header_line:
        unknown.sort(key=lambda column: (_has_leading_zeros(table, column), -column))
    likely = list(dict.fromkeys(best + named + unknown))
    answers = choices(table, list(dict.fromkeys(likely + numeric)))
    for group in (named, sorted(likely)):
        if per_item and len(group) > 1 and _as_items(table, group) not in answers:
            answers.append(_as_items(table, group))
    raise AmbiguousInputError("Which column holds the demand?", "demand_column", answers)


def _with_role(table: Table, columns: list[int], *roles: str) -> list[int]:
    return [column for column in columns if table.meaning(column).role in roles]


def _last_resort(table: Table, numeric: list[int], unknown: list[int]) -> list[int]:
    """The columns that could be demand though they do not say so. Stock and prices never are."""
    # "Date syrup" is only half recognised, and may be an item like its neighbour.
    halves = [c for c in _with_role(table, numeric, *TIME_ROLES) if not table.meaning(c).exact]
    sales = [column for column in _with_role(table, numeric, "money") if table.meaning(column).detail]
    possible = unknown + _with_role(table, numeric, "vague")
    return possible + halves if possible else _with_role(table, numeric, "total") or sales


def _has_leading_zeros(table: Table, column: int) -> bool:
    return any(text[0] == "0" and text[1:2].isdecimal() for text in table.sample(column))


def _is_unknown(table: Table, column: int) -> bool:
    """Whether a header could be the name of an item: Rosé, Product A, Store 1."""
    found = table.meaning(column)
    if found.role == "group":
        parts = words(table.headers[column])
        return len(parts) > 1 and (parts[-1].isdecimal() or len(parts[-1]) == 1)
    return not found.role or (found.role == "item" and not found.exact)


def _best_named(table: Table, named: list[int]) -> list[int]:
    """Sales may be money, so a quantity goes before them. A forecast beside either is a real choice."""
    details = {column: table.meaning(column).detail for column in named}
    if "forecast" not in details.values():
        if demands := [column for column in named if details[column] == "demand"]:
            return demands
        quantities = [column for column in named if details[column] == "quantity"]
        # "Qty" and "Units sold" are what was sold; "Customer count" is not.
        if any(
            table.meaning(c).exact or mentions(words(table.headers[c]), vocabulary.SALES) for c in quantities
        ):
            return quantities
    return sorted(named, key=lambda column: details[column] == "sales")


def _as_items(table: Table, columns: list[int]) -> tuple[object, str]:
    return [table.names[column] for column in columns], f"One item each: {table.titles(columns, 4)}"


def _item_columns(table: Table, unknown: list[int], numeric: list[int], reading: Reading) -> list[int]:
    """One column per item, unless something suggests that they are measurements of other kinds."""
    totals = _with_role(table, numeric, "total")
    sums, blocks = _sums(table, sorted(unknown + totals))
    items = [column for column in unknown if column not in sums]
    others = [
        c for c in numeric if c not in unknown + totals and table.meaning(c).role not in ("term", "index")
    ]
    others += [column for column in totals if not table.meaning(column).exact and column not in sums]
    repeated = any(column not in totals and column < items[-1] for column in sums)
    if not others and not repeated and not _are_unlike(table, items):
        if sums:
            reading.note(f"Left out as a total of the columns before it: {table.titles(sums)}.")
        reading.note(f"Each of the columns {table.titles(items)} was read as an item.")
        return items
    groups = [*(blocks if repeated else []), items, sorted({*unknown, *others})]
    answers = [_as_items(table, group) for at, group in enumerate(groups) if group not in groups[:at]]
    singles = choices(table, (unknown + others))
    raise AmbiguousInputError(
        "Which columns hold the demand?",
        "demand_column",
        answers + singles if repeated else singles + answers,
    )


def _are_unlike(table: Table, columns: list[int]) -> bool:
    """Whether one column is a yes/no flag among real figures, or a constant with a symbol for a name."""
    values = Figures.of(table, columns).likeliest()
    flags = np.isin(values, (0, 1)).all(axis=0) & values.any(axis=0) & (len(table) > 5) & (values.max() > 20)
    symbols = np.array([len(table.headers[column]) == 1 for column in columns])
    constants = (np.ptp(values, axis=0) == 0) & values.any(axis=0) & symbols & (len(table) > 1)
    return bool((flags | constants).any())


def _sums(table: Table, columns: list[int]) -> tuple[list[int], list[list[int]]]:
    """The columns that are the total of a run of those before them, give or take rounding, and the runs."""
    values = Figures.of(table, columns).likeliest()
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
