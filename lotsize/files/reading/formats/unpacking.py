"""Measure a zipped workbook before it is loaded: the loader builds each sheet as a full rectangle."""

import copy
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

from lotsize.errors import InputError
from lotsize.files.reading.formats.grid import WORKBOOK_CELLS_PER_MB, too_many_cells
from lotsize.model.phrases import letter
from lotsize.runtime.limits import exceeded, limit

Faults = dict[tuple[int, int], str]
"""The cells that the loader would pass off as blanks, by row and column from 0: #REF! and the like."""

UNPACKED_PER_MB = 8
UNCALCULATED = "#UNCALCULATED"
_CHUNK = 1 << 22

_CELL = rb"<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*[\"']"
_FILLED = re.compile(_CELL + rb"([A-Za-z]+)(\d+)[^<>]*+(?<!/)>")
_UNPLACED = re.compile(rb"<(?:\w+:)?c(?:>|\s(?!r=)(?![^<>]*\sr\s*=))")
_ROW = re.compile(rb"<(?:\w+:)?row\b(?:[^<>]*?\sr\s*=\s*[\"'](\d+))?")
_ERROR = re.compile(_CELL + rb'([A-Z]+)(\d+)"[^<>]*\bt="e"[^<>]*>(?:<f[^<>]*>(?:[^<]*</f>)?)?<v>([^<]*)')
_FORMULA = re.compile(_CELL + rb'([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_SHARED = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})""")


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
    """A member's bytes, cut only after `ending`."""
    held: list[bytes] = []
    for chunk in _chunks(archive, member):
        head, found, tail = chunk.rpartition(ending)
        if found:
            yield b"".join([*held, head, found])
            held = []
        held.append(tail)
    yield b"".join(held)


def inspect(archive: zipfile.ZipFile) -> dict[str, Faults]:
    """Refuse a workbook that is too large once unpacked. Returns the faulty cells of each sheet."""
    names = archive.namelist()
    _check_bytes(sum(member.file_size for member in archive.infolist()))
    if "content.xml" in names:
        return _OdsMeter().measure(archive)
    if "xl/workbook.bin" in names:
        raise InputError("Binary workbooks (xlsb) cannot be read. Save it as xlsx or CSV.")
    if "xl/workbook.xml" not in names:
        raise InputError(
            "This is a zip archive, not a workbook. Unpack it, or save the table as xlsx or CSV."
        )
    return _inspect_xlsx(archive)


def _inspect_xlsx(archive: zipfile.ZipFile) -> dict[str, Faults]:
    members = {member.filename.lower().replace("\\", "/"): member for member in archive.infolist()}
    text_sizes: list[int] = []
    if shared := members.get("xl/sharedstrings.xml"):
        for piece in _pieces(archive, shared, b"si>"):
            text_sizes += map(len, re.split(rb"<(?:\w+:)?si\b", piece)[1:])
            for declared in re.findall(rb"uniqueCount=[\"'](\d+)", piece[:2000]):
                _check_bytes(int(declared) * 8)
    parts = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {part.get("Id"): part.get("Target", "") for part in parts}
    faults: dict[str, Faults] = {}
    cells = 0
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets.get(value, "") for key, value in sheet.items() if key.endswith("}id"))
        path = posixpath.normpath(posixpath.join("xl", target)).lstrip("/").lower()
        if member := members.get(path) or members.get(target.lower()):
            height, width, faults[sheet.get("name", "")] = _measure_sheet(archive, member, text_sizes)
            cells += height * width
            check_cells(cells, height, width)
    return faults


def _position(letters: bytes) -> int:
    position = 0
    for sign in letters.upper()[:8]:
        position = position * 26 + sign - ord("A") + 1
    return position


def _measure_sheet(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, text_sizes: list[int]
) -> tuple[int, int, Faults]:
    height = width = text = 0
    longest = max(text_sizes, default=0)
    faults: Faults = {}
    for piece in _pieces(archive, member, b"row>"):
        if places := _FILLED.findall(piece):
            height = max(height, max(map(int, {row for _, row in places})))
            width = max(width, max(map(_position, {column for column, _ in places})))
        if _UNPLACED.search(piece):
            # Without references, a row follows the one before and a cell the one on its left.
            rows = _ROW.split(piece)
            for number in rows[1::2]:
                height = max(height, int(number)) if number else height + 1
            width = max(width, *(len(re.findall(rb"<(?:\w+:)?c\b", row)) for row in rows[::2]))
        check_cells(height * width, height, width)
        if longest > 200:
            # The loader copies a shared text into each cell that uses it.
            text += sum(text_sizes[at] for at in map(int, _SHARED.findall(piece)) if at < len(text_sizes))
            _check_bytes(text)
        if b't="e"' in piece:
            for column, row, value in _ERROR.findall(piece):
                faults[int(row) - 1, _position(column) - 1] = value.decode(errors="replace")
        if b"<f>" in piece:
            for column, row in _FORMULA.findall(piece):
                faults[int(row) - 1, _position(column) - 1] = UNCALCULATED
    return height, width, faults


class _OdsMeter:
    """Follows the repeat counts of an OpenDocument spreadsheet without expanding them."""

    def __init__(self) -> None:
        self.faults: dict[str, Faults] = {}
        self.sheet: Faults = {}
        self.cells = self.text = self.height = self.width = self.row = self.column = 0
        self.rows = self.columns = 1
        self.in_error = False

    def measure(self, archive: zipfile.ZipFile) -> dict[str, Faults]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = self._characters
        for chunk in _chunks(archive, archive.getinfo("content.xml")):
            parser.Parse(chunk)
            _check_bytes(self.text)
        return self.faults

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.cells += self.height * self.width
            self.height = self.width = self.row = 0
            self.sheet = self.faults.setdefault(attributes.get("table:name", ""), {})
        elif tag == "table:table-row":
            self.rows = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            self.row, self.column = self.row + self.rows, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = max(1, int(attributes.get("table:number-columns-repeated", 1)))
            self.column += self.columns
            self.in_error = attributes.get("calcext:value-type") == "error"
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self.height, self.width = self.row, max(self.width, self.column)
                self.text += len(attributes.get("office:string-value", "")) * self.rows * self.columns
                check_cells(self.cells + self.height * self.width, self.height, self.width)
        elif tag == "text:s":
            self.text += abs(int(attributes.get("text:c", 1))) * self.rows * self.columns

    def _characters(self, text: str) -> None:
        if not text.isspace():
            self.text += len(text) * self.rows * self.columns
            if self.in_error:
                self.sheet[self.row - 1, self.column - 1] = text
