"""The parts of the Portfolio page."""

import pandas as pd
import streamlit as st

from lotsize.files.reading import all_periods
from lotsize.files.writing import spreadsheets
from lotsize.scenarios.portfolio import Portfolio, plan_portfolio
from lotsize.ui import controls, results, show, state
from lotsize.views import wording
from lotsize.views.charts.plans import by_period_chart

_TOP = 10


def planned() -> tuple[Portfolio, pd.DataFrame]:
    """Every item's plan, and the summary."""
    scenario = state.usable_scenario()

    def compute() -> tuple[Portfolio, pd.DataFrame]:
        with show.progress("Planning items") as report:
            portfolio = plan_portfolio(scenario, report)
        return portfolio, portfolio.summary()

    key = (scenario.demand, scenario.settings, scenario.overridden, scenario.min_order_periods)
    return state.remember("portfolio", key, compute)


def totals(summary: pd.DataFrame) -> None:
    prices = summary["price_of_minimum"].dropna()
    figures = {
        "Items planned": f"{len(prices):,}",
        "Total cost": wording.money(summary["total_cost"].sum()),
        "Price of the minimums": wording.money(prices.sum()),
        "Orders": f"{summary['orders'].sum():,.0f}",
    }
    show.metrics(figures, {"Price of the minimums": results.HELP["Price of the minimum"]})
    dear = prices[prices > 0]
    if len(summary) == 1:
        st.info(
            "This data has one item. Upload a file with several, or pick the Catalogue sample, to rank them."
        )
    elif len(dear):
        share = f" The dearest {_TOP} make up {wording.percent(dear[:_TOP].sum() / dear.sum())} of it."
        first = f"Renegotiate {summary['item'][0]} first: its minimum costs {wording.money(dear[0])}."
        show.sentence(
            f"Minimums add to the cost of {wording.count(len(dear), 'item')}.",
            share * (len(dear) > _TOP),
            first,
        )
    elif len(prices):
        show.sentence("No item's minimum order adds to its cost.")
    if failed := len(summary) - len(prices):
        reason = summary.iloc[len(prices)]
        text = (
            f"No plan for {wording.count(failed, 'item')}; the table's last rows say why. {reason['item']}: "
        )
        st.warning(show.literal(text + reason["error"]), icon=":material/warning:")


def ranking(summary: pd.DataFrame) -> None:
    search = controls.text("Search items", "search", placeholder="Part of an item's code", width=320)
    found = summary[summary["item"].str.contains(search.strip(), case=False, regex=False)]
    if found.empty:
        show.sentence(f"No item's code contains “{search.strip()}”.")
        return
    found = found.drop(columns=[name for name in ("error", "leftover") if not summary[name].any()])

    def open_item() -> None:
        for row, _ in st.session_state["ranking"].selection.cells:
            state.pick_item(found["item"].iloc[row])
            state.go_to("plan")

    show.table(
        found, show.columns(found.round(2)), key="ranking", on_select=open_item, selection_mode="single-cell"
    )
    st.caption("Click an item to open its plan.")


def by_period(portfolio: Portfolio) -> None:
    scenario = state.scenario()
    table = state.remember("by_period", portfolio, lambda: portfolio.by_period(all_periods(scenario.demand)))
    for column, (name, title) in zip(
        st.columns(2), (("orders", "Orders arriving"), ("spend", "Spend")), strict=True
    ):
        with column:
            st.header(f"{title} by {scenario.current.period_unit}", anchor=False)
            show.chart(by_period_chart(table, name, title, scenario.current.period_unit), f"by_{name}", title)


def downloads(portfolio: Portfolio) -> None:
    name = state.scenario().name
    with st.container(horizontal=True):
        show.download(
            "Everything (Excel)", lambda: spreadsheets.portfolio_workbook(portfolio), name, "portfolio.xlsx"
        )
        show.download(
            "Order list (CSV)",
            lambda: spreadsheets.csv_bytes(spreadsheets.portfolio_orders(portfolio)),
            name,
            "orders.csv",
        )
        show.download(
            "Summary (CSV)", lambda: spreadsheets.csv_bytes(portfolio.summary()), name, "summary.csv"
        )
