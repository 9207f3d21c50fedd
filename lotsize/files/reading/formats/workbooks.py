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
from lotsize.files.reading.formats.grid import Exact, Grid, from_rows

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """A sheet that is loaded only when it is wanted. A text file is one sheet with no name."""

    name: str
    load: Callable[[], Grid]
    hidden: bool = False


@contextlib.contextmanager
def _blaming_the_file() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            "The workbook cannot be opened: it is damaged or has a password. Save it again as xlsx or CSV."
        ) from error


def _spell(value: Any) -> str:
    if isinstance(value, float | int):
        return Exact.of(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def open_workbook(data: bytes) -> list[Sheet]:
    with _blaming_the_file():
        return _open_zipped(data) if data.startswith(ZIP) else _open_xls(data)


def _open_zipped(data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        faults = unpacking.inspect(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(name: str) -> Grid:
        with _blaming_the_file():
            rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for (row, column), fault in faults.get(name, {}).items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = fault
            return from_rows(map(_without_booleans, rows), _spell)

    return [
        Sheet(sheet.name, partial(load, sheet.name), sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _without_booleans(row: list[Any]) -> list[Any]:
    """True equals 1 in Python, but is no quantity."""
    if bool not in map(type, row):
        return row
    return [str(value).upper() if type(value) is bool else value for value in row]


def _open_xls(data: bytes) -> list[Sheet]:
    import xlrd  # type: ignore[import-untyped]

    _check_chains(xlrd.compdoc.CompDoc(data, logfile=io.StringIO()))
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True, on_demand=True)
    sheets, cells = [], 0
    for sheet in book:
        cells += sheet.nrows * sheet.ncols
        unpacking.check_cells(cells, sheet.nrows, sheet.ncols)
        sheets.append(sheet)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 2_958_466:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        return str(bool(cell.value)).upper() if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def load(sheet: Any) -> Grid:
        with _blaming_the_file():
            return from_rows(([value(cell) for cell in row] for row in sheet.get_rows()), _spell)

    return [Sheet(sheet.name, partial(load, sheet), bool(sheet.visibility)) for sheet in sheets]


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
