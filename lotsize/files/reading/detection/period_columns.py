"""Which column, or which columns together, say when."""

from collections.abc import Iterator

from lotsize.files.reading.detection.evidence import Candidate, Verdict, choose, of_columns
from lotsize.files.reading.detection.survey import Survey
from lotsize.files.reading.profiles.columns import Column
from lotsize.files.reading.spelling.headers import TIME_ROLES
from lotsize.files.reading.spelling.words import known, mentions, squash
from lotsize.model.phrases import some

_COUNTED = ("count", "day", "week", "month", "quarter")


def firm_period(survey: Survey) -> list[Column]:
    """The likeliest period columns, without guesses or questions."""
    if not survey.is_open("period"):
        return survey.having("period")
    firm = [
        one
        for one in _candidates(survey)
        if any(one.clues.get(c) for c in ("dates", "dated", "parts", "header", "unit", "none"))
    ]
    return choose(survey.draft, "period", firm).value


def choose_period(survey: Survey) -> Verdict:
    candidates = list(_candidates(survey))
    dated = [one.value[0].title for one in candidates if "dates" in one.clues]
    question = f"There are dates in {some(dated)}. Which says when the quantity is needed?" * (len(dated) > 1)
    return choose(survey.draft, "period", candidates[: len(dated)] if dated else candidates, question)


def _candidates(survey: Survey) -> Iterator[Candidate]:
    filled = survey.filled()
    # "Working days" is no day of the month.
    days = [
        c
        for c in filled
        if c.grain == "day" and squash(c.header) in known("day_of_month") and c.counts_up_to(31)
    ]
    yield from _dated([column for column in filled if column.grain in ("date", "dated")], days[:1])
    if parts := _parts(survey, filled, days[:1]):
        yield of_columns(parts, {"parts": True})
    plain = [column for column in filled if not _week_of_month(column, filled)]
    counted = [column for grain in _COUNTED for column in plain if column.grain == grain]
    counted.sort(key=lambda column: column.grain == "day" and column not in days)
    for column in dict.fromkeys(counted + plain):
        counts, timed = column.grain in _COUNTED, column.role in TIME_ROLES
        header = timed and (counts or column.meaning.exact or not column.numeric)
        if header or counts:
            unit = column.grain in ("week", "month", "quarter") and not header
            yield of_columns([column], {"header": header, "counts": counts, "unit": unit})
    if _labels_rows(survey, filled):
        yield of_columns(filled[:1], {"row_labels": True})
    yield of_columns([], {"none": True}, "None: each row is a period")


def _dated(columns: list[Column], day: list[Column]) -> Iterator[Candidate]:
    def varied(column: Column) -> int:
        return len(set(column.sample))

    plain = [column for column in columns if column.meaning.exact]
    finest = max(
        plain, key=lambda column: (column.role in ("date", "period", "day"), varied(column)), default=None
    )
    seen = set()
    for column in sorted(columns, key=lambda column: column is not finest):
        # Columns with the same days are one candidate.
        if (days := (column.filled, *column.stamps, *column.sample * (not column.stamps))) in seen:
            continue
        seen.add(days)
        clues = {
            "dates": column.grain == "date",
            "dated": column.grain == "dated",
            "plain_header": column in plain,
            "finest": column is finest and len(plain) > 1,
            "due": mentions(column.header, "due"),
            "bookkeeping": mentions(column.header, "bookkeeping") and len(columns) > 1,
            "constant": varied(column) == 1 < max(map(varied, columns)),
            "sparse": column.filled <= 0.9 * max(other.filled for other in columns),
        }
        yield of_columns([column, *day * (column.grain == "dated" and column.role == "month")], clues)


def _parts(survey: Survey, filled: list[Column], day: list[Column]) -> list[Column]:
    """A year with its week, month or quarter, or a month with its day."""

    def first(*grains: str) -> list[Column]:
        return [c for grain in grains for c in filled if c.grain == grain and not _week_of_month(c, filled)][
            :1
        ]

    year, month = first("year"), first("month")
    if year and not survey.table.header_line:
        after = [
            c for c in filled if c.index == year[0].index + 1 < len(survey.columns) - 1 and c.counts_up_to(53)
        ]
        if after:
            return year + after
    if month and day:
        return year + month + day
    return year and year + first("week", "month", "count", "quarter")


def _week_of_month(column: Column, filled: list[Column]) -> bool:
    """Weeks 1 to 5 beside a month are no weeks of the year."""
    if column.grain != "week" or max((one.a for one in column.stamps), default=0) > 6:
        return False
    return any(other.grain == "month" and len(set(other.sample)) > 1 for other in filled)


def _labels_rows(survey: Survey, filled: list[Column]) -> bool:
    """Whether the first column counts the rows, or gives each its own label."""
    if (
        len(filled) + len(survey.having("demand", "item")) < 2
        or not filled
        or filled[0].role not in ("", "index")
    ):
        return False
    first = filled[0]
    if survey.having("item") or any(column.role == "item" for column in filled):
        return first.names_weekdays
    distinct = first.shape == "text" and len(set(first.sample)) == len(first.sample)
    return distinct or first.names_weekdays or first.counts_rows
