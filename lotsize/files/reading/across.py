"""Headers that are periods: W0, Jan-26, Qty 2026-01."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from lotsize.errors import AmbiguousInputError
from lotsize.files.reading import vocabulary
from lotsize.files.reading.headers import fold, known, meaning
from lotsize.files.reading.periods import DATE_KINDS
from lotsize.files.reading.stamps import YEARS, Stamp, stamp
from lotsize.files.reading.table import Table
from lotsize.model.phrases import quote

_GAP = re.compile(r"[ _:()\[\]]+|(?<=[a-z]{3})(?=\d)|(?<=[a-z]{3})[.-](?=\w)")
_COARSER = {"quarter": 1, "year": 2}


@dataclass(frozen=True)
class Heading:
    """A header split into its period and what is measured in it, which may be nothing."""

    period: str
    measure: str = ""


def is_weekday(header: str) -> bool:
    return len(header) > 2 and fold(header) in known(vocabulary.WEEKDAYS)


def heading(header: str) -> Heading | None:
    if not header or len(header) > 80:
        return None
    if stamp(header) or is_weekday(header):
        return Heading(header)
    cuts = list(_GAP.finditer(header))
    splits = [(header[cut.end() :], header[: cut.start()]) for cut in cuts]
    splits += [(header[: cut.start()], header[cut.end() :]) for cut in reversed(cuts)]
    for period, measure in splits:
        period, measure = period.strip("()[] "), measure.strip("()[] ")
        found = stamp(period)
        if not found or not measure or any(map(str.isdigit, measure)):
            continue
        # "Store 1" is no period, though "Demand 1" is.
        if found.kind != "count" or found.unit or meaning(measure).role == "demand":
            return Heading(period, measure)
    return None


def _grain(found: Stamp | None) -> str:
    if found is None or found.kind in DATE_KINDS:
        return "date"
    return found.unit or ("year" if found.kind == "count" and found.a in YEARS else "number")


def period_blocks(table: Table, free: list[int]) -> dict[str, list[int]]:
    """The columns headed by periods, by what they measure. Quarters and years among months are totals."""
    blocks = defaultdict(list)
    grains = {}
    for column in free:
        if found := heading(table.headers[column]):
            blocks[found.measure].append(column)
            grains[column] = _grain(stamp(found.period))
    result = {}
    for measure, columns in blocks.items():
        times = Counter(grains[column] for column in columns)
        usual = max(
            times, key=lambda grain: (times[grain] > 1 and grain not in (*_COARSER, "number"), times[grain])
        )
        if usual != "number":
            columns = [c for c in columns if _COARSER.get(grains[c], 0) <= _COARSER.get(usual, 0)]
        result[measure] = columns
    return result


def demand_block(table: Table, blocks: dict[str, list[int]], free: list[int]) -> list[int]:
    """The block that holds the demand, with any column inside it whose period is mistyped."""
    wanted = {name: block for name, block in blocks.items() if not name or meaning(name).role == "demand"}
    wanted = wanted or {name: block for name, block in blocks.items() if meaning(name).role != "total"}
    quantities = {name: block for name, block in wanted.items() if meaning(name).detail != "sales"}
    joined = sorted(column for block in wanted.values() for column in block)
    periods = [period_of(table, column) for column in joined]
    if len(wanted) > 1 and len(set(periods)) < len(periods):
        if any(meaning(name).detail == "forecast" for name in wanted) or len(quantities) != 1:
            raise _which_block(table, [(name or "The plain columns", cols) for name, cols in wanted.items()])
        (joined,) = quantities.values()
    elif len(set(periods)) < len(periods):
        again = next(at for at, period in enumerate(periods) if period in periods[:at])
        if (found := stamp(periods[again])) and found.year and periods[again] == periods[0] and again > 1:
            blocks = {"The first block": joined[:again], "The rest": joined[again:], "All, added up": joined}
            raise _which_block(table, list(blocks.items()))
    if not joined:
        return joined
    taken = {column for block in blocks.values() for column in block}
    strays = [
        column
        for column in free
        if joined[0] < column < joined[-1] and column not in taken and len(blocks) == 1
        if table.headers[column] and not table.meaning(column).role and not heading(table.headers[column])
        if table.shape(column) == "number" and not re.fullmatch(r"[HS][12]\b.*", table.headers[column])
    ]
    return sorted(joined + strays)


def _which_block(table: Table, blocks: list[tuple[str, list[int]]]) -> AmbiguousInputError:
    return AmbiguousInputError(
        "Each period has several columns. Which of them hold the demand?",
        "demand_column",
        [
            ([table.names[column] for column in block], f"{name}: {quote(table.names[block[0]])} onwards")
            for name, block in blocks
        ],
    )


def period_of(table: Table, column: int) -> str:
    found = heading(table.headers[column])
    return found.period if found else table.headers[column]
