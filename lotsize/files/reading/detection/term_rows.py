"""The rows of a file of terms: whose they are, which of them hold, and when an open order is due."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.detection.amounts import Amounts, read_amounts
from lotsize.files.reading.detection.decimal_mark import refuse_formulas
from lotsize.files.reading.detection.evidence import choose, of_columns
from lotsize.files.reading.detection.item_columns import named_items
from lotsize.files.reading.detection.row_kinds import void_rows, wanted_rows
from lotsize.files.reading.detection.survey import Survey
from lotsize.files.reading.detection.time.in_plan import locate
from lotsize.files.reading.detection.time.labels import row_labels
from lotsize.files.reading.spelling.headers import meaning
from lotsize.files.reading.spelling.numbers import is_missing
from lotsize.files.reading.spelling.words import known, loosely, squash
from lotsize.files.reading.tables.table import Table
from lotsize.model.phrases import count, quoted
from lotsize.model.quantities import Flags, Floats, Ints
from lotsize.stated.calendar import calendar_of

_LEFT_COLUMNS = 40
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] ")  # as Odoo shows a product


@dataclass(frozen=True)
class Listing:
    """What detection hands to building, with an entry for each row of `table`.

    Attributes
    ----------
    owners
        The row's item, or its supplier in a table of suppliers.
    due
        The period in which its receipt is due: -1 before the plan, and the number of periods after it.
    ranks
        The lower, the more its supplier is preferred; NaN for not at all.
    places
        Its warehouse, where an item's rows repeat its stock because they are tiers, suppliers or orders.
    """

    table: Table
    owners: Ints
    amounts: dict[str, Amounts]
    due: Ints | None
    ranks: Floats | None
    places: Ints | None


def _loose(text: str) -> str:
    return loosely(found[1] if (found := _CODE_AND_NAME.match(text)) else text)


def choose_key(survey: Survey, role: str, codes: Sequence[str]) -> None:
    """The column with most of the demand's items, or of its suppliers, in it."""
    if survey.having(role):
        return
    free = survey.filled()[:_LEFT_COLUMNS]
    if role == "item":
        named = choose(survey.draft, "item", found).value if (found := named_items(survey, [])) else []
    else:
        named = [column for column in free if column.meaning.detail == "supplier"][:1]
    parts = [column for column in free if column.role == "variant" or column.meaning.detail == "type"]
    groups = [[column] for column in free] + [named + parts] * bool(named and parts)
    wanted = set(map(loosely, codes)) - {""}
    hits = [
        len(wanted.intersection(map(_loose, survey.table.joined([c.index for c in group]).texts)))
        for group in groups
    ]
    numbers = [group[0].role == "index" and group[0].counts_rows and len(free) > 1 for group in groups]
    most = max(range(len(groups)), key=lambda at: hits[at] * (not numbers[at]), default=0)
    candidates = [
        of_columns(
            group,
            {
                "codes": hits[at],
                "most": hits[at] and at == most,
                "header": group == named,
                "counts_rows": numbers[at],
            },
        )
        for at, group in enumerate(groups)
    ]
    if len(survey.table) == 1 and not named:
        candidates.append(of_columns([], {"one_row": True}, "None"))
    if not candidates:
        raise InputError(f"There is no column that names the {role}.")
    verdict = choose(survey.draft, "key", candidates, f"Which column names the {role}?")
    survey.assign(verdict.value, role, verdict.reason)


def find_status(survey: Survey) -> None:
    """A list of open orders may have cancelled ones in it."""
    if survey.having("receipts"):
        columns = [column for column in survey.filled() if column.meaning.detail == "status"]
        survey.assign(columns, "status", "It says whether an order stands.")


