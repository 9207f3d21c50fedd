"""Timelines of real dates: finding the length of a period, filling gaps, and summing into buckets."""

from datetime import date

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.options import Reading
from lotsize.files.reading.stamps import Stamp
from lotsize.files.reading.timeline import Labels, Timeline, check_length, check_outlier
from lotsize.model.phrases import some
from lotsize.model.quantities import Ints

DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_EPOCH = date(1970, 1, 1).toordinal()
_FAR = 5 * 366
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_WEEKENDS = ([5, 6], [4, 5], [6], [5], [4])
_PROOF_OF_WEEKEND = 15


def _months(days: Ints) -> Ints:
    """Months since the year 0."""
    return (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) + 1970 * 12


def _weekdays(days: Ints) -> Ints:
    return (days - 1) % 7


def _weeks(days: Ints, anchor: int) -> Ints:
    """The week of each day, each week lying around the weekday `anchor`."""
    return (days - 1 - anchor + 3) // 7


def _anchor(days: Ints) -> int:
    return int(np.bincount(_weekdays(days)).argmax())


def natural_unit(days: Ints, hint: str = "") -> str:
    """The period that these distinct, ascending days stand for."""
    months, gaps = _months(days), np.diff(days)
    monthly = len(np.unique(months)) == len(days)
    if not len(gaps):
        return hint if hint in DAYS_IN else "day"
    weekly = (gaps % 7 == 0).all()
    in_month = (
        days - _EPOCH - (months - 1970 * 12).astype("datetime64[M]").astype("datetime64[D]").astype(int)
    )
    aligned = np.ptp(in_month) == 0 or (_months(days + 1) > months).all()
    # The first or last working day of each month wanders by a few days.
    wanders = len(days) > 2 and not weekly and (in_month.max() < 4 or (_months(days + 4) > months).all())
    if monthly and (aligned or wanders or hint in _MONTHS_IN):
        step = np.gcd.reduce(np.diff(months))
        for unit in ("year", "quarter"):
            if step % _MONTHS_IN[unit] == 0 and (hint == unit or (len(days) > 2 and hint != "month")):
                return unit
        return "month"
    if weekly:
        return "week"
    anchor = _anchor(days)
    # A holiday moves the odd week's date.
    steady = hint == "week" or (np.mean(_weekdays(days) == anchor) >= 0.8 and np.median(gaps) == 7)
    return "week" if steady and len(np.unique(_weeks(days, anchor))) == len(days) else "day"


