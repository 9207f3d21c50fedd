"""Sort the rows that are data from totals and notes, and label those that rely on the row above."""

from dataclasses import replace

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.figures import Figures
from lotsize.files.reading.grid import Cells
from lotsize.files.reading.headers import has_total, known, meaning, squash, words
from lotsize.files.reading.keys import are_distinct
from lotsize.files.reading.layout import Layout
from lotsize.files.reading.numerals import is_missing
from lotsize.files.reading.options import Reading
from lotsize.files.reading.periods import period_cells
from lotsize.files.reading.phrases import quote
from lotsize.files.reading.stamps import stamp
from lotsize.files.reading.table import Table
from lotsize.quantities import Flags

_LABEL_COLUMNS = 12
_FEW_VALUES = 2000
_SENTENCE = 40


def data_rows(table: Table, layout: Layout, reading: Reading) -> tuple[Table, Figures]:
    """The rows that hold demand, each with its labels, and their quantities."""
    figures = Figures.of(table, layout.demand)
    counted = figures.numeric().any(axis=1)
    placed, dated = _placed(table, layout)
    totals = _totals(table, layout, figures, placed, dated)
    notes = _notes(table, layout, figures, counted & ~totals, placed, dated) & ~totals
    if (totals & counted).any():
        reading.note(f"Left out as a total: {table.describe(totals & counted)}.")
    if notes.any():
        _check_sections(table, layout, notes, counted & ~totals & ~notes)
        first = " ".join(filter(None, (table.text(int(notes.argmax()), column) for column in table.columns)))
        if any(map(str.isalnum, first)):
            reading.note(f"Left out as a note: {table.describe(notes)}, starting with {quote(first)}.")
    keep = ~totals & ~notes
    table, figures = table.keep(keep), figures.keep(keep)
    for column in layout.labels:
        if len(table) and not table.codes[:, column].all():
            table, keep = _label_blanks(table, layout, column, figures.numeric().any(axis=1), reading)
            figures = figures.keep(keep)
    if not len(table):
        raise InputError(f"There is no row with a quantity in {table.titles(layout.demand)}.")
    return table, figures


def _placed(table: Table, layout: Layout) -> tuple[Flags, bool]:
    """The rows that say where they belong, and whether that is known from a readable period."""
    if not layout.period:
        filled = np.ones(len(table), dtype=bool) if layout.item is None else table.codes[:, layout.item] > 0
        return filled, False
    cells = period_cells(table.cells(layout.period[-1]))
    readable = cells.where(lambda text: stamp(text) or text[:5].isdecimal())
    filled = table.codes[:, layout.period[-1]] > 0
    dated = 2 * np.count_nonzero(readable) > np.count_nonzero(filled)
    return (readable if dated else filled), bool(dated)


def _says_total(text: str) -> bool:
    return len(text) < 60 and not text[-1:].isdecimal() and squash(text) in known(vocabulary.TOTAL)


def _hints_total(text: str) -> bool:
    return len(text) < 100 and has_total(words(text))


def _adds_up(figures: Figures, rows: Flags, parts: Flags) -> bool:
    """Whether these rows come to the same as those, in every column."""
    return any(
        values[rows].any() and np.allclose(values[rows].sum(axis=0), values[parts].sum(axis=0), rtol=1e-4)
        for values in figures.either_way()
    )


