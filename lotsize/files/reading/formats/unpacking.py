"""Looks into a zipped workbook before it is loaded: for its size, and for what the loader leaves out."""

import copy
import datetime
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain
from xml.parsers import expat

from lotsize.errors import InputError
from lotsize.files.reading.formats.appearance import (
    DAY_ZERO,
    DAY_ZERO_1904,
    PERCENT,
    Appearance,
    Unit,
    unit_of,
)
from lotsize.files.reading.formats.grid import WORKBOOK_CELLS_PER_MB, too_many_cells
from lotsize.model.phrases import letter
from lotsize.runtime.limits import exceeded, limit

UNPACKED_PER_MB = 8
UNCALCULATED = "#UNCALCULATED"
_CHUNK = 1 << 22

_PREFIXED = re.compile(rb":(?:c|row|si|mergeCell)[\s>]")
_REFERENCE = rb"""(?:[^<>]*?\s)??r\s*=\s*["']([A-Za-z]+)(\d+)[^<>]*+(?<!/)>"""
_FILLED = re.compile(rb"<c\s" + _REFERENCE)
_UNPLACED = re.compile(rb"<c(?:>|\s(?!r=)(?![^<>]*\sr\s*=))")
_ROW = re.compile(rb"""<row\b(?:[^<>]*?\sr\s*=\s*["'](\d+))?""")
_SHARED = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<v>(\d{1,9})""")
_MERGE = re.compile(rb"""<mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)""")
_TYPE = rb"""<c\s(?=[^<>]*+>\s*<(?:f|v>#))(?=(?:(?:[^<>]*\s)?t=["'](\w+))?)"""
_FORMULA = rb"\s*(?:(<f)[^<>]*+(?:(?<=/)>|>[^<]*</f>))?\s*"
_RESULT = rb"(?:<(?:v[^<>]*+(?<!/)>|is>\s*<[^<>]*>)([^<]*))?"
_COMPUTED = re.compile(_TYPE + _REFERENCE + _FORMULA + _RESULT)  # a cell with a formula, or an error
_BUILT_IN_UNITS = {"9": PERCENT, "10": PERCENT}  # the built-in currency formats do not say which currency

Attributes = dict[str, str]


def _check_bytes(size: int) -> None:
    if size > limit("upload_mb") * UNPACKED_PER_MB * 2**20:
        what = f"The workbook unpacks to more than {UNPACKED_PER_MB} times the MB that a file may have"
        raise exceeded("upload_mb", what, "Save the sheet with the demand as CSV.")


def check_cells(cells: int, height: int, width: int) -> None:
    if cells > limit("upload_mb") * WORKBOOK_CELLS_PER_MB:
        what = f"A sheet has cells as far as row {height:,} and column {letter(min(width, 10**9) - 1)}"
        raise too_many_cells(what, WORKBOOK_CELLS_PER_MB)


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member's bytes, never more than the archive declares."""
    roomy = copy.copy(member)
    roomy.file_size += 1
    size = 0
    with archive.open(roomy) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            if size > member.file_size:
                raise zipfile.BadZipFile("wrong size")
            yield chunk


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo, ending: bytes) -> Iterator[bytes]:
    """A member's XML without namespace prefixes, cut only after `ending`."""
    held: list[bytes] = []
    for chunk in chain(_chunks(archive, member), [ending]):
        head, found, tail = chunk.rpartition(ending)
        if found:
            piece, held = b"".join([*held, head, found]), []
            yield re.sub(rb"<(/?)\w+:", rb"<\1", piece) if _PREFIXED.search(piece) else piece
        held.append(tail)


def _parse(archive: zipfile.ZipFile, member: zipfile.ZipInfo, **handlers: Callable[..., None]) -> None:
    """Stream an XML member through expat's handlers."""

    def refuse(*_: object) -> None:
        raise ValueError("no workbook declares entities")

    parser = expat.ParserCreate()
    for name, handler in {"EntityDeclHandler": refuse, **handlers}.items():
        setattr(parser, name, handler)
    for chunk in _chunks(archive, member):
        parser.Parse(chunk)


def inspect(archive: zipfile.ZipFile) -> tuple[dict[str, Appearance], datetime.date]:
    """Each sheet's appearance, and the day from which dates count.

    The loader builds each sheet as a full rectangle, so a workbook that would be too large is refused here.
    """
    names = archive.namelist()
    _check_bytes(sum(member.file_size for member in archive.infolist()))
    if "xl/workbook.bin" in names:
        raise InputError("Binary workbooks (xlsb) cannot be read. Save it as xlsx or CSV.")
    if "content.xml" not in names and "xl/workbook.xml" not in names:
        raise InputError(
            "This is a zip archive, not a workbook. Unpack it, or save the table as xlsx or CSV."
        )
    book = _Ods(archive) if "content.xml" in names else _Xlsx(archive)
    return book.sheets, book.day_zero


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    """Counted from 0."""
    position = 0
    for sign in letters.upper()[:8]:
        position = position * 26 + sign - ord("A") + 1
    return position - 1


class _Xlsx:
    """Sheets are searched with patterns, as parsing them would take longer than loading them does."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.day_zero, self.recalculates = DAY_ZERO, False
        self.targets: dict[str, str] = {}  # of relationships, by id
        self.paths: dict[str, str] = {}  # of sheets, by name
        self.formats: dict[str, Unit | None] = dict(_BUILT_IN_UNITS)
        self.units: dict[bytes, Unit] = {}  # by a cell's style number
        self.styles: int | None = None  # how many have been seen, once their list has begun
        self.text_sizes: list[int] = []
        self.cells = 0
        members = {member.filename.lower().replace("\\", "/"): member for member in archive.infolist()}
        for name in ("xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/styles.xml"):
            if name in members:
                _parse(archive, members[name], StartElementHandler=self._start)
        if shared := members.get("xl/sharedstrings.xml"):
            for piece in _pieces(archive, shared, b"si>"):
                self.text_sizes += map(len, re.split(rb"<si\b", piece)[1:])
                for declared in re.findall(rb"uniqueCount=[\"'](\d+)", piece[:2000]):
                    _check_bytes(int(declared) * 8)
        self.sheets: dict[str, Appearance] = {}
        for name, target in self.paths.items():
            path = posixpath.normpath(posixpath.join("xl", target)).lstrip("/")
            if member := members.get(path) or members.get(target):
                self.sheets[name] = self._measure(member)

    def _start(self, tag: str, own: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "Relationship":
            self.targets[own.get("Id", "")] = own.get("Target", "").lower()
        elif tag == "sheet":
            self.paths[own["name"]] = next(
                self.targets.get(own[key], "") for key in own if key.endswith(":id")
            )
        elif tag == "workbookPr" and own.get("date1904") in ("1", "true"):
            self.day_zero = DAY_ZERO_1904
        elif tag == "calcPr":
            self.recalculates = own.get("fullCalcOnLoad") in ("1", "true")
        elif tag == "numFmt":
            self.formats[own.get("numFmtId", "")] = unit_of(own.get("formatCode", ""))
        elif tag in ("cellXfs", "cellStyleXfs"):
            self.styles = 0 if tag == "cellXfs" else None
        elif tag == "xf" and self.styles is not None:
            if unit := self.formats.get(own.get("numFmtId", "")):
                self.units[b"%d" % self.styles] = unit
            self.styles += 1

    def _measure(self, member: zipfile.ZipInfo) -> Appearance:
        height = width = text = 0
        sheet, sizes = Appearance(), self.text_sizes
        has_long_text = max(sizes, default=0) > 200
        for piece in _pieces(self.archive, member, b"row>"):
            if places := _FILLED.findall(piece):
                height = max(height, max(map(int, {row for _, row in places})))
                width = max(width, max(map(_column, {column for column, _ in places})) + 1)
            if _UNPLACED.search(piece):
                # Without references, a row follows the one before and a cell the one on its left.
                rows = _ROW.split(piece)
                for number in rows[1::2]:
                    height = max(height, int(number)) if number else height + 1
                width = max(width, *(len(re.findall(rb"<c\b", row)) for row in rows[::2]))
            check_cells(self.cells + height * width, height, width)
            if has_long_text:
                # The loader copies a shared text into each cell that uses it.
                text += sum(sizes[at] for at in map(int, _SHARED.findall(piece)) if at < len(sizes))
                _check_bytes(text)
            self._note(piece, sheet)
        self.cells += height * width
        return sheet

    def _note(self, piece: bytes, sheet: Appearance) -> None:
        if b"<f" in piece or b"<v>#" in piece:
            for kind, column, row, formula, value in _COMPUTED.findall(piece):
                # A program that cannot calculate stores nothing or 0, and asks for a recalculation.
                is_placeholder = self.recalculates and value in (b"", b"0", b"0.0")
                if kind == b"e" and value:
                    sheet.faults[int(row) - 1, _column(column)] = value.decode(errors="replace")
                elif formula and (is_placeholder or (not value and kind != b"str")):
                    sheet.faults[int(row) - 1, _column(column)] = UNCALCULATED
        if self.units:
            style = rb"""<c\s(?=(?:[^<>]*?\s)?s=["'](%b)["'])""" % b"|".join(self.units)
            for number, column, row in re.findall(style + _REFERENCE, piece):
                sheet.units[_column(column), self.units[number]].append(int(row) - 1)
        sheet.merges += [(int(top) - 1, int(end) - 1, _column(at)) for at, top, end in _MERGE.findall(piece)]


class _Ods:
    """Follows the repeat counts of an OpenDocument spreadsheet without expanding them."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.sheets: dict[str, Appearance] = {}
        self.sheet, self.day_zero = Appearance(), DAY_ZERO
        self.cells = self.text = self.height = self.width = self.row = self.column = 0
        self.rows = self.columns = 1
        self.in_error = False
        content = archive.getinfo("content.xml")
        _parse(archive, content, StartElementHandler=self._start, CharacterDataHandler=self._characters)
        _check_bytes(self.text)

    def _start(self, tag: str, own: Attributes) -> None:
        if tag == "table:table":
            self.cells += self.height * self.width
            self.height = self.width = self.row = 0
            self.sheet = self.sheets.setdefault(own.get("table:name", ""), Appearance())
        elif tag == "table:table-row":
            self.rows = max(1, int(own.get("table:number-rows-repeated", 1)))
            self.row, self.column = self.row + self.rows, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = max(1, int(own.get("table:number-columns-repeated", 1)))
            self.column += self.columns
            self.in_error = own.get("calcext:value-type") == "error"
            if any(key.startswith("office:") or key == "table:formula" for key in own):
                self._cell(own)
        elif tag == "text:p" and self.sheet.faults.get((self.row - 1, self.column - 1)) == UNCALCULATED:
            del self.sheet.faults[self.row - 1, self.column - 1]
        elif tag == "text:s":
            self.text += abs(int(own.get("text:c", 1))) * self.rows * self.columns
        elif tag == "table:null-date":
            self.day_zero = datetime.date.fromisoformat(own.get("table:date-value", str(DAY_ZERO))[:10])

    def _cell(self, own: Attributes) -> None:
        self.height, self.width = self.row, max(self.width, self.column)
        self.text += len(own.get("office:string-value", "")) * self.rows * self.columns
        check_cells(self.cells + self.height * self.width, self.height, self.width)
        top, left = self.row - self.rows, self.column - self.columns
        if "table:formula" in own and not any(key.endswith("value") for key in own):
            self.sheet.faults[self.row - 1, self.column - 1] = UNCALCULATED  # unless a paragraph follows
        if span := own.get("table:number-rows-spanned"):
            self.sheet.merges.append((top, top + int(span) - 1, left))
        if (currency := own.get("office:currency")) or own.get("office:value-type") == "percentage":
            for column in range(left, self.column):
                unit = Unit(f" {currency[:20]}") if currency else PERCENT
                self.sheet.units[column, unit] += range(top, self.row)

    def _characters(self, text: str) -> None:
        if not text.isspace():
            self.text += len(text) * self.rows * self.columns
            if self.in_error:
                self.sheet.faults[self.row - 1, self.column - 1] = text
