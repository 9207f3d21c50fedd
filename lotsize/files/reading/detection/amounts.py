"""The numbers in the columns of terms, each with its unit. Nothing is converted here."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotsize.files.reading.detection.decimal_mark import read_figures, refuse_formulas
from lotsize.files.reading.detection.evidence import Candidate, choose
from lotsize.files.reading.detection.survey import Survey
from lotsize.files.reading.detection.term_columns import claim_of, systems_of
from lotsize.files.reading.formats.grid import Cells
from lotsize.files.reading.knowledge import facts
from lotsize.files.reading.options import assignments
from lotsize.files.reading.profiles.columns import Column
from lotsize.files.reading.profiles.figures import Figures
from lotsize.files.reading.spelling.numbers import is_missing, stated_numeral
from lotsize.files.reading.spelling.words import mentions
from lotsize.files.reading.tables.table import Table
from lotsize.model.phrases import count
from lotsize.model.quantities import Floats, show
from lotsize.stated.calendar import DAYS_IN
from lotsize.stated.currencies import ANY_MONEY
from lotsize.stated.terms import TERMS
from lotsize.stated.units import QUANTITIES, TIMES, Measure, read_unit

FLOWS = ("receipts", "fixed_orders")
_WORDED = ("breaks", "switch", "choice", "text", "rate")


@dataclass(frozen=True)
class Amounts:
    """A term's column. Its `values` are NaN where blank; for words or pairs, there are none."""

    column: int
    values: Floats | None
    units: Cells


def read_amounts(survey: Survey, table: Table, horizon: int, period_unit: str) -> dict[str, Amounts]:
    """Each term's amounts, in these rows. A `horizon` of 0 asks nothing about long lead times."""
    found = {}
    unlimited = " ".join(one.get("zero_is_none", "") for one in [facts("terms"), *systems_of(survey)]).split()
    for column in survey.having(*TERMS, "tier", "priority", "received"):
        name = survey.draft.roles[column.name]
        refuse_formulas(table, [column.index])
        units = Cells([_column_unit(survey, column, name)], np.zeros(len(table), dtype=np.int8))
        paired = name in FLOWS and any(":" in text for text in column.sample)
        if paired or (name in TERMS and TERMS[name].kind in _WORDED):
            found[name] = Amounts(column.index, None, units)
            continue
        figures = Figures.of(table, [column.index], stated_numeral)
        values = read_figures(survey, table, figures)[:, 0]
        if name in unlimited and (values == 0).any():
            survey.draft.note(f"A 0 in {column.title} was taken to mean none.")
            values = np.where(values == 0, np.nan, values)
        for beside in _beside(survey, table, column, name):
            units = _completed(units, beside)
        if figures.units:
            own = Cells([figures.units.get(at, "") for at in range(len(figures.used))], figures.index[:, 0])
            units = _completed(own.merged(), units)
        found[name] = Amounts(column.index, values, units)
        if name == "holding_cost" and "%" in units.texts[0] and not figures.units:
            _warn_of_fractions(survey, column, float(np.nanmax(values, initial=0)))
    if "lead_time" in found:
        found["lead_time"] = _lead_times(survey, table, found["lead_time"], horizon, period_unit)
    return found


def _warn_of_fractions(survey: Survey, column: Column, most: float) -> None:
    if 0 < most < 1:
        said = show(most)
        survey.draft.warn(f"The {said} in {column.title} was read as {said}%, not as {show(100 * most)}%.")


def _column_unit(survey: Survey, column: Column, name: str) -> str:
    """The unit that the caller gives, or the header with the row under it."""
    given = {
        survey.role_named(term): unit
        for term, unit in assignments("term_units", survey.draft.given["term_units"])
    }
    if name in given:
        return given[name]
    role, header, _ = claim_of(column, systems_of(survey))
    if not role:  # the caller chose it, and only its brackets can be trusted
        header = column.header.partition("(")[2].rstrip(") ")
        header = header if (parts := read_unit(header)) and parts.known else "%" * ("%" in column.header)
    unit = _joined("".join(survey.table.units[column.index : column.index + 1]), header)
    return unit or ANY_MONEY * (name == "min_order" and column.meaning.detail == "min_delivery_value")


