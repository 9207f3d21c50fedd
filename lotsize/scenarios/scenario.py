"""Everything that a user has set up: data, settings, and where they are in the dashboard."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lotsize.problem import Problem
from lotsize.stated.items import Demand, Item
from lotsize.stated.settings import DEFAULTS, spread

PAGES = ("plan", "compare", "what_if", "portfolio", "data", "method")
MAX_KEPT = 12


@dataclass(frozen=True, eq=False)
class Scenario:
    """Demand with the settings that apply to it.

    Attributes
    ----------
    name
        What the data is called: a file's name or a sample's title.
    sample
        The key of the sample, if the data is one, unchanged.
    item
        The code of the item on screen.
    settings
        A value for every field. It applies wherever the file has none.
    overridden
        Fields whose setting wins even over the file.
    min_order_periods
        If set, the `min_order` setting is this many periods of each item's average demand.
    view
        The state of the pages' own controls.
    kept
        Named items with every term settled, for comparison.
    """

    demand: Demand
    name: str
    sample: str | None = None
    item: str = ""
    settings: Mapping[str, Any] = field(default_factory=lambda: DEFAULTS)
    overridden: frozenset[str] = frozenset()
    min_order_periods: float | None = None
    page: str = "plan"
    view: Mapping[str, Any] = field(default_factory=dict)
    kept: Mapping[str, Item] = field(default_factory=dict)

    def replace(self, **changes: Any) -> "Scenario":
        return dataclasses.replace(self, **changes)

    def with_settings(self, **settings: Any) -> "Scenario":
        return self.replace(settings={**self.settings, **settings})

    def overriding(self, **settings: Any) -> "Scenario":
        """With settings that win over the file and over a minimum given in periods."""
        periods = None if "min_order" in settings else self.min_order_periods
        changed = self.replace(overridden=self.overridden | settings.keys(), min_order_periods=periods)
        return changed.with_settings(**settings)

    @property
    def current(self) -> Item:
        return next((item for item in self.demand.items if item.code == self.item), self.demand.items[0])

    def settled(self, item: Item) -> Item:
        """The item with a value for every field: from the file, or else from the settings."""
        terms = {name: value for name, value in item.terms.items() if name not in self.overridden}
        settings = dict(self.settings)
        if self.min_order_periods is not None:
            minimum = round(self.min_order_periods * float(item.demand.mean()), 6)
            settings["min_order"] = minimum if (item.demand % 1).any() else float(math.ceil(minimum))
        length = len(item.demand)
        settled = {
            name: terms[name] if name in terms else spread(name, settings[name], length) for name in settings
        }
        return dataclasses.replace(item, terms=settled)

    def problem(self, item: Item | None = None) -> Problem:
        return self.settled(item or self.current).problem()