def dated(labels: Labels, days: Ints, reading: Reading, natural: str = "") -> Timeline:
    """The timeline of labels that are days, or that stand for the `natural` period around their day."""
    distinct = np.unique(days)
    named = bool(natural)
    natural = natural or natural_unit(distinct, labels.hint)
    unit = reading.detected["bucket"] = reading.given["bucket"] or natural
    if named and DAYS_IN[unit] < DAYS_IN[natural]:
        raise InputError(f"The file has one figure per {natural}, which cannot be split into {unit}s.")
    span = int(np.ptp(distinct) / DAYS_IN[unit]) + 1
    check_outlier(labels, days, _FAR * (4 if natural == "year" else 1), span)
    if unit == "day":
        check_length(span * 5 // 7, "working days")
        every = _open_days(distinct, reading)
        check_length(len(every), "days")
        slots, names = np.searchsorted(every, days), _iso(every)
    else:
        by_date = unit == natural == "week" and not named
        anchor = _anchor(distinct) if by_date else 3
        keys = _weeks(days, anchor) if unit == "week" else _months(days) // _MONTHS_IN[unit]
        check_length(int(np.ptp(keys)) + 1, f"{unit}s")
        slots, every = keys - keys.min(), np.arange(keys.min(), keys.max() + 1)
        if by_date:
            every = every * 7 + 1 + anchor
            every[slots] = days
        names = _iso(every) if by_date else [_name(key, unit) for key in every.tolist()]
    if unit != natural and DAYS_IN[unit] > DAYS_IN[natural]:
        across = " A week counts in the month of its " + ("Thursday." if named else "date.")
        reading.note(
            f"Quantities were summed by {unit}; the first and last {unit} may be incomplete."
            + across * (natural == "week")
        )
    elif unit != "day" and not named:
        reading.note(f"The dates are whole {unit}s apart, so each period is a {unit}.")
    return Timeline(tuple(names), unit, slots[labels.index], natural if unit != natural else "")


def _iso(days: Ints) -> list[str]:
    return (days - _EPOCH).astype("datetime64[D]").astype(str).tolist()


def _name(key: int, unit: str) -> str:
    if unit == "week":
        year, week, _ = date.fromordinal(min(key * 7 + 4, date.max.toordinal())).isocalendar()
        return f"{year}-W{week:02}"
    year, part = divmod(key, 12 // _MONTHS_IN[unit])
    return {"month": f"{year}-{part + 1:02}", "quarter": f"{year}-Q{part + 1}", "year": f"{year}"}[unit]


def _open_days(days: Ints, reading: Reading) -> Ints:
    """Every day from first to last, less the weekends if the file plainly has none."""
    every = np.arange(days[0], days[-1] + 1)
    present = set(_weekdays(days).tolist())
    for weekend in _WEEKENDS:
        shut = np.isin(_weekdays(every), weekend)
        if not present.isdisjoint(weekend) or not shut.any():
            continue
        share = len(days) / np.count_nonzero(~shut)
        # One absent Saturday is a missing day; several, or a whole weekend, are a calendar.
        if weekend == _WEEKENDS[0]:
            plain = share >= 0.7 or len(days) >= _PROOF_OF_WEEKEND
        else:
            plain = share >= 0.7 and np.count_nonzero(shut) >= 2 * len(weekend)
        if plain:
            names = some([f"{_WEEKDAYS[day]}s" for day in weekend])
            reading.note(f"The dates skip {names}, so the periods are working days.")
            return every[~shut]
    return every


def parts_of_years(labels: Labels, stamps: list[Stamp], unit: str, reading: Reading) -> Timeline:
    """The timeline of labels such as 2026-W02, Q1_86 and Jan-98."""
    most = {"week": 54, "month": 12, "quarter": 4}.get(unit, 53)
    for at, found in enumerate(stamps):
        if not (unit != "week") <= found.a <= most or not 1 < found.year < 9999:
            raise InputError(f"{labels.cite(at)} is not a {unit} of a year.")
    pairs = [(found.year, found.a) for found in stamps]
    if unit in _MONTHS_IN:
        days = [date(year, (part - 1) * _MONTHS_IN[unit] + 1, 1).toordinal() for year, part in pairs]
        return dated(labels, np.array(days), reading, unit)
    if unit == "period":
        return _own_calendar(labels, pairs, unit, reading)
    days = [date.fromisocalendar(year, 1, 4).toordinal() + 7 * (week - 1) for year, week in pairs]
    if all(1 <= week <= _iso_weeks(year) for year, week in pairs) or reading.given["bucket"] in _MONTHS_IN:
        return dated(labels, np.array(days), reading, unit)
    reading.note("The week numbers do not follow the ISO calendar, and were kept as they are.")
    return _own_calendar(labels, pairs, unit, reading)


def _iso_weeks(year: int) -> int:
    return date(year, 12, 28).isocalendar().week


def _own_calendar(labels: Labels, pairs: list[tuple[int, int]], unit: str, reading: Reading) -> Timeline:
    """A company's numbering within the year: thirteen periods, or weeks with a week 0."""
    refuse_bucket(unit, reading)
    first, last = min(pairs), max(pairs)
    usual = 52 if unit == "week" else max(12, *(part for _, part in pairs))
    span = (last[0] - first[0]) * usual + last[1] - first[1] + 1
    check_outlier(labels, np.array([year * usual + part for year, part in pairs]), 5 * usual, span)
    check_length(span)
    whole = {(year, part) for year in range(first[0], last[0] + 1) for part in range(1, usual + 1)}
    every = {pair: at for at, pair in enumerate(sorted(p for p in whole | set(pairs) if first <= p <= last))}
    names = tuple(f"{year}-{unit[0].upper()}{part:02}" for year, part in every)
    return Timeline(names, unit, np.array([every[pair] for pair in pairs])[labels.index])


def refuse_bucket(unit: str, reading: Reading) -> None:
    if reading.given["bucket"] not in (None, unit):
        raise InputError(f"The periods have no dates, so they cannot be summed by {reading.given['bucket']}.")
