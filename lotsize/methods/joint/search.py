"""Runs the search for a group's plan."""

import math
import time
from collections.abc import Callable, Sequence

from lotsize.accounting.group_pricing import price_group, with_bound
from lotsize.errors import InfeasibleError
from lotsize.group import Group, GroupPlan
from lotsize.methods.joint.milp import Programme
from lotsize.methods.joint.tables import tabulate
from lotsize.plan import Plan


def search(
    group: Group,
    alone: Sequence[Plan],
    start: GroupPlan | None,
    seconds: float,
    seed: int,
    stopped: Callable[[], bool],
    report: Callable[[GroupPlan | None], None],
) -> GroupPlan | None:
    tables, began = tabulate(group), time.monotonic()
    answer = Programme(tables).solve(seconds, lambda: stopped() or time.monotonic() > began + seconds)
    if answer.bound == math.inf:
        raise InfeasibleError("No plan obeys the shared rules.", 1, "capacity")
    plans = [] if answer.steps is None else [price_group(group, tables.to_ticks(answer.steps), "joint")]
    plans = [plan for plan in (*plans, start) if plan and plan.feasible]
    if not plans:
        return None
    bound = max(answer.bound, sum(plan.objective for plan in alone))
    report(best := with_bound(min(plans, key=lambda plan: plan.objective), bound))
    return best


def compile_search() -> None:
    """Compile the search's kernels, or load them from the cache."""
