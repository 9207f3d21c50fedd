"""Every analysis follows `demand_after`."""

import math

import pytest

from lotsize import InfeasibleError, Problem, analysis, solve
from lotsize.analysis.baseline import cheaper_with_surplus
from lotsize.analysis.negotiation import highest_free_minimum
from lotsize.analysis.race import race
from tests.support import ongoing_terms


def steady(periods=12, **changes):
    terms = {"min_order": 160, "setup_cost": 5, "unit_cost": 20, "holding_cost": 0.1}
    return Problem([20] * periods, **terms | {"demand_after": "average"} | changes)


def solvable(count):
    for seed in range(count):
        problem = Problem(**ongoing_terms(seed, (3, 9), chance=0.2))
        try:
            yield problem, solve(problem)
        except InfeasibleError:
            continue


@pytest.mark.parametrize("periods", [5, 12, 52])
def test_the_price_of_the_minimum_is_the_same_per_period_at_any_horizon(periods):
    comparison = analysis.compare(steady(periods))
    assert comparison.price_of_minimum / periods == pytest.approx(4.125)
    assert comparison.controllable_share == pytest.approx(4.125 / 3.5)
    assert (comparison.write_off, comparison.below_baseline) == (0, False)


def test_the_write_off_where_demand_stops():
    comparison = analysis.compare(steady(4, demand_after=None))
    assert comparison.price_of_minimum == pytest.approx(3249 - 1614)
    assert comparison.write_off == pytest.approx(80 * 20)
    assert comparison.write_off_share == pytest.approx(1600 / 1635)
    assert analysis.compare(steady(4, demand_after=None, min_order=0)).write_off_share == 0


def test_a_net_cost_below_the_baselines_is_flagged():
    comparisons = [analysis.compare(problem) for problem, _ in solvable(200)]
    flagged = [comparison for comparison in comparisons if comparison.below_baseline]
    assert 0 < len(flagged) < len(comparisons) / 5
    assert all(comparison.plan.net_cost < comparison.baseline.net_cost for comparison in flagged)


def test_sweeps_and_offers_compare_net_cost():
    assert analysis.sweep(steady(), min_order=[0, 160]).cost.tolist() == pytest.approx([4842, 4891.5])
    assert "holding cost" in analysis.sweep(steady(), holding_cost=[0]).errors[0,]
    offer = analysis.assess_offer(steady(), min_order=0, unit_cost=20)
    assert (offer.saving, offer.break_even_price) == pytest.approx((49.5, 20 + 49.5 / 240))


def test_the_break_even_price_is_where_the_offer_starts_to_lose():
    found = 0
    for problem, _ in solvable(80):
        price = analysis.assess_offer(problem, min_order=0, unit_cost=1).break_even_price
        if price and price < math.inf:
            at, above = (
                analysis.assess_offer(problem, min_order=0, unit_cost=price * f) for f in (1, 1.00001)
            )
            assert at.saving == 0 or at.saving > 0 > above.saving, "equal, or the plan changes there"
            found += above.saving < 0
    assert found > 30


def test_the_free_minimum_is_free_and_the_next_is_not():
    assert highest_free_minimum(steady()) == 40
    for problem, plan in solvable(80):
        if not isinstance(problem.min_order, float) or (free := analysis.free_minimum(problem)) == math.inf:
            continue
        at, above = analysis.sweep(problem, min_order=[free, free + 1]).cost
        assert at <= plan.net_cost + 1e-9
        assert not above <= plan.net_cost


def test_no_rule_beats_the_optimum():
    for problem, _ in solvable(100):
        assert all((result.gap or 0) >= 0 for result in analysis.assess_rules(problem).values())


def test_a_plan_finer_than_the_grain_does_not_beat_the_optimum():
    problem = Problem([3, 4], setup_cost=20, holding_cost=1, demand_after=3.5)
    assert solve(problem).orders.tolist() == [11, 0]
    assert analysis.assess(problem, [10.5, 0]).gap == 0
    assert analysis.assess(problem, [7, 0]).gap > 0


def test_methods_race_on_the_papers_problem():
    costs = [run.cost for run in race(steady()) if run.method != "wagner_whitin"]
    assert costs == pytest.approx([solve(steady(demand_after=None)).total_cost] * 4)
    assert cheaper_with_surplus(solve(steady())) is None
