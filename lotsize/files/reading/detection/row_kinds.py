"""Rows that are not demand: other measures, receipts among the issues, and cancelled orders."""

from collections import defaultdict

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.detection.demand_columns import name_clues
from lotsize.files.reading.detection.evidence import Candidate, choose, settle
from lotsize.files.reading.detection.survey import Survey
from lotsize.files.reading.knowledge import facts
from lotsize.files.reading.options import assignments
from lotsize.files.reading.profiles.columns import Column
from lotsize.files.reading.profiles.figures import Figures
from lotsize.files.reading.spelling.headers import meaning
from lotsize.files.reading.spelling.numbers import is_missing
from lotsize.files.reading.spelling.words import entries, fold, known, label, mentions, squash
from lotsize.files.reading.tables.table import Table
from lotsize.model.phrases import count, quote, quoted
from lotsize.model.quantities import Flags, Floats

_LEFT_COLUMNS = 80
_REASONS = {
    "cancelled": "Its header says that a filled cell cancels the order.",
    "status": "It says whether an order stands.",
    "movement": "It tells issues from receipts.",
    "measure": "Its rows measure different things.",
}


def find_kind_columns(survey: Survey, across: bool) -> None:
    """Give a role to each column that says what kind of row it stands in."""
    only_rows = survey.draft.given["only_rows"] or ""
    if only_rows.lower() == "all":
        return
    chosen = {survey.table.find(name) for name, _ in assignments("only_rows", only_rows)}
    for column in survey.free()[:_LEFT_COLUMNS]:
        if column.index in chosen:
            if survey.is_open("measure"):
                survey.assign([column], "measure", "It was chosen.")
        elif (role := _kind_role(survey, column, across)) and (
            role in ("status", "cancelled") or survey.is_open(role)
        ):
            survey.assign([column], role, _REASONS[role])
    if survey.is_open("order") and survey.having("status", "cancelled"):
        survey.assign(
            _order_column(survey), "order", "The status stands on the first line of each of its values."
        )


def _kind_role(survey: Survey, column: Column, across: bool) -> str:
    detail = column.meaning.detail
    if detail == "cancelled" and (not column.numeric or set(column.kinds) <= {"0", "1"}):
        return "cancelled"
    if (
        detail == "status"
        and not column.numeric
        and not any(meaning(k).detail == "forecast" for k in column.kinds)
    ):
        return "status"
    if column.role in ("term", "money", "other", "item") or (column.shape != "text" and detail != "movement"):
        return ""
    if len(kinds := column.kinds) < 2:
        return ""
    typed = (
        column.role in ("", "measure") or detail in ("movement", "type") or mentions(column.header, "type")
    )
    ways = set(map(_direction, kinds))
    moves = detail == "movement" or (typed and "" not in ways)
    if moves and "issue" in ways and len(ways) > 1 and not across and survey.draft.given["negatives"] is None:
        return "movement"
    if any(squash(kind) in known("void") for kind in kinds):
        return "status"
    meanings = list(map(meaning, kinds))
    telling = any(found.role == "demand" and found.exact for found in meanings) or column.role == "measure"
    measured = [found.role for found in meanings if found.role in ("demand", "term", "money", "other")]
    grid = typed and bool(survey.having("item"))
    return "measure" * (
        telling or (grid and (2 * len(measured) >= len(kinds) or _look_unlike(survey, column, across)))
    )


def _look_unlike(survey: Survey, column: Column, across: bool) -> bool:
    """Whether one kind of row has fractions throughout and another none, as prices beside quantities do."""
    if not across or len(column.kinds) > len(survey.excerpt) / 2:
        return False
    values = Figures.of(survey.excerpt, survey.indices("demand")).likeliest()
    steady = (np.ptp(values, axis=1) == 0) & values.any(axis=1) & (values.shape[1] > 2)
    priced = steady | ((values % 1 != 0).mean(axis=1) > 0.5)
    shares = {float(np.mean(np.extract(column.keys == key, priced))) for key in set(column.keys) - {-1}}
    return shares == {0.0, 1.0}


def _has_status(survey: Survey, table: Table) -> Flags:
    return np.count_nonzero(table.codes[:, survey.indices("status", "cancelled")], axis=1) > 0


def _order_column(survey: Survey) -> list[Column]:
    """The column whose value changes exactly where the status is filled in."""
    head = survey.table.take(np.arange(min(len(survey.table), 1000)))
    stated = _has_status(survey, head)
    orders = {}
    for column in survey.free()[:_LEFT_COLUMNS]:
        keys, filled = head.keys([column.index]), head.codes[:, column.index] > 0
        starts = filled & np.append(True, np.diff(keys) != 0)
        numbered = column.meaning.detail in ("document", "reference", "loose") or (
            column.is_serial and not starts.all()
        )
        fits = numbered and starts.any() and not (stated & ~starts).any()
        if fits and (np.mean(stated[starts]) > 0.9 or not survey.having("status")):
            orders[column] = np.count_nonzero(starts)
    # An order has fewer numbers than its lines have.
    return sorted(orders, key=orders.__getitem__)[:1]


def _is_void(text: str) -> bool:
    return mentions(text, "void") and not mentions(text, "partly")


