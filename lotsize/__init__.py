"""Exact lot sizing under a minimum order quantity.

The names below and those of `lotsize.analysis` are the public interface. All else may change.
"""

from lotsize.batch import solve_many
from lotsize.errors import AmbiguousInputError, InfeasibleError, InputError
from lotsize.files.reading import read_demand
from lotsize.plan import Plan
from lotsize.problem import Problem
from lotsize.solver import evaluate, solve, warm_up

__all__ = [
    "AmbiguousInputError",
    "InfeasibleError",
    "InputError",
    "Plan",
    "Problem",
    "evaluate",
    "read_demand",
    "solve",
    "solve_many",
    "warm_up",
]
