"""Which day each date means: 07.06.2021 can be read in two ways, and 07.06.21 in three."""

from datetime import date

import numpy as np

from lotsize.errors import InputError
from lotsize.files.reading.detection.evidence import Candidate, choose
from lotsize.files.reading.detection.time.axis import Labels
from lotsize.files.reading.draft import Draft
from lotsize.files.reading.spelling.periods import Stamp, full_year
from lotsize.model.quantities import Ints

_PATTERN_LENGTH = 6
_SPELLED = {"dmy": " with the day first", "mdy": " with the month first", "ymd": " with the year first"}


def _ordinal(found: Stamp, order: str) -> int:
    """The day's number, or 0 if there is no such day."""
    year, month, day = found.year, found.a, found.b
    if found.kind == "short" and order == "ymd":
        year, month, day = full_year(f"{found.a:02}"), found.b, found.year % 100
    elif found.kind != "date" and order != "mdy":
        month, day = day, month
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return 0


def _spoken(ordinal: int) -> str:
    day = date.fromordinal(ordinal)
    return f"{day.day} {day:%B %Y}"


def _is_regular(days: Ints) -> bool:
    """Whether the days are a run of days, working days, weeks or months with none left out."""
    gaps = np.diff(np.unique(days))
    if len(gaps) < _PATTERN_LENGTH - 1:
        return False
    return bool(gaps.max() <= 3 or (gaps == 7).all() or ((gaps >= 28) & (gaps <= 31)).all())


def days_of(labels: Labels, stamps: list[Stamp], draft: Draft) -> Ints:
    """The ordinal of each label's day."""
    kinds = {found.kind for found in stamps}
    orders = _allowed(kinds, draft)
    days = {order: np.array([_ordinal(found, order) for found in stamps]) for order in orders}
    possible = [order for order in orders if days[order].all()]
    if not possible:
        best = max(orders, key=lambda order: np.count_nonzero(days[order]))
        at = int(days[best].argmin())
        raise InputError(f"{labels.cite(at)} is not a date{_SPELLED[best] * (stamps[at].kind != 'date')}.")
    if "ymd" in possible and len(possible) > 1:
        possible.remove("ymd")
        _ask_about_year(labels, days["ymd"], min((days[order] for order in possible), key=np.ptp), draft)
    order = possible[0]
    if len(possible) > 1 and (days["dmy"] != days["mdy"]).any():
        order = _day_or_month(labels, days, draft)
    if kinds != {"date"}:
        draft.reasons.setdefault("day_first", "The dates can be read in no other way.")
        draft.detected["day_first"] = None if order == "ymd" else order == "dmy"
    if "short" in kinds:
        draft.detected["year_first"] = order == "ymd"
        at = next(at for at, found in enumerate(stamps) if found.kind == "short")
        draft.note(f"Years have two digits. {labels.cite(at)} was read as {_spoken(days[order][at])}.")
    return _unswapped(labels, stamps, days[order], draft)


def _unswapped(labels: Labels, stamps: list[Stamp], days: Ints, draft: Draft) -> Ints:
    """Undo what a spreadsheet of the other convention does: it stores 05/01 as May 1, and 13/01 as text."""
    stored = [at for at, found in enumerate(stamps) if found.kind == "date"]
    typed = [found for found in stamps if found.kind != "date"]
    if not stored or not typed or any(max(found.a, found.b) <= 12 for found in typed):
        return days
    swapped = days.copy()
    swapped[stored] = [_ordinal(stamps[at]._replace(kind="either"), "dmy") for at in stored]
    if (
        not swapped.all()
        or len(stored) < 3
        or np.diff(np.sort(swapped)).max() >= np.diff(np.sort(days)).max()
    ):
        return days
    at = int((swapped != days).argmax())
    draft.warn(
        "A spreadsheet seems to have swapped day and month in the dates that it recognised. "
        f"{labels.cite(at)} was read as {_spoken(swapped[at])}."
    )
    return swapped


def _allowed(kinds: set[str], draft: Draft) -> list[str]:
    day_first, year_first = draft.given["day_first"], draft.given["year_first"]
    if kinds == {"date"} or (year_first and "short" in kinds):
        return ["ymd"]
    if day_first is not None:
        return ["dmy" if day_first else "mdy"]
    return ["dmy", "mdy"] + ["ymd"] * (year_first is None and "either" not in kinds)


def _day_or_month(labels: Labels, days: dict[str, Ints], draft: Draft) -> str:
    at = int((days["dmy"] != days["mdy"]).argmax())
    first, second = _spoken(days["dmy"][at]), _spoken(days["mdy"][at])
    compact = np.ptp(days["mdy"]) < np.ptp(days["dmy"]) and "." not in labels.texts[at]
    candidates = [
        Candidate("dmy", f"Day first: {first}", {"regular": _is_regular(days["dmy"])}, True),
        Candidate(
            "mdy", f"Month first: {second}", {"regular": _is_regular(days["mdy"]), "compact": compact}, False
        ),
    ]
    question = f"{labels.cite(at)} can be {first} or {second}. Which comes first, day or month?"
    verdict = choose(draft, "day_order", candidates, question)
    draft.reasons["day_first"] = verdict.reason
    draft.note(
        f"{labels.cite(at)} was read as {_spoken(days[verdict.value][at])}: "
        "only so are the dates evenly spaced."
    )
    return verdict.value


def _ask_about_year(labels: Labels, leading: Ints, trailing: Ints, draft: Draft) -> None:
    """The year comes last, unless putting it first brings the dates much closer together."""
    at = int(trailing.argmax())
    compact = np.ptp(trailing) >= 365 and np.ptp(leading) < np.ptp(trailing)
    candidates = [
        Candidate(True, f"Year first: {_spoken(leading[at])}", {"compact": compact}),
        Candidate(False, "Year last", {"usual": True}),
    ]
    readings = f"{_spoken(leading[at])} or {_spoken(trailing[at])}"
    choose(draft, "year_order", candidates, f"{labels.cite(at)} can be {readings}. Does the year come first?")