def void_rows(survey: Survey, table: Table) -> Flags:
    """The lines of cancelled or failed orders. One that was refunded counts only if it was shipped."""
    void, refunded, shipped = np.zeros((3, len(table)), dtype=bool)
    if (survey.draft.given["only_rows"] or "").lower() == "all":
        return void
    for column in survey.indices("status"):
        cells = table.cells(column)
        void |= cells.where(_is_void)
        refunded |= cells.where(lambda text: mentions(text, "refunded") and not mentions(text, "partly"))
        shipped |= cells.where(lambda text: mentions(text, "shipped") and not mentions(text, "partly"))
    for column in survey.indices("cancelled"):
        void |= table.cells(column).where(
            lambda text: (
                not is_missing(text) and bool(squash(text).strip("0")) and squash(text) not in known("no")
            )
        )
    void |= refunded & ~shipped
    for column in survey.indices("order") if void.any() else []:
        stated = _has_status(survey, table)
        first_line = np.maximum.accumulate(np.where(stated, np.arange(len(table)), 0))
        rows = np.flatnonzero(void[first_line] & ~stated)
        orders = table.texts.cells(table.filled_down(column).codes[np.append(rows, first_line[rows]), column])
        own, above = orders.merged().index.reshape(2, -1)
        void[rows[own == above]] = True
    if void.any():
        survey.draft.warn(f"Left out as cancelled, failed or refunded: {table.describe(void)}.")
        survey.leave_out(table, void, "Cancelled, failed or refunded")
    return void


def wanted_rows(survey: Survey, table: Table, labels: list[int]) -> Flags:
    """The rows that `only_rows` names, or else those of the measure that is demand."""
    draft, keep = survey.draft, np.ones(len(table), dtype=bool)
    text = draft.given["only_rows"]
    if text is None and (measure := survey.having("measure")):
        text = _choose_measure(survey, table, measure[0], labels)
    if text is not None and text.lower() != "all":
        wanted = defaultdict(set)
        for name, value in assignments("only_rows", text):
            wanted[table.find(name)].add(_spelling(value))
        for column, values in wanted.items():
            keep &= table.cells(column).where(lambda cell, values=values: _spelling(cell) in values)  # type: ignore[misc]
        if not keep.any():
            raise InputError(f"No row has {quote(text)}.")
        tell = draft.note if draft.given["only_rows"] else draft.warn
        tell(f"Read only the rows with {quote(text)}, and left out {count((~keep).sum(), 'other')}.")
        survey.leave_out(table, ~keep, f"Not {text}")
    for column in survey.indices("movement"):
        cells = table.cells(column)
        other = keep & ~cells.where(lambda kind: _direction(kind) in ("issue", "reversal"))
        kinds = sorted({cells.texts[at] for at in np.unique(cells.index[other]).tolist()})
        rest = f" Left out: {count(other.sum(), 'row')} of {quoted(kinds, 12)}." * bool(kinds)
        draft.warn(f"Demand is the issues in {table.title(column)}, less their reversals.{rest}")
        survey.leave_out(table, other, "Not an issue")
        if not (keep := keep & ~other).any():
            raise InputError(
                f"No row of {table.title(column)} is an issue. Name those that are with only_rows."
            )
    return keep


def _spelling(kind: str) -> str:
    return fold(label(kind)).rstrip(".:")


def _choose_measure(survey: Survey, table: Table, column: Column, labels: list[int]) -> str:
    spelled: dict[str, str] = {}
    kinds = table.cells(column.index).merged(lambda kind: spelled.setdefault(_spelling(kind), kind)).texts
    kinds = [kind for kind in kinds if kind][:100]
    roles = [meaning(kind).role for kind in kinds]
    candidates = [
        Candidate(f"{column.name}={kind}", f"Only {quote(kind)}", {**clues, "unknown": not role})
        for kind, role, clues in zip(kinds, roles, name_clues(kinds), strict=True)
    ]
    clues = {
        "no_overlap": set(roles) == {"demand"} and table.are_distinct(labels),
        # Beside "Sales", an unknown "Samples" may be demand as well.
        "maybe_all": set(roles) == {"demand", ""},
    }
    candidates.append(Candidate("all", "All, added up", clues))
    question = f"{column.title} has rows of {quoted(kinds)}. Which of them are demand?"
    verdict = choose(survey.draft, "demand", candidates, question, "only_rows")
    if verdict.value != "all":
        survey.draft.detected["only_rows"], survey.draft.reasons["only_rows"] = verdict.value, verdict.reason
    return verdict.value


def _direction(kind: str) -> str:
    """Whether a movement is an "issue", the "reversal" of one, "other", or "" if it is not known."""
    for direction, codes in facts("systems")["movements"].items():
        if kind[:3] in entries(codes) and not kind[3:4].isdecimal():
            return direction
    if mentions(kind, "no_issue"):
        return "other"
    return "reversal" if mentions(kind, "reversal") else "issue" * mentions(kind, "issue")


def signed(survey: Survey, table: Table, values: Floats) -> Floats:
    """Quantities with demand positive. A list of stock movements has it negative."""
    for column in survey.indices("movement"):
        reversal = table.cells(column).where(lambda kind: _direction(kind) == "reversal")[:, None]
        sign = -1 if np.nansum(np.where(reversal, 0, values)) < 0 else 1
        return np.where(reversal, -np.abs(values), sign * values) + 0.0
    below, above = int(np.count_nonzero(values < 0)), int(np.count_nonzero(values > 0))
    if not below and survey.draft.given["negatives"] is None:
        return values
    moves = any(column.meaning.detail == "movement" for column in survey.columns[:_LEFT_COLUMNS])
    candidates = [
        Candidate(
            "demand", "Demand: leave out the positive ones", {"negative": below > max(1, above) or moves}
        ),
        Candidate("returns", "Returns, which add to stock", {"usual": True}),
    ]
    question = "Many quantities are negative. Are those returns, or demand that leaves the stock?"
    if settle(survey.draft, "negatives", candidates, question) != "demand":
        return values
    survey.draft.note(f"Negative quantities were read as demand, leaving out {count(above, 'positive one')}.")
    survey.leave_out(table, values.min(axis=1) > 0, "Not negative")
    return np.where(values < 0, -values, 0.0)
