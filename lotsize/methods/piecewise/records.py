"""Tables of named fields: record arrays when compiled, and dictionaries, which are far quicker, when not."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lotsize.runtime.compiler import compiled_as

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any


@compiled_as(lambda size, fields: np.empty(size, fields))
def records(size: int, fields: np.dtype) -> Any:
    """Room for `size` records."""
    return [{} for _ in range(size)]


@compiled_as(lambda table: table.copy())
def copied(table: Records) -> Any:
    return [dict(record) for record in table]


@compiled_as(lambda rows, size, fields: np.empty((rows, size), fields))
def record_rows(rows: int, size: int, fields: np.dtype) -> Any:
    return [records(size, fields) for _ in range(rows)]
