"""What does the minimum cost, and how do the usual rules fare?"""

from lotsize.ui import compare, controls, results, shell

with shell.page("Compare"):
    view = controls.tabs(
        "Compare with", "compare", {"baseline": "With no minimum", "rules": "With ERP rules"}
    )
    comparison = results.comparison()
    if view == "baseline":
        compare.with_baseline(comparison)
    else:
        compare.with_rules(comparison.plan)
