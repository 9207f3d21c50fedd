"""Picks a method, runs it, and checks its plan."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress
from typing import Any

from lotsize.accounting.pricing import price
from lotsize.errors import InfeasibleError, InputError
from lotsize.methods.hwang import hwang_concave, hwang_nonspeculative
from lotsize.methods.joint import search as joint
from lotsize.methods.levels import levels
from lotsize.methods.piecewise import kernel, least_total, piecewise, piecewise_plan, quick_plans
from lotsize.methods.wagner_whitin import wagner_whitin
from lotsize.model import validation
from lotsize.model.quantities import Ints, flow_ticks, show_ticks
from lotsize.plan import Plan, Violation
from lotsize.problem import Problem, curved_fields, terms_of
from lotsize.runtime import compiler

METHODS: dict[str, Callable[..., Ints]] = {
    "piecewise": piecewise,
    "levels": levels,
    "hwang_concave": hwang_concave,
    "hwang_nonspeculative": hwang_nonspeculative,
    "wagner_whitin": wagner_whitin,
}


def solve(problem: Problem, method: str = "auto") -> Plan:
    """Return an optimal plan.

    Parameters
    ----------
    method
        "auto" picks "piecewise", or "levels" for curved costs. The others are "hwang_concave",
        "hwang_nonspeculative" and "wagner_whitin". Each is exact, or refuses.

    Raises
    ------
    InfeasibleError
        If no plan obeys every rule.
    InputError
        If the problem is outside the method's assumptions, or past a limit.

    Examples
    --------
    >>> solve(Problem([90, 120, 80, 70], min_order=180, setup_cost=500, holding_cost=2)).total_cost
    1480.0
    """
    _require_problem(problem)
    require_method(method)
    method = _automatic(problem) if method == "auto" else method
    if method == "piecewise":
        return _checked(piecewise_plan(problem))
    return _checked(price(problem, METHODS[method](problem), method))


def solve_quick_ones(problems: Sequence[Problem], method: str = "auto") -> list[Plan | None]:
    """What `solve` gives for each problem, from one compiled call; None where it needs a call of its own."""
    fits = [
        method in ("auto", "piecewise") and isinstance(p, Problem) and not curved_fields(p) for p in problems
    ]
    plans = iter(quick_plans(list(compress(problems, fits))) if any(fits) else ())
    found = [next(plans) if fit else None for fit in fits]
    return [None if plan is None or plan.violations else plan for plan in found]


def require_method(method: str) -> None:
    if method != "auto" and method not in METHODS:
        raise InputError(f"method must be auto or one of {', '.join(METHODS)}, not {method!r}.")


def solve_with_order_in(problem: Problem, index: int) -> Plan:
    """The best plan that has an order in one period, whose minimum order must be above 0."""
    method = _automatic(problem)
    return _checked(price(problem, METHODS[method](problem, index), method))


def _automatic(problem: Problem) -> str:
    return "levels" if curved_fields(problem) else "piecewise"


def _checked(plan: Plan) -> Plan:
    if plan.violations:
        raise RuntimeError(
            f"{plan.method} returned a plan that breaks a rule, which is a bug: {plan.violations[0]}"
        )
    return plan


def evaluate(problem: Problem, orders: Any) -> Plan:
    """Price anyone's plan, given as the quantity that arrives in each period.

    The rules that it breaks are in `violations`. Buying more than the least possible total is one
    of them, with the rule "allow_surplus", unless the problem allows it or its demand goes on.
    """
    _require_problem(problem)
    amounts = flow_ticks(validation.series("orders", orders, len(problem.demand)))
    plan = price(problem, amounts, "given")
    if terms_of(problem).any_total or plan.leftover == 0:
        return plan
    try:
        surplus = int(amounts.sum()) - least_total(problem)
    except InfeasibleError:
        return plan  # it must break another rule
    if surplus <= 0:
        return plan
    message = f"The plan buys {show_ticks(surplus)} more than it has to, and surplus is not allowed."
    return dataclasses.replace(
        plan, violations=(*plan.violations, Violation(len(amounts), "allow_surplus", message))
    )


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a lotsize.Problem, not {type(problem).__name__}.")


def warm_up() -> None:
    """Compile every method now, or load it from the cache, so that no later solve waits.

    Without this, small problems run uncompiled until that has cost a few seconds.
    """
    compile_methods(*METHODS, joint.METHOD)


def compile_methods(*methods: str) -> None:
    def exercise() -> None:
        for method in methods:
            if method == joint.METHOD:
                joint.compile_search()
            else:
                solve(Problem([1, 1], setup_cost=1), method)

    compiler.compile_now(exercise)


def warm_up_in_background() -> None:
    stages = (("piecewise",), (joint.METHOD,), ("wagner_whitin", "levels", "hwang_concave"))
    script = "from lotsize.solver import compile_methods; compile_methods(*{})"
    compiler.compile_in_background(kernel, [(partial(compile_methods, *s), script.format(s)) for s in stages])
