"""Previews, and recipes that are corrected, saved and used again."""

import pytest

from lotsize.errors import InputError
from lotsize.files.reading import Recipe, RecipeError, add_suppliers, add_terms, read_demand, role_labels
from tests.files.reading.helpers import file, quantities, read

SALES = (
    "Sales report /  / SKU,Site,Week,Status,Qty / A,x,1,Open,5 / A,y,1,Cancelled,9 / "
    "A,y,2,Open,6 / Total,,,,20"
)


def recipe_of(text, **options):
    return read_demand(file(text), **options).reading.recipe


def with_recipe(text, recipe, **options):
    return read_demand(file(text), recipe=Recipe.from_json(recipe.to_json()), **options)


def test_a_preview_shows_the_rows_their_roles_and_what_is_left_out():
    preview = read(SALES).reading
    assert preview.columns == ("SKU", "Site", "Week", "Status", "Qty")
    assert preview.roles == ("item", "ignored", "period", "status", "demand")
    assert (preview.rows[1], preview.lines) == (("A", "y", "1", "Cancelled", "9"), (4, 5, 6, 7))
    assert preview.left_out == ("", "Cancelled, failed or refunded", "", "A total")
    assert "item code" in preview.reasons[0]
    assert preview.recipe.reasons.keys() == {*preview.columns, *preview.recipe.options}
    assert not preview.plain


def test_a_plain_file_has_no_warning():
    demand = read("SKU,Note,W1,W2,W3,W4,MOQ / A,new,1,2,,4,5")
    assert (demand.reading.plain, demand.warnings) == (True, ())
    assert demand.reading.summary == 'Items from "SKU", periods and demand from "W1" to "W4".'


def test_a_corrected_role_changes_the_reading():
    recipe = recipe_of(SALES)
    assert quantities(with_recipe(SALES, recipe.with_role("Site", "item"))) == {
        "A / x": [5, 0],
        "A / y": [0, 6],
    }
    assert quantities(with_recipe(SALES, recipe.with_role("Status", "ignored"))) == {"A": [14, 6]}
    assert quantities(with_recipe(SALES, recipe.with_role("SKU", "ignored"))) == {"Qty": [5, 6]}
    assert quantities(with_recipe(SALES, recipe, item_column="Site")) == {"x": [5, 0], "y": [0, 6]}


def test_a_term_leaves_its_former_column():
    text = "SKU,W1,W2,MOQ,Lot (cases) / A,1,2,5,7"
    (item,) = with_recipe(text, recipe_of(text).with_role("Lot (cases)", "min_order")).items
    assert (item.stated["min_order"].amount, item.stated["min_order"].unit) == (7, "cases")


def test_a_measure_can_be_given_up():
    text = "SKU,Row,W1,W2 / A,Demand,1,2 / A,Stock,9,9"
    assert quantities(with_recipe(text, recipe_of(text).with_role("Row", "ignored"))) == {"A": [10, 11]}


@pytest.mark.parametrize(
    ("then", "later", "expected"),
    [
        ("SKU,2026-01,2026-02,Total / A,1,2,3", "SKU,2026-03,2026-04,Total / B,3,4,7", {"B": [3, 4]}),
        (
            "SKU,Qty Jan,Value Jan,Qty Feb,Value Feb / A,1,9,2,9",
            "SKU,Qty Feb,Value Feb,Qty Mar,Value Mar / A,2,9,3,9",
            {"A": [2, 3]},
        ),
        (
            "Month,Red,Rosé / Jan,1,2",
            "Month,Red,White,Rosé / Feb,1,2,4",
            {"Red": [1], "White": [2], "Rosé": [4]},
        ),
        (SALES, "Qty;Status;Week;SKU;New / 7;Failed;3;B;x / 8;Open;3;B;x", {"B": [8]}),
    ],
)
def test_a_recipe_fits_the_next_export(then, later, expected):
    recipe = recipe_of(then)
    demand = with_recipe(later, recipe)
    assert quantities(demand) == expected
    assert recipe.fits(demand.columns)


def test_a_column_that_said_nothing_last_time_is_heard():
    header = "Order no,Status,SKU,Size,Week,Qty,MOQ"
    recipe = recipe_of(f"{header} / 1,paid,A,S,1,5, / 2,paid,A,S,2,6,")
    later = with_recipe(
        f"{header} / 3,voided,A,S,3,9,4 / 3,,A,S,3,9,4 / 4,paid,A,S,3,1,4 / 4,,A,L,3,2,4", recipe
    )
    assert quantities(later) == {"A / S": [1], "A / L": [2]}
    assert later.items[0].terms == {"min_order": 4}


