"""Read demand, terms and plans from files as planners save them. docs/files.md is the manual.

A reading goes through these steps:

1. `sources` turns bytes into a `Grid` of cells, through `decoding` and `delimited`, `workbooks` or `markup`.
2. `framing` finds the header and the body: a `Table`.
3. `layout` gives each column its part, with `headers`, `keys`, `measures` and `across`.
4. `rows` and `filtering` drop what is not demand, and `figures` reads the numbers.
5. `periods` builds the `Timeline`, with `dates`, `calendars` and `undated`.
6. `assembly` adds up each item's periods, and `terms` reads the model's fields.
"""

from lotsize.files.reading.options import OPTIONS, Option
from lotsize.files.reading.orders import ORDERS_OPTIONS, read_orders
from lotsize.files.reading.ranges import all_periods, select_periods
from lotsize.files.reading.reader import read_demand
from lotsize.files.reading.supplement import TERMS_OPTIONS, add_terms

__all__ = [
    "OPTIONS",
    "ORDERS_OPTIONS",
    "TERMS_OPTIONS",
    "Option",
    "add_terms",
    "all_periods",
    "read_demand",
    "read_orders",
    "select_periods",
]
