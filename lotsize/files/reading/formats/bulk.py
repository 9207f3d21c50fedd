"""Work on pyarrow arrays of text, for large files. pyarrow is imported only when one turns up.

Arrays cross to and from numpy as bare buffers, since pyarrow's own converters import pandas.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lotsize.model.quantities import Flags, Floats, Ints


def view(array: Any, dtype: type) -> NDArray[Any]:
    """An array of numbers, without a copy."""
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset :]


def layout(array: Any) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """The bytes of all the texts, and the offsets that divide them."""
    _, offsets, data = array.buffers()
    bounds = np.frombuffer(offsets, np.int32, array.offset + len(array) + 1)[array.offset :]
    return np.frombuffer(data or b"", np.uint8)[bounds[0] : bounds[-1]], bounds - bounds[0]


def _strings(signs: NDArray[np.uint8], bounds: NDArray[Any]) -> Any:
    import pyarrow

    buffers = [None, pyarrow.py_buffer(bounds.astype(np.int32)), pyarrow.py_buffer(signs)]
    return pyarrow.Array.from_buffers(pyarrow.string(), len(bounds) - 1, buffers)


def taken(array: Any, indices: NDArray[Any]) -> Any:
    import pyarrow

    if len(indices) and indices[-1] - indices[0] + 1 == len(indices) and (np.diff(indices) == 1).all():
        return array.slice(int(indices[0]), len(indices))
    buffers = [None, pyarrow.py_buffer(indices.astype(np.int32))]
    return array.take(pyarrow.Array.from_buffers(pyarrow.int32(), len(indices), buffers))


def encoded(array: Any) -> tuple[list[str], NDArray[np.int32]]:
    """The distinct texts, and each element's index into them."""
    coded = array.dictionary_encode()
    return coded.dictionary.to_pylist(), view(coded.indices, np.int32)


def equal(array: Any, text: str) -> Flags:
    signs, bounds = layout(array)
    wanted = text.encode(errors="replace")
    fits = np.flatnonzero(np.diff(bounds) == len(wanted))
    for at, sign in enumerate(wanted):
        fits = fits[signs[bounds[fits] + at] == sign]
    same = np.zeros(len(array), dtype=bool)
    same[fits] = True
    return same


def containing(array: Any, sign: str) -> Ints:
    """The indices of the texts with this ASCII sign in them."""
    signs, bounds = layout(array)
    return np.unique(np.searchsorted(bounds, np.flatnonzero(signs == ord(sign)), "right") - 1)


def trimmed(array: Any, padding: str) -> Any:
    signs, _ = layout(array)
    if not len(signs) or (signs.min() > ord(" ") and signs.max() < 128):
        return array
    from pyarrow import compute

    return compute.utf8_trim(array, padding)


def without_time(array: Any) -> Any:
    """Timestamps cut before their time of day; any other text as it is."""
    from pyarrow import compute

    signs, bounds = layout(array)
    colon = view(compute.find_substring(array, ":"), np.int32)
    at = bounds[:-1] + colon

    def before(distance: int) -> NDArray[np.uint8]:
        return signs.take(at - distance, mode="clip")

    # The hour has one digit or two, and a space or a T divides it from the last digit of the date.
    hour = np.where(before(2) - ord("0") < 10, 2, 1).astype(np.int32)
    gap = signs.take(at - hour - 1, mode="clip")
    timed = (colon > 7) & (before(1) - ord("0") < 10) & ((gap == ord(" ")) | (gap == ord("T")))
    # Each text becomes two, of which the first is kept.
    halves = np.repeat(bounds, 2)[1:]
    halves[1::2] = np.where(timed, at - hour - 1, bounds[1:])
    return taken(_strings(signs, halves), np.arange(0, 2 * len(array), 2))


def floats(array: Any, plain: Flags, commas: bool) -> Floats:
    """The values of those texts that are plain numbers. `commas` says that some have a decimal comma."""
    if commas:
        signs, bounds = layout(array)
        array = _strings(np.where(signs == ord(","), np.uint8(ord(".")), signs), bounds)
    return view(taken(array, np.flatnonzero(plain)).cast("float64"), np.float64)
