"""A scenario's items by supplier, with the terms that they share."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lotsize.errors import NO_PLAN
from lotsize.group import Group, GroupPlan
from lotsize.group_solver import evaluate_group
from lotsize.model.shared_fields import LOAD_FIELDS, SHARED_FIELDS
from lotsize.scenarios.planning import as_lists, terms_in_force
from lotsize.scenarios.scenario import SavedPlan, Scenario
from lotsize.stated.currencies import currency_of
from lotsize.stated.items import Item
from lotsize.stated.suppliers import group_of, load_measure, ties_items

NO_SUPPLIER = ""


@dataclass(frozen=True, eq=False)
class Supply:
    """One supplier's items, each on that supplier's terms, and the shared terms as stated."""

    supplier: str
    items: tuple[Item, ...]
    shared: Mapping[str, Any]

    @property
    def name(self) -> str:
        return self.supplier or "All items"

    @property
    def tied(self) -> bool:
        """Whether the items must be planned together."""
        return ties_items(self.shared)

    @cached_property
    def group(self) -> Group:
        """Raises InputError for a term that cannot be used."""
        return group_of(self.items, self.shared)

    @cached_property
    def load_unit(self) -> str:
        measure = load_measure(self.items, self.shared)
        return measure.name + "s" * (measure.kind in ("plain", "count", "container", "time", "other"))

    @cached_property
    def currency(self) -> str:
        return currency_of(self.shared, *(item.stated for item in self.items))

    def shared_in_force(self) -> dict[str, Any]:
        """The shared fields of the group as plain data, with defaults left out."""
        group = self.group
        terms = {name: as_lists(getattr(group, name)) for name in SHARED_FIELDS}
        terms = {name: value for name, value in terms.items() if value != SHARED_FIELDS[name].default}
        for name, field in LOAD_FIELDS.items():
            if loads := {code: load for code, load in getattr(group, name).items() if load != field.default}:
                terms[name] = loads
        return terms

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same group in every release, since defaults play no part in it."""
        items = {code: [p.demand.tolist(), terms_in_force(p)] for code, p in self.group.items.items()}
        text = json.dumps([items, self.shared_in_force()], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:32]

    def saved(self, plan: GroupPlan) -> SavedPlan:
        assert plan.bound is not None
        orders = {code: tuple(cells.tolist()) for code, cells in plan.orders.items()}
        return SavedPlan(self.fingerprint, orders, plan.bound)

    def restored(self, saved: SavedPlan | None) -> GroupPlan | None:
        """The saved plan, priced and checked again, if it was made for exactly this group."""
        if saved is None or saved.fingerprint != self.fingerprint:
            return None
        return evaluate_group(self.group, saved.orders, bound=saved.bound)


def shared_terms(scenario: Scenario, supplier: str) -> dict[str, Any]:
    """What was set for this supplier wins over a flag, a flag over the file, and the file over a setting."""
    settings = {name: scenario.settings[name] for name in SHARED_FIELDS}
    flags = {name: value for name, value in settings.items() if name in scenario.overridden}
    return {
        **settings,
        **file_terms(scenario, supplier),
        **flags,
        **scenario.supplier_settings.get(supplier, {}),
    }


def file_terms(scenario: Scenario, supplier: str) -> dict[str, Any]:
    """Terms from a file that names no supplier hold for each one."""
    in_file = scenario.demand.suppliers
    general = in_file.get(NO_SUPPLIER, {}) if len(in_file) == 1 else {}
    return {**general, **in_file.get(supplier, {})}


def has_shared_terms(scenario: Scenario) -> bool:
    """Quick, whatever the number of items."""
    named = {NO_SUPPLIER, *scenario.demand.suppliers, *scenario.supplier_settings}
    return any(ties_items(shared_terms(scenario, supplier)) for supplier in named)


def items_by_supplier(scenario: Scenario) -> dict[str, tuple[Item, ...]]:
    """Beside named suppliers, an item with none belongs to no group. Nor does one with unusable offers."""
    found: dict[str, list[Item]] = {}
    for item in scenario.demand.items:
        try:
            chosen = scenario.offered(item).chosen()
        except NO_PLAN:
            continue
        found.setdefault(chosen.stated.get("supplier") or NO_SUPPLIER, []).append(chosen)
    if len(found) > 1 and not (
        NO_SUPPLIER in scenario.demand.suppliers and len(scenario.demand.suppliers) > 1
    ):
        found.pop(NO_SUPPLIER, None)
    return {supplier: tuple(items) for supplier, items in found.items()}


def supplies(scenario: Scenario) -> dict[str, Supply]:
    return {
        supplier: Supply(supplier, items, shared_terms(scenario, supplier))
        for supplier, items in items_by_supplier(scenario).items()
    }


def tied_supplies(scenario: Scenario) -> dict[str, Supply]:
    if not has_shared_terms(scenario):
        return {}
    return {supplier: supply for supplier, supply in supplies(scenario).items() if supply.tied}
