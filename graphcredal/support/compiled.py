"""Loops that run as Python or compiled by numba, whichever finishes sooner, with equal results.

One rule decides: a kernel runs in Python until its time so far, with that of the call in hand,
would have paid for compiled code. Code on disk costs less, and nothing once numba is loaded.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, update_wrapper
from threading import Lock
from time import thread_time
from typing import Any, ClassVar, TypeVar

import numpy as np

from graphcredal.support.garbage import without_collection
from graphcredal.support.kernel_cache import KernelCache
from graphcredal.support.progress import notice
from graphcredal.support.threads import end_if_abandoned

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Compiling a kernel takes about so many seconds, in which Python gets through so many entries of
# its first argument, unless the kernel sets its own number.
_COMPILING_SECONDS, _COMPILING_ENTRIES = 3.0, 7000
# Loading numba takes this part of that time.
_LOADING = 0.1
_new_helpers: list[tuple[Callable[..., Any], dict[str, Any]]] = []
_lock = Lock()


def helper(function: _Function) -> _Function:
    """Let kernels call a function that makes no arrays, and so need count no references."""
    _new_helpers.append((function, {"_nrt": False}))
    return function


def inlined_helper(function: _Function) -> _Function:
    """Let kernels call a `helper` from their innermost loop, at no cost for the call."""
    _new_helpers.append((function, {"_nrt": False, "forceinline": True}))
    return function


def allocating_helper(function: _Function) -> _Function:
    """Let kernels call a function that makes arrays."""
    _new_helpers.append((function, {}))
    return function


def scratch(array: Any) -> Any:
    """Give a kernel's new array in the form that is quickest to index."""
    return array.tolist() if array.ndim == 1 else array.data


class kernel:
    """A function of arrays and numbers, which runs compiled when that finishes sooner."""

    #: True or False overrules the choice of every call, for tests and benchmarks.
    forced: ClassVar[bool | None] = None
    #: Whether any kernel has loaded numba, after which another's code loads in no time.
    is_loaded: ClassVar[bool] = False

    def __init__(self, function: Callable[..., Any], worth: int = _COMPILING_ENTRIES) -> None:
        self.function, self._worth, self._cache = function, worth, KernelCache(function)
        self._dispatcher: Any = None
        self._python_seconds, self._n_sealed = 0.0, 0
        update_wrapper(self, function)

    @classmethod
    def from_entries(cls, worth: int) -> Callable[[Callable[..., Any]], "kernel"]:
        """Make a kernel that is only worth compiling for a call of this size."""
        return partial(cls, worth=worth)

    def __call__(self, *arguments: Any, repeats: int = 1) -> Any:
        """Run the function, as one of so many `repeats` that are about to be made."""
        end_if_abandoned()
        if self._should_compile(arguments[0], repeats):
            return self.compiled(*arguments)
        start = thread_time()
        result = self.function(*map(_plain, arguments))
        self._python_seconds += thread_time() - start
        return result

    def compiled(self, *arguments: Any) -> Any:
        """Run numba's version, whose code is kept if some folder can be written."""
        if self._dispatcher is None:
            with _lock, without_collection():
                self._dispatcher = self._dispatcher or self._made_for(arguments)
        result = self._dispatcher(*arguments)
        # Arguments of new types make numba write more code.
        if len(self._dispatcher.overloads) > self._n_sealed:
            self._n_sealed = len(self._dispatcher.overloads)
            self._cache.seal(self._dispatcher)
        return result

    def _should_compile(self, first: Any, repeats: int) -> bool:
        if kernel.forced is not None:
            return kernel.forced
        if self._dispatcher is not None:
            return True
        # In units of the time that compiling takes.
        cost = self._python_seconds / _COMPILING_SECONDS + _size_of(first) * repeats / self._worth
        if cost > 1:
            return True
        return (kernel.is_loaded or cost > _LOADING) and self._cache.is_filled()

    def _made_for(self, arguments: tuple[Any, ...]) -> Any:
        from numba import njit, typeof

        make, types = partial(njit, nogil=True, **_prepared()), tuple(map(typeof, arguments))
        kernel.is_loaded = True
        # A full disk, or no folder at all, only means compiling in every process.
        with suppress(Exception):
            dispatcher = make(cache=True)(self.function)
            if not self._cache.is_sound(dispatcher):
                notice("compiling, on this first run only")
                self._cache.clear(dispatcher)
            dispatcher.compile(types)
            return dispatcher
        return make()(self.function)


def _size_of(argument: Any) -> int:
    if isinstance(argument, tuple):
        return max(map(_size_of, argument))
    return np.size(argument)


def _plain(argument: Any) -> Any:
    """Let arrays give Python's own numbers, with which it computes several times faster."""
    if isinstance(argument, tuple):
        return type(argument)(*map(_plain, argument))
    # The view drops a byte order that is spelt out, which Python's own views cannot read.
    return argument.view(argument.dtype.type).data if isinstance(argument, np.ndarray) else argument


def _prepared() -> dict[str, Any]:
    """Make the helpers known to numba, and give the options of every function."""
    from numba import extending

    shared: Any = {"error_model": "numpy", **_offered({"no_cfunc_wrapper": True})}
    while _new_helpers:
        new, options = _new_helpers.pop()
        if new is scratch:
            extending.overload(scratch, jit_options=shared)(lambda array: lambda array: array)
        else:
            extending.register_jitable(**shared, **_offered(options))(new)
    return shared


def _offered(options: dict[str, Any]) -> dict[str, Any]:
    """Keep those of some undocumented options that this numba has; they only save time."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


helper(scratch)
