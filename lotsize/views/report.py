"""A self-contained HTML report of a plan and its comparison."""

from importlib import resources

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from lotsize.analysis.baseline import Comparison
from lotsize.files.writing import tables
from lotsize.model.quantities import show
from lotsize.plan import Plan
from lotsize.views import wording
from lotsize.views.charts.gantt import gantt, stretches
from lotsize.views.charts.plans import stock_chart, stock_range

_WIDTH = 700  # fits A4 and Letter
_MOST_GANTTS = 6  # for one plan; past that, the order list is the way to read it


def report(source: str, code: str, comparison: Comparison) -> bytes:
    plan, baseline = comparison.plan, comparison.baseline
    value_range = stock_range(plan, baseline)
    orders = tables.order_list({code: plan}).drop(columns="item").dropna(axis="columns", how="all")
    terms = tables.terms_table(plan).drop(columns="Field")
    text = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page = jinja2.Template(text, autoescape=True).render(
        source=source,
        code=code,
        headlines=wording.headlines(comparison),
        sentences=[
            wording.describe_plan(plan),
            wording.describe_minimum(comparison),
            wording.describe_leftover(plan),
        ],
        gantts=_gantts(plan),
        stock=_chart(stock_chart(plan, None, value_range)),
        baseline_gantts=_gantts(baseline),
        baseline_stock=_chart(stock_chart(baseline, None, value_range)),
        orders=_cells(orders),
        costs=_cells(tables.comparison_table(comparison), all_money=True),
        periods=_cells(tables.shown_columns(plan)),
        terms=_cells(terms),
        plotly=get_plotlyjs(),
    )
    return page.encode()


def _gantts(plan: Plan) -> list[str]:
    spans = stretches(plan)
    return (
        [_chart(gantt(plan, span)) for span in spans] if len(spans) <= _MOST_GANTTS else [_chart(gantt(plan))]
    )


def _chart(figure: go.Figure) -> str:
    figure.update_layout(
        template="plotly_white", width=_WIDTH, height=0.85 * figure.layout.height, margin_t=28
    )
    return figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False})


def _cells(table: pd.DataFrame, all_money: bool = False) -> list[list[str]]:
    def spell(name: str, cell: str | float) -> str:
        if isinstance(cell, str):
            return cell
        return f"{cell:,.2f}" if all_money or name in tables.MONEY_COLUMNS else show(cell)

    columns = [
        [tables.HEADINGS.get(name, name), *(spell(name, cell) for cell in table[name])]
        for name in table.columns
    ]
    return [list(row) for row in zip(*columns, strict=True)]
