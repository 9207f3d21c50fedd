"""Columns of numbers: which decimal mark they use, and which of their cells cannot be read."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.grid import Exact
from lotsize.files.reading.numerals import is_missing, numeral
from lotsize.files.reading.options import Reading
from lotsize.files.reading.phrases import quote
from lotsize.files.reading.table import Table
from lotsize.files.reading.unpacking import UNCALCULATED
from lotsize.quantities import Flags, Floats

_MARKS = {".": "point", ",": "comma"}
_MANY = 64
_WITNESS_COLUMNS = 40


@dataclass(frozen=True)
class Figures:
    """The cells of some columns, read under both decimal marks. The arrays have one entry per text."""

    columns: list[int]
    texts: list[str]
    index: Any
    point: Floats
    comma: Floats
    missing: Flags
    units: dict[int, str]

    @classmethod
    def of(cls, table: Table, columns: list[int]) -> "Figures":
        cells = table.cells(columns)
        point, comma = _plain(cells.texts)
        missing = np.zeros(len(point), dtype=bool)
        units = {}
        for at in np.flatnonzero(np.isnan(point) & np.isnan(comma)).tolist():
            if found := numeral(cells.texts[at]):
                point[at], comma[at], unit = found
                if unit:
                    units[at] = unit
            else:
                missing[at] = is_missing(cells.texts[at])
        return cls(columns, cells.texts, cells.index, point, comma, missing, units)

    def keep(self, rows: Flags) -> "Figures":
        return self if rows.all() else replace(self, index=self.index[rows])

    def counted(self) -> Flags:
        """Which rows hold a number."""
        return (np.isfinite(self.point) | np.isfinite(self.comma))[self.index].any(axis=1)

    def either_way(self) -> tuple[Floats, Floats]:
        """The cells under each decimal mark, with 0 for what is no number."""
        return np.nan_to_num(self.point)[self.index], np.nan_to_num(self.comma)[self.index]

    def _used(self) -> Flags:
        used = np.zeros(len(self.texts), dtype=bool)
        used[self.index] = True
        return used

    def _first(self, table: Table, texts: Flags) -> tuple[str, str]:
        """The place and the text of the first cell that holds one of these texts."""
        row, column = divmod(int(texts[self.index].argmax()), len(self.columns))
        return table.place(row, self.columns[column]), self.texts[self.index[row, column]]

    def values(self, table: Table, reading: Reading, labels: list[int]) -> Floats:
        """The cells as numbers, NaN where missing. `labels` are columns that say nothing about decimals."""
        used = self._used()
        by_point, by_comma = np.isfinite(self.point), np.isfinite(self.comma)
        if (bad := used & ~by_point & ~by_comma & ~self.missing).any():
            place, text = self._first(table, bad)
            if text == UNCALCULATED:
                raise InputError(f"{place} is a formula with no result. Open the workbook and save it again.")
            raise InputError(f"{place}: cannot read {quote(text)} as a number.")
        self._check_units(table, used)
        only = {".": used & by_point & ~by_comma, ",": used & by_comma & ~by_point}
        doubtful = used & by_point & by_comma & (self.point != self.comma)
        mark = reading.given["decimal"]
        if not mark and (only["."].any() or only[","].any()):
            mark = max(only, key=lambda mark: np.count_nonzero(only[mark][self.index]))
        if not mark and doubtful.any():
            mark = self._settle(table, reading, labels, used, doubtful)
        if mark:
            if (other := only["," if mark == "." else "."]).any():
                place, text = self._first(table, other)
                why = "as was asked" if reading.given["decimal"] else "like the other cells"
                raise InputError(f"{place}: cannot read {quote(text)} with a decimal {_MARKS[mark]}, {why}.")
            # Columns that disagree were each read on their own evidence, and no one value repeats that.
            reading.marks.add(mark)
            reading.detected["decimal"] = mark if len(reading.marks) == 1 else None
        return (self.comma if mark == "," else self.point)[self.index]

    def unit(self) -> str:
        """The unit typed beside the numbers, if any."""
        used = self._used()
        return next((unit for at, unit in self.units.items() if used[at]), "")

    def _check_units(self, table: Table, used: Flags) -> None:
        first = self.unit()
        differs = np.zeros(len(used), dtype=bool)
        differs[[at for at, unit in self.units.items() if unit.rstrip("s") != first.rstrip("s")]] = True
        if (differs & used).any():
            place, text = self._first(table, differs & used)
            raise InputError(f"{place}: {quote(text)} has another unit than the cells in {quote(first)}.")

    def _settle(self, table: Table, reading: Reading, labels: list[int], used: Flags, doubtful: Flags) -> str:
        """The decimal mark of a column in which 25.461 is all there is to go by."""
        place, text = self._first(table, doubtful)
        at = self.texts.index(text)
        readings = {".": self.point[at], ",": self.comma[at]}
        witnesses = _witnesses(table, {*labels, *self.columns})
        grouped = "." if "," in text else ","
        # With decimals, 1.200 stands beside 950.000, or 1.2 beside 950; with thousands, 1.200 beside 950.
        whole = np.abs(self.point[used & (self.point == self.comma)])
        thousands = np.maximum(np.abs(self.point[doubtful]), np.abs(self.comma[doubtful]))
        if len(whole) and 100 <= whole.max() < 1000 and (thousands % 10 == 0).any():
            witnesses.setdefault(grouped, "the smaller numbers beside it have no decimals")
        if len(witnesses) != 1:
            marks = ",." if "." in text and reading.detected.get("delimiter") == ";" else ".,"
            raise AmbiguousInputError(
                f"{place}: is the {'comma' if ',' in text else 'point'} in {quote(text)} a decimal mark, "
                "or does it separate thousands?",
                "decimal",
                [(mark, f"Decimal {_MARKS[mark]}: {text} is {_spoken(readings, mark)}") for mark in marks],
            )
        ((mark, reason),) = witnesses.items()
        reading.note(f"{place}: {quote(text)} was read as {_spoken(readings, mark)}, because {reason}.")
        return mark


def _spoken(readings: dict[str, float], mark: str) -> str:
    """One of a number's two readings, in a form that cannot be misread in turn."""
    value = readings[mark]
    small = abs(value) == min(map(abs, readings.values()))
    return f"about {value:.0f}" if small and value % 1 else f"{value:.0f}"


