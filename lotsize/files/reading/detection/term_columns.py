"""Which columns are terms, or say something about the terms in their row."""

from collections.abc import Iterator
from typing import Any

from lotsize.files.reading.detection.evidence import Candidate, choose
from lotsize.files.reading.detection.survey import Survey
from lotsize.files.reading.knowledge import facts
from lotsize.files.reading.profiles.columns import Column
from lotsize.files.reading.recipe import role_labels
from lotsize.files.reading.spelling.headers import meaning, named, names_in, resembles_term
from lotsize.files.reading.spelling.words import entries, known, mentions, squash
from lotsize.model.phrases import count, some
from lotsize.model.shared_fields import SHARED_FIELDS
from lotsize.stated.terms import TERMS
from lotsize.stated.units import read_unit

_BY_DETAIL = {"supplier": "supplier", "place": "location", "currency": "currency", "unit": "demand_unit"}
_NEEDS = {
    "due_date": ("receipts",),
    "tier": ("unit_cost",),
    "price_unit": ("unit_cost",),
    "price_uom": ("unit_cost",),
    "time_unit": ("lead_time",),
    "preferred": ("supplier",),
    "priority": ("supplier",),
    "location": ("opening_stock", "receipts"),
    "currency": tuple(name for name, term in TERMS.items() if term.kind in ("money", "breaks")),
}


def _header_key(column: Column) -> str:
    return squash(column.header.partition("/")[0])


def systems_of(survey: Survey) -> list[dict[str, Any]]:
    """The entries of systems.toml that apply to this table."""
    if survey.recipe.kind == "demand":
        supplied = any(column.meaning.detail == "supplier" for column in survey.columns[:200])
        return [one for one in facts("systems")["terms"] if supplied and one.get("marks") == "supplier"]
    columns = survey.columns[:200]
    signs = {_header_key(column) for column in columns} | {squash(_common_role(column)) for column in columns}
    signs |= {"supplier"} if survey.recipe.kind == "suppliers" else set()
    return [one for one in facts("systems")["terms"] if "marks" not in one or entries(one["marks"]) & signs]


def _common_role(column: Column) -> str:
    """The role that a header gives in any file."""
    if squash(column.header) in (beside := names_in(facts("terms")["beside"])):
        flags = all(squash(text) in known("yes", "no") or not squash(text) for text in column.sample)
        role = beside[squash(column.header)]
        return "supplier" if role == "preferred" and not flags else role
    return column.meaning.detail if column.role == "term" else _BY_DETAIL.get(column.meaning.detail, "")


def claims(column: Column, systems: list[dict[str, Any]]) -> Iterator[tuple[str, str, str]]:
    """The roles that a column may have, each with its unit and the reason, the likeliest first."""
    if role := _common_role(column):
        yield role, column.meaning.unit * (column.role == "term"), "Its header says so."
    for system in systems:
        names = names_in(system["columns"])
        if found := named(column.header, names) or named(column.header.partition("/")[0], names):
            yield *found, f"Its header says so in {system['name']}."


def _is_selling(survey: Survey) -> bool:
    """In a table of sales, a price or a freight is what the customer paid."""
    return survey.recipe.kind == "demand" and any(mentions(c.header, "selling") for c in survey.columns[:60])


def choose_terms(survey: Survey, counted: bool = False) -> None:
    """Give each term its column, one under its own name first. `counted` says that the demand has a unit."""
    systems, allowed = systems_of(survey), role_labels(survey.recipe.kind)
    selling = _is_selling(survey)
    offered = [(column, claim) for column in survey.filled() for claim in list(claims(column, systems))[:1]]
    offered.sort(
        key=lambda one: (
            one[0].header not in TERMS,
            not _common_role(one[0]),
            one[0].meaning.detail == "unit",
        )
    )
    found: dict[str, list[tuple[Column, str]]] = {}
    for column, (role, unit, reason) in offered:
        role = _in_context(survey, column, role, unit, counted)
        if selling and squash(column.header).startswith("unitprice"):
            survey.draft.note(f"{column.title} may be a selling price. Name it unit_cost if you pay it.")
            survey.assign([column], "ignored", "It may be a selling price.")
        elif (
            role in allowed
            and survey.is_open(role)
            and _suits(column, role, unit)
            and not (selling and role in SHARED_FIELDS)
        ):
            found.setdefault(role, []).append((column, reason))
    if "tier" in found and "unit_cost" not in found and "min_order" not in found and "due_date" in found:
        found.setdefault("receipts", found.pop("tier"))
    for role, columns in found.items():
        if any(need in found or not survey.is_open(need) for need in _NEEDS.get(role, (role,))):
            survey.assign(
                [column for column, _ in columns[: None if role == "location" else 1]], role, columns[0][1]
            )


