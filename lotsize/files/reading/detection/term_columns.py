"""Which columns are terms, or say something about the terms in their row."""

import re
from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from lotsize.files.reading.detection.evidence import Candidate, choose, of_columns, weigh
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

System = dict[str, Any]
_BY_DETAIL = {"supplier": "supplier", "place": "location", "currency": "currency", "unit": "demand_unit"}
_LEFT_COLUMNS = 200
_TIER = re.compile(r"\d ?\+|[≥>]=? ?\d|^\D{0,12}\d+ ?[-–] ?\d+\D{0,8}$")  # 100+, ≥ 100, 100-499


class Claim(NamedTuple):
    """The role and the unit that a header names, and the system in which it does so, if not in all."""

    role: str = ""
    unit: str = ""
    system: str = ""


def systems_of(survey: Survey) -> list[System]:
    """The entries of systems.toml that apply to this table."""
    columns, kind = survey.columns[:_LEFT_COLUMNS], survey.recipe.kind
    signs = {squash(column.header.partition("/")[0]) for column in columns}
    signs |= {squash(claim_of(column, []).role) for column in columns}
    signs |= {"supplier"} if kind == "suppliers" else set()
    systems = [one for one in facts("systems")["terms"] if kind != "demand" or one.get("in_demand_files")]
    return [one for one in systems if "marks" not in one or entries(one["marks"]) & signs]


@cache
def _beside() -> dict[str, str]:
    return names_in(facts("terms")["beside"])


def claim_of(column: Column, systems: list[System]) -> Claim:
    if role := _beside().get(squash(column.header)):
        return Claim(role)
    if column.role == "term":
        return Claim(column.meaning.detail, column.meaning.unit)
    for system in systems:
        names = names_in(system["columns"])
        if found := named(column.header, names) or named(column.header.partition("/")[0], names):
            return Claim(*found, system["name"])
    return Claim(_BY_DETAIL.get(column.meaning.detail, ""))


def choose_terms(survey: Survey, counted: bool = False) -> None:
    """Give each term its column. `counted` says that the demand has a unit."""
    systems, selling = systems_of(survey), _is_selling(survey)
    claims = {column: claim for column in survey.filled() if (claim := claim_of(column, systems)).role}
    present = {claim.role for claim in claims.values()} | set(survey.draft.roles.values())
    present |= {"outstanding" for column in claims if mentions(column.header, "outstanding")}
    candidates = defaultdict(list)
    for column, claim in claims.items():
        role = _role_here(survey.recipe.kind, column, claim, present, counted)
        resold = selling and (squash(column.header).startswith("unitprice") or role in SHARED_FIELDS)
        clues = {
            "own_name": column.header == role,
            "system" if claim.system else "synonym": True,
            "cost": role == "unit_cost" and mentions(column.header, "cost"),
            "vague": column.meaning.detail == "unit"
            or (column.role == "demand" and not mentions(column.header, "outstanding")),
            "unsuitable": resold or not _suits(column, role, claim.unit),
        }
        candidates[role].append(of_columns([column], clues))
        if resold and role == "unit_cost":
            survey.draft.note(f"{column.title} may be a selling price. Name it unit_cost if you pay it.")
    needs = facts("terms")["needs"]
    for role in sorted(
        candidates.keys() & role_labels(survey.recipe.kind), key=lambda one: (one in needs, one)
    ):
        if survey.is_open(role) and (role not in needs or survey.having(*needs[role].split())):
            best = weigh("term", candidates[role])
            for verdict in best if role == "location" else best[:1]:
                system = claims[verdict.value[0]].system
                survey.assign(
                    verdict.value, role, f"Its header says so in {system}." if system else verdict.reason
                )
    for column in survey.having("tier"):
        if column.name not in survey.chosen and column.meaning.exact and column.role == "demand":
            survey.draft.warn(f"{column.title} was taken as the least quantity for the price in its row.")


def _is_selling(survey: Survey) -> bool:
    """In a table of sales, a price or a freight is what the customer paid."""
    return survey.recipe.kind == "demand" and any(mentions(c.header, "selling") for c in survey.columns[:60])


