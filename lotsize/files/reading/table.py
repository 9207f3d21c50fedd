"""The body of a table under its column names, with every cell still able to say where it came from."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.formats.grid import Cells, Codes, Texts, tidy
from lotsize.files.reading.headers import Meaning, fold, meaning, squash
from lotsize.files.reading.stamps import Shape, shape
from lotsize.model.phrases import count, letter, quote, quoted, some
from lotsize.model.quantities import Flags, Ints

_SAMPLE = 120
_LONG = 5000


def label(text: str) -> str:
    """An item code or a header, without the wrapping that keeps a spreadsheet from evaluating it."""
    if text.isascii() and not text.startswith(("'", "=")):
        return str(text)
    if text[:1] == "'" and (text[1:2] in tuple("=+-@\t\r\n") or text[1:].isdecimal()):
        text = text[1:]
    elif text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        text = text[2:-1]
    return unicodedata.normalize("NFC", text)


def loosely(code: str) -> str:
    """An item code as it may look after a trip through a spreadsheet."""
    return code.casefold().replace(" ", "").removesuffix(".0").lstrip("0")


def spread(length: int, most: int = _SAMPLE) -> Any:
    """Indices over a whole range, at uneven steps so that they do not keep pace with a repeating block."""
    if length <= most:
        return np.arange(length)
    return np.unique((np.arange(most) * 0.6180339887 % 1 * length).astype(np.int64))


def usual_shape(texts: Sequence[str]) -> Shape:
    shapes = Counter(map(shape, texts))
    del shapes["blank"]
    return max(("number", "period", "text"), key=shapes.__getitem__) if shapes else "blank"


def find_name(reference: str | int, names: Sequence[str], what: str) -> int:
    """The index of a name, forgiving case and spacing. Digits that name nothing are a position from 0."""
    text = str(reference)
    if isinstance(reference, str) or not 0 <= reference < len(names):
        for spelling in (str, lambda name: " ".join(fold(name).split()), squash):
            wanted = spelling(text)
            fits = [index for index, name in enumerate(names) if wanted and spelling(name) == wanted]
            if fits:
                return fits[0]
    elif text in names:
        return names.index(text)
    if text.isdecimal() and len(text) < 10 and int(text) < len(names):
        return int(text)
    raise InputError(f"There is no {what} {quote(text)}. The {what}s are {quoted(names, 20)}.")


@dataclass(frozen=True)
class Table:
    """Rows of data. `headers` are as written and may be blank; `names` are distinct and never blank.

    `lines` are the rows' numbers in the sheet, from 1. In a table turned `sideways` they are the
    sheet's columns instead, and `positions`, from 0, are its rows.
    """

    texts: Texts
    codes: Codes
    headers: tuple[str, ...]
    lines: Ints
    positions: tuple[int, ...]
    header_line: int = 0
    sideways: bool = False
    header_repeats: bool = False
    names: tuple[str, ...] = field(init=False)
    _shapes: dict[int, Shape] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        times = Counter(self.headers)
        names = tuple(
            header if header and times[header] == 1 else f"{header} ({where})" if header else where
            for header, where in zip(self.headers, map(self._where, self.positions), strict=True)
        )
        object.__setattr__(self, "names", names)

    def _where(self, position: int) -> str:
        return f"row {position + 1}" if self.sideways else f"column {letter(position)}"

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def columns(self) -> range:
        return range(len(self.headers))

    def find(self, reference: str | int) -> int:
        """The column that an option names. Any column answers to "column C" as well."""
        places = list(map(self._where, self.positions)) if str(reference) not in self.names else []
        if (text := str(reference).lower()) in map(str.lower, places):
            return [place.lower() for place in places].index(text)
        return find_name(reference, self.names, "column")

    def find_all(self, references: Sequence[str | int]) -> list[int]:
        known: dict[str | int, int] = {name: column for column, name in enumerate(self.names)}
        return list(dict.fromkeys(known[one] if one in known else self.find(one) for one in references))

    def meaning(self, column: int) -> Meaning:
        return meaning(self.headers[column])

    def text(self, row: int, column: int) -> str:
        return self.texts[self.codes[row, column]]

    def row(self, row: int) -> list[str]:
        """A row's filled cells."""
        return self.texts.of(self.codes[row][self.codes[row] > 0])

    def cells(self, columns: int | list[int]) -> Cells:
        return self.texts.cells(self.codes[:, columns])

    def sample(self, column: int, most: int = _SAMPLE) -> list[str]:
        """Some of a column's filled cells, in order."""
        codes = self.codes[:, column]
        picked = codes[spread(len(codes), most)]
        if not picked.all():
            filled = codes[codes > 0]
            picked = filled[spread(len(filled), most)]
        return self.texts.of(picked)

    def shape(self, column: int) -> Shape:
        if column not in self._shapes:
            self._shapes[column] = usual_shape(self.sample(column))
        return self._shapes[column]

    def is_varied(self, column: int) -> bool:
        """Whether a long column has a value of its own in nearly every row, as order numbers do."""
        return len(self) > _LONG and len(set(self.sample(column, 1000))) > 900

    def keep(self, rows: Flags) -> "Table":
        return self if rows.all() else replace(self, codes=self.codes[rows], lines=self.lines[rows])

    def title(self, column: int) -> str:
        return quote(self.names[column]) if self.headers[column] else self.names[column]

    def titles(self, columns: Sequence[int], most: int = 6) -> str:
        return some([*map(self.title, columns[:most]), *columns[most:]], most)

    def place(self, row: int, column: int) -> str:
        """A cell as the user finds it: Row 5, column C ("Qty"). Row -1 is the header."""
        line, position = int(self.lines[row]) if row >= 0 else self.header_line, self.positions[column]
        if self.sideways:
            line, position = position + 1, line - 1
        name = f" ({quote(self.headers[column])})" if self.headers[column] and row >= 0 else ""
        return f"Row {line:,}, column {letter(position)}{name}"

    def describe(self, rows: Flags) -> str:
        """ "2 rows (7 and 9)"."""
        lines = self.lines[rows].tolist()
        if self.sideways:
            return f"{count(len(lines), 'column')} ({some([letter(line - 1) for line in lines])})"
        return f"row {lines[0]:,}" if len(lines) == 1 else f"{count(len(lines), 'row')} ({some(lines)})"

    def turned(self) -> "Table":
        """The table with its first column as the header, and its header as the first column."""
        first = next((column for column in self.columns if self.codes[:, column].any()), 0)
        named = usual_shape(self.sample(first)) != "number"
        start = first + named
        headers = [label(self.text(row, first)) if named else "" for row in range(len(self))]
        cells = self.texts.cells(self.codes[:, start:].T)
        texts, positions = ["", *cells.texts], (self.lines - 1).tolist()
        codes = cells.index + 1
        if self.header_line:
            codes = np.column_stack([np.arange(len(codes)) + len(texts), codes])
            texts += self.headers[start:]
            corner = self.headers[first] if named else ""
            headers.insert(0, corner if meaning(corner).role in ("week", "month", "date") else "Period")
            positions.insert(0, self.header_line - 1)
        lines = np.array(self.positions[start:], dtype=np.int64) + 1
        grid = tidy(texts, codes.astype(np.int32))
        table = Table(grid.texts, grid.codes, tuple(headers), lines, tuple(positions), first + 1, True)
        return table.keep(np.count_nonzero(grid.codes, axis=1) > 0)
