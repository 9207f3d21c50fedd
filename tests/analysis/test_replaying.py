"""Re-planning with a limited view."""

import math

import pytest

from lotsize import InfeasibleError, InputError, Problem, analysis, solve
from lotsize.analysis.rules import RULES
from tests import judge
from tests.support import ongoing_terms, random_terms


def solvable(make, seeds):
    for seed in seeds:
        terms = make(seed, (6, 12), chance=0.25)
        try:
            solve(Problem(**terms))
        except InfeasibleError:
            continue
        yield terms


def test_a_short_view_is_dear_only_if_demand_is_thought_to_stop():
    problem = Problem([10] * 12, setup_cost=90, holding_cost=1)
    stops = analysis.replay(problem, 2)
    assert stops.plan.orders.tolist() == [20, 0] * 6
    assert (stops.gap, stops.realised.controllable_share) == (150, pytest.approx(1 / 3))
    assert stops.rules["silver_meal"].plan.orders.tolist() == [20, 0] * 6
    goes_on = analysis.replay(problem.replace(demand_after="average"), 2)
    assert goes_on.plan.orders.tolist() == [40, 0, 0, 0] * 3
    assert goes_on.gap == goes_on.rules["silver_meal"].gap == 0


def test_the_window_includes_the_lead_time():
    problem = Problem([10] * 8, setup_cost=500, holding_cost=1, lead_time=2, opening_stock=20)
    assert analysis.replay(problem, 5).plan.orders.tolist() == [0, 0, 30, 0, 0, 30, 0, 0]
    with pytest.raises(InputError, match=r"lead time 2.*at least 3"):
        analysis.replay(problem, 2)


@pytest.mark.parametrize("window", [0, -1, 2.5, True, "6", None])
def test_bad_windows(window):
    with pytest.raises(InputError, match="window must be a whole number"):
        analysis.replay(Problem([1, 2, 3]), window)


@pytest.mark.parametrize("make", [random_terms, ongoing_terms])
def test_a_full_view_is_the_optimum_and_the_plain_rules(make):
    for terms in solvable(make, range(30)):
        problem = Problem(**terms)
        result = analysis.replay(problem, len(problem.demand))
        assert result.gap == 0
        for rule in RULES:
            assert result.rules[rule].plan.orders.tolist() == analysis.rule_orders(problem, rule).tolist()


@pytest.mark.parametrize("make", [random_terms, ongoing_terms])
def test_the_realised_plan_is_priced_truly_and_never_beats_foresight(make):
    sound = 0
    for terms in solvable(make, range(120)):
        result = analysis.replay(Problem(**terms), 4)
        cost = judge.cost_of(terms, result.plan.orders)
        if result.gap is None:
            assert cost == math.inf
            assert terms.keys() & {"max_order", "max_stock", "fixed_orders"}, "only a limit can surprise it"
        else:
            assert result.gap >= 0
            assert cost == pytest.approx(result.plan.total_cost)
            sound += 1
    assert sound > 70


@pytest.mark.parametrize("make", [random_terms, ongoing_terms])
def test_nothing_past_the_window_changes_an_order(make):
    for terms in solvable(make, range(60)):
        problem, window = Problem(**terms), 3
        other = problem.replace(demand=[*terms["demand"][:-1], terms["demand"][-1] + 1])
        decided = len(problem.demand) - window + problem.lead_time
        try:
            one, two = analysis.replay(problem, window), analysis.replay(other, window)
        except InfeasibleError:
            continue
        for a, b in [(one.realised, two.realised), *zip(one.rules.values(), two.rules.values(), strict=True)]:
            assert a.plan.orders[:decided].tolist() == b.plan.orders[:decided].tolist(), terms


def test_each_window_has_its_own_periods_terms():
    problem = Problem(
        [10] * 6,
        unit_cost=[9, 9, 1, 9, 9, 9],
        holding_cost=1,
        receipts=[0, 10, 0, 0, 0, 0],
        fixed_orders=[None, None, None, None, None, 4],
    )
    assert analysis.replay(problem, 3).plan.orders.tolist() == [10, 0, 30, 0, 6, 4]
    curved = Problem([10] * 4, holding_cost=1, unit_cost=1, order_curve=lambda t, q: q * (1 if t == 1 else 9))
    assert analysis.replay(curved, 2).plan.orders.tolist() == [10, 20, 0, 10]


def test_a_window_that_supply_cannot_meet_orders_all_it_can():
    problem = Problem([30, 0, 0, 0, 0], max_order=10, backlog_cost=1)
    result = analysis.replay(problem, 2)
    assert (result.plan.orders.tolist(), result.gap) == ([10, 10, 10, 0, 0], 0)


def test_a_peak_seen_too_late_is_reported():
    result = analysis.replay(Problem([0, 0, 0, 40], max_order=10), 2)
    assert result.plan.orders.tolist() == [0, 0, 10, 10]
    assert result.gap is None
    assert [violation.rule for violation in result.plan.violations] == ["demand"]


def test_progress_reaches_the_end():
    reports = []
    analysis.replay(Problem([5] * 9, setup_cost=9), 3, progress=lambda *report: reports.append(report))
    assert reports == sorted(reports)
    assert reports[-1] == (9, 9)
