"""Find a file's periods among those of a plan, however they are spelled."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.detection.time.axis import Labels
from lotsize.files.reading.detection.time.day_order import days_of
from lotsize.files.reading.detection.time.label_kinds import stamps_of
from lotsize.files.reading.draft import Draft
from lotsize.files.reading.spelling.periods import DATE_KINDS, Stamp, stamp
from lotsize.model.quantities import Ints
from lotsize.stated.calendar import calendar_of

_NOWHERE = -2


def locate(labels: Labels, periods: Sequence[str], draft: Draft, beyond: bool = False) -> Ints:
    """The position in `periods` of each entry. A date finds the week or month that holds it.

    If they may lie `beyond` the plan, earlier entries get -1, and later ones the number of periods.
    """
    spelled = {period.casefold(): at for at, period in enumerate(periods)}
    spelled |= {period: at for at, period in enumerate(periods)}
    slots = [spelled.get(text, spelled.get(text.casefold(), _NOWHERE)) for text in labels.texts]
    if _NOWHERE in slots:
        stamps, spans = stamps_of(labels, draft), _spans(periods)
        if spans is not None and all(found and found.kind in DATE_KINDS for found in stamps):
            slots = _of_dates(labels, [found for found in stamps if found], spans, draft, beyond)
        else:
            own = list(map(stamp, periods))
            slots = [
                _of_stamp(found, own, spans) if slot == _NOWHERE else slot
                for slot, found in zip(slots, stamps, strict=True)
            ]
    for at, slot in enumerate(slots):
        if slot == _NOWHERE or not (beyond or 0 <= slot < len(periods)):
            known = f"{periods[0]} to {periods[-1]}" if periods else "none"
            raise InputError(f"{labels.cite(at)} is not one of the plan's periods ({known}).")
    return np.array(slots)[labels.index]


def _spans(periods: Sequence[str]) -> Ints | None:
    """The first and last day of each period, as ordinals. A weekly date opens its week."""
    for unit in ("day", "week"):
        spans = calendar_of(tuple(periods), unit).spans
        if not spans:
            return None
        days = np.array([(first.toordinal(), last.toordinal()) for first, last in spans])
        if len(days) < 2 or np.median(np.diff(days[:, 0])) != 7:
            break
    return days


def _holding(day: int, spans: Ints) -> int:
    """A day between two periods, such as a Sunday, counts in the next."""
    return -1 if day < spans[0, 0] else int(np.searchsorted(spans[:, 1], day))


def _of_dates(labels: Labels, stamps: list[Stamp], spans: Ints, draft: Draft, beyond: bool) -> list[int]:
    def slots(draft: Draft) -> list[int]:
        return [_holding(day, spans) for day in days_of(labels, stamps, draft).tolist()]

    try:
        return slots(draft)
    except AmbiguousInputError as question:
        # The plan's own periods may rule out one of the answers.
        answers = [slots(draft.trial(**{question.option: value})) for value, _ in question.choices]
        fitting = [answer for answer in answers if beyond or 0 <= min(answer) <= max(answer) < len(spans)]
        if len(fitting) > 1 and fitting[0] != fitting[1]:
            raise
        return (fitting or answers)[0]


def _of_stamp(found: Stamp | None, own: list[Stamp | None], spans: Ints | None) -> int:
    """The period that a week, month, quarter or running number means."""
    if found is None:
        return _NOWHERE
    if found.kind == "count":
        numbered = any(one and one.kind == "count" for one in own)
        if not numbered and found.unit in ("", "period"):
            return min(max(found.a - 1, -1), len(own))
        fits = [
            at
            for at, one in enumerate(own)
            if one and one.a == found.a and (numbered or (one.unit or "month") == found.unit)
        ]
        return fits[0] if len(fits) == 1 else _NOWHERE
    if spans is None or found.kind in DATE_KINDS:
        return _NOWHERE
    length = int(spans[0, 1] - spans[0, 0]) + 1
    unit = found.unit or ("week" if length == 7 else "month")
    try:
        if unit == "week" and length >= 7:
            # Thursday decides the month of a week, and its last day which weekly date it has.
            return _holding(
                date.fromisocalendar(found.year, found.a, 7 if length == 7 else 4).toordinal(), spans
            )
        if length >= {"month": 28, "quarter": 90}.get(unit, 400):
            return _holding(date(found.year, found.a * (3 if unit == "quarter" else 1), 1).toordinal(), spans)
    except ValueError:
        pass
    return _NOWHERE
