"""Delimited text to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.grid import Grid, check_size, from_rows, tidy
from lotsize.files.reading.numerals import numeral
from lotsize.files.reading.options import Reading
from lotsize.files.reading.phrases import quote
from lotsize.files.reading.stamps import shape

_SEPARATORS = {"tab": "\t", ";": ";", "|": "|", ",": ","}
_SAMPLE_SIGNS, _SAMPLE_ROWS = 1 << 18, 60
_LARGE = 1 << 20  # below this, importing pyarrow takes longer than it saves
_MOST_RAGGED = 5_000
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
_CURLY = str.maketrans("“”„", '"""')


def read_text(text: str, reading: Reading) -> Grid:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _straighten_quotes(text.replace("\0", ""))
    if "```" in text[:1000]:
        text = re.sub(r"(?m)^```\w*$", "", text)
    name = reading.given["delimiter"]
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
        name = name or next((key for key, sign in _SEPARATORS.items() if sign == declared[1]), None)
    text = _unwrap(text)
    name = reading.detected["delimiter"] = name or _sniff(text)
    if name == "none":
        return from_rows([line.strip().strip('"')] for line in text.split("\n"))
    if name == "space":
        gap = _gap(_lines(text))
        return from_rows(re.split(gap, line.strip()) for line in text.split("\n"))
    separator = _SEPARATORS[name]
    grid = _read_large(text, separator) if len(text) > _LARGE else None
    grid = grid or from_rows(_rows(text, separator))
    if '"' in text:
        _check_quotes(grid, separator)
    return grid


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    number = 0
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
            number += 1
            yield row
    except csv.Error:
        raise InputError(f"Row {number + 1:,} has a cell with no end. Is a closing quote missing?") from None


def _lines(text: str) -> list[str]:
    lines = text[:_SAMPLE_SIGNS].split("\n")
    return list(islice(filter(None, map(str.strip, lines)), _SAMPLE_ROWS))


def _straighten_quotes(text: str) -> str:
    """Turn the curly quotes that a word processor put around fields back into plain ones."""
    if "”" not in text and "“" not in text:
        return text
    field = r' *(?:"[^"]*"|[^",;\t]*)'
    well_formed = re.compile(rf"(?>{field})(?:[,;\t](?>{field}))*+")

    def mend(line: str) -> str:
        plain = line.translate(_CURLY)
        opens = line != plain and (line.count('"') % 2 or re.search("(?:^|[,;\t])[“”„]", line))
        return plain if opens and well_formed.fullmatch(plain) else line

    return "\n".join(map(mend, text.split("\n")))


def _unwrap(text: str) -> str:
    """Undo what a spreadsheet does to a CSV file that it opened as one column: each line in quotes."""
    lines = _lines(text)
    wrapped = all(re.fullmatch(r'"(?:[^"]|"")*+"', line) and re.search("[,;\t]", line) for line in lines)
    if lines and wrapped and not any(shape(line[1:-1]) in ("number", "period") for line in lines[:1]):
        return "\n".join(line.strip()[1:-1].replace('""', '"') for line in text.split("\n"))
    return text


def _sniff(text: str) -> str:
    sample = text[:_SAMPLE_SIGNS]
    scores = {name: _fit(sample, sign) for name, sign in _SEPARATORS.items() if sign in sample}
    best = max(scores, key=scores.__getitem__, default=",")
    lines = _lines(text)
    if not scores.get(best) or best == ",":
        if _is_one_column(lines):
            return "none"
        if _is_spaced(lines) and scores.get(best, 0) < 1.9:
            return "space"
    return best


def _fit(sample: str, separator: str) -> float:
    """The share of rows that agree in width, plus the share of cells with no other separator left."""
    try:
        rows = list(islice(filter(any, _rows(sample, separator)), _SAMPLE_ROWS))
    except InputError:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    cells = [cell for row in rows for cell in row[:20]]
    clean = sum(not re.search("[,;\t|]", cell) or shape(cell.strip()) != "text" for cell in cells)
    return max(widths.values()) / len(rows) + clean / len(cells)


