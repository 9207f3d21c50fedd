"""Writes tables as CSV and xlsx, so that a user's text stays text in a spreadsheet."""

import csv
import io
import os
import re
import secrets
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from lotsize.analysis.baseline import Comparison
from lotsize.errors import InputError, LimitError
from lotsize.files.writing import tables
from lotsize.model.fields import FIELDS
from lotsize.problem import period_labels
from lotsize.scenarios.portfolio import Portfolio
from lotsize.stated.items import Item

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_SHEET_ROWS = 1_048_575


def _rows(table: pd.DataFrame) -> Iterator[list[Any]]:
    """The header and each row, with None for a blank."""
    yield list(table.columns)
    for row in zip(*(table[column].tolist() for column in table), strict=True):
        yield [None if cell != cell else cell for cell in row]


def _csv_cell(cell: Any) -> str:
    if isinstance(cell, str):
        return "'" + cell if cell.lstrip("'").startswith(_FORMULA_STARTS) else cell
    if cell is None:
        return ""
    text = repr(round(cell, 6) + 0.0)
    return f"{cell:.6f}".rstrip("0").rstrip(".") if "e" in text else text.removesuffix(".0")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. An apostrophe guards formula-like text."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in _rows(table))
    return text.getvalue().encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        bold, money = (
            book.add_format({"bold": True, "bottom": 1}),
            book.add_format({"num_format": "#,##0.00"}),
        )
        for title, table in sheets.items():
            if len(table) > _SHEET_ROWS:
                raise LimitError(
                    f"{title} has {len(table):,} rows, more than a sheet holds. Write CSV instead."
                )
            sheet = book.add_worksheet(title)
            is_money = [
                bool(re.search("cost$|price|minimum|difference", name.lower())) for name in table.columns
            ]
            for number, row in enumerate(_rows(table)):
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(number, column, cell, None if number else bold)
                    elif cell is not None:
                        plain = not is_money[column] or table.columns[column] in FIELDS
                        sheet.write_number(number, column, cell, None if plain else money)
            sheet.freeze_panes(1, 0)
            for column, name in enumerate(table):
                longest = max(
                    len(cell) if isinstance(cell, str) else 12 for cell in [name, *table[name][:500]]
                )
                sheet.set_column(column, column, min(longest + 2, 60))
    return data.getvalue()


def plan_workbook(code: str, comparison: Comparison) -> bytes:
    plan, problem = comparison.plan, comparison.plan.problem
    terms = {name: getattr(problem, name) for name in FIELDS}
    inputs = Item(code, tuple(period_labels(problem)), problem.demand, terms=terms)
    return xlsx_bytes(
        {
            "Plan": tables.plan_table(code, plan),
            "Orders": tables.order_list({code: plan}),
            "Costs": tables.cost_table(plan),
            "Comparison": tables.comparison_table(comparison),
            "Inputs": tables.terms_table(plan),
            "Inputs by period": tables.demand_table(inputs),
        }
    )


def portfolio_orders(portfolio: Portfolio) -> pd.DataFrame:
    return tables.order_list({code: result.plan for code, result in portfolio.planned.items()})


def portfolio_workbook(portfolio: Portfolio) -> bytes:
    return xlsx_bytes({"Summary": portfolio.summary(), "Orders": portfolio_orders(portfolio)})


def file_name(text: str, ending: str) -> str:
    """A download's name: the user's text, less the characters that file systems refuse."""
    stem = re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*]', "_", text).strip(". ")[:80]
    return f"{stem or 'lotsize'}-{ending}"


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write each file in full beside its place before any takes that place."""
    drafts = {path: path.with_name(f".lotsize-{secrets.token_hex(6)}.tmp") for path in files}
    try:
        for path, draft in drafts.items():
            with draft.open("xb") as stream:
                stream.write(files[path])
                stream.flush()
                os.fsync(stream.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()
