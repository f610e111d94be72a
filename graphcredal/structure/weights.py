"""Edge weights as evidence: how many independent edges each is worth."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats

# Bounds on the weights' variance over their squared mean. Above the first, a few heavy edges look
# like communities in any graph; below the second, more damping changes little.
_MOST_SPREAD = 2.5
_LEAST_SPREAD = 0.05
# Where nearly every pair is linked, all the evidence and all the noise lie in the weights.
_COMPLETE_DENSITY = 0.9
_MOST_SPREAD_IF_COMPLETE = 1.0


def readings(adjacency: sparse.csr_array) -> Iterator[sparse.csr_array]:
    """Yield the graph with its weights ever more damped, by square roots.

    Weights may hold the communities, or only blur them. The reading under which the partition has
    the shortest description tells which.
    """
    weights = adjacency.data
    if (weights == 1).all():
        yield adjacency
        return
    density = adjacency.nnz / (adjacency.shape[0] * (adjacency.shape[0] - 1))
    complete = density > _COMPLETE_DENSITY
    while _spread(weights) > (_MOST_SPREAD_IF_COMPLETE if complete else _MOST_SPREAD):
        weights = np.sqrt(weights)
    while True:
        # The third moment, since chance groupings of heavy edges live in the tail.
        tail = (weights**3).mean() / ((weights**2).mean() * weights.mean())
        dispersion = _spread(weights) + 1 - density if complete else tail
        worth = weights / (weights.mean() * max(dispersion, 0.1))
        yield sparse.csr_array((worth, adjacency.indices, adjacency.indptr), shape=adjacency.shape)
        if complete or _spread(weights) <= _LEAST_SPREAD:
            return
        weights = np.sqrt(weights)


def _spread(weights: Floats) -> float:
    return float(weights.var() / weights.mean() ** 2)
