"""Real files from public repositories. They belong to others, so they lie outside the project."""

import json
from pathlib import Path

import pytest

from lotsize.errors import AmbiguousInputError
from lotsize.files.reading import read_demand
from tests.files.reading.helpers import summary

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "files"
INDEX = FOLDER / "expected.json"
EXPECTED = json.loads(INDEX.read_text(encoding="utf-8")) if INDEX.exists() else []

pytestmark = pytest.mark.skipif(not EXPECTED, reason="the shared files are absent")


def check(demand, expected):
    assert len(demand.items) == expected["items"]
    assert sum(item.demand.sum() for item in demand.items) == pytest.approx(
        expected["total_demand"], abs=1e-3
    )
    assert demand.items[0].problem().periods == demand.items[0].periods


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda expected: expected["file"])
def test_the_likeliest_answers_give_the_expected_figures(expected):
    options = {}
    while True:
        try:
            demand = read_demand(FOLDER / expected["file"], **options)
            break
        except AmbiguousInputError as question:
            if not expected["may_ask"] or question.option in options:
                raise
            options[question.option] = question.choices[0][0]
    check(demand, expected)
    passed_back = json.loads(json.dumps(demand.detected))
    assert summary(read_demand(FOLDER / expected["file"], **passed_back)) == summary(demand)


@pytest.mark.parametrize("expected", [one for one in EXPECTED if one["may_ask"]], ids=lambda one: one["file"])
def test_the_recorded_columns_give_the_expected_figures(expected):
    options = {name: expected[name] for name in ("demand_column", "item_column", "period_column")}
    check(read_demand(FOLDER / expected["file"], day_first=True, **options), expected)
