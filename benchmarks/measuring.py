"""Timing, and Markdown tables."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from lotsize import Problem, solve


def seconds(action: Callable[[], object], budget: float = 0.4) -> float:
    """The median of the runs that fit in the budget; at least three, unless one takes over 2 s."""
    times: list[float] = []
    while sum(times) < budget or (len(times) < 3 and times[0] < 2):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def alternating(one: Callable[[], object], other: Callable[[], object]) -> tuple[float, float]:
    """The median time of each over five turns, so that the machine's drift falls on both alike."""
    ones, others = zip(*((seconds(one, 0.1), seconds(other, 0.1)) for _ in range(5)), strict=True)
    return statistics.median(ones), statistics.median(others)


def solve_seconds(problems: Sequence[Problem], method: str = "auto", budget: float = 0.4) -> float:
    """The geometric mean, over the problems, of the time for a whole warm `solve` call."""
    return statistics.geometric_mean(seconds(partial(solve, problem, method), budget) for problem in problems)


def peak_memory(pid: int) -> str:
    """Of the process itself; getrusage would count the parent that it was forked from."""
    kibibytes = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    return f"{int(kibibytes) * 1024 / 1e6:.0f} MB"


def require(condition: bool, fault: str) -> None:
    """A benchmark of wrong answers is worthless."""
    if not condition:
        raise SystemExit(f"Benchmark stopped: {fault}.")


def duration(value: float) -> str:
    return f"{value:.3g} s" if value >= 0.9995 else f"{1000 * value:.3g} ms"


def ratio(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}×"


def table(header: str, rows: Iterable[Sequence[object]]) -> str:
    lines = [header.split(" | "), ["---"] * len(header.split(" | ")), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
