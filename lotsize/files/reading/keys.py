"""Find the columns that say when and what: the period and the item."""

import numpy as np

from lotsize.errors import AmbiguousInputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.headers import TIME_ROLES, known, squash, words
from lotsize.files.reading.periods import DATE_KINDS, SERIALS
from lotsize.files.reading.stamps import YEARS, Stamp, stamp, unpacked
from lotsize.files.reading.table import Table
from lotsize.model.phrases import quoted
from lotsize.model.quantities import Ints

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
    """What a column counts: "date", "dated" (a week or month with its year), a unit, "count", or ""."""
    role = table.meaning(column).role
    timed, numeric = role in TIME_ROLES, table.shape(column) == "number"
    if role in ("term", "item", "money", "other", "total") or (role and numeric and not timed):
        return ""
    stamps = _stamps(table, column)
    if not stamps:
        # A spreadsheet's day numbers, with the time as a fraction.
        return "date" * (role == "date" and _mostly([text[:5].isdecimal() for text in table.sample(column)]))
    if _mostly([one.kind in DATE_KINDS for one in stamps]):
        return "date"
    if _mostly([one.kind != "count" for one in stamps]):
        return "dated" * (timed or not numeric or _is_padded(table, column))
    if _mostly([bool(one.unit) for one in stamps]):
        unit = next(one.unit for one in stamps if one.unit)
        return "" if role == "group" else "count" if unit == "period" else unit
    return _grain_of_numbers(table, column, stamps)


def _grain_of_numbers(table: Table, column: int, stamps: list[Stamp]) -> str:
    role = table.meaning(column).role
    packed = [unpacked(one.a) for one in stamps]
    if role not in TIME_ROLES:
        if all(one and 0 < one.a < 13 and 0 < one.b < 32 for one in packed):
            return "date"
        if column == 0 and len(stamps) > 2 and all(one and 0 < one.a < 13 for one in packed):
            return "dated"
        return "year" * _looks_like_years(table, column, stamps)
    if _mostly([one.a in SERIALS for one in stamps]):
        return "date"
    if _mostly([bool(one) for one in packed]):
        return "date" if _mostly([bool(one and one.b) for one in packed]) else "dated"
    if role in ("period", "date"):
        return "year" if all(one.a in YEARS for one in stamps) else "count"
    return role


def _is_padded(table: Table, column: int) -> bool:
    """Whether numbers such as 01.2026 are months rather than decimals."""
    stamps = _stamps(table, column)
    return column < 2 and all(one.year in YEARS and 0 < one.a < 54 for one in stamps) and len(stamps) > 2


def _looks_like_years(table: Table, column: int, stamps: list[Stamp]) -> bool:
    years = {one.a for one in stamps}
    if not all(year in YEARS for year in years):
        return False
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

    months = of("month")
    # "Working days" is no day of the month, and weeks 1 to 5 beside a month are no weeks of the year.
    days = [column for column in of("day") if squash(table.headers[column]) in known(vocabulary.DAY_OF_MONTH)]
    days = [column for column in days if _within(table, column, 31)][:1]
    weeks = [column for column in of("week") if not months or not _restarts(table, column, months[0])]
    if dated := of("date") or of("dated"):
        chosen = _one_date(table, dated, ask=not firm)
        return (
            [chosen, *days]
            if grains[chosen] == "dated" and table.meaning(chosen).role == "month"
            else [chosen]
        )
    if years := of("year")[:1]:
        after = years[0] + 1
        if (
            not table.header_line
            and after in free
            and after < len(table.headers) - 1
            and _within(table, after, 53)
        ):
            return [*years, after]
        if months and days:
            return [*years, months[0], *days]
        return [*years, *(weeks or months or of("count") or of("quarter"))[:1]]
    if months and days:
        return [months[0], *days]
    timed = [c for c in free if table.meaning(c).role in TIME_ROLES and table.shape(c) != "blank"]
    counts = of("count") + days + weeks + months + of("quarter") + of("day")
    named = [column for column in counts if column in timed]
    named += [column for column in timed if table.meaning(column).exact or table.shape(column) != "number"]
    if firm:
        return (named + weeks + months + of("quarter"))[:1]
    return (named + weeks + months + counts)[:1] or _first_as_period(table, free)


def _restarts(table: Table, week: int, month: int) -> bool:
    return max((one.a for one in _stamps(table, week)), default=0) < 7 and len(set(table.sample(month))) > 1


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
    filled = {column: np.count_nonzero(table.codes[:, column]) for column in columns}
    columns = [column for column in columns if filled[column] > 0.9 * max(filled.values())]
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
    # In the corner of a wide table, "Month" names the headers rather than the column.
    roles = ("", "item", "demand", "index", *(TIME_ROLES if across else ()))
    unknown = [c for c in filled if table.meaning(c).role in roles and not grain(table, c).startswith("date")]
    texts = [column for column in unknown if table.shape(column) != "number"]
    codes = [column for column in unknown if column not in texts and _could_be_codes(table, column)]
    if across:
        groups = [column for column in filled if table.meaning(column).role == "group"]
        candidates = texts + codes + groups or filled[:1] * (filled[:1] == [0] and len(table) > 1)
        sure = [column for column in candidates if are_distinct(table, [column, *period])]
        if len(candidates) == 1 or (sure and (sure[0] in texts or not texts)):
            return (sure or candidates)[0]
    else:
        if period and (headings := [c for c in texts if _heads_sections(table, c, period[-1])]):
            return headings[0]
        texts = [column for column in texts if _varies(table, column)]
        repeating = [c for c in texts + codes if _varies(table, c) and not are_distinct(table, [c])]
        if not period or are_distinct(table, period):
            # Each period once: a list of sales may look so, but so does a series with remarks.
            described = [column for column in texts if table.meaning(column).role == "item"]
            candidates = [c for c in texts if c in repeating + described and table.codes[:, c].all()]
        else:
            candidates = (
                repeating or texts or [c for c in codes if not table.meaning(c).role and _varies(table, c)]
            )
            if candidates == texts[:1] != [] and are_distinct(table, period + candidates):
                return candidates[0]
    if not candidates:
        return None
    raise AmbiguousInputError(
        "Which column names the item, if any?",
        "item_column",
        [*choices(table, candidates), ("", "None: all rows belong to one series")],
    )


def _heads_sections(table: Table, column: int, period: int) -> bool:
    """Whether a column names each block of rows on a line above it, as accounting reports do."""
    named = table.codes[:, column] > 0
    return bool(named[0] and not table.codes[named, period].any())


def _varies(table: Table, column: int) -> bool:
    """Whether a column has several values, other than the days of the week."""
    texts = set(table.sample(column)) if len(table) > 5000 else set(table.cells(column).texts) - {""}
    return len(texts) > 1 and not known(vocabulary.WEEKDAYS).issuperset(map(squash, texts))


def _could_be_codes(table: Table, column: int) -> bool:
    if table.meaning(column).role == "demand" or counts_rows(table, column):
        return False
    return _mostly([text.isdecimal() for text in table.sample(column)])
