"""Columns of numbers: which decimal mark they use, and which of their cells cannot be read."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.digits import plain_bulk, plain_listed
from lotsize.files.reading.formats import bulk
from lotsize.files.reading.formats.unpacking import UNCALCULATED
from lotsize.files.reading.numerals import is_missing, numeral
from lotsize.files.reading.options import Reading
from lotsize.files.reading.table import Table
from lotsize.model.phrases import quote
from lotsize.model.quantities import Flags, Floats

_MARKS = {".": "point", ",": "comma"}
_WITNESS_COLUMNS = 40


@dataclass(frozen=True)
class Figures:
    """The cells of some columns, read under both decimal marks.

    `index` leads from each cell to its entry in the other arrays, and `used` marks the entries that
    the remaining rows refer to.
    """

    columns: list[int]
    index: Any
    point: Floats
    comma: Floats
    missing: Flags
    used: Flags
    units: dict[int, str]

    @classmethod
    def of(cls, table: Table, columns: list[int]) -> "Figures":
        cells, rest = table.texts.split(table.codes[:, columns])
        point, comma = plain_listed(cells.texts)
        if rest is not None:
            point, comma = map(np.concatenate, zip((point, comma), plain_bulk(rest), strict=True))
        missing = np.zeros(len(point), dtype=bool)
        units = {}
        hard = np.flatnonzero(np.isnan(point) & np.isnan(comma))
        texts = [cells.texts[at] for at in hard[hard < len(cells.texts)].tolist()]
        if len(texts) < len(hard):
            texts += bulk.taken(rest, hard[len(texts) :] - len(cells.texts)).to_pylist()
        for at, text in zip(hard.tolist(), texts, strict=True):
            if found := numeral(text):
                point[at], comma[at], unit = found
                if unit:
                    units[at] = unit
            else:
                missing[at] = is_missing(text)
        return cls(columns, cells.index, point, comma, missing, np.ones(len(point), dtype=bool), units)

    def keep(self, rows: Flags) -> "Figures":
        if rows.all():
            return self
        index, used = self.index[rows], np.zeros(len(self.used), dtype=bool)
        used[index] = True
        return replace(self, index=index, used=used)

    def counted(self) -> Flags:
        """Which rows hold a number."""
        return (np.isfinite(self.point) | np.isfinite(self.comma))[self.index].any(axis=1)

    def either_way(self) -> list[Floats]:
        """The cells under each decimal mark, or just once if both agree, with 0 for what is no number."""
        point, comma = (np.where(np.isfinite(values), values, 0) for values in (self.point, self.comma))
        return [point[self.index]] if (point == comma).all() else [point[self.index], comma[self.index]]

    def likeliest(self) -> Floats:
        """The cells before the decimal mark is settled: under the one that reads more of them."""
        return max(self.either_way(), key=np.count_nonzero)

    def _first(self, table: Table, entries: Flags) -> tuple[str, str]:
        """The place and the text of the first cell with one of these entries."""
        row, at = divmod(int(entries[self.index].argmax()), len(self.columns))
        return table.place(row, self.columns[at]), table.text(row, self.columns[at])

    def values(self, table: Table, reading: Reading, labels: list[int]) -> Floats:
        """The cells as numbers, NaN where missing. `labels` are columns that say nothing about decimals."""
        used = self.used
        by_point, by_comma = np.isfinite(self.point), np.isfinite(self.comma)
        if (bad := used & ~by_point & ~by_comma & ~self.missing).any():
            place, text = self._first(table, bad)
            if text == UNCALCULATED:
                raise InputError(f"{place} is a formula with no result. Open the workbook and save it again.")
            raise InputError(f"{place}: cannot read {quote(text)} as a number.")
        self._check_units(table)
        only = {".": used & by_point & ~by_comma, ",": used & by_comma & ~by_point}
        doubtful = used & by_point & by_comma & (self.point != self.comma)
        mark = reading.given["decimal"]
        if not mark and (only["."].any() or only[","].any()):
            mark = max(only, key=lambda mark: int(only[mark][self.index].sum()))
        if not mark and doubtful.any():
            mark = self._settle(table, reading, labels, doubtful)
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
        return next((unit for at, unit in self.units.items() if self.used[at]), "")

    def _check_units(self, table: Table) -> None:
        first, used = self.unit(), self.used
        differs = np.zeros(len(used), dtype=bool)
        differs[[at for at, unit in self.units.items() if unit.rstrip("s") != first.rstrip("s")]] = True
        if (differs & used).any():
            place, text = self._first(table, differs & used)
            raise InputError(f"{place}: {quote(text)} has another unit than the cells in {quote(first)}.")

    def _settle(self, table: Table, reading: Reading, labels: list[int], doubtful: Flags) -> str:
        """The decimal mark of a column in which 25.461 is all there is to go by."""
        place, text = self._first(table, doubtful)
        at = self.index.flat[doubtful[self.index].argmax()]
        readings = {".": self.point[at], ",": self.comma[at]}
        witnesses = _witnesses(table, {*labels, *self.columns})
        grouped = "." if "," in text else ","
        # With decimals, 1.200 stands beside 950.000, or 1.2 beside 950; with thousands, 1.200 beside 950.
        whole = np.abs(self.point[self.used & (self.point == self.comma)])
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
