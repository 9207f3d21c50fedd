"""The peers: HiGHS and Gurobi on one thread, solved to a zero gap. They share no code with lotsize.

They take the keyword arguments of `Problem` that the benchmark families use, with backlog allowed.
"""

import math
import tempfile
import time
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

MODELS = ("facility", "big_m")


@dataclass(frozen=True)
class Answer:
    """The optimum lies between `bound` and `cost`, which meet unless the time ran out."""

    model: str
    seconds: float
    timed_out: bool
    cost: float
    bound: float

    def agrees(self, cost: float) -> bool:
        return self.bound * (1 - 1e-6) <= cost <= self.cost * (1 + 1e-6)


def _orders(solver: Any, terms: dict[str, Any], total: float) -> tuple[list[Any], list[Any]]:
    """Each period's quantity and whether it is ordered, with their rules and costs."""
    length = len(terms["demand"])
    setup, price = (np.broadcast_to(terms[name], length) for name in ("setup_cost", "unit_cost"))
    most, breaks = min(terms.get("max_order", total), total), terms.get("price_breaks", [])
    quantities, switches = [], []
    for t in range(length):
        quantity = solver.addVariable(
            0, 0 if t < terms.get("lead_time", 0) else most, 0 if breaks else price[t]
        )
        ordered = solver.addBinary(setup[t])
        solver.addConstr(quantity >= terms["min_order"] * ordered)
        solver.addConstr(quantity <= most * ordered)
        if "pack_size" in terms:
            solver.addConstr(quantity == terms["pack_size"] * solver.addIntegral())
        if "truck_size" in terms:
            solver.addConstr(quantity <= terms["truck_size"] * solver.addIntegral(obj=terms["truck_cost"]))
        if breaks:
            brackets = [(terms["min_order"], price[t]), *breaks]
            parts = [(solver.addVariable(obj=rate), solver.addBinary()) for _, rate in brackets]
            ends = [start for start, _ in breaks] + [most]
            for (part, used), (start, _), end in zip(parts, brackets, ends, strict=True):
                solver.addConstr(part >= start * used)
                solver.addConstr(part <= end * used)
            solver.addConstr(quantity == solver.qsum(part for part, _ in parts))
            solver.addConstr(ordered == solver.qsum(used for _, used in parts))
        quantities.append(quantity)
        switches.append(ordered)
    return quantities, switches


def _build(terms: dict[str, Any], model: str) -> Any:
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    demand, holding, backlog = (
        [float(d) for d in terms["demand"]],
        terms["holding_cost"],
        terms["backlog_cost"],
    )
    length, pack = len(demand), terms.get("pack_size")
    total = math.ceil(sum(demand) / pack) * pack if pack else sum(demand)
    quantities, ordered = _orders(solver, terms, total)
    solver.addConstr(solver.qsum(quantities) == total)

    if model == "big_m":
        stock: Any = 0
        for t in range(length):
            closing = solver.addVariable(obj=holding) - solver.addVariable(obj=backlog)
            solver.addConstr(closing == stock + quantities[t] - demand[t])
            stock = closing
    else:
        # serves[s][t] is the demand of t that the order in s serves. One more column is what is left over.
        needs = [*demand, total - sum(demand)]
        serves = [
            [
                solver.addVariable(obj=holding * (t - s) if t >= s else backlog * (s - t))
                for t in range(length + 1)
            ]
            for s in range(length)
        ]
        for t, need in enumerate(needs):
            solver.addConstr(solver.qsum(row[t] for row in serves) == need)
        for s, row in enumerate(serves):
            solver.addConstr(solver.qsum(row) == quantities[s])
            for part, need in zip(row, needs, strict=True):
                solver.addConstr(part <= need * ordered[s])
    return solver


def solve_model(terms: dict[str, Any], model: str, time_limit: float) -> Answer:
    solver = _build(terms, model)
    solver.resetGlobalScheduler(True)  # or a run in this process with other threads would make this one fail
    for option, value in {"threads": 1, "mip_rel_gap": 0.0, "time_limit": time_limit}.items():
        solver.setOptionValue(option, value)
    start = time.perf_counter()
    solver.run()
    seconds, info = time.perf_counter() - start, solver.getInfo()
    timed_out = solver.getModelStatus() == highspy.HighsModelStatus.kTimeLimit
    if not timed_out and solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {solver.getModelStatus()}.")
    return Answer(
        model, min(seconds, time_limit), timed_out, info.objective_function_value, info.mip_dual_bound
    )


def fastest(terms: dict[str, Any], time_limit: float) -> Answer:
    """The faster model's answer. The second is stopped once it is slower than the first."""
    first = solve_model(terms, MODELS[0], time_limit)
    second = solve_model(terms, MODELS[1], first.seconds)
    return first if second.timed_out else second


def gurobi(terms: dict[str, Any], time_limit: float) -> Answer | None:
    """Gurobi's answer on the big-M model; None if it is not installed, or its licence does not cover that."""
    try:
        import gurobipy
    except ImportError:
        return None
    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0.0, "TimeLimit": time_limit}
    try:
        with tempfile.TemporaryDirectory() as folder, gurobipy.Env(params=settings) as environment:
            _build(terms, "big_m").writeModel(path := f"{folder}/model.mps")
            with gurobipy.read(path, environment) as model:
                start = time.perf_counter()
                model.optimize()
                seconds = min(time.perf_counter() - start, time_limit)
                timed_out = model.Status == gurobipy.GRB.TIME_LIMIT
                return Answer("big_m", seconds, timed_out, model.ObjVal, model.ObjBound)
    except gurobipy.GurobiError:
        return None
