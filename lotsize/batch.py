"""Solves many problems at once."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import partial
from threading import Event
from typing import Any, TypeAlias, TypeVar
from uuid import uuid4

from lotsize.errors import NO_PLAN, InfeasibleError, InputError
from lotsize.plan import Plan
from lotsize.problem import Problem
from lotsize.solver import require_method, solve, solve_quick_ones

Failure: TypeAlias = InputError | InfeasibleError
Progress: TypeAlias = Callable[[int, int], object]
"""Called with the number done and the total."""

Task = TypeVar("Task")
Result = TypeVar("Result")

_LARGEST_CHUNK = 64
_FEWEST_CHUNKS = 32
_REPORT_SECONDS = 0.25


class WorkerError(InputError):
    """An item whose worker was lost or failed. The item may be sound, and another try may solve it.

    It is an `InputError` so that whatever handles an item without a plan handles this too.
    """


def solve_many(
    problems: Iterable[Problem],
    method: str = "auto",
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Plan | Failure]:
    """Solve each problem, on all cores, and return the plans in order.

    A problem with no plan does not stop the rest: its place holds the error that `solve` would raise.
    Nor does a lost worker: the places of its items hold a `WorkerError`.

    Parameters
    ----------
    executor
        Any `concurrent.futures` executor, such as Dask's `client.get_executor()`. It is left open.
    progress
        Called in this thread with the number done and the total. If it raises, the rest is cancelled.
    """
    require_method(method)
    return map_chunks(partial(solve_each, method=method), list(problems), executor, progress)


def solve_each(problems: Sequence[Problem], method: str = "auto") -> Iterator[Plan | Failure]:
    """Solve a chunk of problems in this thread: the quick ones together, and the rest one by one."""
    for problem, plan in zip(problems, solve_quick_ones(problems, method), strict=True):
        yield plan or attempt(partial(solve, method=method), problem)


def map_all(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    executor: Executor | None,
    progress: Progress | None,
    *,
    chunk_size: int | None = None,
) -> list[Result | Failure]:
    """Apply a function to each task in order, with a failure in place of each result that has none.

    With no executor it runs on a thread for each core. Tasks travel in chunks, of a size that suits
    many quick ones unless `chunk_size` is given.
    """
    return map_chunks(partial(_each, function), list(tasks), executor, progress, chunk_size)


def map_chunks(
    function: Callable[[Sequence[Task]], Iterable[Result | Failure]],
    tasks: list[Task],
    executor: Executor | None,
    progress: Progress | None,
    chunk_size: int | None = None,
) -> list[Result | Failure]:
    """`map_all`, for a function that takes a whole chunk and yields an outcome for each of its tasks."""
    size = chunk_size or max(min(len(tasks) // _FEWEST_CHUNKS, _LARGEST_CHUNK), 1)
    chunks = [tasks[start : start + size] for start in range(0, len(tasks), size)]
    if executor is not None:
        return _collect([_Job(function, chunk, None) for chunk in chunks], executor, progress)
    # The kernels release the interpreter lock, so threads use every core.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    abandoned = Event()
    with ThreadPoolExecutor(cores, "lotsize") as threads:
        try:
            return _collect([_Job(function, chunk, abandoned) for chunk in chunks], threads, progress)
        finally:
            abandoned.set()


class _Job:
    """One chunk, as an executor runs it."""

    __name__ = "lotsize"  # Dask labels its tasks with this

    def __init__(self, function: Callable[..., Any], tasks: Sequence[Any], abandoned: Event | None) -> None:
        self.function, self.tasks, self.abandoned = function, tasks, abandoned
        self.key = uuid4().hex

    def __dask_tokenize__(self) -> str:
        """Dask would give equal chunks one key, so that a retry could inherit the last try's cancellation."""
        return self.key

    def __call__(self) -> list[Any]:
        outcomes = []
        for outcome in self.function(self.tasks):
            outcomes.append(outcome)
            if self.abandoned is not None and self.abandoned.is_set():
                break
        return outcomes


def _collect(jobs: list[_Job], executor: Executor, progress: Progress | None) -> list[Any]:
    total = sum(len(job.tasks) for job in jobs)
    outcomes: list[Any] = []
    running: deque[tuple[_Job, Future[list[Any]]]] = deque()
    try:
        for job in jobs:
            running.append((job, _submit(executor, job) if running else executor.submit(job)))
        while running:
            job, future = running[0]
            # Reporting while waiting gives the caller its chance to cancel a slow chunk.
            if future.done() or wait([future], _REPORT_SECONDS).done:
                outcomes += _outcomes(job, future)
                running.popleft()
            if progress:
                progress(len(outcomes), total)
    finally:
        for _, future in running:
            future.cancel()
    return outcomes


def _submit(executor: Executor, job: _Job) -> Future[list[Any]]:
    """Submit to an executor that took the first job, but may have broken since."""
    try:
        return executor.submit(job)
    except Exception as error:
        failed: Future[list[Any]] = Future()
        failed.set_exception(error)
        return failed


def _outcomes(job: _Job, future: Future[list[Any]]) -> list[Any]:
    if future.cancelled():
        return [
            WorkerError("The executor cancelled this item before it was done. Try again.") for _ in job.tasks
        ]
    if (error := future.exception()) is not None:
        return [_lost("The worker that had this item was lost, or failed", error) for _ in job.tasks]
    return future.result()


def _each(function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result | Failure]:
    return (attempt(function, task) for task in tasks)


def attempt(function: Callable[[Task], Result], task: Task) -> Result | Failure:
    try:
        return function(task)
    except NO_PLAN as error:
        return error.with_traceback(None)
    except Exception as error:
        return _lost("The work on this item failed", error)


def _lost(what: str, cause: BaseException) -> WorkerError:
    details = " ".join(f"{type(cause).__name__}: {cause}".split()).rstrip(":.")
    error = WorkerError(f"{what} ({details[:300]}). Try it again.")
    error.__cause__ = cause
    return error
