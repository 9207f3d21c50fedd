"""Find the table in a sheet: its header, and the titles, rules and units that are not data."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.grid import Grid
from lotsize.files.reading.headers import TIME_ROLES, known, meaning, squash, time_units, words
from lotsize.files.reading.options import Reading
from lotsize.files.reading.phrases import count, quote
from lotsize.files.reading.stamps import YEARS, Shape, shape, stamp, unpacked
from lotsize.files.reading.table import Table, label, spread, usual_shape
from lotsize.quantities import Ints

_TOP_ROWS, _LEFT_COLUMNS, _BODY_ROWS = 60, 60, 30
_RULE = re.compile(r"[-=_+|: ]*[-=_]{3}[-=_+|: ]*")
_KEY_ROLES = ("item", *TIME_ROLES)


class NoRowsError(InputError):
    """A header with nothing below it."""

    def __init__(self, message: str, headers: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.headers = headers


def frame(grid: Grid, reading: Reading) -> Table:
    rows = np.flatnonzero(grid.codes.any(axis=1))
    if not len(rows):
        raise InputError("The file is empty.")
    header = reading.given["header_row"]
    if header is None:
        header = _Top(grid, rows).header() + 1
    elif header > len(grid.codes):
        raise InputError(f"The header cannot be row {header:,}: the last row is {rows[-1] + 1:,}.")
    reading.detected["header_row"] = header
    above, rows = rows[rows < header - 1], rows[rows >= header]
    headers = [""] * grid.codes.shape[1]
    if header:
        headers = _with_row_above(grid, header - 1, rows)
        rows = _without_furniture(grid, header - 1, rows, reading)
        _check_overflow(grid, header - 1, rows)
    elif reading.given["header_row"] is None:
        start = _Top(grid, rows).first_data()
        above, rows = rows[rows < start], rows[rows >= start]
    if reading.given["header_row"] is None and not header:
        reading.note("The file has no header row; its columns are named by their letters.")
        # With no row to pass back, titles must be found the same way again.
        reading.detected["header_row"] = None if len(above) else 0
    if len(above):
        first = " ".join(filter(None, grid.row(above[0])))
        reading.note(f"Skipped {count(len(above), 'row')} above the table, starting with {quote(first)}.")
    if not len(rows):
        raise NoRowsError(f"There are no rows of data below the header in row {header:,}.", headers)
    whole = rows[-1] - rows[0] + 1 == len(rows)
    codes = grid.codes[rows[0] : rows[-1] + 1] if whole else grid.codes[rows]
    used = np.flatnonzero(codes.any(axis=0) | np.array([*map(bool, headers)]))
    width = int(used[-1]) + 1
    return Table(grid.texts, codes[:, :width], tuple(headers[:width]), rows + 1, tuple(range(width)), header)


def counts_periods(texts: list[str]) -> bool:
    """Whether bare numbers are a row of periods: 1 2 3, years, or 202601 202602."""
    if len(texts) < 2 or not all(text.isdecimal() and len(text) < 9 for text in texts):
        return len(texts) > 1 and all(re.fullmatch(r"\d\d\.(19|20)\d\d|(19|20)\d\d\.\d\d", t) for t in texts)
    numbers = [int(text) for text in texts]
    steps = {after - before for before, after in pairwise(numbers)}
    if steps == {1}:
        return numbers[0] in YEARS or unpacked(numbers[0]) is not None or (numbers[0] < 2 < len(numbers))
    stamps = [unpacked(number) for number in numbers]
    return min(steps) > 0 and len(numbers) > 2 and all(one and 1 <= one.a <= 53 for one in stamps)


class _Top:
    """The first rows of a sheet, held against what its columns usually contain."""

    def __init__(self, grid: Grid, rows: Ints) -> None:
        body = rows[len(rows) // 3 :]
        body = body[spread(len(body), _BODY_ROWS)]
        columns = np.flatnonzero(grid.codes[np.concatenate([rows[:_TOP_ROWS], body])].any(axis=0))
        columns = columns[:_LEFT_COLUMNS]

        def cells(row: int) -> list[str]:
            return [grid.texts[code] for code in grid.codes[row, columns].tolist()]

        self.rows = {row: cells(row) for row in rows[:_TOP_ROWS].tolist()}
        sample = [cells(row) for row in body]
        sample = [row for row in sample if "number" in map(shape, row)] or sample
        self.usual: list[Shape] = [usual_shape(column) for column in zip(*sample, strict=True)]
        self.width = sorted(sum(map(bool, row)) for row in sample)[len(sample) // 2]
        self.height = len(rows)

    def header(self) -> int:
        """The index of the header row, or -1."""
        ranks: dict[int, tuple[bool, int]] = {}
        data = 0
        for seen, (row, cells) in enumerate(self.rows.items()):
            rank = self._rank(cells)
            if rank is None:
                data += self._is_data(cells)
            elif not data:
                if (
                    row - 1 not in self.rows
                    and rank[0]
                    and rank[1] >= min(max(ranks.values(), default=rank)[1], 1)
                ):
                    ranks.clear()  # what stands above a blank row is a title block
                ranks[row] = rank
            elif rank[0] and rank[1] > max([1, *(hits for full, hits in ranks.values() if full)]):
                # Figures above a header this clear are parameters, unless little comes after it.
                if self.height - seen > min(data, 3):
                    ranks, data = {row: rank}, 0
        if not ranks:
            return -1
        best = max(ranks, key=lambda row: (ranks[row], row))
        return (
            best
            if 2 * sum(map(bool, self.rows[best])) >= self.width + (self.width == 2) or ranks[best][0]
            else -1
        )

    def first_data(self) -> int:
        """In a table with no header, the first row that is not a title."""
        titles = (row for row, cells in self.rows.items() if self._rank(cells) is None)
        return next(titles, min(self.rows))

    def _is_data(self, cells: list[str]) -> bool:
        pairs = list(zip(self.usual, map(shape, cells), strict=True))
        return ("number", "number") in pairs and ("period", "text") not in pairs

    def _rank(self, cells: list[str]) -> tuple[bool, int] | None:
        """Whether a row names most columns, and how many of its names are known; None for no header."""
        filled = [cell for cell in cells if cell]
        pairs = [(usual, cell) for usual, cell in zip(self.usual, cells, strict=True) if cell]
        numbers = [cell for cell in filled if shape(cell) == "number"]
        across = [cell for usual, cell in pairs if shape(cell) == "period" and usual in ("number", "blank")]
        meanings = {meaning(cell) for cell in filled if shape(cell) == "text"}
        keyed = any(one.exact and one.role in _KEY_ROLES for one in meanings)
        run = len(set(across)) > 1 or counts_periods(numbers)
        if run and numbers and not keyed and not across:
            # A row of bare numbers heads the table only if something else names the rows.
            run = self.height > 1 and (self.usual[0] != "number" or shape(cells[0]) != "number")
            run = run and not any(usual == shape(cell) == "period" for usual, cell in pairs)
        if not run and not (keyed and shape(filled[0]) == "text" and len(filled) > 2):
            if numbers or any(usual == shape(cell) == "period" for usual, cell in pairs[:1]):
                return None
            if any(usual == "period" and _has_year(cell) for usual, cell in pairs):
                return None
        if all(shape(cell) == "blank" or _RULE.fullmatch(cell) for cell in filled) and len(filled) == 1:
            return None if self.width == 1 else (False, 0)
        hits = sum(one.role not in ("", "other", "group", "total", "money") for one in meanings) + 2 * run
        wide = len(set(filled)) >= 0.6 * self.width or (run and len(filled) >= 0.6 * self.width)
        wide = wide or (self.width == 2 and not cells[0] and len(cells) == 2)
        return wide and not filled[0].endswith(":") and not _are_units(filled), hits


def _has_year(cell: str) -> bool:
    return bool((found := stamp(cell)) and found.year)


def _are_units(cells: list[str]) -> bool:
    """Whether a row holds only units and formats: pcs, (EUR), yyyy-mm-dd."""
    units = known(vocabulary.UNITS) | known(vocabulary.CURRENCIES) | known("per yyyy yy mm dd text number")

    def is_unit(cell: str) -> bool:
        return cell[0] + cell[-1] in ("()", "[]") or units.issuperset(words(cell))

    plain = [cell for cell in cells if not is_unit(cell)]
    if any(squash(cell) == "units" for cell in cells) and len(plain) == len(cells) - 1:
        return False
    return len(plain) < len(cells) and all(squash(cell) in time_units() for cell in plain) and len(plain) < 2


def _with_row_above(grid: Grid, header: int, body: Ints) -> list[str]:
    """The header's names, completed by a row of merged cells above it: 2026 over Jan, or Jan over Qty."""
    names = [" ".join(label(cell).split()) for cell in grid.row(header)]
    upper = [label(cell) for cell in grid.row(header - 1)] if header else []
    filled = [cell for cell in upper if cell]
    if not filled:
        return names
    spans, last = [], ""
    for cell in upper:
        spans.append(last := cell or last)
    lower = [stamp(name) for name in names]
    repeated = len(set(filter(None, names))) < sum(map(bool, names))
    result = []
    for name, own, span, found in zip(names, upper, spans, lower, strict=True):
        over = stamp(span) if span else None
        if not name:
            result.append(own if len(filled) > 1 or (over is None and meaning(own).exact) else "")
        elif (found and not found.year and over and over.kind == "count" and over.a in YEARS) or (
            repeated and len(filled) > 1 and names.count(name) > 1 and span
        ):
            result.append(f"{span} {name}")
        else:
            result.append(name)
    # The periods may be the header, with the measures repeated below them.
    below = grid.row(body[0]) if len(body) else []
    if _are_measures(below) and sum(map(bool, lower)) > 1:
        last = ""
        for column, (name, measure) in enumerate(zip(result, below, strict=True)):
            last = name or last
            result[column] = f"{last} {measure}" if below.count(measure) > 1 and measure else name or measure
    return result