def _witnesses(table: Table, skipped: set[int]) -> dict[str, str]:
    """The decimal marks that other columns of numbers prove."""
    found: dict[str, str] = {}
    for column in [column for column in table.columns if column not in skipped][:_WITNESS_COLUMNS]:
        if table.shape(column) != "number" or table.meaning(column).role in ("item", "group", "index"):
            continue
        for text in table.sample(column):
            if (both := numeral(text)) and np.isnan(both.point) != np.isnan(both.comma):
                mark = "." if np.isnan(both.comma) else ","
                found.setdefault(mark, f"{table.title(column)} has a decimal {_MARKS[mark]}")
    return found


def _plain(texts: list[str]) -> tuple[Floats, Floats]:
    """The quick way for many texts: those that are digits with one mark at most. NaN for the rest."""
    point, comma = np.full((2, len(texts)), np.nan)
    if len(texts) < _MANY:
        return point, comma
    joined = "\0".join(texts) + "\0"
    signs = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
    others = np.flatnonzero((signs < ord("0")) | (signs > ord("9")))
    last = np.flatnonzero(signs[others] == 0)
    if len(last) != len(texts):
        return point, comma
    ends, extras = others[last], np.diff(last, prepend=-1) - 1
    starts = np.concatenate([[0], ends[:-1] + 1])
    at = others[last - 1]
    dotted, commaed = ((extras == 1) & (signs[at] == ord(mark)) for mark in ".,")
    simple = ((extras == 0) | dotted | commaed) & (ends - starts > extras) & (ends - starts < 40)
    spelled = joined.replace(",", ".").split("\0") if commaed.any() else texts
    values = np.full(len(texts), np.nan)
    values[simple] = np.fromiter(map(float, compress(spelled, simple.tolist())), float)
    groups = (ends - at == 4) & (at > starts) & (at - starts <= 3) & (signs[starts] != ord("0"))
    other = np.where(groups, np.rint(values * 1000), np.nan)
    if Exact in map(type, texts):
        dotted &= np.array([type(text) is not Exact for text in texts])
    return np.where(commaed, other, values), np.where(dotted, other, values)
