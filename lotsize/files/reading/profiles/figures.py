"""Columns of numbers: each cell under both decimal marks, with the unit typed beside it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lotsize.files.reading.formats import bulk
from lotsize.files.reading.profiles.plain_numbers import plain_bulk, plain_listed
from lotsize.files.reading.spelling.numbers import Numeral, is_missing, numeral
from lotsize.files.reading.tables.table import Table
from lotsize.model.quantities import Flags, Floats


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
    def of(
        cls, table: Table, columns: list[int], read: Callable[[str], Numeral | None] = numeral
    ) -> "Figures":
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
            if found := read(text):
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

    def first(self, table: Table, entries: Flags) -> tuple[str, str]:
        """The place and the text of the first cell with one of these entries."""
        row, at = divmod(int(entries[self.index].argmax()), len(self.columns))
        return table.place(row, self.columns[at]), table.text(row, self.columns[at])

    def unit(self) -> str:
        """The unit typed beside the numbers, if any."""
        return next((unit for at, unit in self.units.items() if self.used[at]), "")
