"""Lays out a table whose cells are listed one after another, as in HTML and Excel 2003 XML."""

from typing import Any

from lotsize.files.reading.formats.appearance import Appearance
from lotsize.files.reading.formats.grid import WORKBOOK_CELLS_PER_MB, Grid, check_size
from lotsize.files.reading.formats.workbooks import blaming_the_file


class Placer:
    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self._appearance = Appearance()
        self._width = 1
        self._covered: dict[int, int] = {}  # column: the last row that a merged cell above it reaches

    def start_row(self, at_least: int = 0) -> None:
        height = max(len(self.rows), at_least) + 1
        check_size(height, self._width, WORKBOOK_CELLS_PER_MB)
        self.rows += [[] for _ in range(height - len(self.rows))]

    def next_column(self, at_least: int = 0) -> int:
        """Move on to the next cell that no merged cell covers."""
        column = max(len(self.rows[-1]), at_least)
        while self._covered.get(column, -1) >= len(self.rows) - 1:
            column += 1
        self._pad(column)
        return column

    def add(self, value: Any, height: int = 1, width: int = 1) -> None:
        row, column = len(self.rows) - 1, self.next_column()
        self._pad(column + max(width, 1))
        self.rows[row][column] = value
        if height > 1:
            self._appearance.merges.append((row, row + height - 1, column))
            self._covered |= dict.fromkeys(range(column, column + width), row + height - 1)

    @blaming_the_file()
    def grid(self) -> Grid:
        return self._appearance.grid(self.rows)

    def _pad(self, width: int) -> None:
        if width > self._width:
            self._width = width
            check_size(len(self.rows), width, WORKBOOK_CELLS_PER_MB)
        self.rows[-1] += [""] * (width - len(self.rows[-1]))