def _are_measures(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) > len(set(filled)) and all(shape(cell) == "text" for cell in filled)


def _without_furniture(grid: Grid, header: int, rows: Ints, reading: Reading) -> Ints:
    """Drop a row of units or a rule under the header, and the header where each page repeats it."""
    while len(rows):
        filled = [cell for cell in grid.row(rows[0]) if cell]
        if not all(map(_RULE.fullmatch, filled)):
            if any(shape(cell) in ("number", "period") for cell in filled) or len(rows) == 1:
                break
            if not (_are_units(filled) and "text" in map(shape, filled)) and not _are_measures(filled):
                break
            reading.note(f"Row {rows[0] + 1:,} ({quote(' '.join(filled))}) was taken as part of the header.")
        rows = rows[1:]
    names = grid.row(header)
    column = next((column for column, name in enumerate(names) if name), 0)
    same, start = np.zeros(len(grid.texts), dtype=bool), 0
    for _ in range(grid.texts.count(names[column]) if names[column] else 0):
        start = grid.texts.index(names[column], start) + 1
        same[start - 1] = True
    suspects = rows[same[grid.codes[rows, column]]]
    repeats = [row for row in suspects.tolist() if grid.row(row) == names]
    if repeats:
        reading.note(
            f"Skipped {count(len(repeats), 'repeat')} of the header, first in row {repeats[0] + 1:,}."
        )
        return np.setdiff1d(rows, repeats)
    return rows


def _check_overflow(grid: Grid, header: int, rows: Ints) -> None:
    """Refuse a line with more fields than the header: an unquoted 1,200 has shifted its cells."""
    if grid.lengths is None:
        return
    width = int(grid.lengths[header])
    for row in rows[grid.lengths[rows] > width].tolist() if grid.codes[rows, width:].any() else []:
        cells = grid.row(row)
        if any(cells[width:]) and "number" in map(shape, cells):
            raise InputError(
                f"Row {row + 1:,} has {grid.lengths[row]} cells, but the header in row {header + 1:,} has "
                f"{width}: {quote(' | '.join(cells[: grid.lengths[row]]))}. "
                "A number or a name that contains the separator needs quotes around it."
            )
