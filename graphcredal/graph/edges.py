"""A graph in the form that compiled loops take."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Bools, Floats, Ints, unsigned


class Edges(NamedTuple):
    """A graph's CSR arrays, and each node's total weight."""

    indptr: Ints
    indices: Ints
    weights: Floats
    degrees: Floats
    #: The out-degree less the in-degree, where a first mode only sends; else empty.
    net_degrees: Floats = np.zeros(0)

    @classmethod
    def of(cls, adjacency: sparse.csr_array, sides: Floats | None = None) -> "Edges":
        """Take the arrays in the types that were compiled for, with each node's side, if any."""
        degrees = adjacency.sum(axis=1)
        return cls(
            adjacency.indptr.astype(np.int32, copy=False),
            adjacency.indices.astype(np.int32, copy=False),
            adjacency.data,
            degrees,
            np.zeros(0) if sides is None or not len(sides) else sides * degrees,
        )

    def unsigned(self) -> "Edges":
        """Give the same arrays as a kernel takes them."""
        return Edges(unsigned(self.indptr), unsigned(self.indices), *self[2:])

    def at_rows(self, values: np.ndarray) -> np.ndarray:
        """Give each entry the value of its row."""
        return np.repeat(values, np.diff(self.indptr))

    def only(self, kept: Bools) -> "Edges":
        """Keep the marked entries, and the degrees as they were."""
        indptr, filled = np.zeros_like(self.indptr), np.flatnonzero(np.diff(self.indptr))
        indptr[filled + 1] = np.add.reduceat(kept, self.indptr[filled], dtype=np.int32)
        indptr.cumsum(out=indptr)
        # Equal weights need no copy.
        is_even = len(kept) and self.weights.min() == self.weights.max()
        weights = self.weights[: indptr[-1]] if is_even else self.weights[kept]
        return Edges(indptr, self.indices[kept], weights, self.degrees, self.net_degrees)

    @property
    def sides(self) -> Floats:
        """Each node's net degree as a share of its degree, from −1 to 1; empty without those."""
        return (
            self.net_degrees / np.maximum(self.degrees, 1e-300)
            if len(self.net_degrees)
            else self.net_degrees
        )

    def among(self, rows: Ints) -> "Edges":
        """Give the graph of some nodes alone."""
        inside = self.matrix()[rows][:, rows]
        inside.sort_indices()
        return Edges.of(inside, self.sides[rows] if len(self.net_degrees) else None)

    def scaled(self, share: float) -> "Edges":
        """Give the same entries, with a share of the degrees."""
        return self._replace(degrees=self.degrees * share, net_degrees=self.net_degrees * share)

    def matrix(self) -> sparse.csr_array:
        """Give the SciPy array."""
        shape = (len(self.degrees),) * 2
        return sparse.csr_array((self.weights, self.indices, self.indptr), shape=shape)
