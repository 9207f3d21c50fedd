"""The command with shared terms, units, offers and recipes."""

import csv
import io
import json

import openpyxl
import pytest

from lotsize import Group, Problem, evaluate_group

DEMAND = "item,2027-01,2027-02,2027-03\nA,10,10,10\nB,0,20,5\nC,4,4,4\n"
TERMS = "item,supplier,unit cost,weight (kg)\nA,Acme,5,2\nB,Acme,2,0.5\nC,Other,9,1\n"
COSTS = "demand.csv --terms terms.csv --holding-cost 1"
ACME = {
    "A": Problem([10, 10, 10], unit_cost=5, holding_cost=1),
    "B": Problem([0, 20, 5], unit_cost=2, holding_cost=1),
}


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "demand.csv").write_text(DEMAND)
    (tmp_path / "terms.csv").write_text(TERMS)
    (tmp_path / "suppliers.csv").write_text("Supplier,Minimum order value (EUR),Delivery cost\nAcme,100,7\n")


def result(run, arguments):
    status, out, errors = run(f"{arguments} --json")
    assert status == 0, errors
    return json.loads(out)


def test_a_suppliers_items_are_planned_together_and_the_others_as_before(run):
    found, before = result(run, f"{COSTS} --suppliers suppliers.csv"), result(run, COSTS)
    [acme], orders = found["suppliers"], {item["item"]: item["orders"] for item in found["items"][:2]}
    judged = evaluate_group(Group(ACME, min_delivery_value=100, delivery_cost=7), orders)
    # By hand: two deliveries of 100. The first holds all of A's first two months, so 10 of A wait a month;
    # the second all of B and A's last month, so 15 more units wait.
    assert judged.feasible
    assert acme["total_cost"] == judged.total_cost == 200 + 2 * 7 + 10 + 15
    assert (acme["supplier"], acme["items"], acme["optimal"], acme["possible_saving"]) == (
        "Acme",
        ["A", "B"],
        True,
        0,
    )
    assert found["items"][2] == before["items"][2]
    assert before["suppliers"] == []


def test_a_flag_holds_for_each_supplier_and_without_suppliers_for_all_items(run):
    assert [s["items"] for s in result(run, f"{COSTS} --delivery-cost 30")["suppliers"]] == [
        ["A", "B"],
        ["C"],
    ]
    [group] = result(run, "demand.csv --holding-cost 1 --delivery-cost '30;500;500'")["suppliers"]
    assert (group["items"], len(group["deliveries"])) == (["A", "B", "C"], 1)


def test_loads_count_in_the_unit_of_the_suppliers_term(run):
    [acme, _] = result(run, f"{COSTS} --capacity '0.025 t'")["suppliers"]
    assert acme["load_unit"] == "t"
    assert [delivery["load"] for delivery in acme["deliveries"]] == pytest.approx([0.025, 0.025, 0.0225])


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--capacity '10 kg'", 1, ["No plan for Acme", "2027-01", "capacity"]),
        ("--capacity '3 pallets'", 2, ["pallet", "units_per_pallet"]),
        ("--capacity '1 t' --min-delivery-load '2 m3'", 2, ["m3", "another kind"]),
        ("--min-delivery-value '5 kg'", 2, ["Minimum order value", "kg"]),
        ("--delivery-cost 5 --seconds 0", 2, ["--seconds"]),
        ("--shelf-life '1 month' --min-order 25", 1, ["minimum order of 25 cannot be used up", "shelf life"]),
        ("--closed 2027-01", 1, ["closed dates", "2027-01"]),
    ],
)
def test_what_stands_in_the_way_is_named(run, flags, status, words):
    found, _, errors = run(f"{COSTS} {flags}")
    assert (found, [word for word in words if word not in errors]) == (status, []), errors


def test_one_item_of_a_group_gets_its_part_of_the_joint_plan(run):
    whole = result(run, f"{COSTS} --suppliers suppliers.csv")
    [item] = result(run, f"{COSTS} --suppliers suppliers.csv --item B")["items"]
    assert item == whole["items"][1]


def test_the_order_list_is_by_supplier_and_delivery(run, tmp_path):
    status, out, _ = run(f"{COSTS} --suppliers suppliers.csv -o orders.csv")
    lines = list(csv.DictReader(io.StringIO((tmp_path / "orders.csv").read_text("utf-8-sig"))))
    keys = [(line["supplier"], line["arrives"]) for line in lines]
    assert (status, keys, sum(float(line["value"]) for line in lines)) == (0, sorted(keys), 308)
    assert sum(float(line["load"] or 0) for line in lines) == 72.5
    assert "optimal" in out


def test_a_saved_scenario_reopens_with_its_joint_plan(run, tmp_path):
    run(f"{COSTS} --suppliers suppliers.csv --save-scenario saved.json")
    document = json.loads((tmp_path / "saved.json").read_text())
    # A worse plan, as a search that was cut short might leave: no new search would end with it.
    document["joint_plans"]["Acme"]["orders"] = {"A": [30, 0, 0], "B": [25, 0, 0]}
    (tmp_path / "saved.json").write_text(json.dumps(document))
    [kept] = result(run, "saved.json")["suppliers"]
    assert (kept["total_cost"], kept["optimal"]) == (267, False)
    assert "No plan is more than 28.00 EUR cheaper" in run("saved.json")[1]
    assert result(run, "saved.json --seconds 5")["suppliers"][0]["optimal"]
    assert result(run, "saved.json --delivery-cost 8")["suppliers"][0]["optimal"]


def test_json_has_the_terms_with_or_without_a_plan(run):
    _, out, _ = run("one.csv --lead-time '10 days' --min-order '5 cases' --units-per-case 12 --json")
    [item] = json.loads(out)["items"]
    assert item["orders"] is None
    assert item["terms"] == {"min_order": 60, "pack_size": 12, "lead_time": 2}


def test_the_workbook_has_terms_as_stated_and_as_converted(run, tmp_path):
    _, _, errors = run("one.csv --min-order '5 cases' --units-per-case 12 --currency CHF -o plan.xlsx")
    rows = [row[1:4] for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Terms"].values]
    assert ("Minimum order", "5 cases of 12", "60 units") in rows
    assert "Minimum order: 5 cases of 12 = 60 units." in errors


def test_a_large_write_off_gets_a_hint_and_demand_after_is_refused_where_it_cannot_apply(run):
    costs = "one.csv --min-order 500 --unit-cost 20"
    assert "--demand-after average" in run(f"{costs} --holding-cost 0.1")[2]
    assert "Hint" not in run(f"{costs} --holding-cost 0.1 --demand-after average")[2]
    status, _, errors = run(f"{costs} --demand-after average")
    assert (status, "holding cost" in errors) == (2, True)


def test_a_corrected_recipe_is_used_again_and_names_a_missing_column(run, tmp_path):
    (tmp_path / "a.csv").write_text("week,demand,budget\n1,5,50\n2,7,70\n")
    assert run("a.csv --demand-column budget --save-recipe recipe.json")[0] == 0
    assert result(run, "a.csv --recipe recipe.json")["items"][0]["demand"] == [50, 70]
    status, _, errors = run("one.csv --recipe recipe.json")
    assert (status, '"budget"' in errors) == (2, True)
