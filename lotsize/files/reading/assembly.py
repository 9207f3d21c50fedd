"""From a laid-out table to items on one shared timeline."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading import periods, undated
from lotsize.files.reading.across import is_weekday, period_of
from lotsize.files.reading.figures import Figures
from lotsize.files.reading.formats.grid import Cells
from lotsize.files.reading.headers import TIME_ROLES
from lotsize.files.reading.keys import grain, row_keys
from lotsize.files.reading.layout import Layout, is_own_plan
from lotsize.files.reading.options import Reading
from lotsize.files.reading.table import Table, label, loosely
from lotsize.files.reading.timeline import SUM_ADVICE, Labels, Timeline
from lotsize.model.phrases import count, quote, quoted, some
from lotsize.model.quantities import MAX_QUANTITY, Floats, Ints
from lotsize.runtime.limits import exceeded, limit

_SCALE = re.compile(r"(?<![\d,.])000s?\b|\b(?:thousands|millions|tsd|mio)\b", re.IGNORECASE)
_NOISE_DIGITS = 9
_ORDER_OF_PARTS = ("year", "dated", "quarter", "month", "week", "count", "day")


@dataclass(frozen=True)
class Placement:
    """The item and the period of each quantity. Both arrays broadcast to rows × demand columns."""

    codes: list[str]
    owners: Ints
    timeline: Timeline
    slots: Ints


def place(table: Table, layout: Layout, reading: Reading) -> Placement:
    codes, owners = _items(table, layout, reading)
    by_row = owners[:, 0] if layout.item is not None else np.zeros(len(table), dtype=np.int64)
    width = len(layout.demand)
    labels = labels_of(table, layout, by_row)
    if labels is None:
        timeline = undated.numbered(np.zeros(width, dtype=np.int64) if layout.across else by_row, reading)
        _note_numbering(table, layout, reading)
    elif is_own_plan(table):
        timeline = periods.verbatim(labels, reading)
    else:
        timeline = periods.timeline_of(labels, reading)
    if len(codes) * len(timeline.labels) > limit("cells"):
        what = f"{count(len(codes), 'item')} over {count(len(timeline.labels), timeline.unit)}"
        raise exceeded("cells", f"{what} make {len(codes) * len(timeline.labels):,} figures", SUM_ADVICE)
    return Placement(codes, owners, timeline, timeline.slots.reshape(-1, width if layout.across else 1))


def labels_of(table: Table, layout: Layout, owners: Ints) -> Labels | None:
    """The period labels of the rows, columns or cells; None if the table names no periods."""
    if layout.across:
        return _header_labels(table, layout, owners)
    return _row_labels(table, layout, owners) if layout.period else None


def _note_numbering(table: Table, layout: Layout, reading: Reading) -> None:
    what = "column" if layout.across or table.sideways else "row"
    reading.note(f"No periods are named, so each {what} is one period, in the file's order.")
    lines = np.concatenate([[table.header_line or table.lines[0]], table.lines])
    if what == "row" and (gaps := np.flatnonzero(np.diff(lines) > 1)).size:
        after = some(lines[gaps].tolist())
        reading.note(
            f"Skipped rows are not periods (after row {after}). Write 0 for a period with no demand."
        )


def _items(table: Table, layout: Layout, reading: Reading) -> tuple[list[str], Ints]:
    if layout.item is not None:
        cells = table.cells(layout.item)
        if len(cells.texts) > 4 * limit("items"):
            raise exceeded("items", f"The file has {len(cells.texts):,} items", "Split it.")
        cells = cells.merged(label)
        codes, owners = cells.texts, cells.index[:, None]
        _note_lookalikes(codes, reading)
    elif layout.across:
        codes, owners = ["demand"], np.zeros((1, 1), dtype=np.int64)
    else:
        codes, owners = [table.names[column] for column in layout.demand], np.arange(len(layout.demand))[None]
        if len(codes) == 1 and not table.headers[layout.demand[0]]:
            codes = ["demand"]
    if len(codes) > limit("items"):
        raise exceeded("items", f"The file has {len(codes):,} items", "Split it.")
    return codes, owners


def _note_lookalikes(codes: list[str], reading: Reading) -> None:
    loose = list(map(loosely, codes))
    if len(set(loose)) < len(codes):
        spellings = defaultdict(list)
        for key, code in zip(loose, codes, strict=True):
            spellings[key].append(code)
        alike = "; ".join([quoted(group) for group in spellings.values() if len(group) > 1][:5])
        reading.note(f"Kept apart, though they differ only in case, spaces or zeros: {alike}.")
    if any("E+" in code and code[0].isdecimal() for code in codes):
        reading.note("Codes such as 4.01E+12 were shortened by a spreadsheet, and may merge several items.")


def _hint(table: Table, column: int) -> str:
    role = table.meaning(column).role
    return role if role in TIME_ROLES else ""


def _row_labels(table: Table, layout: Layout, owners: Ints) -> Labels:
    columns = layout.period
    if len(columns) == 1:
        cells = periods.period_cells(table.cells(columns[0]))
    else:
        grains = {column: grain(table, column) for column in columns}
        if all(found in _ORDER_OF_PARTS for found in grains.values()):
            columns = sorted(columns, key=lambda column: _ORDER_OF_PARTS.index(grains[column]))
        _, firsts, index = np.unique(row_keys(table, columns), return_index=True, return_inverse=True)
        units = [_hint(table, column) or grains[column] for column in columns]
        texts = [periods.compose([table.text(row, c) for c in columns], units) for row in firsts.tolist()]
        cells = periods.period_cells(Cells(texts, index))
    taken = {*layout.demand, *layout.labels}
    alone = all(
        table.meaning(c).role == "term" or table.shape(c) == "blank" for c in table.columns if c not in taken
    )
    hint = _hint(table, columns[-1]) if len(columns) < 3 else "date"
    return Labels(cells.texts, cells.index, owners, lambda row: table.place(row, columns[-1]), hint, alone)


def _header_labels(table: Table, layout: Layout, owners: Ints) -> Labels | None:
    texts = [period_of(table, column) for column in layout.demand]
    if not all(texts):
        return None
    width = len(texts)

    def where(entry: int) -> str:
        return table.place(-1, layout.demand[entry % width])

    if not layout.period:
        cells = periods.period_cells(Cells(texts, np.arange(width)))
        return Labels(cells.texts, cells.index, np.zeros(width, dtype=np.int64), where, alone=True)
    side = table.cells(layout.period[0])
    unit = grain(table, layout.period[0])
    turn = 1 if unit == "year" or is_weekday(texts[0]) else -1
    pairs = [periods.compose([own, text][::turn], ["year", unit]) for own in side.texts for text in texts]
    cells = periods.period_cells(Cells(pairs, (side.index[:, None] * width + np.arange(width)).ravel()))
    return Labels(cells.texts, cells.index, np.repeat(owners, width), where)


def note_missing(table: Table, figures: Figures, values: Floats, reading: Reading) -> None:
    """Tell which cells gave no figure, and refuse one that is too large to be meant."""
    missing = np.isnan(values)
    if missing.all():
        raise InputError(f"There is no quantity in {table.titles(figures.columns)}.")
    if (huge := np.abs(values) > MAX_QUANTITY).any():
        row, at = np.argwhere(huge)[0]
        text = quote(table.text(row, figures.columns[at]))
        raise InputError(f"{table.place(row, figures.columns[at])}: {text} is above {MAX_QUANTITY:,.0f}.")
    if missing.any():
        row, at = divmod(int(missing.argmax()), missing.shape[1])
        text = table.text(row, figures.columns[at])
        reading.note(
            f"{count(np.count_nonzero(missing), 'cell')} with no figure counted as zero demand. The first: "
            f"{table.place(row, figures.columns[at])} is {quote(text) if text else 'blank'}."
        )
    if _SCALE.search(header := table.headers[figures.columns[0]]):
        reading.note(f"The quantities were read as they stand, whatever the scale in {quote(header)}.")
    if unit := figures.unit():
        reading.note(f"The {quote(unit)} beside the quantities was dropped.")


def sum_by(keys: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(keys, np.where(np.isnan(values), 0, values), size).astype(np.float64, copy=False)


def add_up(values: Floats, placement: Placement, reading: Reading) -> tuple[Floats, Any]:
    """The net quantity of each item in each period, and the number of entries behind each."""
    labels, unit = placement.timeline.labels, placement.timeline.unit
    shape = (len(placement.codes), len(labels))
    cells = np.broadcast_to(placement.owners * len(labels) + placement.slots, values.shape).ravel()
    net = sum_by(cells, values.ravel(), shape[0] * shape[1])
    times = np.bincount(cells, minlength=len(net))
    if (shared := np.flatnonzero(times > 1)).size:
        # Binary noise would make 0.3 - 0.1 - 0.2 a return.
        net[shared] = np.where(np.abs(net[shared]) < 1e6, net[shared].round(_NOISE_DIGITS), net[shared])
        item, slot = divmod(int(shared[0]), len(labels))
        reading.note(
            f"{int(times[shared].sum()):,} quantities that share an item and a {unit} were added up into "
            f"{len(shared):,}, first for {quote(placement.codes[item])} in {labels[slot]}."
        )
    times = times.reshape(shape)
    listed = times.any(axis=0)
    if not listed.all():
        absent = [labels[slot] for slot in np.flatnonzero(~listed).tolist()]
        reading.note(f"Added {count(len(absent), f'missing {unit}')} with zero demand: {some(absent, 4)}.")
    if partial := np.count_nonzero((times[:, listed] == 0).any(axis=1)):
        reading.note(
            f"All items run from {labels[0]} to {labels[-1]}; for {partial:,} of them, "
            f"{unit}s without a row have zero demand."
        )
    if below := np.count_nonzero(values < 0):
        reading.note(f"{count(below, 'negative figure')} netted against demand in the same {unit}.")
    return net.reshape(shape), times
