"""Loops that numba compiles once there is enough work for that to pay.

Until then Python runs the same code, with the same results, and numba is not even loaded.
"""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial, update_wrapper
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar
from zlib import crc32

import numpy as np

from graphcredal.support.progress import notice
from graphcredal.support.threads import end_if_abandoned

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Python gets through this many matrix entries in about the time that numba takes to load.
_PATIENCE_ENTRIES = 600
# The same for the time that numba takes to compile a kernel, unless the kernel says otherwise.
_COMPILING_ENTRIES = 8000
_entries_seen = 0.0
_new_helpers: list[tuple[Callable[..., Any], dict[str, Any]]] = []
_lock = Lock()


def expect(entries: float) -> None:
    """Announce a run on a graph; from some amount of work on, kernels are compiled."""
    global _entries_seen
    _entries_seen += entries


def is_on() -> bool:
    """Tell whether there is enough work for kernels that need no compiling to run compiled."""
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
    """Give a kernel's new array in the form that is quickest to index."""
    return array.tolist() if array.ndim == 1 else array.data


class kernel:
    """A function of arrays and numbers, which runs compiled when that finishes sooner."""

    def __init__(self, function: Callable[..., Any], worth: float = _COMPILING_ENTRIES) -> None:
        self.function, self._worth, self._dispatcher = function, worth, None
        update_wrapper(self, function)

    @classmethod
    def from_entries(cls, worth: float) -> Callable[[Callable[..., Any]], "kernel"]:
        """Make a kernel that is only worth compiling for this many matrix entries."""
        return partial(cls, worth=worth)

    def __call__(self, *arguments: Any) -> Any:
        """Run the function."""
        end_if_abandoned()
        if is_on() and (_entries_seen > self._worth or self._is_kept):
            return self.compiled(*arguments)
        return self.function(*map(_plain, arguments))

    def compiled(self, *arguments: Any) -> Any:
        """Run numba's version, whose code is kept if some folder can be written."""
        if self._dispatcher is None:
            with _lock, _without_collection():
                self._dispatcher = self._dispatcher or self._made_for(arguments)
        return self._dispatcher(*arguments)

    def _made_for(self, arguments: tuple[Any, ...]) -> Any:
        from numba import njit, typeof

        if not self._is_kept:
            notice("compiling, on this first run only")
        make, types = partial(njit, nogil=True, **_prepared()), tuple(map(typeof, arguments))
        # Numba only watches the kernel's own file, but keeps code apart by this name.
        self.function.__qualname__ = self._edition
        # A damaged file, a full disk or no folder at all only means compiling again.
        for is_damaged in (False, True):
            with suppress(Exception):
                dispatcher = make(cache=True)(self.function)
                if is_damaged:
                    dispatcher.recompile()
                dispatcher.compile(types)
                any(map(_touched, self._marks))
                return dispatcher
        return make()(self.function)

    @cached_property
    def _is_kept(self) -> bool:
        """Tell, without loading numba, whether an earlier process left its compiled code."""
        return any(map(os.path.exists, self._marks))

    @cached_property
    def _edition(self) -> str:
        """A name that changes with any source in the kernel's folder, where its helpers are."""
        files = sorted(Path(self.function.__code__.co_filename).parent.glob("*.py"))
        return f"{self.function.__name__}_{crc32(b''.join(map(Path.read_bytes, files))):08x}"

    @cached_property
    def _marks(self) -> list[Path]:
        source = Path(self.function.__code__.co_filename)
        name = f"{source.stem}.{self._edition}.{sys.implementation.cache_tag}"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            return [Path(chosen, name)]
        personal = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        return [source.parent / "__pycache__" / name, Path(personal, "graphcredal", name)]


@contextmanager
def _without_collection() -> Iterator[None]:
    """Stop looking for garbage, which takes a good part of numba's time and finds little."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _touched(path: Path) -> bool:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        return True
    return False


def _plain(argument: Any) -> Any:
    """Let arrays give Python's own numbers, with which it computes several times faster."""
    if isinstance(argument, tuple):
        return type(argument)(*map(_plain, argument))
    return argument.data if isinstance(argument, np.ndarray) else argument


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
