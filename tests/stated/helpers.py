from datetime import date, timedelta

import numpy as np

from lotsize.stated.items import Item

DEMAND = [32, 28, 41, 25, 36, 30, 44, 27]


def labels(unit, length, weekdays=range(7)):
    """Periods from Monday 1 February 2027."""
    start = date(2027, 2, 1)
    if unit == "day":
        days = (start + timedelta(step) for step in range(7 * length))
        return tuple(str(day) for day in days if day.weekday() in weekdays)[:length]
    if unit == "week":
        return tuple(str(start + timedelta(7 * step)) for step in range(length))
    if unit == "month":
        return tuple(f"{2027 + (step + 1) // 12}-{(step + 1) % 12 + 1:02}" for step in range(length))
    return tuple(map(str, range(1, length + 1)))


def item(demand=DEMAND, unit="week", weekdays=range(7), offers=(), **stated):
    return Item("A", labels(unit, len(demand), weekdays), np.array(demand, float), unit, stated, offers)


def plain(value):
    return value.tolist() if hasattr(value, "tolist") else list(value) if isinstance(value, tuple) else value
