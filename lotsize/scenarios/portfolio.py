"""Every item of a catalogue, planned and ranked by the price of its minimum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lotsize.accounting.pricing import ordering_costs
from lotsize.analysis.baseline import Comparison, compare
from lotsize.analysis.sweeps import level_of
from lotsize.batch import Failure, Progress, map_all
from lotsize.scenarios.scenario import Scenario

SUMMARY_COLUMNS = (
    "item", "price_of_minimum", "total_cost", "baseline_cost", "min_order", "demand", "orders", "leftover",
    "on_time_share", "error",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Portfolio:
    """Each item's result by its code, in the order of the file."""

    results: dict[str, Comparison | Failure]

    @property
    def planned(self) -> dict[str, Comparison]:
        return {code: result for code, result in self.results.items() if isinstance(result, Comparison)}

    def summary(self) -> pd.DataFrame:
        """One row per item, the dearest minimum first and items with no plan last."""
        rows = [_summary_row(code, result) for code, result in self.results.items()]
        table = pd.DataFrame(rows, columns=list(SUMMARY_COLUMNS))
        return table.sort_values("price_of_minimum", ascending=False, kind="stable", ignore_index=True)

    def by_period(self, labels: tuple[str, ...]) -> pd.DataFrame:
        """Orders arriving in each period, and what is spent on them: order, purchase and truck costs."""
        position = {label: index for index, label in enumerate(labels)}
        orders, spend = np.zeros(len(labels), np.int64), np.zeros(len(labels))
        for result in self.planned.values():
            where = [position[label] for label in result.plan.problem.periods or ()]
            np.add.at(orders, where, result.plan.orders > 0)
            np.add.at(spend, where, ordering_costs(result.plan))
        return pd.DataFrame({"period": labels, "orders": orders, "spend": spend})


def _summary_row(code: str, result: Comparison | Failure) -> dict[str, object]:
    if not isinstance(result, Comparison):
        return {"item": code, "error": str(result)}
    plan = result.plan
    values = (
        code, result.price_of_minimum, plan.total_cost, result.baseline.total_cost,
        level_of(plan.problem, "min_order"), float(plan.problem.demand.sum()), plan.order_count,
        plan.leftover, plan.on_time_share, "",
    )  # fmt: skip
    return dict(zip(SUMMARY_COLUMNS, values, strict=True))


def plan_portfolio(scenario: Scenario, progress: Progress | None = None, method: str = "auto") -> Portfolio:
    items = scenario.demand.items
    results = map_all(lambda item: compare(scenario.problem(item), method), items, None, progress)
    return Portfolio({item.code: result for item, result in zip(items, results, strict=True)})
