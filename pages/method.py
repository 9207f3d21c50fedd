"""Why trust it?"""

import pandas as pd
import streamlit as st

from lotsize.analysis.race import race
from lotsize.analysis.structure import blocks
from lotsize.ui import results, shell, show
from lotsize.views import wording
from lotsize.views.charts.plans import blocks_chart

MENU = {"title": "Method", "place": 70}

MODEL = r"""
In each period $t$ an order $x_t$ is either 0 or at least the minimum order $R$. Stock follows
$I_t = I_{t-1} + x_t - d_t$, and negative stock is backlog: demand served late.

The plan minimises the costs of ordering, buying, holding and being late. It meets all demand by the end,
and buys no more than it has to unless you allow a surplus. Packs, lead time and the other terms are part of
the same problem, not rounded in afterwards.

Every method is exact or refuses. Each plan is then priced and checked again from its orders alone.
"""
IDEAS = """
- **Hwang's two methods** cut a plan into *blocks* that open and close with no stock. In a block every order
  is exactly the minimum, but for one *free* order. They try every block, in O(T⁵) or O(T⁴) steps.
- **piecewise** keeps the cheapest cost of every possible total supply as a few straight pieces. It handles
  every term, and is what these pages use.
- **levels** takes over when costs are curved.
- **wagner_whitin** is the classic method with no minimum.
"""
CITATION = (
    "H.-C. Hwang (2010), A Dynamic Lot-Sizing Problem with Backlogging for Minimum Replenishment Policy."
)

with shell.page("Method"):
    for column, (title, text) in zip(
        st.columns(2, gap="large"), (("The model", MODEL), ("The methods", IDEAS)), strict=True
    ):
        column.header(title, anchor=False)
        column.markdown(text)
    st.caption(CITATION)

    plan = results.comparison().plan
    parts = blocks(plan)
    st.header("Your plan in blocks", anchor=False)
    free = sum(len(block.free_orders) for block in parts)
    crowded = any(len(block.free_orders) > 1 for block in parts)
    show.sentence(
        f"{wording.count(len(parts), 'block')}, with",
        f"{wording.count(plan.order_count - free, 'order')} at the minimum",
        f"and {wording.count(free, 'free order')}.",
        "A block here has several free orders, as terms beyond the paper's, or tied costs, allow." * crowded,
    )
    show.chart(blocks_chart(plan, parts, results.stretch(plan)), "blocks", "The plan cut into blocks")

    st.header("Check it with every method", anchor=False)
    if st.button("Run every method on this problem", type="primary"):
        with st.spinner("Running. A method's first run also waits for it to compile."):
            runs = list(race(plan.problem))
        costs = [run.cost for run in runs if run.cost is not None]
        if len(costs) == 1:
            st.info("Only one method handles these terms.")
        elif max(costs) - min(costs) <= 1e-9 * max(costs):
            st.success(f"All {len(costs)} methods that apply find the same cost.", icon=":material/check:")
        else:
            st.error("The methods disagree. That is a bug; please report it with the scenario file.")
        rows = [(run.method, run.cost, run.seconds and 1000 * run.seconds, run.reason) for run in runs]
        table = pd.DataFrame(rows, columns=["Method", "Total cost", "Time (ms)", "Why it did not run"])
        show.table(table, {"Total cost": show.money_column(), "Time (ms)": show.money_column()})
