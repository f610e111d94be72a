"""Node profiles spread over the graph, from which the global indices are made."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, blocks

# Above this share of filled cells, a dense product is the faster one.
_DENSE_SHARE = 0.2


def with_loops(adjacency: sparse.csr_array) -> sparse.csr_array | Floats:
    """Return A + I, in the form that multiplies fastest."""
    looped = adjacency + sparse.eye_array(adjacency.shape[0], format="csr")
    return looped.toarray() if looped.nnz > _DENSE_SHARE * looped.shape[0] ** 2 else looped


def unit_columns(columns: Floats) -> Floats:
    """Scale each column to length one in place; one that is only rounding noise becomes zero."""
    lengths = np.sqrt(np.einsum("ij,ij->j", columns, columns))
    columns /= np.where(lengths > 1e-12, lengths, np.inf)
    return columns


def profile_similarity(size: int, spread: Callable[[Floats], Floats], farthest: float) -> Floats:
    """Give 1 - distance / `farthest` between the unit profiles that `spread` makes of sources."""
    profiles = np.empty((size, size))
    for rows in blocks(size, 1, 64):
        profiles[rows] = spread(np.eye(size, rows.stop - rows.start, -rows.start)).T
    result = profiles @ profiles.T
    squares = result.diagonal().copy()
    for rows in blocks(size, size):
        distances = squares[rows, None] + squares - 2 * result[rows]
        # The root would blow the rounding between equal profiles up to 1e-8.
        distances[distances < 1e-14] = 0
        result[rows] = np.maximum(1 - np.sqrt(distances) / farthest, 0)
    return result
