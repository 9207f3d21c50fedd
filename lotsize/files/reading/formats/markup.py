"""Tables in HTML or Excel 2003 XML, which many business systems export under the name .xls."""

import re
from functools import partial
from html.parser import HTMLParser

from lotsize.errors import InputError
from lotsize.files.reading.formats.grid import WORKBOOK_CELLS_PER_MB, Exact, check_size, from_rows
from lotsize.files.reading.formats.workbooks import Sheet

_START = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|head|meta|body|table|div|style|workbook)", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return bool(_START.match(text))


def read_markup(text: str) -> list[Sheet]:
    parser = _Tables()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # the parser's way to refuse a malformed declaration
        parser.tables.clear()
    if not any(parser.tables.values()):
        raise InputError("This is a web page or XML file with no table in it. Save the table as CSV or xlsx.")
    return [Sheet(name, partial(from_rows, rows, _as_is)) for name, rows in parser.tables.items() if rows]


def _as_is(text: str) -> str:
    return text


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, list[list[str]]] = {}
        self.rows: list[list[str]] = []
        self.sheet = ""
        self.cell: list[str] | None = None
        self.numeric = False
        self.span = (1, 1)
        self.width = 1
        self.covered: dict[int, int] = {}  # column: the last row that a merged cell above it reaches

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = {key.removeprefix("ss:"): value or "" for key, value in attrs}

        def number(key: str) -> int:
            digits = values.get(key, "")
            return int(digits[:9]) if digits.isdecimal() else 0

        tag = tag.removeprefix("ss:")
        if tag in ("table", "tr", "row", "td", "th", "cell", "comment"):
            self._close_cell()
        if tag == "worksheet":
            self.sheet = values.get("name", "")
        elif tag == "table":
            self.rows = self.tables[self.sheet or f"Table {len(self.tables) + 1}"] = []
            self.sheet, self.covered = "", {}
        elif tag in ("tr", "row"):
            height = max(len(self.rows) + 1, number("index"))
            check_size(height, self.width, WORKBOOK_CELLS_PER_MB)
            self.rows += [[] for _ in range(height - len(self.rows))]
        elif tag in ("td", "th", "cell") and self.rows:
            self._pad(number("index") - 1)
            while self.covered.get(len(self.rows[-1]), 0) >= len(self.rows):
                self.rows[-1].append("")
            self.cell, self.numeric = [], False
            self.span = (number("rowspan") or 1, number("colspan") or number("mergeacross") + 1)
        elif tag == "data":
            self.numeric = values.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("table", "tr", "row", "td", "th", "cell"):
            self._close_cell()

    def handle_data(self, data: str) -> None:
        if self.cell is not None:
            self.cell.append(data)

    def _pad(self, width: int) -> None:
        if width > self.width:
            self.width = width
            check_size(len(self.rows), width, WORKBOOK_CELLS_PER_MB)
        self.rows[-1] += [""] * (width - len(self.rows[-1]))

    def _close_cell(self) -> None:
        if self.cell is None:
            return
        text = " ".join("".join(self.cell).split())
        start = len(self.rows[-1])
        exact = self.numeric and re.fullmatch(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?", text)
        self.rows[-1].append(Exact(text) if exact else text)
        self._pad(start + self.span[1])
        if self.span[0] > 1:
            last = len(self.rows) + self.span[0] - 1
            self.covered |= dict.fromkeys(range(start, len(self.rows[-1])), last)
        self.cell = None
