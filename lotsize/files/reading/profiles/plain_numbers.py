"""The quick way to read many numbers: those that are digits with at most a minus and one mark.

Each function returns the values under a decimal point and under a decimal comma, as `numeral` would.
Where both are NaN, the text is left for `numeral`.
"""

from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotsize.files.reading.formats import bulk
from lotsize.files.reading.spelling.numbers import Exact
from lotsize.model.quantities import Flags, Floats

_MANY = 64
_LONGEST = 40


def plain_listed(texts: list[str]) -> tuple[Floats, Floats]:
    if len(texts) < _MANY:
        return np.full(len(texts), np.nan), np.full(len(texts), np.nan)

    def convert(plain: Flags, commas: bool) -> Floats:
        chosen = compress(texts, plain.tolist())
        return np.array([float(text.replace(",", ".") if commas else text) for text in chosen])

    signs = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8)
    point, comma = _plain(signs, np.cumsum([0, *map(len, texts)]), convert)
    return point, np.where([type(text) is Exact for text in texts], point, comma)


def plain_bulk(array: Any) -> tuple[Floats, Floats]:
    return _plain(*bulk.layout(array), lambda plain, commas: bulk.floats(array, plain, commas))


def _plain(
    signs: NDArray[np.uint8], bounds: NDArray[Any], convert: Callable[[Flags, bool], Floats]
) -> tuple[Floats, Floats]:
    starts, ends = bounds[:-1], bounds[1:]
    signs = np.append(signs, np.uint8(0))  # so that a look-up past the last text finds something
    other = signs - ord("0") > 9
    negative = (signs.take(starts) == ord("-")) & (ends > starts)
    other[starts[negative]] = False
    starts = starts + negative
    places = np.flatnonzero(other)
    before = np.searchsorted(places, bounds)
    extras, at = np.diff(before), places.take(before[:-1])
    mark = np.where(extras == 1, signs.take(at), 0)
    dotted, commaed = mark == ord("."), mark == ord(",")
    sizes = ends - starts
    plain = ((extras == 0) | dotted | commaed) & (sizes > extras) & (sizes < _LONGEST)
    values = np.full(len(starts), np.nan)
    if plain.any():
        values[plain] = convert(plain, bool(commaed.any()))
    groups = np.flatnonzero(ends - at == 4)
    groups = groups[(sizes[groups] > 4) & (sizes[groups] < 8) & (signs[starts[groups]] != ord("0"))]
    grouped = np.full(len(starts), np.nan)
    grouped[groups] = np.rint(values[groups] * 1000)
    return np.where(commaed, grouped, values), np.where(dotted, grouped, values)
