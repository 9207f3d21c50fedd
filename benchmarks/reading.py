"""`read_demand` against `pandas.read_csv`, on the same bytes in memory."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measuring import alternating, duration, ratio, require, table
from lotsize import read_demand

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


def _with_pandas(data: bytes, dialect: dict[str, Any]) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(data), **dialect)


def reading() -> str:
    rows = []
    for name, frame, dialect in cases(1_000_000):
        data = str(frame.to_csv(index=False, **dialect)).encode()
        written = frame.select_dtypes("number").drop(columns="unit_cost", errors="ignore").to_numpy().sum()
        read = sum(item.demand.sum() for item in read_demand(data).items)
        require(bool(np.isclose(read, written, rtol=1e-9)), f"{name}: wrote {written} but read {read}")
        theirs, ours = alternating(partial(_with_pandas, data, dialect), partial(read_demand, data))
        rows.append((name, f"{len(frame):,}", duration(theirs), duration(ours), ratio(ours / theirs)))
    return table("File | Rows | pandas.read_csv | read_demand | Ratio", rows)