def _totals(table: Table, layout: Layout, figures: Figures, placed: Flags, dated: bool) -> Flags:
    """A row is a total if it says so where a label belongs, or hints at it and the sum agrees."""
    demand = set(layout.demand)
    others = [c for c in table.columns[:_LABEL_COLUMNS] if c not in demand and c not in layout.labels]
    totals = np.zeros(len(table), dtype=bool)
    unlabelled = ~placed if layout.item is None else ~placed | (table.codes[:, layout.item] == 0)
    if unlabelled.any():
        cells = Cells.of(table.texts, table.codes[unlabelled][:, layout.labels + others])
        totals[unlabelled] = cells.where(_hints_total).any(axis=1)
    hinted = np.zeros(len(table), dtype=bool)
    for column in layout.labels + [column for column in others if table.shape(column) in ("text", "blank")]:
        if dated and column == layout.period[-1]:
            continue
        cells = table.cells(column)
        if column not in layout.labels and len(cells.texts) > _FEW_VALUES:
            continue
        if not (hints := cells.where(_hints_total) & ~totals).any():
            continue
        if column in layout.period or not layout.labels:
            totals |= hints
        elif column == layout.item:
            totals |= cells.where(_says_total)
            hinted |= hints
        elif _adds_up(figures, hints, ~hints & ~totals):
            totals |= hints
    totals |= _subtotals(table, layout, figures, hinted & ~totals, totals)
    # A sum under the last row needs no word, or has one in a language that is not on the list.
    rows = np.flatnonzero(figures.numeric().any(axis=1) & ~totals)
    if len(rows) > 2 and (
        unlabelled[rows[-1]] or (not dated and layout.labels and figures.index[rows].size > 11)
    ):
        last = np.arange(len(table)) == rows[-1]
        totals |= last & _adds_up(figures, last, ~last & ~totals)
    return totals


def _subtotals(table: Table, layout: Layout, figures: Figures, hinted: Flags, totals: Flags) -> Flags:
    """Tell "Bolts total" from "Total Care shampoo"."""
    found = np.zeros(len(table), dtype=bool)
    if not hinted.any() or layout.item is None:
        return found
    if _adds_up(figures, hinted, ~hinted & ~totals):
        return hinted
    labels = [column for column in table.columns[:_LABEL_COLUMNS] if column not in layout.demand]
    names = {squash(text) for column in labels for text in table.cells(column).texts[:_FEW_VALUES]}

    def names_a_group(text: str) -> bool:
        rest = "".join(word for word in words(text) if word not in known(vocabulary.TOTAL))
        return rest in names or meaning(rest).exact

    found[hinted] = Cells.of(table.texts, table.codes[hinted, layout.item]).where(names_a_group)
    if layout.across:
        running = [np.cumsum(values * ~(hinted | totals)[:, None], axis=0) for values in figures.either_way()]
        start = 0
        for row in np.flatnonzero(hinted | totals).tolist():
            for sums, values in zip(running, (figures.point, figures.comma), strict=True):
                own = np.nan_to_num(values[figures.index[row]])
                parts = (sums[row], sums[row] - (sums[start] if start else 0))
                found[row] |= own.any() and any(np.allclose(own, part) for part in parts)
            start = row
    return found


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
        texts = [table.texts[code] for code in table.codes[row].tolist() if code]
        apart |= bool(table.lines[row] > table.lines[row - 1] + 1) or any(map(_says_total, texts))
        lone = len(texts) == 1 and not (dated and placed[row])
        prose = lone and (
            len(texts[0]) > _SENTENCE
            or ":" in texts[0]
            or texts[0].count(" ") > 2
            or not texts[0][0].isalnum()
        )
        prose = prose and not is_missing(texts[0]) and not texts[0].startswith("#")
        if counted[row]:
            # A figure beside words is a row count or the like; beside nothing it may be demand.
            worded = (
                dated
                and bool(table.codes[row, layout.period[-1]])
                and not any(map(str.isdigit, table.text(row, layout.period[-1])))
            )
            notes[row] = worded and (apart or texts[0].endswith(":"))
        else:
            notes[row] |= apart or prose
    if layout.across and layout.item is not None:
        rules = table.cells(layout.item).where(lambda text: len(text) > 2 and not text.strip("-=_+| "))
        notes |= rules & ~counted
    return notes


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


def _label_blanks(
    table: Table, layout: Layout, column: int, counted: Flags, reading: Reading
) -> tuple[Table, Flags]:
    """Deal with blank labels. Returns the table and which rows it kept."""
    codes = table.codes[:, column]
    blank = codes == 0
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(codes))))
    filled = replace(table, codes=table.codes.copy())
    filled.codes[:, column] = codes[above]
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
                f"{table.place(int((blank & counted).argmax()), column)} is blank, but the row has a quantity. "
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