def _in_context(survey: Survey, column: Column, role: str, unit: str, counted: bool) -> str:
    kind = survey.recipe.kind
    if kind == "suppliers":
        parts = read_unit(unit or column.sample[0].strip("0123456789., "))
        if (
            role == "min_order"
            and (not parts or not parts.head or parts.head.kind == "money")
            and not mentions(column.header, "quantity")
        ):
            return "min_delivery_value"
        return facts("systems")["supplier_terms"].get(role, role)
    if kind == "terms" and column.meaning.detail == "unit" and role == "demand_unit":
        # A bare "Unit" is the order's wherever the file or the demand gives something to convert by.
        contents = any(
            _common_role(other).startswith(("units_per", "demand_unit"))
            for other in survey.columns[:200]
            if other is not column
        )
        return "order_unit" if contents or counted else role
    return role


def _suits(column: Column, role: str, unit: str) -> bool:
    """Whether a column holds the term's kind of value. A "discount" of 10 is no way of discounting."""
    if role == "discount":
        return column.shape == "text" and not column.sample[0].endswith("%")
    if role in ("demand_unit", "order_unit", "currency", "delivery_days", "closed"):
        return not column.numeric
    if named(column.header, names_in({role: facts("terms")["shares"]})):
        return "%" in unit or any("%" in text for text in column.sample)
    # A list of parameters beside the table has field names down a column.
    return (
        column.shape != "text"
        or role == "supplier"
        or all(meaning(text).role != "term" for text in column.sample)
    )


def place_minimum(survey: Survey, supplied: bool, several: bool) -> None:
    """Say whether a minimum in money is the supplier's or each item's. `supplied`: the items have one."""
    for column in [
        column for column in survey.having("min_delivery_value") if column.name not in survey.chosen
    ]:
        shared = {
            "supplier": supplied or survey.having("supplier", "min_order"),
            "same": several and len(column.values) == 1,
        }
        candidates = [
            Candidate(
                "min_delivery_value", "the supplier's minimum, for all the items of a delivery", shared
            ),
            Candidate("min_order", "each item's own minimum", {"own": not any(shared.values())}),
        ]
        verdict = choose(survey.draft, "minimum", candidates)
        survey.assign([column], verdict.value, verdict.reason)
        (other,) = (one.value for one in candidates if one is not verdict.candidate)
        tell = survey.draft.note if shared["supplier"] else survey.draft.warn
        tell(
            f"{column.title} was taken as {verdict.candidate.label}. If it is not, give it the role {other}."
        )


def ignore_the_rest(survey: Survey, quiet: bool = False) -> None:
    """Tell which columns play no part, and warn of those that look as if they should."""
    rest = survey.free()
    survey.assign(rest, "ignored", "Nothing gives it a role.")
    rest = [column for column in rest if not quiet and (column.header or column.shape != "blank")]
    selling = _is_selling(survey)
    terms = [
        c
        for c in rest[:200]
        if not c.heading
        and c.shape != "blank"
        and resembles_term(c.header)
        and not (selling and c.role == "money")
    ]
    if terms:
        survey.assign(terms, "ignored", "It looks like a term, but the model has no place for it.")
        survey.draft.warn(
            f"Not in the plan, though it looks like a term: {some([c.title for c in terms], 8)}."
        )
    if others := [column.index for column in rest if column not in terms]:
        survey.draft.note(f"Ignored {count(len(others), 'column')}: {survey.table.titles(others, 8)}.")
