"""Timelines with no year in them: running numbers, month names, and labels that only have an order."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from lotsize.files.reading.detection.evidence import Candidate, settle
from lotsize.files.reading.detection.time.axis import (
    Labels,
    Timeline,
    check_length,
    check_outlier,
    merged_order,
    refuse_bucket,
)
from lotsize.files.reading.draft import Draft
from lotsize.files.reading.spelling.numbers import numeral
from lotsize.model.phrases import quote, quoted
from lotsize.model.quantities import Ints

_CYCLES = {"week": 52, "month": 12, "quarter": 4}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_FAR = 1000


def numbered(owners: Ints, draft: Draft) -> Timeline:
    """Each item's entries as periods 1, 2, 3."""
    refuse_bucket("period", draft)
    slots = _turns(owners)
    check_length(int(slots.max()) + 1, "rows, each taken as a period", "Is there a column of dates?")
    return Timeline(tuple(map(str, range(1, slots.max() + 2))), "period", slots)


def _turns(keys: Ints) -> Ints:
    """For each entry, how many with its key came before it."""
    order = np.argsort(keys, kind="stable")
    ordered = keys[order]
    turns = np.empty(len(keys), dtype=np.int64)
    turns[order] = np.arange(len(keys)) - np.searchsorted(ordered, ordered)
    return turns


def _comes_round(labels: Labels, example: int, draft: Draft) -> bool:
    """Whether a label that returns after others means a later period."""
    again = f"{labels.place(example)}: {quote(labels.texts[labels.index[example]])} comes round again"
    candidates = [
        Candidate("sum", "The same period: add the quantities", {}),
        Candidate("later", "A later period", {"alone": labels.alone}),
    ]
    later = (
        settle(draft, "repeats", candidates, f"{again}. Is that a later period, or the same one?") == "later"
    )
    if later:
        draft.note(f"{again}, and was taken as a later period.")
    return later


def _distinct(names: list[str]) -> tuple[str, ...]:
    """Jan, Feb, Jan (2), Feb (2)."""
    times: Counter[str] = Counter()
    taken = set(names)
    result = []
    for name in names:
        times[name] += 1
        while times[name] > 1 and f"{name} ({times[name]})" in taken:
            times[name] += 1
        result.append(name if times[name] == 1 else f"{name} ({times[name]})")
    return tuple(result)


def in_file_order(labels: Labels, unit: str, draft: Draft, verbatim: bool = False) -> Timeline:
    """Labels as they are, in the order that each item lists them."""
    refuse_bucket(unit, draft)
    check_length(len(labels.texts))
    order, follows = labels.steps()
    keys, size = labels.index[order].astype(np.int64), len(labels.texts)
    starts = np.concatenate([[True], ~follows | (np.diff(keys) != 0)])
    rounds = _turns((labels.owners[order] * size + keys)[starts])[np.cumsum(starts) - 1]
    if rounds.any() and not verbatim and _is_cyclic(keys[starts], labels.owners[order][starts]):
        keys += size * rounds * _comes_round(labels, int(order[rounds.argmax()]), draft)
    used, first, nodes = np.unique(keys, return_index=True, return_inverse=True)
    check_length(len(used))
    steps = np.unique(nodes[:-1][follows] * len(used) + nodes[1:][follows])
    appearing = np.argsort(order[first]).tolist()
    ranked = merged_order(appearing, (divmod(step, len(used)) for step in steps.tolist()))
    slots = np.empty(len(keys), dtype=np.int64)
    slots[order] = np.argsort(ranked)[nodes]
    names = _distinct([labels.texts[key % size] for key in used[ranked].tolist()])
    if not verbatim:
        draft.note(f"The periods ({quoted(names, 3)}) are not dates, and were kept in the file's order.")
    return Timeline(names, unit, slots)


def _is_cyclic(keys: Ints, owners: Ints) -> bool:
    """Whether each label is always followed by the same one, as Mon is by Tue."""
    follows = np.diff(owners) == 0
    before, after = keys[:-1][follows], keys[1:][follows]
    return len(np.unique(before * (keys.max() + 1) + after)) == len(np.unique(before))


