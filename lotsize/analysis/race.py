"""Runs every method on one problem."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from lotsize.errors import NO_PLAN
from lotsize.problem import Problem
from lotsize.solver import METHODS, solve, warm_up

# The longest horizons that the paper's methods finish in about three seconds.
PATIENT_PERIODS = {"hwang_concave": 160, "hwang_nonspeculative": 260}


@dataclass(frozen=True)
class Run:
    """A method's cost and time, or its reason for not running."""

    method: str
    cost: float | None = None
    seconds: float | None = None
    reason: str = ""


def race(problem: Problem) -> Iterator[Run]:
    """Run each method on the paper's problem, in which demand stops at the last period."""
    warm_up()
    problem = problem.replace(demand_after=None)
    length = len(problem.demand)
    for method in METHODS:
        if length > (most := PATIENT_PERIODS.get(method, length)):
            yield Run(method, reason=f"It would take too long on {length:,} periods; it is run up to {most}.")
            continue
        start = time.perf_counter()
        try:
            cost = solve(problem, method).total_cost
        except NO_PLAN as error:
            yield Run(method, reason=str(error).removesuffix(" Use the method 'auto'."))
        else:
            yield Run(method, cost, time.perf_counter() - start)
