"""Workbooks to grids: xlsx and ods through calamine, xls through xlrd, which never pads a sheet."""

import contextlib
import datetime
import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from lotsize.errors import InputError
from lotsize.files.reading.formats import unpacking
from lotsize.files.reading.formats.appearance import DAY_ZERO, DAY_ZERO_1904, Appearance, unit_of
from lotsize.files.reading.formats.appearance import Shown as Shown
from lotsize.files.reading.formats.grid import Grid

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_BLANKS = b"\x00\x06"  # the types of an empty cell, and of one that has only a format


@dataclass(frozen=True)
class Sheet:
    """A sheet that is loaded only when it is wanted. A text file is one sheet with no name.

    A plain number that stands for a date counts days from `day_zero`.
    """

    name: str
    load: Callable[[], Grid]
    hidden: bool = False
    day_zero: datetime.date = DAY_ZERO


@contextlib.contextmanager
def blaming_the_file() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            "The workbook cannot be opened: it is damaged or has a password. Save it again as xlsx or CSV."
        ) from error


@blaming_the_file()
def open_workbook(data: bytes) -> list[Sheet]:
    return _open_zipped(data) if data.startswith(ZIP) else _open_xls(data)


def _open_zipped(data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        appearances, day_zero = unpacking.inspect(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @blaming_the_file()
    def load(name: str) -> Grid:
        rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return appearances.get(name, Appearance()).grid(rows)

    return [
        Sheet(sheet.name, partial(load, sheet.name), sheet.visible != SheetVisibleEnum.Visible, day_zero)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _open_xls(data: bytes) -> list[Sheet]:
    import xlrd  # type: ignore[import-untyped]

    _check_chains(xlrd.compdoc.CompDoc(data, logfile=io.StringIO()))
    read = partial(xlrd.open_workbook, file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    try:
        book = read(on_demand=True, formatting_info=True)
    except (xlrd.XLRDError, LookupError, AssertionError):  # some exporters write faulty formats
        book = read(on_demand=True)
    sheets, cells = [], 0
    for sheet in book:
        lengths = [len(bytes(sheet.row_types(row)).rstrip(_XLS_BLANKS)) for row in range(sheet.nrows)]
        while lengths and not lengths[-1]:
            lengths.pop()
        cells += len(lengths) * max(lengths, default=0)
        unpacking.check_cells(cells, len(lengths), max(lengths, default=0))
        day_zero = DAY_ZERO_1904 if book.datemode else DAY_ZERO
        sheets.append(Sheet(sheet.name, partial(_load_xls, sheet, lengths), bool(sheet.visibility), day_zero))
    return sheets


@blaming_the_file()
def _load_xls(sheet: Any, lengths: list[int]) -> Grid:
    import xlrd

    book = sheet.book
    formats = {xf.xf_index: book.format_map[xf.format_key].format_str or "" for xf in book.xf_list}
    plain = {xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK, xlrd.XL_CELL_TEXT}
    plain |= set() if any(map(unit_of, formats.values())) else {xlrd.XL_CELL_NUMBER}

    def value(kind: int, stored: Any, number_format: str) -> Any:
        if kind == xlrd.XL_CELL_NUMBER:
            return unit.shown(stored) if (unit := unit_of(number_format)) else stored
        if kind == xlrd.XL_CELL_DATE and 0 <= stored < 2_958_466:
            if stored < 1 or number_format.startswith("[h"):
                return datetime.timedelta(stored)
            return xlrd.xldate_as_datetime(stored, book.datemode)
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(stored, "#ERROR")
        return bool(stored) if kind == xlrd.XL_CELL_BOOLEAN else stored

    rows = [sheet.row_values(row, 0, length) for row, length in enumerate(lengths)]
    for row, cells in enumerate(rows):
        for column, kind in enumerate(sheet.row_types(row, 0, len(cells))):
            if kind not in plain:
                style = sheet.cell_xf_index(row, column) if book.formatting_info else -1
                cells[column] = value(kind, cells[column], formats.get(style, ""))
    return Appearance(merges=[(top, end - 1, at) for top, end, at, _ in sheet.merged_cells]).grid(rows)


def _check_chains(document: Any) -> None:
    """Refuse a small xls whose sectors form a loop, which xlrd would follow for ever."""
    for stream in document.dirlist:
        seen = set()
        small = stream.name.lower() in ("workbook", "book") and stream.tot_size < document.min_size_std_stream
        sector = stream.first_SID if small else -1
        while 0 <= sector < len(document.SSAT):
            if sector in seen:
                raise ValueError("the sectors form a loop")
            seen.add(sector)
            sector = document.SSAT[sector]