def read_listing(
    survey: Survey, role: str, codes: Sequence[str], periods: Sequence[str], unit: str
) -> Listing:
    table = survey.table.keep(wanted_rows(survey, survey.table, []) & ~void_rows(survey, survey.table))
    if key := [
        column.index for column in sorted(survey.having(role), key=lambda column: column.role != "item")
    ]:
        refuse_formulas(table, key)
        owners = _owners(survey, table, key, role, codes)
        survey.leave_out(
            table, owners < 0, f"Not {'an item' if role == 'item' else 'a supplier'} of the demand"
        )
        table, owners = table.keep(owners >= 0), owners[owners >= 0]
    else:
        survey.draft.note(f"It names no {role}, so its terms apply to all.")
        owners = np.repeat(np.arange(len(codes)), len(table))
        table = table.take(np.tile(np.arange(len(table)), len(codes)))
    if not len(table):
        return Listing(table, owners, {}, None, None, None)
    if survey.having("valid_from", "valid_to") and calendar_of(tuple(periods), unit).spans:
        valid = _valid_rows(survey, table, owners, periods)
        table, owners = table.keep(valid), owners[valid]
    amounts = read_amounts(survey, table, len(periods), unit)
    orders, received = amounts.get("receipts"), amounts.pop("received", None)
    if orders and received and orders.values is not None and received.values is not None:
        amounts["receipts"] = replace(
            orders, values=np.maximum(orders.values - np.nan_to_num(received.values), 0)
        )
    due = (
        _when(survey, table, "due_date", periods, -1)
        if "receipts" in amounts and survey.having("due_date")
        else None
    )
    repeated = survey.having("supplier", "tier", "due_date") or {"min_order", "unit_cost"} <= amounts.keys()
    places = table.keys(survey.indices("location")) if repeated else None
    return Listing(table, owners, amounts, due, _ranks(survey, table, amounts), places)


def _owners(survey: Survey, table: Table, key: list[int], role: str, codes: Sequence[str]) -> Ints:
    """The position in `codes` of each row, or -1."""
    draft, cells = survey.draft, table.joined(key)
    exact = {code: at for at, code in enumerate(codes)}
    listed, times = set(cells.texts), Counter(map(loosely, codes))
    loose = {
        loosely(code): at for code, at in exact.items() if times[loosely(code)] == 1 and code not in listed
    }
    found = {text: exact.get(text, loose.get(_loose(text), -1)) if text else -1 for text in cells.texts}
    if near := [text for text, at in found.items() if at >= 0 and text not in exact]:
        draft.note(f"Matched apart from case, spaces or leading zeros: {quoted(near)}.")
    if extra := [text for text, at in found.items() if at < 0 and text and meaning(text).role != "total"]:
        draft.note(f"{count(len(extra), 'code')} not in the demand file: {quoted(extra, 10)}.")
    matched = set(found.values())
    if lacking := [code for at, code in enumerate(codes) if code and at not in matched]:
        draft.warn(f"No row for {count(len(lacking), role)} of the demand file: {quoted(lacking, 10)}.")
    return np.array([found[text] for text in cells.texts], dtype=np.int64)[cells.index]


def _when(survey: Survey, table: Table, role: str, periods: Sequence[str], blank: int) -> Ints:
    """The period of each row's date in the column with this role."""
    slots = np.full(len(table), blank)
    for column in survey.indices(role):
        dated = ~table.cells(column).where(is_missing)
        if dated.any():
            labels = row_labels(survey, table.keep(dated), [column], slots[dated])
            slots[dated] = locate(labels, periods, survey.draft, beyond=True)
    return slots


def _valid_rows(survey: Survey, table: Table, owners: Ints, periods: Sequence[str]) -> Flags:
    """The rows that hold in the first period. An item that has none keeps all its rows."""
    valid = (_when(survey, table, "valid_from", periods, -1) <= 0) & (
        _when(survey, table, "valid_to", periods, 0) >= 0
    )
    if not valid.all():
        kept = ~np.isin(owners, owners[valid])
        for rows, what in ((~valid & ~kept, "Left out"), (kept, "Used for want of others")):
            if rows.any():
                survey.draft.warn(
                    f"{what}, as terms that do not hold in {periods[0]}: {table.describe(rows)}."
                )
        valid |= kept
        survey.leave_out(table, ~valid, f"Not valid in {periods[0]}")
    return valid


def _ranks(survey: Survey, table: Table, amounts: dict[str, Amounts]) -> Floats | None:
    for column in survey.indices("preferred"):
        cells = table.cells(column)
        marked = cells.where(lambda text: not is_missing(text) and squash(text) not in known("no"))
        for names in map(table.cells, survey.indices("supplier")):
            if (
                not set(names.texts).isdisjoint(filter(None, cells.texts))
                and not survey.columns[column].numeric
            ):
                marked = np.array(names.texts)[names.index] == np.array(cells.texts)[cells.index]
        return np.where(marked, 0.0, np.nan)
    if (priority := amounts.pop("priority", None)) and priority.values is not None:
        # A priority of 0 switches a supplier off.
        return np.where(priority.values > 0, priority.values, np.nan)
    return None
