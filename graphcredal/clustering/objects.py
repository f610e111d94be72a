"""The objects that a medoid method clusters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphcredal.inputs import as_dissimilarities
from graphcredal.support.arrays import Floats, Ints, Node, blocks


@dataclass(frozen=True, eq=False)
class Objects:
    """A checked dissimilarity matrix, its typical entry, and groups that never share a cluster."""

    names: Sequence[Node]
    matrix: Floats
    scale: float
    groups: Ints | None = None

    def __len__(self) -> int:
        return len(self.matrix)


def as_objects(D: Any) -> Objects:
    """Check a caller's matrix; pass on one that is already checked."""
    if isinstance(D, Objects):
        return D
    names, matrix = as_dissimilarities(D)
    return Objects(names, matrix, _mean_positive(matrix))


def grouped_objects(names: Sequence[Node], matrix: Floats, groups: Ints) -> Objects:
    """Keep `groups` apart. With two or more, `matrix` is overwritten."""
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
    positive = sum(np.count_nonzero(matrix[rows] > 0) for rows in blocks(len(matrix), len(matrix)))
    return float(matrix.sum() / positive) if positive else 1.0
