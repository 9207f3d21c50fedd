"""When do I order, and how much?"""

import streamlit as st

from lotsize.analysis.baseline import cheaper_with_surplus
from lotsize.files.writing import spreadsheets, tables
from lotsize.ui import results, shell, show, state
from lotsize.views import wording
from lotsize.views.charts.gantt import gantt
from lotsize.views.charts.plans import stock_chart
from lotsize.views.report import report

MENU = {"title": "Plan", "place": 10}


def allow_surplus() -> None:
    state.session().scenario = state.scenario().overriding(allow_surplus=True)


with shell.page("Order plan"):
    scenario, comparison = state.scenario(), results.comparison()
    plan, code = comparison.plan, scenario.current.code

    show.metrics(wording.headlines(comparison), results.HELP)
    show.sentence(
        wording.describe_plan(plan), wording.describe_minimum(comparison), wording.describe_leftover(plan)
    )
    results.other_terms(plan.problem)
    if scenario.sample is None and scenario.demand.notices:
        label = f"{wording.count(len(scenario.demand.notices), 'note')} on how your file was read"
        st.button(label, type="tertiary", icon=":material/info:", on_click=state.go_to, args=("data",))
    if cheaper := state.remember("surplus", plan.problem, lambda: cheaper_with_surplus(plan)):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            extra, saving = cheaper.orders.sum() - plan.orders.sum(), plan.total_cost - cheaper.total_cost
            show.sentence(f"Buying {wording.quantity(extra)} more units would save {wording.money(saving)}.")
            st.button("Allow surplus", type="primary", on_click=allow_surplus)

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
        show.cost_breakdown(plan)

    st.header(f"The plan, {plan.problem.period_unit} by {plan.problem.period_unit}", anchor=False)
    with st.container(horizontal=True):
        show.download(
            "Plan (CSV)", lambda: spreadsheets.csv_bytes(tables.plan_table(code, plan)), code, "plan.csv"
        )
        show.download(
            "Order list (CSV)",
            lambda: spreadsheets.csv_bytes(tables.order_list({code: plan})),
            code,
            "orders.csv",
        )
        show.download(
            "Workbook (Excel)", lambda: spreadsheets.plan_workbook(code, comparison), code, "plan.xlsx"
        )
        show.download("Report (HTML)", lambda: report(scenario.name, code, comparison), code, "report.html")
    table = tables.shown_columns(plan)
    events = table.columns.difference(["period", "demand", "closing_stock", "cost"])
    table[events] = table[events].where(table[events] > 0)  # blanks make the orders stand out
    show.table(table, show.columns(table, plan.problem.period_unit))
