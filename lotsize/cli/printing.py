"""Results as the command prints them."""

import json
from typing import Any

import pandas as pd

from lotsize.analysis.baseline import Comparison
from lotsize.files.writing import tables
from lotsize.model.quantities import show
from lotsize.scenarios.portfolio import Portfolio
from lotsize.scenarios.scenario import Scenario
from lotsize.views import wording

_ITEMS_SHOWN = 20


def as_json(scenario: Scenario, portfolio: Portfolio, notices: list[str]) -> str:
    items = []
    for item in scenario.demand.items:
        result = portfolio.results[item.code]
        entry: dict[str, Any] = {"item": item.code, "periods": item.periods, "demand": item.demand.tolist()}
        if isinstance(result, Comparison):
            plan = result.plan
            entry |= {
                "orders": plan.orders.tolist(),
                "total_cost": plan.total_cost,
                "error": None,
                "inventory": plan.inventory.tolist(),
                "costs": dict(plan.costs),
                "leftover": plan.leftover,
                "method": plan.method,
                "baseline_cost": result.baseline.total_cost,
                "price_of_minimum": result.price_of_minimum,
            }
        else:
            entry |= {"orders": None, "total_cost": None, "error": str(result)}
        items.append(entry)
    return json.dumps({"items": items, "notices": notices})


def as_text(portfolio: Portfolio) -> str:
    if len(portfolio.results) > 1:
        return _summary(portfolio)
    [comparison] = portfolio.planned.values()
    plan = comparison.plan
    table = tables.shown_columns(plan)
    parts = (
        f"{wording.COMPONENT_LABELS[name].lower()} {cost:,.2f}" for name, cost in plan.costs.items() if cost
    )
    breakdown = f" ({', '.join(parts)})" if plan.total_cost else ""
    lines = [
        _aligned(table),
        "",
        f"Total cost {plan.total_cost:,.2f}{breakdown}",
        wording.describe_plan(plan),
        wording.describe_minimum(comparison),
        wording.describe_leftover(plan),
    ]
    return "\n".join(lines).rstrip()


def _summary(portfolio: Portfolio) -> str:
    summary = portfolio.summary().dropna(subset="total_cost")
    shown = summary[["item", "price_of_minimum", "total_cost", "min_order", "orders", "leftover"]][
        :_ITEMS_SHOWN
    ]
    lines = [_aligned(shown)]
    if len(summary) > len(shown):
        lines.append(f"... and {len(summary) - len(shown):,} more; -o or --json gives them all.")
    totals = (
        f"{wording.count(len(summary), 'item')} planned. Total cost {summary['total_cost'].sum():,.2f}, "
        f"of which {summary['price_of_minimum'].sum():,.2f} is the price of the minimums."
    )
    return "\n".join([*lines, "", totals])


def _aligned(table: pd.DataFrame) -> str:
    def spell(name: str, cell: Any) -> str:
        if isinstance(cell, str):
            return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in cell)
        return f"{cell:,.2f}" if name in tables.MONEY_COLUMNS else show(cell)

    text = {tables.HEADINGS[name]: [spell(name, cell) for cell in table[name]] for name in table.columns}
    return pd.DataFrame(text).to_string(index=False)