def _is_one_column(lines: list[str]) -> bool:
    """Whether the commas of lines such as 12,5 belong to the numbers."""
    numbers = [line for line in lines if numeral(line)]
    others = [line for line in lines if not numeral(line)]
    split = [line for line in numbers if "," in line]
    if not split or any("," in line for line in others):
        return False
    if others or len(split) < len(numbers):
        return True
    starts = [line.split(",")[0] for line in split]
    counted = all(map(str.isdecimal, starts)) and all(int(b) - int(a) == 1 for a, b in pairwise(starts))
    if counted and (len(split) > 2 or len(split) == 1):
        return False
    raise AmbiguousInputError(
        f"Is a line such as {quote(split[0])} one number or two columns?",
        "delimiter",
        [("none", "One number"), (",", "Two columns")],
    )


def _gap(lines: list[str]) -> str:
    """Aligned columns may hold single spaces."""
    wide = {len(re.split(r"\s{2,}", line)) for line in lines}
    return r"\s{2,}" if len(wide) == 1 and wide != {1} else r"\s+"


def _is_spaced(lines: list[str]) -> bool:
    gap = _gap(lines)
    rows = [re.split(gap, line) for line in lines]
    if not rows or len(rows[-1]) < 2 or not numeral(rows[-1][-1]):
        return False
    if len(rows[0]) != len(rows[-1]) or sum(len(row) == len(rows[-1]) for row in rows) < 0.8 * len(rows):
        return False
    return not all(numeral(line) for line in lines[1:] or lines)


def _check_quotes(grid: Grid, separator: str) -> None:
    """Refuse a cell that has swallowed the rows below it."""
    assert grid.lengths is not None
    spanning = [code for code, text in enumerate(grid.texts) if "\n" in text]
    needed = max(1, int(np.median(grid.lengths)) - 1) if spanning else 0
    for code in spanning:
        text = grid.texts[code]
        later = [line.split(separator) for line in text.split("\n")[1:]]
        if any(len(cells) > needed and any(shape(cell) in ("number", "period") for cell in cells)
               for cells in later):  # fmt: skip
            row = np.argwhere(grid.codes == code)[0, 0] + 1
            raise InputError(f"Row {row:,} opens a quote that it does not close: {quote(text)}.")


def _read_large(text: str, separator: str) -> Grid | None:
    """Read with pyarrow. None where its rules differ from those of the csv module."""
    if '"' in text and f'{separator} "' in text:
        return None
    import pyarrow
    import pyarrow.csv

    sample = islice(_rows(text[:_SAMPLE_SIGNS], separator), 4 * _SAMPLE_ROWS)
    width = max(1, Counter(map(len, sample)).most_common(1)[0][0])
    check_size(text.count("\n") if '"' not in text else 1, width)
    names = [str(position) for position in range(width)]
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip" if len(ragged) < _MOST_RAGGED else "error"

    try:
        table = pyarrow.csv.read_csv(
            pyarrow.py_buffer(text.encode()),
            # Rows are numbered only when one thread reads them.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 24),
            pyarrow.csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pyarrow.dictionary(pyarrow.int32(), pyarrow.string()))
            ),
        )
    except (pyarrow.ArrowException, UnicodeError):
        return None
    return _join(table, {index: next(_rows(line, separator), []) for index, line in ragged.items()})


def _join(table: Any, ragged: dict[int, list[str]]) -> Grid:
    """One grid from pyarrow's table and the rows of another width that it passed over."""
    lengths = np.full(table.num_rows + len(ragged), table.num_columns)
    lengths[list(ragged)] = [len(row) for row in ragged.values()]
    check_size(len(lengths), int(lengths.max()))
    regular = np.delete(np.arange(len(lengths)), list(ragged))
    codes = np.zeros((len(lengths), max(table.num_columns, lengths.max())), dtype=np.int32, order="F")
    texts = [""]
    for position, column in enumerate(table.unify_dictionaries().columns):
        # Reading the buffer directly keeps pyarrow from importing pandas.
        parts = [
            np.frombuffer(chunk.indices.buffers()[1], np.int32, len(chunk), 4 * chunk.indices.offset)
            for chunk in column.chunks
            if len(chunk)
        ]
        if parts:
            codes[regular if ragged else slice(None), position] = np.concatenate(parts) + len(texts)
            texts += column.chunk(0).dictionary.to_pylist()
    for index, row in ragged.items():
        codes[index, : len(row)] = range(len(texts), len(texts) + len(row))
        texts += row
    return tidy(texts, codes, lengths)