def days_of_months(labels: Labels, pairs: list[tuple[int, int]], unit: str, draft: Draft) -> Timeline:
    """Labels such as 5-Jan, a (month, number) each. The number may be a day, or a year as in 26-Jan."""
    timeline = in_file_order(labels, unit, draft.trial())
    if len(timeline.labels) == len(pairs):
        by_text = dict(zip(labels.texts, pairs, strict=True))
        listed = [by_text[text] for text in timeline.labels]
        if not _ascends(listed):
            order = list(range(len(listed)))
            order = order[::-1] if _ascends(listed[::-1]) else sorted(order, key=listed.__getitem__)
            draft.note("The dates have no year. They were put in order, but no missing day was added.")
            names = tuple(timeline.labels[at] for at in order)
            return Timeline(names, unit, np.argsort(order)[timeline.slots])
    return in_file_order(labels, unit, draft)


def _ascends(pairs: list[tuple[int, int]]) -> bool:
    """Whether (month, number) pairs rise, as days with at most one new year or as months of years."""
    falls = [before[0] - after[0] for before, after in pairwise(pairs) if before > after]
    years = [pair[::-1] for pair in pairs]
    return years == sorted(years) or not falls or (len(falls) == 1 and falls[0] > 8)


def counted(labels: Labels, numbers: Ints, unit: str, draft: Draft) -> Timeline:
    """Labels such as 17, W0 and March, in the order of their numbers, which may pass a new year."""
    refuse_bucket(unit, draft)
    check_outlier(labels, numbers, _FAR, int(np.ptp(numbers)) + 1)
    moments = numbers[labels.index]
    low, cycle = min(1, int(numbers.min())), _CYCLES.get(unit, 0)
    if unit == "week":
        cycle = min(max(cycle, int(numbers.max()) + 1 - low), 54)
    elif (unit == "day" and 28 <= numbers.max() <= 31) or (
        unit == "period" and numbers.max() in (12, 13, 52, 53)
    ):
        cycle = int(numbers.max())
    years = _years(labels, moments, cycle, draft) if low >= 0 and numbers.max() < low + cycle else None
    if years is not None and unit in _CYCLES:
        moments = moments + years * cycle
    elif years is not None:
        return in_file_order(labels, unit, draft)
    check_length(int(np.ptp(moments)) + 1)
    every: list[int] = list(range(moments.min(), moments.max() + 1))
    if years is not None:
        every = [(moment - low) % cycle + low for moment in every]
    # A bare number keeps its zeros in front, but not those that a spreadsheet put behind it.
    spelled = {
        number: str(number) if numeral(text) and not (text.isascii() and text.isdecimal()) else text
        for number, text in zip(numbers.tolist()[::-1], labels.texts[::-1], strict=True)
    }
    model = spelled[min(spelled)]
    names = [spelled.get(number) or _like(model, number) for number in every]
    return Timeline(_distinct(names), unit, moments - moments.min())


def _like(model: str, number: int) -> str:
    """A label for a period that the file leaves out, spelled like one that it has."""
    digits = re.search(r"-?\d+" if model[0] == "-" or " -" in model else r"\d+", model)
    if not digits:
        return MONTHS[(number - 1) % 12]
    width = len(digits[0]) if digits[0].startswith("0") else 0
    return f"{model[: digits.start()]}{number:0{width}}{model[digits.end() :]}"


def _years(labels: Labels, numbers: Ints, cycle: int, draft: Draft) -> Ints | None:
    """How many new years precede each entry, if the file runs through one: Nov, Dec, Jan."""
    order, follows = labels.steps()
    owners = labels.owners[order]
    for sign in (1, -1):
        steps = sign * np.diff(numbers[order]) * follows
        wraps = steps < 0
        short = steps % cycle <= max(1, cycle // 4)
        steady = np.count_nonzero(short & (steps != 0)) >= 0.75 * np.count_nonzero(steps)
        if not (wraps.any() and short[wraps].all() and steady):
            continue
        passed = np.concatenate([[0], np.cumsum(wraps)])
        passed = sign * (passed - passed[np.searchsorted(owners, owners)])
        moments = numbers[order] + passed * cycle
        # An item that begins after the new year joins the calendar of one that runs through it.
        through = owners == owners[int(np.abs(passed).argmax())]
        start = moments[through].min()
        lowest = np.full(owners.max() + 1, moments.max())
        np.minimum.at(lowest, owners, moments)
        passed -= ((lowest - start + min(3, max(0, cycle - 1 - np.ptp(moments[through])))) // cycle)[owners]
        again = np.ptp(numbers[order] + passed * cycle) >= cycle
        if again and not _comes_round(labels, int(order[wraps.argmax() + 1]), draft):
            passed = (numbers[order] < (start - 1) % cycle + 1).astype(np.int64)
        elif not again:
            draft.note("The periods have no year, and were taken to run on through the new year.")
        years = np.empty_like(passed)
        years[order] = passed
        return years
    return None
