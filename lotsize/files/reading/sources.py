"""From whatever the caller holds to the one table that is meant."""

import contextlib
import os
from collections.abc import Callable, Iterator
from typing import IO, Any

from lotsize.errors import AmbiguousInputError, InputError, LimitError
from lotsize.files.reading.formats.decoding import decode
from lotsize.files.reading.formats.delimited import read_text
from lotsize.files.reading.formats.markup import is_markup, read_markup
from lotsize.files.reading.formats.workbooks import OLE, ZIP, Sheet, open_workbook
from lotsize.files.reading.framing import frame
from lotsize.files.reading.options import Reading
from lotsize.files.reading.table import Table, find_name
from lotsize.model.phrases import quote, quoted
from lotsize.runtime.limits import exceeded, limit

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[Any]
_FOREIGN = {b"%PDF": "a PDF", b"\x1f\x8b": "compressed", b"PAR1": "a Parquet file", b"\x89PNG": "a picture"}


@contextlib.contextmanager
def naming(source: Source, name: str | None) -> Iterator[None]:
    """Start each message with the file's name."""
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if name is None and isinstance(path, str | os.PathLike):
        name = os.path.basename(os.fspath(path))[:200]
    try:
        yield
    except InputError as error:
        if name:
            error.args = (f"{name}: {error}",)
        raise


def _load(source: Source) -> bytes | str:
    most = limit("upload_mb") * 2**20
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                content = file.read(size or most + 1) if size <= most else b""
        elif isinstance(source, bytes | bytearray | memoryview):
            content, size = bytes(source), 0
        elif hasattr(source, "read"):
            with contextlib.suppress(OSError, AttributeError):
                source.seek(0)
            content, size = source.read(most + 1), 0
        else:
            raise InputError(f"Give a path, bytes or an open file, not a {type(source).__name__}.")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if max(size, len(content)) > most:
        raise exceeded("upload_mb", f"The file has more than {most // 2**20:,} MB", "Split it by item.")
    return content


def _sheets(content: bytes | str, reading: Reading) -> list[Sheet]:
    if isinstance(content, bytes):
        if content.startswith((ZIP, OLE)):
            return open_workbook(content)
        for start, what in _FOREIGN.items():
            if content.startswith(start):
                raise InputError(f"This file is {what}. Save the table as CSV, xlsx, xls or ods.")
        content = decode(content, reading)
    text = content.lstrip("\ufeff")
    if is_markup(text):
        return read_markup(text)
    if text[:100].lstrip().startswith(('{"', "[{", "{\n", "[\n", "{\r", "[\r")):
        raise InputError("This file is JSON. Save the table as CSV, xlsx, xls or ods.")
    return [Sheet("", lambda: read_text(text, reading))]


def open_table(
    source: Source, reading: Reading, promise: Callable[[str, Table], int]
) -> tuple[Table, tuple[str, ...]]:
    """The table to read and the names of all sheets. `promise` rates a sheet's name and table."""
    sheets = _sheets(_load(source), reading)
    names = tuple(sheet.name for sheet in sheets if sheet.name)
    if not sheets:
        raise InputError("The workbook has no sheets.")
    if names and reading.given["sheet"] not in (None, ""):
        sheets = [sheets[find_name(reading.given["sheet"], names, "sheet")]]
    elif len(sheets) > 1:
        sheets = [_choose([sheet for sheet in sheets if not sheet.hidden] or sheets, reading, promise)]
        others = [name for name in names if name != sheets[0].name]
        reading.note(f"Read the sheet {quote(sheets[0].name)}, and not {quoted(others)}.")
    reading.detected["sheet"] = sheets[0].name or None
    return frame(sheets[0].load(), reading), names


def _choose(sheets: list[Sheet], reading: Reading, promise: Callable[[str, Table], int]) -> Sheet:
    best = -1
    tied: list[str] = []
    for sheet in sheets:
        grid = sheet.load()
        try:
            rating = promise(sheet.name, frame(grid, reading.trial()))
        except LimitError:
            raise
        except InputError:
            rating = 0
        if rating > best:
            best, tied, chosen = rating, [], grid
        if rating == best:
            tied.append(sheet.name)
    if len(tied) > 1 and best > 0:
        raise AmbiguousInputError(
            f"The sheets {quoted(tied)} each hold a table. Which one should be read?",
            "sheet",
            [(name, f"Sheet {quote(name)}") for name in tied],
        )
    return Sheet(tied[0], lambda: chosen)
