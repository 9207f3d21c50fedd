"""Names a kernel's cache entry after everything that is compiled into it.

numba notices a change only in the kernel's own file, not in its helpers' files or in the constants
that it imports. The stamp is made from contents alone, so a copy of the package keeps its cache.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_CONSTANTS = (int, float, str, tuple, np.dtype, np.generic)


def source_stamp(kernel: Callable[..., Any], twins: Mapping[Any, Any], *also: object) -> str:
    """A digest of the files of all that `kernel` calls in its own package, and of the constants they use.

    `twins` gives the functions that take others' places when compiled. `also` joins the digest as text.
    """
    package = kernel.__module__.partition(".")[0]
    modules, constants, seen, pending = set(), set(), set(), [kernel]
    while pending:
        if (function := pending.pop()) in seen:
            continue
        seen.add(function)
        modules.add(function.__module__)
        pending += [twins[function]] if function in twins else []
        for name, value in _globals_used(function):
            if isinstance(value, FunctionType | type) and value.__module__.partition(".")[0] == package:
                modules.add(value.__module__)
                pending += [value] if isinstance(value, FunctionType) else []
            elif isinstance(value, _CONSTANTS):
                constants.add(f"{name}={value!r}")
            elif isinstance(value, np.ndarray):
                constants.add(f"{name}={value.tolist()!r}")
    digest = hashlib.sha256(repr((also, sorted(constants))).encode())
    for module in sorted(modules):
        digest.update(Path(str(sys.modules[module].__file__)).read_bytes())
    return digest.hexdigest()[:12]


def _globals_used(function: Callable[..., Any]) -> Iterator[tuple[str, Any]]:
    """The globals that a function names, and the attributes that it may take from modules among them."""
    names, scope = set(_names(function.__code__)), function.__globals__
    for name in names & scope.keys():
        yield name, scope[name]
        if isinstance(scope[name], ModuleType):
            inner = vars(scope[name])
            yield from ((attribute, inner[attribute]) for attribute in names & inner.keys())


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
