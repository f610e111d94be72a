"""What all compiled loops share. Importing this module loads numba."""

from typing import NamedTuple

import numpy as np
from numba import njit
from scipy import sparse

from graphcredal.support.arrays import Floats, Ints

# Kernels free the GIL and run on Python's threads: numba's own pool takes longer to compile, and
# is not safe inside the threads of a Dask worker.
kernel = njit(cache=True, nogil=True, error_model="numpy")
helper = njit(nogil=True, error_model="numpy")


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
