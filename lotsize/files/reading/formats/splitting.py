"""Split delimited text into cells: with the csv module, or for a large file with pyarrow."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.formats import bulk
from lotsize.files.reading.formats.grid import PADDING, Grid, check_size, spread, tidy

_HEAD_SIGNS, _HEAD_ROWS = 1 << 18, 200
_MOST_RAGGED = 5_000
_SAMPLE = 4_000
_THREADS = 4
_TIMESTAMP = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}[T ]\d\d?:\d\d")


def split_rows(text: str, separator: str) -> Iterator[list[str]]:
    number = 0
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True):
            number += 1
            yield row
    except csv.Error:
        raise InputError(f"Row {number + 1:,} has a cell with no end. Is a closing quote missing?") from None


def read_large(text: str, separator: str) -> Grid | None:
    """Read with pyarrow. None where its rules differ from those of the csv module."""
    quotes = '"' in text
    if quotes and f'{separator} "' in text:
        return None
    import pyarrow
    import pyarrow.csv

    data = text.encode(errors="replace")
    widths = Counter(map(len, islice(split_rows(text[:_HEAD_SIGNS], separator), _HEAD_ROWS)))
    names = [str(position) for position in range(max(1, widths.most_common(1)[0][0]))]
    check_size(int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))), len(names))
    ragged: dict[int, str] = {}

    def set_aside(row: Any) -> str:
        ragged[row.number - 1] = row.text
        return "skip" if len(ragged) < _MOST_RAGGED else "error"

    # Rows are numbered only when one thread reads them, which titles and footers call for.
    for handler in (None, set_aside)[len(widths) > 1 :]:
        try:
            table = pyarrow.csv.read_csv(
                pyarrow.py_buffer(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=not handler, block_size=1 << 22),
                pyarrow.csv.ParseOptions(
                    delimiter=separator,
                    newlines_in_values=quotes,
                    ignore_empty_lines=False,
                    invalid_row_handler=handler,
                ),
                pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, "string")),
            )
        except pyarrow.ArrowException:
            continue
        return _join(table, {at: next(split_rows(line, separator), []) for at, line in ragged.items()})
    return None


def _prepared(chunks: Any) -> Any:
    """A column as its distinct texts and an index, or as one array if most of its values differ."""
    column = chunks.combine_chunks()
    sample, _ = bulk.encoded(bulk.taken(column, spread(len(column), _SAMPLE)))
    if len(sample) <= 0.7 * _SAMPLE:
        return bulk.encoded(column)
    if sum(bool(_TIMESTAMP.match(text)) for text in sample[:100]) > 90:
        return bulk.encoded(bulk.without_time(column))
    return bulk.trimmed(column, PADDING)


def _join(table: Any, ragged: dict[int, list[str]]) -> Grid | None:
    """One grid from pyarrow's table and the rows of another width that it passed over."""
    import pyarrow.compute  # here rather than in several threads at once

    if not table.num_rows:
        return None
    lengths = np.full(table.num_rows + len(ragged), table.num_columns)
    lengths[list(ragged)] = [len(row) for row in ragged.values()]
    check_size(len(lengths), int(lengths.max()))
    regular = np.delete(np.arange(len(lengths)), list(ragged)) if ragged else slice(None)
    codes = np.zeros((len(lengths), lengths.max()), dtype=np.int32, order="F")
    texts = [""]
    for index, row in ragged.items():
        codes[index, : len(row)] = range(len(texts), len(texts) + len(row))
        texts += row
    kept = {}
    with ThreadPoolExecutor(min(pyarrow.cpu_count(), _THREADS)) as threads:
        for position, column in enumerate(threads.map(_prepared, table.columns)):
            if isinstance(column, tuple):
                codes[regular, position] = column[1] + len(texts)
                texts += column[0]
            else:
                kept[position] = column
    start = len(texts)
    for position, column in kept.items():
        filled = np.diff(bulk.layout(column)[1]) > 0
        codes[regular, position] = np.arange(start, start + len(column), dtype=np.int32) * filled
        start += len(column)
    return tidy(texts, codes, lengths, pyarrow.concat_arrays(list(kept.values())) if kept else None)
