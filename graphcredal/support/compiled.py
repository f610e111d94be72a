"""Loops that numba compiles once there is enough work for that to pay.

Until then Python runs the same code, with the same results, and numba is not even loaded.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from threading import Lock
from typing import Any, TypeVar

import numpy as np

from graphcredal.support.progress import notice

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Python gets through this many matrix entries in about the time that numba takes to load.
_PATIENCE_ENTRIES = 600
_entries_seen = 0.0
_new_helpers: list[tuple[Callable[..., Any], dict[str, Any]]] = []
_lock = Lock()


def expect(entries: float) -> None:
    """Announce a run on a graph; from some amount of work on, kernels are compiled."""
    global _entries_seen
    _entries_seen += entries


def is_on() -> bool:
    """Tell whether kernels are compiled."""
    return _entries_seen > _PATIENCE_ENTRIES


def helper(function: _Function) -> _Function:
    """Let kernels call a function that makes no arrays, and so need count no references."""
    _new_helpers.append((function, {"_nrt": False}))
    return function


def allocating_helper(function: _Function) -> _Function:
    """Let kernels call a function that makes arrays."""
    _new_helpers.append((function, {}))
    return function


def scratch(array: Any) -> Any:
    """Give a kernel's new flat array in the form that is quickest to index."""
    return array.tolist()


class kernel:
    """A function of arrays and numbers that is compiled when `is_on`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self._compiled = function, None
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        """Run the function."""
        return self.compiled(*arguments) if is_on() else self.function(*map(_plain, arguments))

    @property
    def compiled(self) -> Any:
        """Numba's version, whose code is kept if some folder can be written."""
        if self._compiled is None:
            with _lock:
                self._compiled = self._compiled or _compile(self.function)
        return self._compiled


def _plain(argument: Any) -> Any:
    """Let flat arrays give Python's own numbers, with which it computes several times faster."""
    if isinstance(argument, tuple):
        return type(argument)(*map(_plain, argument))
    is_flat = isinstance(argument, np.ndarray) and argument.ndim == 1
    return memoryview(argument) if is_flat else argument


def _compile(function: Callable[..., Any]) -> Any:
    from numba import extending, njit
    from numba.core.caching import FunctionCache

    class ForgivingCache(FunctionCache):
        """Numba's cache, for which a damaged file or a full disk only means compiling again."""

        def load_overload(self, sig: Any, target_context: Any) -> Any:
            try:
                if (found := super().load_overload(sig, target_context)) is not None:
                    return found
            except Exception:
                with suppress(OSError):
                    self.flush()
            notice("compiling, on this first run only")

        def save_overload(self, sig: Any, data: Any) -> None:
            with suppress(Exception):
                super().save_overload(sig, data)

    lean: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
    while _new_helpers:
        new, options = _new_helpers.pop()
        if new is scratch:
            extending.overload(scratch, jit_options=lean)(lambda array: lambda array: array)
        else:
            extending.register_jitable(**lean, **options)(new)
    compiled: Any = njit(nogil=True, **lean)(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = ForgivingCache(function)
    return compiled


helper(scratch)
