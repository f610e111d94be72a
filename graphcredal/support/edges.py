"""A graph in the form that compiled loops take."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Bools, Floats, Ints


class Edges(NamedTuple):
    """A graph's CSR arrays, and each node's total weight."""

    indptr: Ints
    indices: Ints
    weights: Floats
    degrees: Floats
    #: In a two-mode graph, the degree on the first side less that on the second; else empty.
    leans: Floats = np.zeros(0)

    @classmethod
    def of(cls, adjacency: sparse.csr_array, sides: Floats | None = None) -> "Edges":
        """Take the arrays in the types that were compiled for, with each node's side, if any."""
        degrees = adjacency.sum(axis=1)
        return cls(
            adjacency.indptr.astype(np.int64, copy=False),
            adjacency.indices.astype(np.int32, copy=False),
            adjacency.data,
            degrees,
            np.zeros(0) if sides is None or not len(sides) else sides * degrees,
        )

    def at_rows(self, values: np.ndarray) -> np.ndarray:
        """Give each entry the value of its row."""
        return np.repeat(values, np.diff(self.indptr))

    def only(self, kept: Bools) -> "Edges":
        """Keep the marked entries, and the degrees as they were."""
        entries = np.flatnonzero(kept)
        indptr = np.searchsorted(entries, self.indptr)
        return Edges(indptr, self.indices[entries], self.weights[entries], self.degrees, self.leans)

    def matrix(self) -> sparse.csr_array:
        """Give the SciPy array."""
        shape = (len(self.degrees),) * 2
        return sparse.csr_array((self.weights, self.indices, self.indptr), shape=shape)
