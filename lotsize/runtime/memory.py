"""Keeps the whole process under the `memory_mb` limit, by making large jobs wait for room or refusing them.

What is in use is measured, so nothing that a visitor holds is missed. What a job will add is estimated.
"""

import contextlib
import ctypes
import gc
import threading
import time
from collections.abc import Callable, Iterator

import psutil

from lotsize.errors import LimitError
from lotsize.runtime.limits import limit

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # from glibc's malloc.h
_PATIENCE_SECONDS = 60
_TIDY_SECONDS = 2  # a full collection stops every visitor for a moment, so it is not repeated sooner


class BusyError(LimitError):
    """The host has no room just now."""


def used_mb() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _glibc(function: str, *arguments: int) -> None:
    with contextlib.suppress(OSError, AttributeError):  # another C library
        getattr(ctypes.CDLL("libc.so.6"), function)(*arguments)


def prefer_returning_memory() -> None:
    """Left alone, glibc and Arrow keep what each of many threads has freed, and the process only grows."""
    import pyarrow

    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    _glibc("mallopt", _M_MMAP_THRESHOLD, 1 << 20)
    _glibc("mallopt", _M_ARENA_MAX, 2)


def return_memory() -> None:
    """Hand what is free back to the system."""
    _glibc("malloc_trim", 0)


class Budget:
    """Shares out the memory that is left. `shed` drops whatever can be computed again."""

    def __init__(self, shed: Callable[[], None] = lambda: None) -> None:
        self._shed = shed
        self._changed = threading.Condition()
        self._reserved: dict[int, float] = {}  # by thread
        self._tidied = -float("inf")

    def fits(self, megabytes: float) -> bool:
        """Whether there is room beside what is in use just now."""
        return used_mb() + megabytes <= limit("memory_mb")

    def tidy(self) -> None:
        if time.monotonic() - self._tidied > _TIDY_SECONDS:
            self._shed()
            gc.collect()
            return_memory()
            self._tidied = time.monotonic()

    @contextlib.contextmanager
    def reserve(self, megabytes: float, refusal: str | None) -> Iterator[None]:
        """Run a job once it fits.

        Raises
        ------
        BusyError
            With the `refusal`, if the job does not fit even alone. Without one, it then runs alone.
        """
        me = threading.get_ident()
        with self._changed:
            outer = self._reserved.pop(me, None)  # a job within a job must not wait for itself
            try:
                self._wait_for_room(megabytes, refusal)
                self._reserved[me] = max(megabytes, outer or 0)
            finally:
                if outer is not None:
                    self._reserved.setdefault(me, outer)
        try:
            yield
        finally:
            if outer is None:
                return_memory()
                with self._changed:
                    del self._reserved[me]
                    self._changed.notify_all()

    def _wait_for_room(self, megabytes: float, refusal: str | None) -> None:
        def fits() -> bool:
            return self.fits(megabytes + sum(self._reserved.values()))

        self._changed.wait_for(lambda: fits() or not self._reserved, _PATIENCE_SECONDS)
        if not fits():
            self.tidy()
        if refusal and not fits():
            raise BusyError(refusal)
