"""Sort the rows that are data from totals and notes, and label those that rely on the row above."""

from dataclasses import replace

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.figures import Figures
from lotsize.files.reading.header_row import RULE
from lotsize.files.reading.keys import are_distinct
from lotsize.files.reading.layout import Layout, is_own_plan
from lotsize.files.reading.numerals import is_missing
from lotsize.files.reading.options import Reading
from lotsize.files.reading.periods import period_cells
from lotsize.files.reading.stamps import stamp
from lotsize.files.reading.table import Table
from lotsize.files.reading.totals import reconcile, says_total, total_rows
from lotsize.model.phrases import quote
from lotsize.model.quantities import Flags

_SENTENCE = 40
_LABEL_COLUMNS = 12


def data_rows(table: Table, layout: Layout, reading: Reading) -> tuple[Table, Figures]:
    """The rows that hold demand, each with its labels, and their quantities."""
    figures = Figures.of(table, layout.demand)
    counted = figures.counted()
    if is_own_plan(table) and layout.labels and table.codes[:, layout.labels].all():
        return table, figures
    placed, dated = _placed(table, layout, counted)
    totals = total_rows(table, layout, figures, placed, dated)
    notes = _notes(table, layout, figures, counted & ~totals, placed, dated) & ~totals
    totals |= reconcile(table, figures, totals & counted, ~totals & ~notes, reading)
    if (totals & counted).any():
        reading.note(f"Left out as a total: {table.describe(totals & counted)}.")
    item = layout.item
    headed = item is not None and dated and not table.codes[~totals & ~notes, item].any()
    if notes.any() and not headed:
        _check_sections(table, layout, notes, counted & ~totals & ~notes)
        first = " ".join(table.row(int(notes.argmax())))
        if any(map(str.isalnum, first)):
            reading.note(f"Left out as a note: {table.describe(notes)}, starting with {quote(first)}.")
    keep = ~totals & ~notes
    if dated:
        table = _without_marks(table, layout.period[-1], keep & ~placed)
    if headed:
        table = _filled_down(table, layout.labels[-1])
        reading.note(f"Each row belongs to the item that {table.title(layout.labels[-1])} names above it.")
    table, figures = table.keep(keep), figures.keep(keep)
    for column in layout.labels:
        if len(table) and not table.codes[:, column].all():
            table, keep = _label_blanks(table, layout, column, figures.counted(), reading)
            figures = figures.keep(keep)
    if not len(table):
        raise InputError(f"There is no row with a quantity in {table.titles(layout.demand)}.")
    if layout.across and item is not None:
        _check_one_table(table, layout, item)
    return table, figures


def _placed(table: Table, layout: Layout, counted: Flags) -> tuple[Flags, bool]:
    """The rows that say where they belong, and whether that is known from a readable period."""
    if not layout.period:
        filled = np.ones(len(table), dtype=bool) if layout.item is None else table.codes[:, layout.item] > 0
        return filled, False
    cells = period_cells(table.cells(layout.period[-1]))
    readable = cells.where(lambda text: stamp(text) or text[:5].isdecimal())
    filled = table.codes[:, layout.period[-1]] > 0
    dated = 2 * np.count_nonzero(readable & counted) > np.count_nonzero(filled & counted)
    return (readable if dated else filled), bool(dated)


def _notes(
    table: Table, layout: Layout, figures: Figures, counted: Flags, placed: Flags, dated: bool
) -> Flags:
    """Rows with neither a place nor a quantity, and whatever trails the table."""
    empty = figures.missing[figures.index].all(axis=1)
    notes = ~placed & ~counted & (empty | dated)
    data = np.flatnonzero(placed & counted)
    if not len(data):
        return notes
    apart = False
    for row in range(int(data[-1]) + 1, len(table)):
        texts = table.row(row)
        apart |= bool(table.lines[row] > table.lines[row - 1] + 1) or says_total(texts[0])
        if not counted[row]:
            notes[row] |= apart or (len(texts) == 1 and not (dated and placed[row]) and _is_prose(texts[0]))
        elif dated:
            # A figure beside words is a row count or the like; beside nothing it may be demand.
            period = table.text(row, layout.period[-1])
            notes[row] = bool(period) and not any(map(str.isdigit, period)) and (apart or ":" in texts[0])
    if layout.across and layout.item is not None:
        rules = table.cells(layout.item).where(RULE.fullmatch)
        notes |= rules & ~counted
    return notes


