"""What one order costs. These run in kernels and as plain Python alike. Quantities are in ticks."""

from typing import NamedTuple

from lotsize.model.quantities import TICKS, Floats, Ints
from lotsize.model.rules import Terms
from lotsize.runtime.compiler import helper


class Prices(NamedTuple):
    """The part of `Terms` that prices an order. A kernel that passes less around compiles much sooner."""

    setup: Floats
    price: Floats
    break_starts: Ints
    break_prices: Floats
    incremental: bool
    truck: int
    truck_cost: float


@helper
def price_bracket(terms: Terms | Prices, t: int, order: int) -> tuple[float, int, float]:
    """The unit price at an order's end, the quantity from which it is paid, and the cost of what is below."""
    price, start, below = float(terms.price[t]), 0, 0.0
    for k in range(len(terms.break_starts)):
        if order < terms.break_starts[k]:
            break
        if terms.incremental:
            below += price * ((int(terms.break_starts[k]) - start) / TICKS)
            start, price = int(terms.break_starts[k]), float(terms.break_prices[k])
        else:
            price = min(price, float(terms.break_prices[k]))
    return price, start, below


@helper
def purchase_cost(terms: Terms | Prices, t: int, order: int) -> float:
    price, start, below = price_bracket(terms, t, order)
    return below + price * ((order - start) / TICKS)


@helper
def transport_cost(terms: Terms | Prices, order: int) -> float:
    return -(-order // terms.truck) * terms.truck_cost if terms.truck else 0.0
