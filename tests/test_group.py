"""A group validates itself, and its plans are priced and checked by the shared rules."""

import pickle

import numpy as np
import pandas as pd
import pytest

from lotsize import Group, InputError, Problem, evaluate_group, order_lines
from lotsize.group_solver import plan_alone
from lotsize.model.shared_fields import LOAD_FIELDS, SHARED_FIELDS
from tests.support import ROOT

BOLTS = Problem([10, 10, 10], unit_cost=5, holding_cost=1, period_unit="week")
NUTS = Problem([0, 0, 20], unit_cost=1, holding_cost=0.1, lead_time=1, period_unit="week")
PAIR = Group({"bolts": BOLTS, "nuts": NUTS})
ORDERS = {"bolts": [10, 20, 0], "nuts": [0, 20, 0]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"items": {}}, "items is empty"),
        ({"items": [BOLTS]}, "dict of Problems"),
        ({"items": {1: BOLTS}}, "must be text, not 1"),
        ({"items": {"a": [1, 2]}}, 'Item "a" must be a lotsize.Problem'),
        ({"items": {"a": BOLTS, "b": Problem([1])}}, 'Item "b" has 1 periods?, but "a" has 3'),
        (
            {"items": {"a": BOLTS.replace(periods=list("xyz")), "b": BOLTS.replace(periods=list("xqz"))}},
            "week q",
        ),
        ({"items": {"a": BOLTS.replace(holding_curve=0.5)}}, "holding_curve"),
        ({"delivery_cost": -1}, "delivery_cost must not be negative"),
        ({"min_delivery_value": [1, 2]}, "min_delivery_value has 2 values"),
        ({"capacity": [1, "x", 3]}, "capacity in period 2"),
        ({"capacity": [1, [2], 3]}, "capacity in period 2"),
        ({"freight_cost": [1, 2, 3]}, "freight_cost must be a number"),
        ({"shared_truck_cost": 5}, "shared_truck_load is not set"),
        ({"shared_truck_load": 0}, "shared_truck_load must be above 0"),
        ({"unit_loads": {"bolt": 2}}, 'unit_loads names "bolt"'),
        ({"setup_loads": {"nuts": float("nan")}}, 'setup_loads of "nuts"'),
        ({"unit_loads": 2}, "dict of numbers"),
        ({"minimum": 2}, "no field 'minimum'"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        PAIR.replace(**changes)


def test_a_group_is_a_value():
    group = PAIR.replace(capacity=pd.Series([5, None, np.inf]), unit_loads={"nuts": 2})
    copy = pickle.loads(pickle.dumps(group))
    assert (copy, hash(copy), copy.capacity) == (group, hash(group), (5, None, None))
    assert group != group.replace(unit_loads={"nuts": 3})
    assert group.replace(items={"nuts": NUTS}).unit_loads == {"nuts": 2}
    with pytest.raises(TypeError):
        group.items["more"] = NUTS


def test_shared_costs():
    group = PAIR.replace(
        delivery_cost=[7, 8, 9],
        freight_cost=30,
        free_freight_value=120,
        shared_truck_load=25,
        shared_truck_cost=100,
        unit_loads={"nuts": 0.25},
        setup_loads={"bolts": 1},
    )
    plan = evaluate_group(group, ORDERS)
    assert plan.to_frame().to_numpy().tolist() == [["1", 1, 50, 11, 1, 137], ["2", 2, 120, 26, 2, 208]]
    assert [plan.costs[name] for name in ("purchase", "delivery", "freight", "trucks")] == [170, 15, 30, 300]
    assert plan.total_cost == plan.net_cost == sum(plan.costs.values()) == 527
    assert (plan.feasible, plan.possible_saving, plan.gap, plan.optimal) == (True, None, None, False)


def test_exactly_the_limit_is_allowed_whatever_floats_make_of_it():
    items = {"a": Problem([1], unit_cost=0.7), "b": Problem([1], unit_cost=0.1)}
    group = Group(
        items, min_delivery_value=0.8, capacity=0.3, shared_truck_load=0.1, unit_loads={"a": 0.1, "b": 0.2}
    )
    plan = evaluate_group(group, {"a": [1], "b": [1]})
    assert (plan.feasible, plan.trucks.tolist()) == (True, [3])


def test_broken_rules_are_listed_by_period():
    group = PAIR.replace(min_delivery_value=60, min_delivery_load=10, capacity=[None, 0, 25])
    plan = evaluate_group(group, {"bolts": [9.5, 12, 9], "nuts": [0, 0, 20]})
    assert [(violation.period, violation.rule) for violation in plan.violations] == [
        (1, "demand"),
        (1, "grain"),
        (1, "min_delivery_value"),
        (1, "min_delivery_load"),
        (2, "capacity"),
        (3, "capacity"),
    ]
    assert plan.violations[0].message.startswith("bolts: In week 1")
    assert (
        plan.violations[2].message
        == "In week 1, the delivery is worth 47.5, below the minimum order value of 60."
    )


def test_a_fixed_order_lifts_the_minimums_and_receipts_are_no_delivery():
    bolts = BOLTS.replace(fixed_orders=[10, None, None], receipts=[0, 0, 5])
    plan = evaluate_group(
        Group({"bolts": bolts, "nuts": NUTS}, min_delivery_value=100, delivery_cost=1), ORDERS
    )
    assert (plan.feasible, plan.costs.delivery) == (True, 2)


def test_shared_costs_are_carried_forward_with_the_stock_they_brought():
    item = Problem([10], unit_cost=1, holding_cost=0.1, demand_after=30)
    plan = evaluate_group(Group({"a": item}, delivery_cost=80), {"a": [40]})
    assert plan.net_cost == pytest.approx(plan.plans["a"].net_cost + 20)
    assert plan.objective == pytest.approx(plan.plans["a"].objective + 80)


def test_the_items_planned_alone_show_what_they_break():
    plan = plan_alone(PAIR.replace(min_delivery_value=60, delivery_cost=2))
    assert ([violation.period for violation in plan.violations], plan.costs.delivery) == ([1, 2], 6)


@pytest.mark.parametrize(
    ("orders", "words"),
    [
        ([1, 2], "dict of quantities"),
        ({"bolts": [1, 1, 1]}, 'nothing for item "nuts"'),
        (ORDERS | {"pins": [0, 0, 0]}, 'names "pins"'),
        (ORDERS | {"nuts": [0, -1, 0]}, 'Item "nuts": orders in period 2'),
    ],
)
def test_bad_orders_are_named(orders, words):
    with pytest.raises(InputError, match=words):
        evaluate_group(PAIR, orders)


def test_a_saved_bound_comes_back_unless_the_orders_disprove_it():
    group = PAIR.replace(delivery_cost=4)
    plan = evaluate_group(group, ORDERS, bound=185)
    assert (plan.total_cost, plan.possible_saving, plan.gap) == (190, 5, 0.25)
    assert evaluate_group(group, ORDERS, bound=190).optimal
    with pytest.raises(InputError, match="other terms"):
        evaluate_group(group, ORDERS, bound=191)
    with pytest.raises(InputError, match="breaks a rule"):
        evaluate_group(group.replace(capacity=1), ORDERS, bound=100)


def test_lines_that_only_reach_a_minimum_are_marked():
    orders = {"bolts": [20, 0, 20], "nuts": [0, 0, 20]}
    early = {"bolts": BOLTS.replace(demand=[20, 0, 20]), "nuts": NUTS.replace(lead_time=0)}
    group = Group(early, min_delivery_value=[110, 0, 0])
    lines = order_lines(evaluate_group(group, orders | {"nuts": [20, 0, 0]}))
    assert lines[["delivery", "item", "top_up", "top_up_for"]].to_numpy().tolist() == [
        ["1", "bolts", False, ""],
        ["1", "nuts", True, "min_delivery_value"],
        ["3", "bolts", False, ""],
    ]
    assert not order_lines(
        evaluate_group(group.replace(min_delivery_value=100), orders | {"nuts": [20, 0, 0]})
    ).top_up.any()
    assert order_lines(evaluate_group(PAIR, ORDERS)).place_in.tolist() == ["1", "2", "1"]


def test_the_manual_has_every_term():
    text = (ROOT / "docs/groups.md").read_text(encoding="utf-8")
    assert [name for name in SHARED_FIELDS | LOAD_FIELDS if f"`{name}`" not in text] == []
