"""Find a file's periods among those of a plan, however they are spelled."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.dates import days_of
from lotsize.files.reading.options import Reading
from lotsize.files.reading.periods import DATE_KINDS, stamps_of
from lotsize.files.reading.stamps import Stamp, stamp
from lotsize.files.reading.timeline import Labels
from lotsize.model.quantities import Ints

Key = tuple[str, int, int]


def match(labels: Labels, periods: Sequence[str], reading: Reading) -> Ints:
    """The position in `periods` of each entry. A date finds the week or month that holds it."""
    exact = {period: at for at, period in enumerate(periods)}
    if exact.keys() >= set(labels.texts):
        return np.array([exact[text] for text in labels.texts])[labels.index]
    keys = _keys_of(periods)
    stamps = stamps_of(labels, reading)
    if all(found and found.kind in DATE_KINDS for found in stamps):
        slots = _match_days(labels, [found for found in stamps if found], keys, reading)
    else:
        loose = {period.casefold(): at for period, at in exact.items()}
        slots = [
            exact.get(text, loose.get(text.casefold(), _match_stamp(found, keys, len(periods))))
            for text, found in zip(labels.texts, stamps, strict=True)
        ]
    if -1 in slots:
        known = f"{periods[0]} to {periods[-1]}" if periods else "none"
        raise InputError(f"{labels.cite(slots.index(-1))} is not one of the plan's periods ({known}).")
    return np.array(slots)[labels.index]


def _keys_of(periods: Sequence[str]) -> dict[Key, int]:
    keys: dict[Key, int] = {}
    stamps = [stamp(period) for period in periods]
    days = {}
    for at, found in enumerate(stamps):
        if found and found.kind == "date" and (day := _day(found)):
            days[day] = at
        elif found and found.kind == "part":
            keys[found.unit or "month", found.year, found.a] = at
        elif found and found.kind == "count":
            keys["count", 0, found.a] = at
    weekly = len(days) > 1 and np.median(np.diff(list(days))) == 7
    for day, at in days.items():
        # A weekly date opens its week.
        keys |= {("day", 0, day + offset): at for offset in range(7 if weekly else 1)}
        if weekly:
            keys["week", *date.fromordinal(day).isocalendar()[:2]] = at
    return keys


def _day(found: Stamp) -> int:
    try:
        return date(found.year, found.a, found.b).toordinal()
    except ValueError:
        return 0


def _match_stamp(found: Stamp | None, keys: dict[Key, int], length: int) -> int:
    if found is None:
        return -1
    if found.kind != "count":
        units = [found.unit] if found.unit else ["month", "week"]
        return next((keys[key] for unit in units if (key := (unit, found.year, found.a)) in keys), -1)
    if any(unit == "count" for unit, _, _ in keys):
        return keys.get(("count", 0, found.a), -1)
    if found.unit not in ("", "period"):
        fits = [at for (unit, _, number), at in keys.items() if (unit, number) == (found.unit, found.a)]
        return fits[0] if len(fits) == 1 else -1
    return found.a - 1 if 1 <= found.a <= length else -1


def _match_days(labels: Labels, stamps: list[Stamp], keys: dict[Key, int], reading: Reading) -> list[int]:
    def slots(reading: Reading) -> list[int]:
        return [_holding(date.fromordinal(day), keys) for day in days_of(labels, stamps, reading).tolist()]

    try:
        return slots(reading)
    except AmbiguousInputError as question:
        # The plan's own periods may rule out one of the answers.
        answers = [slots(reading.trial(**{question.option: value})) for value, _ in question.choices]
        fitting = [answer for answer in answers if -1 not in answer]
        if len(fitting) > 1 and fitting[0] != fitting[1]:
            raise
        return (fitting or answers)[0]


def _holding(day: date, keys: dict[Key, int]) -> int:
    year, week, _ = day.isocalendar()
    around = (
        ("day", 0, day.toordinal()),
        ("week", year, week),
        ("month", day.year, day.month),
        ("quarter", day.year, (day.month + 2) // 3),
        ("count", 0, day.year),
    )
    return next((keys[key] for key in around if key in keys), -1)
