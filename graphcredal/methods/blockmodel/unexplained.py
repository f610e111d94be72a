"""A quick look for dense groups that the communities do not account for."""

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Ints, one_hot

_SAMPLE = 300
# An edge of a larger hub is passed over, since reading its row would not be quick.
_LONGEST_ROW = 5000


def unexplained_share(adjacency: sparse.csr_array, labels: Ints) -> float:
    """Estimate the share of the edges in three or more triangles, and twice the expected number.

    The expectation is that of edges which fall by degree within each community.
    """
    degrees = np.diff(adjacency.indptr).astype(float)
    entries = np.linspace(0, adjacency.nnz - 1, _SAMPLE).astype(int)
    ends = np.array(
        [adjacency.indptr.searchsorted(entries, "right") - 1, adjacency.indices[entries]]
    )
    ends = ends[:, degrees[ends].max(axis=0) <= _LONGEST_ROW]
    first, second = (adjacency[rows].sign() for rows in ends)
    members = one_hot(labels, labels.max() + 1)
    meeting = np.bincount(labels, degrees**2) / np.maximum(np.bincount(labels, degrees), 1) ** 2
    triangles, expected = (
        (first * second).sum(axis=1),
        ((first @ members) * (second @ members)) @ meeting,
    )
    return round(float(((triangles >= 3) & (triangles > 2 * expected)).sum() / _SAMPLE), 3)
