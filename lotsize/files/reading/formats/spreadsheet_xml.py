"""Excel 2003 XML (SpreadsheetML)."""

import contextlib
import datetime
import io
import math
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, iterparse

from lotsize.errors import InputError
from lotsize.files.reading.formats.appearance import DAY_ZERO, DAY_ZERO_1904, PERCENT, Unit, unit_of
from lotsize.files.reading.formats.placing import Placer
from lotsize.files.reading.formats.unpacking import UNCALCULATED
from lotsize.files.reading.formats.workbooks import Sheet

_ROOT = re.compile(r"<(?:\w+:)?Workbook\b")
_NAMED_FORMATS = {"Percent": PERCENT, "Euro Currency": Unit(" €")}
_MOST_COLUMNS = 16_384


def is_spreadsheet_xml(text: str) -> bool:
    return bool(_ROOT.search(text, 0, 100_000))


def read_spreadsheet_xml(text: str) -> list[Sheet]:
    # With no entity declared, nothing in the file can expand, or name another file.
    if "<!ENTITY" in text:
        raise InputError("The XML file declares entities, which no spreadsheet does. Save it as xlsx or CSV.")
    if "xmlns:ss" not in text:
        text = _ROOT.sub(r'\g<0> xmlns:ss="ss"', text, count=1)
    book = _Book()
    try:
        for _, element in iterparse(io.StringIO(text.strip())):
            book.take(element)
    except ParseError as error:
        raise InputError(f"The XML file is damaged: {error}. Save it again as xlsx or CSV.") from None
    return book.sheets


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _number(attributes: dict[str, str], name: str) -> int:
    return int(digits[:9]) if (digits := attributes.get(name, "")).isdecimal() else 0


class _Book:
    """Takes each element as it ends, and drops each row once it is read."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.table = Placer()
        self.day_zero = DAY_ZERO
        self.units: dict[str, Unit | None] = {}  # by style
        self.column_styles: list[str] = []

    def take(self, element: Element) -> None:
        tag = element.tag.rpartition("}")[2]
        if tag in ("Cell", "Data"):
            return
        own = _attributes(element)
        if tag == "Row":
            self._row(element, own)
            element.clear()
        elif tag == "Style":
            unit = self.units.get(own.get("Parent", ""))
            for part in element.iterfind("{*}NumberFormat"):
                number_format = _attributes(part).get("Format", "")
                unit = _NAMED_FORMATS.get(number_format) or unit_of(number_format)
            self.units[own.get("ID", "")] = unit
        elif tag == "Column" and len(self.column_styles) < _MOST_COLUMNS:
            self.column_styles += [""] * (
                min(_number(own, "Index"), _MOST_COLUMNS) - 1 - len(self.column_styles)
            )
            self.column_styles += [own.get("StyleID", "")] * (min(_number(own, "Span"), _MOST_COLUMNS) + 1)
        elif tag == "Date1904":
            self.day_zero = DAY_ZERO_1904
        elif tag == "Worksheet":
            name = own.get("Name") or f"Table {len(self.sheets) + 1}"
            hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            self.sheets += [Sheet(name, self.table.grid, hidden, self.day_zero)] * bool(self.table.rows)
            self.table, self.column_styles = Placer(), []

    def _row(self, row: Element, of_row: dict[str, str]) -> None:
        self.table.start_row(_number(of_row, "Index") - 1)
        for cell in row:
            own = _attributes(cell)
            column = self.table.next_column(_number(own, "Index") - 1)
            style = (
                own.get("StyleID")
                or of_row.get("StyleID")
                or "".join(self.column_styles[column : column + 1])
            )
            data = next((part for part in cell if part.tag.endswith("Data")), None)
            value = "" if data is None else _value(data, self.units.get(style))
            if "Formula" in own and value == "" and (data is None or "String" not in data.attrib.values()):
                value = UNCALCULATED
            self.table.add(value, _number(own, "MergeDown") + 1, _number(own, "MergeAcross") + 1)


def _value(data: Element, unit: Unit | None) -> Any:
    kinds, text = data.attrib.values(), " ".join("".join(data.itertext()).split())
    # Exporters call all sorts of text a number; such a cell stays text.
    with contextlib.suppress(ValueError):
        if "Number" in kinds and "_" not in text and math.isfinite(number := float(text)):
            if text.isdecimal() and (text[0] == "0" or len(text) > 15) and not unit:
                return text  # a code, whose digits a float would lose
            return unit.shown(number) if unit else number
        if "DateTime" in kinds:
            return datetime.datetime.fromisoformat(text)
    return text == "1" if "Boolean" in kinds else text