def _is_prose(text: str) -> bool:
    """Whether a lone cell is a remark, not an item without demand or a mistyped number."""
    if is_missing(text) or text.startswith("#"):
        return False
    return len(text) > _SENTENCE or ":" in text or text.count(" ") > 2 or not text[0].isalnum()


def _check_sections(table: Table, layout: Layout, notes: Flags, data: Flags) -> None:
    """Refuse to add up blocks that headings keep apart."""
    rows = np.flatnonzero(data)
    if layout.item is not None or not layout.period or not len(rows):
        return
    inside = np.flatnonzero(notes[rows[0] : rows[-1]])
    if len(inside) and not are_distinct(table.keep(data), layout.period):
        row = int(rows[0] + inside[0])
        column = int(table.codes[row].astype(bool).argmax())
        raise InputError(
            f"{table.place(row, column)}: {quote(table.text(row, column))} heads another block with the same "
            "periods. Give each row its item in a column of its own."
        )


def _check_one_table(table: Table, layout: Layout, item: int) -> None:
    """Refuse to add a second wide table, of other periods or of other figures, to the first."""
    again = table.texts.equal(table.codes[:, item], table.headers[item])
    if again.any():
        raise InputError(
            f"{table.place(int(again.argmax()), item)} starts a second table. Keep one per sheet."
        )
    described = [column for column in range(layout.demand[0]) if column != item][:_LABEL_COLUMNS]
    if table.header_repeats and not are_distinct(table, [item, *described]):
        raise InputError(
            "The header comes again above the same items, as a second table. Keep one per sheet."
        )


def _filled_down(table: Table, column: int) -> Table:
    codes = table.codes.copy()
    above = np.maximum.accumulate(np.where(codes[:, column] == 0, 0, np.arange(len(codes))))
    codes[:, column] = codes[above, column]
    return replace(table, codes=codes)


def _without_marks(table: Table, column: int, rows: Flags) -> Table:
    """The table with a blank for each NA or NULL that these rows have in a column."""
    marked = np.flatnonzero(rows)[table.texts.cells(table.codes[rows, column]).where(is_missing)]
    if not table.codes[marked, column].any():
        return table
    codes = table.codes.copy()
    codes[marked, column] = 0
    return replace(table, codes=codes)


def _label_blanks(
    table: Table, layout: Layout, column: int, counted: Flags, reading: Reading
) -> tuple[Table, Flags]:
    """Deal with blank labels. Returns the table and which rows it kept."""
    codes = table.codes[:, column]
    blank = codes == 0
    filled = _filled_down(table, column)
    choice = reading.given["blank_labels"]
    if not (blank & counted).any():
        choice = "skip"
    elif choice is None:
        # A pivot table or merged cells give a label once, over rows that differ in another way.
        others = [other for other in layout.labels if other != column]
        once = column in layout.period[:-1] or len(np.unique(codes[~blank])) == np.count_nonzero(~blank)
        grouped = bool(others) and once and 2 * np.count_nonzero(blank) >= len(blank) and not blank[0]
        if not grouped or not (len(others) > 1 or are_distinct(filled, layout.labels)):
            what = "item" if column == layout.item else "period"
            answers = [("above", f"It has the {what} of the row above"), ("skip", "Leave it out")]
            raise AmbiguousInputError(
                f"{table.place(int((blank & counted).argmax()), column)} is blank beside a quantity. "
                f"What should be done with a row that has no {what}?",
                "blank_labels",
                answers if grouped else answers[::-1],
            )
        choice = "above"
    if choice == "above":
        reading.note(f"{table.title(column)} was taken from the row above in {table.describe(blank)}.")
        table, blank = filled, filled.codes[:, column] == 0
    if blank.any():
        reading.note(f"Left out, as {table.title(column)} is blank: {table.describe(blank)}.")
    return table.keep(~blank), ~blank
