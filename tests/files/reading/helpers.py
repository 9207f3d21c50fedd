"""Files written in a line: a slash between spaces ends a row."""

import io

import openpyxl
import pytest

from lotsize.errors import AmbiguousInputError
from lotsize.files.reading import read_demand


def file(text):
    return text.replace(" / ", "\n").encode() if isinstance(text, str) else text


def read(text, **options):
    """Read a file, and check that the detected options, or the recipe, give the same result again."""
    demand = read_demand(file(text), **options)
    assert summary(read_demand(file(text), **demand.detected)) == summary(demand)
    assert summary(read_demand(file(text), recipe=demand.reading.recipe)) == summary(demand)
    return demand


def summary(demand):
    return [(i.code, i.periods, i.period_unit, i.demand.tolist(), terms(i)) for i in demand.items]


def terms(item):
    return {name: value.tolist() if hasattr(value, "tolist") else value for name, value in item.terms.items()}


def quantities(demand):
    return {item.code: item.demand.tolist() for item in demand.items}


def series(text, **options):
    (item,) = read(text, **options).items
    return item.demand.tolist()


def told(demand, words):
    return any(words in notice for notice in demand.notices)


def warned(demand, words):
    return any(words in warning and warning in demand.notices for warning in demand.warnings)


def question(text, **options):
    with pytest.raises(AmbiguousInputError) as raised:
        read_demand(file(text), **options)
    return raised.value.option, [value for value, _ in raised.value.choices]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
