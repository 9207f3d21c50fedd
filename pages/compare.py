"""What does the minimum cost, and how do the usual rules fare?"""

import pandas as pd
import streamlit as st

from lotsize.analysis.baseline import Comparison, classic_wagner_whitin
from lotsize.analysis.own_plan import Assessment
from lotsize.analysis.rules import RULES, assess_rules
from lotsize.files.writing import tables
from lotsize.model.fields import FIELDS
from lotsize.plan import Plan
from lotsize.ui import controls, results, shell, show, state
from lotsize.views import wording

MENU = {"title": "Compare", "place": 20}


def with_baseline(comparison: Comparison) -> None:
    plan, baseline = comparison.plan, comparison.baseline
    figures = {
        "With the minimum": wording.money(plan.total_cost),
        "With no minimum": wording.money(baseline.total_cost),
        "Price of the minimum": wording.money(comparison.price_of_minimum),
    }
    classic = baseline if plan.problem.backlog_cost is None else classic_wagner_whitin(plan.problem)
    classic_label = "Classic Wagner–Whitin"
    figures[classic_label] = wording.money(classic.total_cost) if isinstance(classic, Plan) else "No plan"
    classic_help = "No minimum, and nothing late. " + (
        "" if isinstance(classic, Plan) else show.literal(str(classic))
    )
    show.metrics(figures, results.HELP | {classic_label: classic_help})
    show.sentence(wording.describe_minimum(comparison), wording.describe_leftover(plan))

    chart = controls.tabs("Chart", "compare_chart", {"orders": "Orders", "stock": "Stock and backlog"})
    titles = ("With the minimum (R)", "With no minimum (Wagner–Whitin)")
    results.side_by_side(dict(zip(titles, (plan, baseline), strict=True)), stock=chart == "stock")

    st.header("Where the difference comes from", anchor=False)
    table = tables.comparison_table(comparison)
    config = {name: show.money_column() for name in table.columns[1:-1]}
    config["Difference"] = st.column_config.NumberColumn(format="%+,.2f")
    show.table(table[table.iloc[:, 1:].any(axis="columns") | (table["Component"] == "Total")], config)


def with_rules(optimum: Plan) -> None:
    with show.solving():
        assessments = state.remember("rules", optimum.problem, lambda: assess_rules(optimum.problem))
    names = {rule: label for rule, (label, _) in RULES.items()}
    gaps = {rule: assessment.gap for rule, assessment in assessments.items() if assessment.gap is not None}
    ranked = sorted(assessments, key=lambda rule: gaps.get(rule, float("inf")))
    if not gaps:
        show.sentence("Every rule breaks one of your terms here, so none can be compared with the optimum.")
    else:
        best = gaps[ranked[0]]
        verdict = f"costs {wording.money(best)} more than the optimum" if best else "matches the optimum"
        if len({assessment.plan.orders.tobytes() for assessment in assessments.values()}) == 1:
            show.sentence(
                f"On these terms every rule that ERP systems use gives the same plan. It {verdict}."
            )
        else:
            show.sentence(f"The best of the rules that ERP systems use, {names[ranked[0]]}, {verdict}.")

    rows = [_row("Optimal plan", Assessment(optimum, optimum, False, ()))]
    table = pd.DataFrame(rows + [_row(names[rule], assessments[rule]) for rule in ranked])
    config = {name: show.money_column() for name in ("Total cost", "Above optimum")}
    config["Above, %"] = st.column_config.NumberColumn(format="%.1f%%")
    config["Left over"] = show.quantity_column("Left over", table["Left over"].round(2))
    show.table(table, config)
    st.caption(
        "Each rule is raised to the minimum and the pack, and its excess covers later demand. A rule that "
        "buys more than it has to is measured against the optimum with surplus allowed."
    )

    rule = controls.choice(st.selectbox, "Rule to draw", "rule", names, ranked[0], width=300)
    chosen = assessments[rule]
    reference = "Optimal plan, surplus allowed" if chosen.overbuys else "Optimal plan"
    results.side_by_side({reference: chosen.optimum, names[rule]: chosen.plan})
    if chosen.broken:
        st.warning(
            show.literal(f"{names[rule]} breaks a term. {chosen.broken[0]}"), icon=":material/warning:"
        )


def _row(name: str, assessment: Assessment) -> dict[str, object]:
    plan, gap, reference = assessment.plan, assessment.gap, assessment.optimum.total_cost
    broken = dict.fromkeys(
        FIELDS[v.rule].label.lower() if v.rule in FIELDS else "demand" for v in assessment.broken
    )
    note = f"Breaks: {', '.join(broken)}" if broken else "Buys a surplus" if assessment.overbuys else ""
    return {
        "Rule": name,
        "Total cost": None if broken else plan.total_cost,
        "Above optimum": gap,
        "Above, %": 100 * gap / reference if gap is not None and reference else None,
        "Orders": plan.order_count,
        "Left over": plan.leftover,
        "Note": note,
    }


with shell.page("Compare"):
    view = controls.tabs(
        "Compare with", "compare", {"baseline": "With no minimum", "rules": "With ERP rules"}
    )
    comparison = results.comparison()
    if view == "baseline":
        with_baseline(comparison)
    else:
        with_rules(comparison.plan)
