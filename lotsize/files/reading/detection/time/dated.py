"""What dated labels stand for: days, working days, weeks, months, quarters or years."""

from datetime import date

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.detection.time.axis import (
    Days,
    Labels,
    Timeline,
    check_length,
    check_outlier,
    refuse_bucket,
)
from lotsize.files.reading.draft import Draft
from lotsize.files.reading.spelling.periods import Stamp
from lotsize.model.quantities import Ints
from lotsize.stated.calendar import DAYS_IN

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
EPOCH = date(1970, 1, 1).toordinal()
_WEEKENDS = ((5, 6), (4, 5), (6,), (5,), (4,))
_PROOF_OF_WEEKEND = 15


def month_numbers(days: Ints) -> Ints:
    """Months since the year 0."""
    return (days - EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) + 1970 * 12


def weekdays(days: Ints) -> Ints:
    return (days - 1) % 7


def week_numbers(days: Ints, anchor: int) -> Ints:
    """The week of each day, each week lying around the weekday `anchor`."""
    return (days - 1 - anchor + 3) // 7


def usual_weekday(days: Ints) -> int:
    return int(np.bincount(weekdays(days)).argmax())


def dates(labels: Labels, days: Ints) -> Days:
    distinct = np.unique(days)
    return Days(labels, days, _natural_unit(distinct, labels.hint), False, _weekend(distinct))


def _natural_unit(days: Ints, hint: str = "") -> str:
    """The period that these distinct, ascending days stand for."""
    months, gaps = month_numbers(days), np.diff(days)
    monthly = len(np.unique(months)) == len(days)
    if not len(gaps):
        return hint if hint in DAYS_IN else "day"
    weekly = (gaps % 7 == 0).all()
    in_month = days - EPOCH - (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]").astype(int)
    aligned = np.ptp(in_month) == 0 or (month_numbers(days + 1) > months).all()
    # The first or last working day of each month wanders by a few days.
    wanders = (
        len(days) > 2 and not weekly and (in_month.max() < 4 or (month_numbers(days + 4) > months).all())
    )
    if monthly and (aligned or wanders or hint in MONTHS_IN):
        step = np.gcd.reduce(np.diff(months))
        for unit in ("year", "quarter"):
            if step % MONTHS_IN[unit] == 0 and (hint == unit or (len(days) > 2 and hint != "month")):
                return unit
        return "month"
    if weekly:
        return "week"
    anchor = usual_weekday(days)
    # A holiday moves the odd week's date.
    steady = hint == "week" or (np.mean(weekdays(days) == anchor) >= 0.8 and np.median(gaps) == 7)
    return "week" if steady and len(np.unique(week_numbers(days, anchor))) == len(days) else "day"


def _weekend(days: Ints) -> tuple[int, ...]:
    """The weekdays that the file plainly never has."""
    every, present = weekdays(np.arange(days[0], days[-1] + 1)), set(weekdays(days).tolist())
    for weekend in filter(present.isdisjoint, _WEEKENDS):
        shut = np.count_nonzero(np.isin(every, weekend))
        dense = len(days) >= 0.7 * (len(every) - shut)
        # One absent Saturday is a missing day; several, or a whole weekend, are a calendar.
        if weekend == _WEEKENDS[0] and shut and (dense or len(days) >= _PROOF_OF_WEEKEND):
            return weekend
        if dense and shut >= 2 * len(weekend):
            return weekend
    return ()


def parts_of_years(labels: Labels, stamps: list[Stamp], unit: str, draft: Draft) -> Days | Timeline:
    """The timeline of labels such as 2026-W02, Q1_86 and Jan-98."""
    most = {"week": 54, "month": 12, "quarter": 4}.get(unit, 53)
    for at, found in enumerate(stamps):
        if not (unit != "week") <= found.a <= most or not 1 < found.year < 9999:
            raise InputError(f"{labels.cite(at)} is not a {unit} of a year.")
    pairs = [(found.year, found.a) for found in stamps]
    if unit in MONTHS_IN:
        days = [date(year, (part - 1) * MONTHS_IN[unit] + 1, 1).toordinal() for year, part in pairs]
        return Days(labels, np.array(days), unit)
    if unit == "period":
        return _own_calendar(labels, pairs, unit, draft)
    days = [date.fromisocalendar(year, 1, 4).toordinal() + 7 * (week - 1) for year, week in pairs]
    if all(1 <= week <= _iso_weeks(year) for year, week in pairs) or draft.given["bucket"] in MONTHS_IN:
        return Days(labels, np.array(days), unit)
    draft.note("The week numbers do not follow the ISO calendar, and were kept as they are.")
    return _own_calendar(labels, pairs, unit, draft)


def _iso_weeks(year: int) -> int:
    return date(year, 12, 28).isocalendar().week


def _own_calendar(labels: Labels, pairs: list[tuple[int, int]], unit: str, draft: Draft) -> Timeline:
    """A company's numbering within the year: thirteen periods, or weeks with a week 0."""
    refuse_bucket(unit, draft)
    first, last = min(pairs), max(pairs)
    usual = 52 if unit == "week" else max(12, *(part for _, part in pairs))
    span = (last[0] - first[0]) * usual + last[1] - first[1] + 1
    check_outlier(labels, np.array([year * usual + part for year, part in pairs]), 5 * usual, span)
    check_length(span)
    whole = {(year, part) for year in range(first[0], last[0] + 1) for part in range(1, usual + 1)}
    every = {pair: at for at, pair in enumerate(sorted(p for p in whole | set(pairs) if first <= p <= last))}
    names = tuple(f"{year}-{unit[0].upper()}{part:02}" for year, part in every)
    return Timeline(names, unit, np.array([every[pair] for pair in pairs])[labels.index])
