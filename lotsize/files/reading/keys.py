"""Find the columns that say when and what: the period and the item."""

import numpy as np

from lotsize.errors import AmbiguousInputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.headers import TIME_ROLES, known, squash, words
from lotsize.files.reading.periods import DATE_KINDS, SERIALS
from lotsize.files.reading.phrases import quoted
from lotsize.files.reading.stamps import YEARS, Stamp, stamp, unpacked
from lotsize.files.reading.table import Table
from lotsize.quantities import Ints

_MOST_CHOICES = 30
_ITEM_RANKS = ("code", "name", "partial", "vague")
_BOOKKEEPING = (
    "created modified updated changed export exported printed run valid expiry end ending to bis last"
)


def choices(table: Table, columns: list[int]) -> list[tuple[object, str]]:
    """Columns as the answers to a question, each with its first values."""
    return [
        (table.names[column], f"{table.names[column]}: {quoted(examples(table, column))}")
        for column in columns[:_MOST_CHOICES]
    ]


def examples(table: Table, column: int) -> list[str]:
    return list(dict.fromkeys(table.sample(column)))[:3]


def _stamps(table: Table, column: int) -> list[Stamp]:
    """A sample of the column's periods; empty unless most of its cells are periods."""
    texts = table.sample(column, 24)
    found = [one for text in texts if (one := stamp(text))]
    return found if 2 * len(found) >= len(texts) else []


