"""What all compiled loops share. Importing this module loads numba."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numba import config, njit
from numba.core.caching import FunctionCache
from scipy import sparse

from graphcredal.support.arrays import Bools, Floats, Ints

# Kernels free the GIL and run on Python's threads: numba's own pool takes longer to compile, and
# is not safe inside the threads of a Dask worker.
helper = njit(nogil=True, error_model="numpy")


class _ForgivingCache(FunctionCache):
    """Numba's cache, for which a damaged file or a full disk only means compiling again."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function on its first call, and keep the code if some folder can be written."""
    compiled: Any = helper(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = _ForgivingCache(function)
    return compiled


class Edges(NamedTuple):
    """A graph's CSR arrays, and each node's total weight."""

    indptr: Ints
    indices: Ints
    weights: Floats
    degrees: Floats

    @classmethod
    def of(cls, adjacency: sparse.csr_array, worth: float = 1.0) -> "Edges":
        """Take the arrays in the types that were compiled for, with weights times `worth`."""
        return cls(
            adjacency.indptr.astype(np.int64, copy=False),
            adjacency.indices.astype(np.int32, copy=False),
            adjacency.data if worth == 1 else adjacency.data * worth,
            adjacency.sum(axis=1) * worth,
        )

    def at_rows(self, values: np.ndarray) -> np.ndarray:
        """Give each entry the value of its row."""
        return np.repeat(values, np.diff(self.indptr))

    def only(self, kept: Bools) -> "Edges":
        """Keep the marked entries, and the degrees as they were."""
        entries = np.flatnonzero(kept)
        indptr = np.searchsorted(entries, self.indptr)
        return Edges(indptr, self.indices[entries], self.weights[entries], self.degrees)

    def matrix(self) -> sparse.csr_array:
        """Give the SciPy array."""
        shape = (len(self.degrees),) * 2
        return sparse.csr_array((self.weights, self.indices, self.indptr), shape=shape)


class Workers(NamedTuple):
    """The threads that run kernels, and whom to tell of each finished step."""

    pool: Executor
    threads: int
    tick: Callable[[str], None]

    def map(self, stage: str, function: Callable[[Any], Any], tasks: Iterable[Any]) -> list[Any]:
        """Call `function` on each task, side by side."""
        results = []
        for result in self.pool.map(function, tasks):
            results.append(result)
            self.tick(stage)
        return results


def thread_count() -> int:
    """Count the usable cores; ``NUMBA_NUM_THREADS`` lowers it, as joblib's workers ask."""
    return max(1, min(config.NUMBA_NUM_THREADS, os.cpu_count() or 1))  # type: ignore[attr-defined]
