"""When do I order, and how much?"""

import streamlit as st

from lotsize.analysis.baseline import Comparison, cheaper_with_surplus
from lotsize.files.writing import spreadsheets, tables
from lotsize.plan import Plan
from lotsize.ui import results, shell, show, state
from lotsize.views import wording
from lotsize.views.charts.gantt import gantt
from lotsize.views.charts.plans import stock_chart
from lotsize.views.report import report

MENU = {"title": "Plan", "place": 10}


def summary(comparison: Comparison, money: wording.Money) -> None:
    plan, unit = comparison.plan, results.unit()
    if order := wording.next_order(plan, unit):
        show.metrics(order, key="next_order")
    show.metrics(wording.headlines(comparison, money), results.HELP)
    show.sentence(
        wording.describe_plan(plan, unit),
        wording.describe_minimum(comparison, money),
        wording.describe_leftover(plan, money, unit),
    )
    results.other_terms()


def offer_surplus(plan: Plan, money: wording.Money) -> None:
    def allow() -> None:
        state.session().scenario = state.scenario().overriding(allow_surplus=True)

    if cheaper := state.remember("surplus", plan.problem, lambda: cheaper_with_surplus(plan)):
        extra, saving = cheaper.orders.sum() - plan.orders.sum(), plan.total_cost - cheaper.total_cost
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            show.sentence(
                f"Buying {wording.quantity(extra)} more {results.unit()} would save {money(saving)}."
            )
            st.button("Allow surplus", type="primary", on_click=allow)


def charts(plan: Plan, money: wording.Money) -> None:
    span = results.stretch(plan)
    if plan.order_count:
        st.header("Orders, and the demand that each serves", anchor=False)
        show.chart(gantt(plan, span), "gantt", "Gantt chart of the orders")
    left, right = st.columns([5, 2], gap="large")
    with left:
        st.header("Stock and backlog", anchor=False)
        show.chart(stock_chart(plan, span), "stock", "Stock and backlog against demand")
    with right:
        st.header("Cost breakdown", anchor=False)
        show.cost_breakdown(plan, money)


def downloads(comparison: Comparison) -> None:
    scenario, plan = state.scenario(), comparison.plan
    item, currency = scenario.current, scenario.currency
    code = item.code

    def workbook() -> bytes:
        return spreadsheets.plan_workbook(code, comparison, None, currency)

    def page() -> bytes:
        return report(scenario.name, code, comparison, currency, scenario.settled(item))

    with st.container(horizontal=True):
        show.download_csv("Plan (CSV)", lambda: tables.plan_table(code, plan), code, "plan.csv")
        show.download_csv("Order list (CSV)", lambda: tables.order_list({code: plan}), code, "orders.csv")
        show.download("Workbook (Excel)", workbook, code, "plan.xlsx")
        show.download("Report (HTML)", page, code, "report.html")
        show.csv_choice()


def periods(plan: Plan, money: wording.Money) -> None:
    table = tables.shown_columns(plan)
    events = table.columns.difference(["period", "demand", "closing_stock", "cost"])
    table[events] = table[events].where(table[events] > 0)  # blanks make the orders stand out
    show.table(table, show.columns(table, plan.problem.period_unit, money))


with shell.page("Order plan"):
    scenario, comparison = state.scenario(), results.comparison()
    plan, money = comparison.plan, results.money(comparison.plan)

    summary(comparison, money)
    if scenario.sample is None and scenario.demand.notices:
        label = f"{wording.count(len(scenario.demand.notices), 'note')} on how your file was read"
        st.button(label, type="tertiary", icon=":material/info:", on_click=state.go_to, args=("data",))
    results.write_off(comparison, money)
    offer_surplus(plan, money)
    charts(plan, money)
    st.header(f"The plan, {plan.problem.period_unit} by {plan.problem.period_unit}", anchor=False)
    downloads(comparison)
    periods(plan, money)