def _mostly(flags: list[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def grain(table: Table, column: int) -> str:
    """ "date" or "dated" (a week or month with its year), "year", another unit, "count", or ""."""
    role = table.meaning(column).role
    if role in ("term", "item", "money", "other", "total") or (
        role and table.shape(column) == "number" and role not in TIME_ROLES
    ):
        return ""
    stamps = _stamps(table, column)
    timed = role in TIME_ROLES
    if _mostly([one.kind in DATE_KINDS for one in stamps]):
        return "date"
    if _mostly([one.kind != "count" for one in stamps]):
        return "dated" if timed or table.shape(column) == "period" or _is_padded(table, column) else ""
    if not stamps:
        return (
            "date"
            if role == "date" and all(t[:5].isdecimal() for t in table.sample(column, 5) or [""])
            else ""
        )
    if _mostly([bool(one.unit) for one in stamps]):
        unit = next(one.unit for one in stamps if one.unit)
        return "" if role == "group" else "count" if unit == "period" else unit
    packed = [unpacked(one.a) for one in stamps]
    if timed and _mostly([one.a in SERIALS for one in stamps]):
        return "date"
    if timed and _mostly([bool(one) for one in packed]):
        return "date" if _mostly([bool(one and one.b) for one in packed]) else "dated"
    if not timed and column == 0 and len(stamps) > 2 and all(one and 0 < one.a < 13 for one in packed):
        return "dated"
    if role in ("", "period", "date") and all(one.a in YEARS for one in stamps):
        return "year" if timed or _looks_like_years(table, column, stamps) else ""
    return ("count" if role in ("period", "date") else role) if timed else ""


def _is_padded(table: Table, column: int) -> bool:
    """Whether numbers such as 01.2026 are months rather than decimals."""
    stamps = _stamps(table, column)
    return column < 2 and all(one.year in YEARS and 0 < one.a < 54 for one in stamps) and len(stamps) > 2


def _looks_like_years(table: Table, column: int, stamps: list[Stamp]) -> bool:
    years = {one.a for one in stamps}
    return column < len(table.headers) - 1 and max(years) - min(years) < 2 * len(years) + len(table) // 24


def _within(table: Table, column: int, most: int) -> bool:
    stamps = _stamps(table, column)
    return _mostly([one.kind == "count" and 0 <= one.a <= most for one in stamps])


def counts_rows(table: Table, column: int) -> bool:
    """Whether a column starts 1, 2, 3 or 0, 1, 2, and keeps rising."""
    texts = [table.text(row, column) for row in range(min(len(table), 30))]
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
    if len(numbers) < max(2, len(texts) - 2) or numbers[0] > 1:
        return False
    steps = np.diff(numbers)
    return bool((steps > 0).all() and np.mean(steps == 1) >= 0.6)


def period_columns(table: Table, free: list[int], firm: bool = False) -> list[int]:
    """The column of periods, or those that make one up, year first. `firm` leaves out mere guesses."""
    grains = {column: grain(table, column) for column in free}

    def of(*wanted: str) -> list[int]:
        return [column for column in free if grains[column] in wanted]

    if dated := of("date") or of("dated"):
        chosen = _one_date(table, dated, ask=not firm)
        unit = table.meaning(chosen).role
        if grains[chosen] == "dated" and unit == "month" and of("day") and _within(table, of("day")[0], 31):
            return [chosen, of("day")[0]]
        return [chosen]
    if years := of("year"):
        months = of("month") or of("count")
        after = years[0] + 1
        if (
            not table.header_line
            and after in free
            and after < len(table.headers) - 1
            and _within(table, after, 53)
        ):
            months = [after]
        if of("month") and of("day") and _within(table, of("day")[0], 31) and not of("week"):
            return [years[0], months[0], of("day")[0]]
        return [years[0], *(of("week") or months or of("quarter"))[:1]]
    named = [
        column
        for column in free
        if table.meaning(column).role in TIME_ROLES and table.shape(column) != "blank"
    ]
    for unit in ("count", "week", "day", "month", "quarter"):
        if fitting := [column for column in of(unit) if column in named]:
            if unit == "day" and of("month"):
                return [of("month")[0], fitting[0]]
            return fitting[:1]
    if texts := [
        column for column in named if table.meaning(column).exact or table.shape(column) != "number"
    ]:
        return texts[:1]
    if firm:
        return of("month", "quarter", "week")[:1]
    return of("week", "month", "quarter", "day", "count")[:1] or _first_as_period(table, free)


def _first_as_period(table: Table, free: list[int]) -> list[int]:
    """A first column that counts the rows, or gives each its own label."""
    filled = [column for column in free if table.shape(column) != "blank"]
    if len(filled) < 2 or table.meaning(first := filled[0]).role not in ("", "index"):
        return []
    texts = table.sample(first)
    weekdays = all(squash(text) in known(vocabulary.WEEKDAYS) for text in texts)
    labelled = table.shape(first) == "text" and (len(set(texts)) == len(texts) or weekdays)
    if any(table.meaning(column).role == "item" for column in filled):
        return [first] if weekdays else []
    return [first] if labelled or counts_rows(table, first) else []


def _one_date(table: Table, columns: list[int], ask: bool) -> int:
    live = [c for c in columns if known(_BOOKKEEPING).isdisjoint(words(table.headers[c]))] or columns
    varied = [column for column in live if len(set(table.sample(column))) > 1] or live
    plain = [column for column in varied if table.meaning(column).exact]
    plain = [column for column in plain if table.meaning(column).role in ("date", "period", "day")] or plain
    if plain or len({tuple(table.sample(column)) for column in varied}) == 1 or not ask:
        return max(plain or varied, key=lambda column: len(set(table.sample(column))))
    varied.sort(
        key=lambda column: known("due required need delivery requested").isdisjoint(
            words(table.headers[column])
        )
    )
    raise AmbiguousInputError(
        f"There are dates in {table.titles(varied)}. Which says when the quantity is needed?",
        "period_column",
        choices(table, varied),
    )


def row_keys(table: Table, columns: list[int]) -> Ints:
    """A number for each row, the same where these columns are the same."""
    keys = np.zeros(len(table), dtype=np.int64)
    for column in columns:
        cells = table.cells(column)
        if keys.max(initial=0) > 2**31:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * len(cells.texts) + cells.index
    return keys


def are_distinct(table: Table, columns: list[int]) -> bool:
    """Whether no two rows agree in these columns. Rows where the first of them is blank do not count."""
    keys = row_keys(table, columns)[table.codes[:, columns[0]] > 0 if columns else slice(None)]
    return bool(np.diff(np.sort(keys)).all())


def named_item(table: Table, free: list[int]) -> int | None:
    """The column whose header says that it holds items: a code before a name, and the finer of two."""
    for detail in _ITEM_RANKS:
        fits = [
            column
            for column in free
            if table.meaning(column).role == "item" and table.meaning(column).detail == detail
            if table.shape(column) != "blank"
            and (table.meaning(column).exact or table.shape(column) != "number")
        ]
        if detail == "vague":
            # A bare "Description" may as well describe the row.
            fits = [
                column for column in fits if squash(table.headers[column]) not in known("description desc")
            ]
        if fits:
            return max(fits, key=lambda column: len(set(table.sample(column))) // 2 if len(fits) > 1 else 0)
    return None


def unnamed_item(table: Table, free: list[int], period: list[int], across: bool) -> int | None:
    """The item column where no header names it. Adding up different items would be a silent misread."""
    filled = [column for column in free if table.shape(column) != "blank"]
    unknown = [column for column in filled if table.meaning(column).role in ("", "item", "demand", "index")]
    texts = [column for column in unknown if table.shape(column) != "number"]
    codes = [column for column in unknown if column not in texts and _could_be_codes(table, column)]
    if across:
        groups = [column for column in filled if table.meaning(column).role == "group"]
        candidates = texts + codes + groups or filled[:1] * (filled[:1] == [0] and len(table) > 1)
        sure = [column for column in candidates if are_distinct(table, [column, *period])]
        if len(candidates) == 1 or (sure and (sure[0] in texts or not texts)):
            return (sure or candidates)[0]
    else:
        texts = [column for column in texts if _varies(table, column)]
        repeating = [c for c in texts + codes if _varies(table, c) and not are_distinct(table, [c])]
        if not period or are_distinct(table, period):
            # Each period once: a list of sales may look so, but so does a series with remarks.
            candidates = [c for c in repeating if c in texts and table.codes[:, c].all()]
        else:
            candidates = repeating or texts
            if candidates == texts[:1] != [] and are_distinct(table, period + candidates):
                return candidates[0]
    if not candidates:
        return None
    raise AmbiguousInputError(
        "Which column names the item, if any?",
        "item_column",
        [*choices(table, candidates), ("", "None: all rows belong to one series")],
    )


def _varies(table: Table, column: int) -> bool:
    """Whether a column has several values, other than the days of the week."""
    texts = set(table.sample(column)) if len(table) > 5000 else set(table.cells(column).texts) - {""}
    return len(texts) > 1 and not known(vocabulary.WEEKDAYS).issuperset(map(squash, texts))


def _could_be_codes(table: Table, column: int) -> bool:
    if table.meaning(column).role == "demand" or counts_rows(table, column):
        return False
    return _mostly([text.isdecimal() for text in table.sample(column)])