def _beside(survey: Survey, table: Table, column: Column, name: str) -> list[Cells]:
    """What other columns say about the unit of each row."""

    def cells(*roles: str) -> list[Cells]:
        indices = [index for role in roles for index in survey.indices(role)[:1]][:1]
        return [
            table.cells(index).merged(lambda text: "" if is_missing(text) or text == "0" else text)
            for index in indices
        ]

    if name == "unit_cost":
        parts = cells("price_unit") + cells("price_uom", "order_unit")
        parts = [_combined(parts[0], parts[1], _price_basis)] if len(parts) > 1 else parts
        return [part.merged(lambda text: text and f"per {text.removeprefix('per ')}") for part in parts]
    # A "pack size" beside an order unit is what the pack holds, but a "multiple" counts those units.
    if name in ("min_order", "max_order", "tier") or (
        name == "pack_size" and mentions(column.header, "multiple")
    ):
        return cells("order_unit")
    return cells("time_unit") if name == "lead_time" else []


def _price_basis(number: str, unit: str) -> str:
    return f"{number} {unit}".strip() if number[-1:].isdigit() else number or unit


def _combined(first: Cells, second: Cells, join: Callable[[str, str], str]) -> Cells:
    pairs, index = np.unique(
        first.index.astype(np.int64) * len(second.texts) + second.index, return_inverse=True
    )
    texts = [divmod(pair, len(second.texts)) for pair in pairs.tolist()]
    return Cells([join(first.texts[one], second.texts[other]) for one, other in texts], index).merged()


def _completed(first: Cells, second: Cells) -> Cells:
    return _combined(first, second, _joined)


def _joined(own: str, general: str) -> str:
    """A cell's unit, completed by its column's: "$" under "per 100", or "%" under "% per year"."""
    near, far = read_unit(own), read_unit(general)
    if not own or not general or near is None or far is None:
        return f"{own} {general}".strip()
    if near.head is None:
        own = f"{_spelled(far.head)} {own}".strip()
    pers = list(far.pers)
    if near.head and far.head and near.head.kind == "money" and far.head.kind in QUANTITIES:
        pers.append(far.head)  # "Price (kg)"
    timed = {per.kind in TIMES for per in near.pers}
    return " per ".join([own, *(_spelled(per) for per in pers if (per.kind in TIMES) not in timed)])


def _spelled(measure: Measure | None) -> str:
    return "" if measure is None else f"{measure.times:g} {measure.name}".removeprefix("1 ")


def _lead_times(survey: Survey, table: Table, amounts: Amounts, horizon: int, period_unit: str) -> Amounts:
    """Give bare lead times the unit that their system fixes. One longer than the plan is not in periods."""
    assert amounts.values is not None
    bare = amounts.values[amounts.units.where(lambda unit: not unit) & (amounts.values > 0)]
    unit = next((one["units"]["lead_time"] for one in systems_of(survey) if "units" in one), "")
    if len(bare) and not unit and 0 < horizon < bare.max():
        row = int((amounts.values == bare.max()).argmax())
        place, plan = table.place(row, amounts.column), count(horizon, period_unit)
        long = f"{place}: a lead time of {show(bare.max())} is longer than the plan's {plan}."
        if period_unit not in DAYS_IN:
            survey.draft.warn(long)
            return amounts
        others = [
            f"{term}={text}; " for term, text in assignments("term_units", survey.draft.given["term_units"])
        ]
        units: dict[str, dict[str, bool]] = {
            one: {} for one in ("days", "working days", "weeks", f"{period_unit}s")
        }
        if not (bare % 3600).any():
            units["seconds"] = {"seconds": True}
        candidates = [
            Candidate(one, one.capitalize(), clues, f"{''.join(others)}lead_time={one}")
            for one, clues in units.items()
        ]
        unit = choose(survey.draft, "time_unit", candidates, f"{long} What does it count?").value
    if not unit or not len(bare):
        return amounts
    survey.draft.note(f"The bare numbers in {table.title(amounts.column)} were taken as {unit}.")
    return replace(amounts, units=Cells([own or unit for own in amounts.units.texts], amounts.units.index))
