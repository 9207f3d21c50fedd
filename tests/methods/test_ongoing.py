"""Demand that goes on after the horizon, against known answers and exhaustive search."""

import random

import pytest

from lotsize import InfeasibleError, InputError, Problem, evaluate, solve
from lotsize.errors import UnsupportedError
from lotsize.model.ongoing import outlook_of
from lotsize.plan import net_costs
from lotsize.problem import terms_of, why_demand_cannot_go_on
from lotsize.solver import METHODS
from tests import judge
from tests.support import cases, ongoing_terms

STEADY = Problem(
    [20] * 12, min_order=160, setup_cost=5, unit_cost=20, holding_cost=0.1, demand_after="average"
)


def unit_cost(problem):
    return outlook_of(terms_of(problem)).lot_unit_cost


def test_known_cases():
    for row in cases("ongoing"):
        plan = solve(Problem(**row["problem"]))
        found = (plan.total_cost, plan.leftover, plan.net_cost, unit_cost(plan.problem))
        expected = (row["cost"], row["leftover"], row["net_cost"], row["lot_unit_cost"])
        assert found == pytest.approx(expected, rel=1e-8, abs=1e-6), row


def test_steady_demand():
    plan = solve(STEADY)
    assert (plan.total_cost, plan.leftover, plan.net_cost) == pytest.approx((6510, 80, 4891.5))
    assert plan.carried_forward == pytest.approx(1618.5)
    assert plan.objective == pytest.approx(6510 - (80 * 20.38125 - 12))
    assert net_costs(plan).purchase == pytest.approx(240 * 20)


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 500), marks=pytest.mark.slow)])
def test_agrees_with_exhaustive_search(seeds):
    for seed in seeds:
        terms = ongoing_terms(seed)
        expected = judge.search_ongoing(terms, 150)
        if expected is None:
            with pytest.raises(InfeasibleError):
                solve(Problem(**terms))
        else:
            plan = solve(Problem(**terms))
            assert (plan.objective, plan.leftover) == pytest.approx(expected, abs=1e-8), terms


def test_the_best_lot_among_many_trucks_packs_and_breaks():
    for seed in range(150):
        rng = random.Random(seed)
        terms = {
            "demand": [5],
            "demand_after": round(rng.uniform(3, 30), 2),
            "min_order": rng.randint(0, 60),
            "setup_cost": rng.choice([0, 30, 200]),
            "unit_cost": 6,
            "holding_cost": rng.choice([0.3, 1]),
            "pack_size": rng.choice([1, 7, 13]),
            "truck_size": rng.randint(2, 50),
            "truck_cost": rng.randint(1, 60),
            "price_breaks": [(rng.randint(1, 90), rng.uniform(4, 7)), (120, rng.uniform(3, 7))],
            "discount": rng.choice(["all_units", "incremental"]),
        }
        assert unit_cost(Problem(**terms)) == pytest.approx(judge.lot_unit_cost(terms, 350)), terms


@pytest.mark.parametrize(("demand", "order"), [([3, 4, 4], 37), ([3, 4, 4.2], 37.4)])
def test_orders_are_as_whole_as_the_data(demand, order):
    """The best lot is a neighbour of ten periods' demand, which is a recurring decimal."""
    plan = solve(Problem(demand, setup_cost=200, holding_cost=1, demand_after="average"))
    assert plan.orders.tolist() == [order, 0, 0]


@pytest.mark.parametrize("terms", [{"demand_after": 0}, {"demand": [0, 0], "min_order": 5}])
def test_a_rate_of_zero_is_demand_that_stops(terms):
    problem = STEADY.replace(holding_cost=0, **terms)
    plan, stops = solve(problem, "hwang_concave"), solve(problem.replace(demand_after=None))
    assert plan.total_cost == plan.net_cost == plan.objective == stops.total_cost
    assert plan.carried_forward == 0


def test_any_total_may_be_bought():
    assert evaluate(STEADY, [1000] + [0] * 11).feasible


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"piecewise"}))
def test_other_methods_refuse(method):
    with pytest.raises(UnsupportedError, match=f"{method} cannot handle demand_after"):
        solve(STEADY.replace(min_order=0), method)


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"holding_cost": 0}, "holding cost .* is 0, so"),
        ({"holding_cost": [1] * 11 + [0], "period_unit": "week"}, "is 0 in the last week"),
        ({"holding_curve": 0.5}, "holding curve"),
    ],
)
def test_terms_to_which_it_cannot_apply(terms, reason):
    with pytest.raises(InputError, match=f"demand_after.*{reason}") as caught:
        STEADY.replace(**terms)
    assert why_demand_cannot_go_on(STEADY.replace(demand_after=None, **terms)) in str(caught.value)
    assert why_demand_cannot_go_on(STEADY) is None


@pytest.mark.parametrize("value", ["mean", True, -1, float("nan"), [1, 2], 1e13])
def test_bad_rates(value):
    with pytest.raises(InputError, match="demand_after"):
        STEADY.replace(demand_after=value)


@pytest.mark.parametrize("rate", [1e-6, 1e12])
@pytest.mark.parametrize("holding", [1e-300, 1e-9, 1e15])
def test_extreme_rates_give_a_valid_plan(rate, holding):
    problem = Problem(
        [1.000001, 2], setup_cost=1e9, unit_cost=[1, 9], holding_cost=holding, demand_after=rate
    )
    plan = solve(problem)
    assert plan.objective <= evaluate(problem, problem.demand).objective
    assert 0 <= plan.leftover <= 1.1e12