def _role_here(kind: str, column: Column, claim: Claim, present: set[str], counted: bool) -> str:
    """What a claim comes to, given its cells, its neighbours and the kind of file."""
    role = claim.role
    if kind == "suppliers":
        unit = read_unit(claim.unit or column.sample[0].strip("0123456789., "))
        money = not (unit and unit.head and unit.head.kind != "money") and not mentions(
            column.header, "quantity"
        )
        return (
            "min_delivery_value"
            if role == "min_order" and money
            else facts("systems")["supplier_terms"].get(role, role)
        )
    if role == "preferred" and "supplier" not in present:
        return role if all(squash(text) in known("yes", "no") for text in column.sample) else "supplier"
    if role == "price_breaks" and column.numeric and kind == "terms":
        return "tier"
    if role == "tier" and column.role == "demand" and "due_date" in present:
        return "receipts"
    if role == "received" and "outstanding" in present:
        return ""
    if role == "demand_unit" and column.meaning.detail == "unit" and kind == "terms":
        # A bare "Unit" is the order's if there is something to convert it by, or a supplier sells in bundles.
        heads = [unit.head for text in column.kinds if (unit := read_unit(text)) and unit.head]
        bundles = "supplier" in present and any(
            one.kind == "container" or one.name == "dozen" for one in heads
        )
        return (
            "order_unit"
            if counted or bundles or any(one.startswith("units_per") for one in present)
            else role
        )
    return role


def _suits(column: Column, role: str, unit: str) -> bool:
    """Whether a column holds the term's kind of value. A "discount" of 10 is no way of discounting."""
    if role in ("discount", "demand_unit", "order_unit", "currency", "delivery_days"):
        return not column.numeric and "%" not in column.sample[0]
    if role == "closed":
        return any(map(str.isdigit, column.sample[0])) and not column.numeric
    if named(column.header, names_in({role: facts("terms")["shares"]})):
        return "%" in unit or any("%" in text for text in column.sample)
    # A list of parameters beside the table has field names down a column.
    listed = column.shape == "text" and any(meaning(text).role == "term" for text in column.sample)
    return not listed or role == "supplier"


def place_minimum(survey: Survey, supplied: bool, several: bool) -> None:
    """Say whether a minimum in money is the supplier's or each item's. `supplied`: the items have one."""
    for column in survey.having("min_delivery_value"):
        if column.name in survey.chosen:
            continue
        supplier = supplied or survey.having("supplier", "min_order")
        shared = {"supplier": supplier, "same": several and len(column.values) == 1}
        candidates = [
            Candidate("min_delivery_value", "the supplier's minimum, for a whole delivery", shared),
            Candidate("min_order", "each item's own minimum", {"own": not any(shared.values())}),
        ]
        verdict = choose(survey.draft, "minimum", candidates)
        survey.assign([column], verdict.value, verdict.reason)
        (other,) = (one.value for one in candidates if one is not verdict.candidate)
        tell = survey.draft.note if supplier else survey.draft.warn
        tell(f"{column.title} was taken as {verdict.candidate.label}. If not, give it the role {other}.")


def ignore_the_rest(survey: Survey, quiet: bool = False) -> None:
    """Tell which columns play no part, and warn of those that look as if they should."""
    rest, systems, selling = survey.free(), systems_of(survey), _is_selling(survey)
    survey.assign(rest, "ignored", "Nothing gives it a role.")

    def looks_like_term(column: Column) -> bool:
        if column.heading or column.shape == "blank" or (selling and column.role in ("money", "term")):
            return False
        claim = claim_of(column, systems)
        price = survey.recipe.kind == "terms" and column.role == "money" and not survey.having("unit_cost")
        return (
            price
            or resembles_term(column.header)
            or bool(claim.system and claim.role in TERMS and column.numeric)
        )

    rest = [column for column in rest if not quiet and (column.header or column.shape != "blank")]
    if tiers := [c.title for c in rest if survey.recipe.kind == "terms" and _TIER.search(c.header)]:
        survey.draft.warn(
            f"Not in the plan: {some(tiers, 8)}. If these are prices by quantity, give each tier a row, or "
            'list them in a column "price_breaks", such as 100:4.5; 500:4.'
        )
    if terms := list(filter(looks_like_term, rest[:_LEFT_COLUMNS])):
        survey.assign(terms, "ignored", "It looks like a term, but the plan has no place for it.")
        titles = some([column.title for column in terms], 8)
        survey.draft.warn(f"Not in the plan, though it looks like a term: {titles}.")
    if others := [column.index for column in rest if column not in terms]:
        survey.draft.note(f"Ignored {count(len(others), 'column')}: {survey.table.titles(others, 8)}.")
