"""Solves many problems at once."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from threading import Event
from typing import TypeAlias, TypeVar

from lotsize.errors import NO_PLAN, InfeasibleError, InputError
from lotsize.plan import Plan
from lotsize.problem import Problem
from lotsize.solver import require_method, solve

Failure: TypeAlias = InputError | InfeasibleError
Progress: TypeAlias = Callable[[int, int], object]
"""Called with the number done and the total."""

Task = TypeVar("Task")
Result = TypeVar("Result")

_LARGEST_CHUNK = 64
_FEWEST_CHUNKS = 32
_REPORT_SECONDS = 0.25


def solve_many(
    problems: Iterable[Problem],
    method: str = "auto",
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Plan | Failure]:
    """Solve each problem, on all cores, and return the plans in order.

    A problem with no plan does not stop the rest: its place holds the error that `solve` would raise.

    Parameters
    ----------
    executor
        Any `concurrent.futures` executor, such as Dask's `client.get_executor()`. It is left open.
    progress
        Called in this thread with the number done and the total. If it raises, the rest is cancelled.
    """
    require_method(method)
    return map_all(partial(solve, method=method), problems, executor, progress)


def map_all(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    executor: Executor | None,
    progress: Progress | None,
) -> list[Result | Failure]:
    """Apply a function to each task in order, with a failure in place of each result that has none."""
    if executor is not None:
        return _collect(partial(_run_chunk, function, None), list(tasks), executor, progress)
    # The kernels release the interpreter lock, so threads use every core.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    abandoned = Event()
    with ThreadPoolExecutor(cores, "lotsize") as threads:
        try:
            return _collect(partial(_run_chunk, function, abandoned), list(tasks), threads, progress)
        finally:
            abandoned.set()


def _collect(
    run: Callable[[Sequence[Task]], list[Result]],
    tasks: list[Task],
    executor: Executor,
    progress: Progress | None,
) -> list[Result]:
    size = max(min(len(tasks) // _FEWEST_CHUNKS, _LARGEST_CHUNK), 1)
    results: list[Result] = []
    futures: deque[Future[list[Result]]] = deque()
    try:
        futures.extend(
            executor.submit(run, tasks[start : start + size]) for start in range(0, len(tasks), size)
        )
        while futures:
            # Reporting while waiting gives the caller its chance to cancel a slow chunk.
            if wait([futures[0]], _REPORT_SECONDS).done:
                results += futures.popleft().result()
            if progress:
                progress(len(results), len(tasks))
    finally:
        for future in futures:
            future.cancel()
    return results


def _run_chunk(
    function: Callable[[Task], Result], abandoned: Event | None, tasks: Sequence[Task]
) -> list[Result | Failure]:
    results: list[Result | Failure] = []
    for task in tasks:
        if abandoned is not None and abandoned.is_set():
            break
        try:
            results.append(function(task))
        except NO_PLAN as error:
            results.append(error.with_traceback(None))
    return results
