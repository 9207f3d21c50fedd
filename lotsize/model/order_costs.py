"""What one order costs. These run in kernels and as plain Python alike. Quantities are in ticks."""

from lotsize.model.quantities import TICKS
from lotsize.model.rules import Terms
from lotsize.runtime.compiler import helper


@helper
def price_bracket(terms: Terms, t: int, order: int) -> tuple[float, int, float]:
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
def purchase_cost(terms: Terms, t: int, order: int) -> float:
    price, start, below = price_bracket(terms, t, order)
    return below + price * ((order - start) / TICKS)


@helper
def transport_cost(terms: Terms, order: int) -> float:
    return -(-order // terms.truck) * terms.truck_cost if terms.truck else 0.0
