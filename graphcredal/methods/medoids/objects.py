"""The objects that a medoid method clusters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.errors import Caveat
from graphcredal.methods.medoids.reach import Reach
from graphcredal.support.arrays import Floats, Ints, Node, blocks
from graphcredal.tables.matrices import NamedMatrix, RowOrigin, as_dissimilarities

_SAMPLE_ROWS = 16


class Start(NamedTuple):
    """What a caller knows beyond the dissimilarities."""

    #: A first cluster for each object; none is empty.
    labels: Ints
    #: How much each object counts as a prototype.
    importance: Floats
    #: Where a graph's edges let an object be.
    reach: Reach | None = None


@dataclass(frozen=True, eq=False)
class Objects:
    """Checked dissimilarities, their typical size, and groups that never share a cluster.

    The `matrix` is a dense array, or else anything that gives rows by index and `squared_sums`.
    """

    names: Sequence[Node]
    matrix: Any
    scale: float
    groups: Ints | None = None
    #: What had to be adapted in a caller's matrix.
    caveats: Sequence[Caveat] = ()
    #: The graph that a caller's matrix was made from.
    origin: RowOrigin | None = None

    def __len__(self) -> int:
        return len(self.matrix)

    @property
    def is_by_name(self) -> bool:
        """Whether the names are a graph's nodes, so that a whole number is a name and no row."""
        return self.origin is not None and not isinstance(self.names, range)

    @property
    def is_dense(self) -> bool:
        """Whether every dissimilarity is at hand."""
        return isinstance(self.matrix, np.ndarray)

    def squared_sums(self, weights: sparse.csr_array) -> Floats:
        """Multiply a few rows of `weights` by the squared dissimilarities."""
        if not self.is_dense:
            return self.matrix.squared_sums(weights)
        used, result = np.unique(weights.indices), np.zeros(weights.shape)
        for part in blocks(len(used), len(self), 1 << 21):
            result += weights[:, used[part]] @ np.square(self.matrix[used[part]])
        return result


def as_objects(D: Any) -> Objects:
    """Check a caller's matrix; pass on one that is already checked."""
    if isinstance(D, Objects):
        return D
    names, matrix, caveats = as_dissimilarities(D)
    origin = D.origin if isinstance(D, NamedMatrix) else None
    return Objects(names, matrix, _mean_positive(matrix), caveats=caveats, origin=origin)


def grouped_objects(names: Sequence[Node], matrix: Any, groups: Ints) -> Objects:
    """Keep `groups` apart. With two or more, `matrix` is overwritten."""
    if not isinstance(matrix, np.ndarray):
        sample = matrix[np.arange(0, len(matrix), -(-len(matrix) // _SAMPLE_ROWS))]
        return Objects(names, matrix, _mean_positive(sample), groups if groups.any() else None)
    if (groups == groups[0]).all():
        return Objects(names, matrix, _mean_positive(matrix))
    for rows in blocks(*matrix.shape):
        matrix[rows][groups[rows, None] != groups] = 0
    # So far apart that a k-medoids start serves every group before it splits one.
    scale, far = _mean_positive(matrix), len(matrix) * (matrix.max() or 1)
    for rows in blocks(*matrix.shape):
        matrix[rows][groups[rows, None] != groups] = far
    return Objects(names, matrix, scale, groups)


def _mean_positive(matrix: Floats) -> float:
    positive = sum(np.count_nonzero(matrix[rows] > 0) for rows in blocks(*matrix.shape))
    return float(matrix.sum() / positive) if positive else 1.0
