"""Searches for joint plans that run in the background, so that a page shows the best plan so far."""

import threading
from collections.abc import Hashable, Iterable
from functools import cache

from lotsize.errors import NO_PLAN, OutOfTimeError
from lotsize.group import Group, GroupPlan, first_item
from lotsize.group_solver import GroupProgress, solve_group
from lotsize.runtime.limits import limit


@cache
def _places() -> threading.Semaphore:
    """For all visitors together. Each has one search at a time, so nobody can take every place."""
    return threading.Semaphore(limit("group_searches"))


class Search:
    """One search. It waits until `begin` finds it a place, and `plan` is the best so far."""

    def __init__(self, group: Group, seconds: float, start: GroupPlan | None = None) -> None:
        self.group, self.seconds = group, float(min(seconds, limit("group_seconds")))
        self._start = start if start is not None and _alike(start.group, group) else None
        proved = start is not None and start.bound is not None and start.group == group
        self.plan: GroupPlan | None = start if proved else None
        self.error: Exception | None = None
        self.elapsed = 0.0
        self.begun = self.under_way = False  # in between, the kernels are compiled or loaded
        self.ended, self.answered, self._stop = (threading.Event() for _ in range(3))

    @classmethod
    def finished(cls, plan: GroupPlan) -> "Search":
        search = cls(plan.group, 0, plan)
        search._end()
        return search

    def begin(self) -> None:
        if not self.begun and not self.ended.is_set() and _places().acquire(blocking=False):
            self.begun = True
            threading.Thread(target=self._run, name="lotsize-search", daemon=True).start()

    def stop(self) -> None:
        self._stop.set()
        if not self.begun and not self.ended.is_set():
            self.error = None if self.plan else OutOfTimeError("The search was stopped before it began.")
            self._end()

    def _run(self) -> None:
        try:
            self.plan = solve_group(self.group, self.seconds, self._note, start=self._start, stop=self._stop)
        except NO_PLAN as error:
            self.error = error.with_traceback(None)
        except Exception as error:  # the page raises it again, where somebody can see it
            self.error = error
        finally:
            _places().release()
            self._end()

    def _note(self, progress: GroupProgress) -> None:
        self.elapsed, self.under_way = progress.elapsed, True
        if progress.plan is not None:
            self.plan = progress.plan
            self.answered.set()

    def _end(self) -> None:
        self._start = None
        self.answered.set()
        self.ended.set()


def _alike(one: Group, other: Group) -> bool:
    """Whether a plan for the one can serve as a hint for the other."""
    same_length = len(first_item(one).demand) == len(first_item(other).demand)
    return same_length and one.items.keys() == other.items.keys()


class Searches(dict[Hashable, Search]):
    """One visitor's searches. The next begins only when a page asks, so none queue up once they have left."""

    def replace(self, key: Hashable, search: Search) -> Search:
        if key in self:
            self[key].stop()
        self[key] = search
        return search

    def advance(self, wanted: Iterable[Search]) -> None:
        if not any(search.begun and not search.ended.is_set() for search in self.values()):
            for search in wanted:
                if not search.ended.is_set():
                    search.begin()
                    return

    def drop(self) -> None:
        for search in self.values():
            search.stop()
        self.clear()