def test_a_recipe_keeps_its_answers():
    recipe = recipe_of("date;qty / 07.06.2021;1.200", day_first=True, decimal=",")
    (item,) = with_recipe("date;qty / 01.07.2021;2.500", recipe).items
    assert (item.periods, item.demand.tolist()) == (("2021-07-01",), [2500])


def test_a_recipe_that_no_longer_fits_names_the_column():
    recipe = recipe_of(SALES)
    assert recipe.missing(["SKU", "Week", "Status", "Units"]) == ("Qty",)
    with pytest.raises(RecipeError, match='no column "Qty"'):
        with_recipe("SKU,Week,Status,Units / A,1,Open,5", recipe)
    with pytest.raises(RecipeError, match="for a file of demand"):
        add_terms(read(SALES), file("SKU,MOQ / A,5"), recipe=recipe)


@pytest.mark.parametrize("text", ["Week,Forecast,Sales / 1,1,2 / 2,3,4", "Week,Demand,Sales / 1,x,2 / 2,3,4"])
def test_an_error_carries_a_preview_in_which_roles_can_be_set(text):
    with pytest.raises(InputError) as raised:
        read_demand(file(text))
    preview = raised.value.reading
    assert (preview.roles[0], preview.plain) == ("period", False)
    recipe = preview.recipe.with_role(preview.columns[1], "ignored").with_role("Sales", "demand")
    assert quantities(with_recipe(text, recipe)) == {"Sales": [2, 4]}


def test_terms_and_suppliers_have_recipes_too(tmp_path):
    demand = read("SKU,Supplier,W1,W2 / A,Acme,1,2")
    for add, text, column, role in (
        (add_terms, "SKU,MOQ,Foo / A,5,7", "Foo", "unit_cost"),
        (add_suppliers, "Supplier,Freight,Foo / Acme,5,7", "Foo", "capacity"),
    ):
        added = add(demand, file(text))
        recipe = (added.terms_reading or added.suppliers_reading).recipe.with_role(column, role)
        (tmp_path / "recipe.json").write_text(recipe.to_json(), encoding="utf-8")
        added = add(demand, file(text), recipe=tmp_path / "recipe.json")
        assert {**added.items[0].stated, **added.suppliers.get("Acme", {})}[role] == 7


@pytest.mark.parametrize("kind", ["demand", "terms", "suppliers"])
def test_any_role_for_any_column_gives_a_result_or_a_message(kind):
    demand = read("SKU,Supplier,2026-01,2026-02 / A,Acme,1,2 / B,Best,3,4")
    text = file("SKU,Supplier,Month,Qty,MOQ,Empty,Cost / A,Acme,2026-01,5,2,,3 / B,Best,2026-02,6,2,,4")
    readers = {
        "demand": read_demand,
        "terms": lambda *source, **options: add_terms(demand, *source, **options),
        "suppliers": lambda *source, **options: add_suppliers(demand, *source, **options),
    }
    outcomes = set()
    for role in role_labels(kind):
        for column in ("SKU", "Month", "Qty", "Empty"):
            try:
                outcomes.add(type(readers[kind](text, recipe=Recipe(kind, {column: role}))).__name__)
            except InputError:
                outcomes.add("message")
    assert outcomes == {"Demand", "message"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,qty", "not JSON"),
        (b"\xff\x00\xfe", "not JSON"),
        ("[1]", "not a recipe"),
        ('{"lotsize_recipe": 2}', "version 2"),
        ('{"lotsize_recipe": 1, "kind": []}', "kind is one of"),
        ('{"lotsize_recipe": 1, "role": {}}', 'no "role"'),
        ('{"lotsize_recipe": 1, "roles": []}', "roles must be"),
        ('{"lotsize_recipe": 1, "roles": {"a": "colour"}}', "cannot be 'colour'"),
        ('{"lotsize_recipe": 1, "roles": {"a": "min_order", "b": "min_order"}}', "second column"),
        ('{"lotsize_recipe": 1, "options": {"speed": 1}}', "no option 'speed'"),
        ('{"lotsize_recipe": 1, "options": {"decimal": "x"}}', "decimal must be"),
    ],
)
def test_a_bad_recipe_is_named(text, message):
    with pytest.raises(InputError, match=message):
        Recipe.from_json(text)


def test_an_absent_recipe_is_named(tmp_path):
    with pytest.raises(InputError, match=r"^gone\.json: The recipe cannot be read"):
        read_demand(file(SALES), recipe=tmp_path / "gone.json")
