"""Time `read_demand` against `pandas.read_csv` on large files, and on a catalogue and a small file.

Run as `python -m benchmarks.reading`. Both readers get the same bytes in memory; the best of the
repeats counts. pandas only splits the file, while lotsize also reads the dates and sums by item.
"""

import argparse
import io
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from lotsize.files.reading import read_demand

Case = tuple[str, pd.DataFrame, dict[str, Any]]


def _wide(rng: np.random.Generator, items: int) -> pd.DataFrame:
    frame = pd.DataFrame(rng.poisson(20, (items, 52)), columns=[f"W{week}" for week in range(1, 53)])
    frame.insert(0, "SKU", [f"A{item:05}" for item in range(items)])
    return frame


def cases(rows: int) -> Iterator[Case]:
    """A name, the table, and how it is spelled."""
    rng = np.random.default_rng(0)
    days = pd.date_range("2023-01-01", periods=1000)
    items = np.array([f"A{item:05}" for item in range(max(1, rows // len(days)))])
    item, day = np.divmod(np.arange(len(items) * len(days)), len(days))
    whole = rng.poisson(20, len(item))
    long = pd.DataFrame({"item": items[item], "date": days[day], "demand": whole})
    yield "Item, date, whole quantity", long, {}
    yield "Forecasts, every figure different", long.assign(demand=(rng.random(len(item)) * 900).round(6)), {}
    yield (
        "With a cost that changes by row",
        long.assign(unit_cost=rng.integers(100, 999, len(item)) / 100),
        {},
    )
    order = rng.permutation(len(item))
    lines = pd.DataFrame(
        {
            "Auftrag": [f"SO{line:07}" for line in range(len(item))],
            "Artikel": items[item][order],
            "Datum": days.strftime("%d.%m.%Y").to_numpy()[rng.permutation(day)],
            "Menge": whole / 4,
        }
    )
    yield "Order lines, unsorted, decimal commas", lines, {"sep": ";", "decimal": ","}
    seconds = pd.to_timedelta(rng.integers(0, 86_400, len(item)), "s")
    yield "Timestamps to the second", long.assign(date=long["date"] + seconds), {}
    yield "One row per item, 52 weeks across", _wide(rng, max(1, rows // 20)), {}
    yield "A catalogue, 52 weeks across", _wide(rng, 811), {}
    yield "One item, 52 days", long.head(52), {}


def _best(call: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def _with_pandas(data: bytes, dialect: dict[str, Any]) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(data), **dialect)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args(arguments)
    print("| File | Rows | MB | pandas.read_csv (ms) | read_demand (ms) | Ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, frame, dialect in cases(options.rows):
        data = frame.to_csv(
            index=False, sep=dialect.get("sep", ","), decimal=dialect.get("decimal", ".")
        ).encode()
        written = frame.select_dtypes("number").drop(columns="unit_cost", errors="ignore").to_numpy().sum()
        read = sum(item.demand.sum() for item in read_demand(data).items)
        if not np.isclose(read, written, rtol=1e-9):
            raise SystemExit(f"{name}: wrote {written} but read {read}.")
        theirs = _best(partial(_with_pandas, data, dialect), options.repeats)
        ours = _best(partial(read_demand, data), options.repeats)
        size = f"{len(frame):,} | {len(data) / 2**20:.1f}"
        print(f"| {name} | {size} | {theirs * 1e3:,.1f} | {ours * 1e3:,.1f} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    main()
