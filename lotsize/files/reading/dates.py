"""Which day each date means: 07.06.2021 can be read in two ways, and 07.06.21 in three."""

from datetime import date

import numpy as np

from lotsize.errors import AmbiguousInputError, InputError
from lotsize.files.reading.options import Reading
from lotsize.files.reading.stamps import Stamp, full_year
from lotsize.files.reading.timeline import Labels
from lotsize.model.quantities import Ints

_PATTERN_LENGTH = 6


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


def days_of(labels: Labels, stamps: list[Stamp], reading: Reading) -> Ints:
    """The ordinal of each label's day."""
    kinds = {found.kind for found in stamps}
    orders = _allowed(kinds, reading)
    days = {order: np.array([_ordinal(found, order) for found in stamps]) for order in orders}
    possible = [order for order in orders if days[order].all()]
    if not possible:
        best = max(orders, key=lambda order: np.count_nonzero(days[order]))
        at = int(days[best].argmin())
        spelled = {
            "dmy": " with the day first",
            "mdy": " with the month first",
            "ymd": " with the year first",
        }
        raise InputError(f"{labels.cite(at)} is not a date{spelled[best] * (stamps[at].kind != 'date')}.")
    if "ymd" in possible and len(possible) > 1:
        possible = _with_year_settled(labels, days, possible)
    order = possible[0]
    if len(possible) > 1 and (differ := days["dmy"] != days["mdy"]).any():
        at = int(differ.argmax())
        regular = [order for order in possible if _is_regular(days[order])]
        if len(regular) != 1:
            day_first, month_first = _spoken(days["dmy"][at]), _spoken(days["mdy"][at])
            choices = [(True, f"Day first: {day_first}"), (False, f"Month first: {month_first}")]
            turn = np.ptp(days["mdy"]) < np.ptp(days["dmy"]) and "." not in labels.texts[at]
            raise AmbiguousInputError(
                f"{labels.cite(at)} can be {day_first} or {month_first}. Which comes first, day or month?",
                "day_first",
                choices[::-1] if turn else choices,
            )
        order = regular[0]
        reading.note(
            f"{labels.cite(at)} was read as {_spoken(days[order][at])}: only so are the dates evenly spaced."
        )
    if kinds != {"date"}:
        reading.detected["day_first"] = None if order == "ymd" else order == "dmy"
    if "short" in kinds:
        reading.detected["year_first"] = order == "ymd"
        at = next(at for at, found in enumerate(stamps) if found.kind == "short")
        reading.note(f"Years have two digits. {labels.cite(at)} was read as {_spoken(days[order][at])}.")
    return _unswapped(labels, stamps, days[order], reading)


def _unswapped(labels: Labels, stamps: list[Stamp], days: Ints, reading: Reading) -> Ints:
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
    reading.note(
        "A spreadsheet seems to have swapped day and month in the dates that it recognised. "
        f"{labels.cite(at)} was read as {_spoken(swapped[at])}."
    )
    return swapped


def _allowed(kinds: set[str], reading: Reading) -> list[str]:
    day_first, year_first = reading.given["day_first"], reading.given["year_first"]
    if kinds == {"date"} or (year_first and "short" in kinds):
        return ["ymd"]
    if day_first is not None:
        return ["dmy" if day_first else "mdy"]
    return ["dmy", "mdy"] + ["ymd"] * (year_first is None and "either" not in kinds)


def _with_year_settled(labels: Labels, days: dict[str, Ints], possible: list[str]) -> list[str]:
    """The year comes last, unless putting it first brings the dates much closer together."""
    last = [order for order in possible if order != "ymd"]
    span = min(np.ptp(days[order]) for order in last)
    if span < 365 or np.ptp(days["ymd"]) >= span:
        return last
    at = int(days[last[0]].argmax())
    raise AmbiguousInputError(
        f"{labels.cite(at)} can be {_spoken(days['ymd'][at])} or {_spoken(days[last[0]][at])}. "
        "Does the year come first?",
        "year_first",
        [(True, f"Year first: {_spoken(days['ymd'][at])}"), (False, "Year last")],
    )
