"""Tables in HTML or Excel 2003 XML, which many business systems export under the name .xls."""

import re
from html.parser import HTMLParser

from lotsize.errors import InputError
from lotsize.files.reading.formats.placing import Placer
from lotsize.files.reading.formats.spreadsheet_xml import is_spreadsheet_xml, read_spreadsheet_xml
from lotsize.files.reading.formats.workbooks import Sheet

_START = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|head|meta|body|table|div|style|workbook)", re.IGNORECASE)
_PARTS = ("table", "tr", "td", "th")


def is_markup(text: str) -> bool:
    return bool(_START.match(text))


def read_markup(text: str) -> list[Sheet]:
    if sheets := read_spreadsheet_xml(text) if is_spreadsheet_xml(text) else _read_html(text):
        return sheets
    raise InputError("This is a web page or XML file with no table in it. Save the table as CSV or xlsx.")


def _read_html(text: str) -> list[Sheet]:
    parser = _Tables()
    try:
        parser.feed(text)
        parser.close()
    except AssertionError:  # the parser's way to refuse a malformed declaration
        return []
    return [Sheet(f"Table {n}", table.grid) for n, table in enumerate(parser.tables, 1) if table.rows]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[Placer] = []
        self.cell: list[str] | None = None
        self.spans = [1, 1]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)
        if tag == "table":
            self.tables.append(Placer())
        elif tag == "tr" and self.tables:
            self.tables[-1].start_row()
        elif tag in ("td", "th") and self.tables and self.tables[-1].rows:
            spans = (dict(attrs).get(name) or "" for name in ("rowspan", "colspan"))
            self.cell, self.spans = [], [int(span[:9]) or 1 if span.isdecimal() else 1 for span in spans]
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in _PARTS and self.cell is not None:
            self.tables[-1].add(" ".join("".join(self.cell).split()), *self.spans)
            self.cell = None

    def handle_data(self, data: str) -> None:
        if self.cell is not None:
            self.cell.append(data)
