"""`solve_many`, on each kind of executor."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest
from distributed import Client, LocalCluster

from benchmarks.families import family
from lotsize import InfeasibleError, InputError, Problem, analysis, solve, solve_many

PROBLEMS = [Problem(**family("binding", 20 + seed % 7, seed)) for seed in range(90)]
PROBLEMS[5] = Problem([4, 4], lead_time=1)
PROBLEMS[40] = Problem([4, 4], order_curve=0.5, pack_size=2)


def check(results):
    assert isinstance(results[5], InfeasibleError)
    assert (results[5].period, results[5].rule) == (1, "lead_time")
    assert isinstance(results[40], InputError)
    for index, (problem, plan) in enumerate(zip(PROBLEMS, results, strict=True)):
        if index not in (5, 40):
            assert (plan.problem, plan.total_cost) == (problem, solve(problem).total_cost)


def test_plans_come_in_order_and_a_bad_item_stops_nothing():
    reports = []
    check(solve_many(iter(PROBLEMS), progress=lambda *report: reports.append(report)))
    assert reports == sorted(reports)
    assert reports[-1] == (90, 90)
    assert solve_many([]) == []
    check([getattr(result, "plan", result) for result in analysis.compare_many(PROBLEMS)])


def test_a_bad_method_is_refused_at_once():
    with pytest.raises(InputError, match="method must be"):
        solve_many(PROBLEMS, "fastest")


def test_progress_can_cancel():
    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_many(PROBLEMS, progress=cancel)


def test_on_processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        check(solve_many(PROBLEMS, executor=executor))


def test_on_a_dask_cluster():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        check(solve_many(PROBLEMS, executor=client.get_executor()))
