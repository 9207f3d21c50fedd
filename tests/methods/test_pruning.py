"""Pruned and unpruned runs agree, on horizons long enough for pruning to bite."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.families import FAMILIES, family
from lotsize import InfeasibleError, Problem, solve
from lotsize.accounting.pricing import price
from lotsize.methods import levels, piecewise
from lotsize.methods.piecewise.sweep import PROVED, UNPROVED
from tests import judge
from tests.support import random_terms


def cost(method, problem, **options):
    try:
        plan = price(problem, method(problem, **options), "test")
    except InfeasibleError as error:
        return -error.period
    assert plan.feasible
    return plan.total_cost


@pytest.fixture
def passes(monkeypatch):
    """The status and work of each pass of the engine."""
    seen, run = [], piecewise._run

    def recording(*arguments):
        status, path, work = run(*arguments)
        seen.append((status, work))
        return status, path, work

    monkeypatch.setattr(piecewise, "_run", recording)
    return seen


def test_piecewise_on_random_terms(passes):
    for seed in range(250):
        problem = Problem(**random_terms(seed, (60, 120), chance=0.2))
        exact = cost(piecewise.piecewise, problem, width=piecewise.UNPRUNED)
        for width in (1, None):
            assert cost(piecewise.piecewise, problem, width=width) == pytest.approx(exact, rel=1e-11), seed
    statuses = Counter(status for status, _ in passes)
    assert statuses[UNPROVED] > 50, "narrow windows should often fail their proof and be widened"
    assert statuses[PROVED] > 400


@pytest.mark.parametrize("name", [*FAMILIES, "terms"])
@pytest.mark.parametrize("decimals", [0, 6])
def test_piecewise_on_the_benchmark_families(passes, name, decimals):
    terms = family(name, {"heavy": 700, "terms": 200}.get(name, 365), seed=7)
    terms["demand"] = (terms["demand"] * np.pi / 3).round(decimals)
    problem = Problem(**terms)
    exact = cost(piecewise.piecewise, problem, width=piecewise.UNPRUNED)
    assert cost(piecewise.piecewise, problem) == pytest.approx(exact, rel=1e-12)
    assert passes[-1][1] < 0.7 * passes[0][1], "pruning should save work"


def test_the_narrowest_window_against_exhaustive_search():
    for seed in range(25):
        terms = random_terms(seed, (30, 40), chance=0.2)
        expected, period = judge.search(terms)
        found = cost(piecewise.piecewise, Problem(**terms), width=1)
        assert found == pytest.approx(-period if expected is None else expected), seed


def test_levels_on_random_curves():
    for seed in range(120):
        problem = Problem(**random_terms(seed, (40, 70), kinds=("stock", "curves"), chance=0.2))
        assert cost(levels.levels, problem) == pytest.approx(
            cost(levels.levels, problem, pruned=False), rel=1e-11
        )


@pytest.mark.parametrize("name", FAMILIES[:4])
def test_levels_against_the_papers_method(name):
    problem = Problem(**family(name, 70, seed=3), order_curve=0.8, backlog_curve=0.9)
    assert solve(problem, "levels").total_cost == pytest.approx(
        solve(problem, "hwang_concave").total_cost, rel=1e-11
    )


@pytest.mark.parametrize("backlog", [None, 3])
def test_wagner_whitin_and_piecewise_agree_on_ten_thousand_periods(backlog):
    problem = Problem(**family("speculative", 10_000, seed=0) | {"min_order": 0, "backlog_cost": backlog})
    assert solve(problem, "wagner_whitin").total_cost == pytest.approx(solve(problem).total_cost, rel=1e-12)
