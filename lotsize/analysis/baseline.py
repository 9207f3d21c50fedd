"""What the minimum order costs: the optimum beside the same problem with no minimum."""

import dataclasses
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass

from lotsize.batch import Failure, Progress, map_all
from lotsize.errors import NO_PLAN, UnsupportedError
from lotsize.plan import Plan
from lotsize.problem import Problem
from lotsize.solver import solve

_ROUNDING = 1e-11


@dataclass(frozen=True)
class Comparison:
    """The optimal plan, and the optimal plan with `min_order=0` and nothing else changed."""

    plan: Plan
    baseline: Plan

    @property
    def price_of_minimum(self) -> float:
        """Negative only when the minimum forces a surplus that happens to pay."""
        return extra_cost(self.plan, self.baseline)


def extra_cost(plan: Plan, reference: Plan) -> float:
    """How much dearer `plan` is, with rounding noise read as 0."""
    extra = plan.total_cost - reference.total_cost
    return extra if abs(extra) > _ROUNDING * reference.total_cost else 0.0


def _without_minimum(problem: Problem) -> Plan:
    try:
        return solve(problem, "wagner_whitin")
    except UnsupportedError:
        return solve(problem)


def compare(problem: Problem, method: str = "auto") -> Comparison:
    """Solve the problem with and without its minimum order. `method` is for the former."""
    plan = solve(problem, method)
    baseline = _without_minimum(problem.replace(min_order=0))
    if extra_cost(plan, baseline) == 0 and plan.leftover == baseline.leftover:
        # Of tied plans, show the one that makes plain that the minimum changes nothing.
        baseline = dataclasses.replace(plan, problem=baseline.problem)
    return Comparison(plan, baseline)


def compare_many(
    problems: Iterable[Problem], *, executor: Executor | None = None, progress: Progress | None = None
) -> list[Comparison | Failure]:
    """`compare` for each problem, in the manner of `solve_many`."""
    return map_all(compare, problems, executor, progress)


def classic_wagner_whitin(problem: Problem) -> Plan | Failure:
    """The textbook case: no minimum and nothing late."""
    try:
        return _without_minimum(problem.replace(min_order=0, backlog_cost=None))
    except NO_PLAN as error:
        return error


def cheaper_with_surplus(plan: Plan) -> Plan | None:
    """The optimum with surplus allowed, if that is known to be cheaper than `plan`."""
    if plan.problem.allow_surplus:
        return None
    try:
        other = solve(plan.problem.replace(allow_surplus=True))
    except NO_PLAN:
        return None
    return other if extra_cost(other, plan) < 0 else None
