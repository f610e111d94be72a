"""Edge weights as evidence: how many independent edges each is worth."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from graphcredal.support.arrays import Floats, entry_rows
from graphcredal.support.edges import Edges

# Bounds on the weights' variance over their squared mean. Above the first, a few heavy edges look
# like communities in any graph; below the second, more damping changes little.
_MOST_SPREAD = 2.5
_LEAST_SPREAD = 0.05
# Where nearly every pair is linked, all the evidence and all the noise lie in the weights.
_COMPLETE_DENSITY = 0.9
_DENSE = 0.5
_MOST_SPREAD_IF_COMPLETE = 1.0


def backbones(adjacency: sparse.csr_array) -> Iterator[sparse.csr_array]:
    """Yield the graph; or, if most pairs are linked, ever fewer of each node's heaviest edges.

    Among correlations or similarities, the many light edges together outweigh the few that tell.
    """
    size = adjacency.shape[0]
    if adjacency.nnz < _DENSE * size * (size - 1) or (adjacency.data == 1).all() or size < 12:
        yield adjacency
        return
    rows = entry_rows(adjacency)
    descending = adjacency.data[np.lexsort((-adjacency.data, rows))]
    # Through `Edges`, since an older SciPy takes only 32-bit indices here.
    lightness = Edges.of(adjacency)._replace(weights=1 / adjacency.data).matrix()
    # The heaviest spanning tree keeps every component in one piece.
    tree = minimum_spanning_tree(lightness).sign()
    kept = min(int(2 * np.sqrt(size)), size // 3)
    while True:
        least = descending[np.minimum(adjacency.indptr[:-1] + kept, adjacency.indptr[1:]) - 1]
        heavy = adjacency.copy()
        heavy.data = (adjacency.data >= least[rows]).astype(float)
        heavy.eliminate_zeros()
        heavy = heavy + tree
        backbone = adjacency * (heavy + heavy.T).sign()
        backbone.sort_indices()
        yield backbone
        if (kept := kept // 2) < np.sqrt(size) / 2:
            return


def readings(adjacency: sparse.csr_array) -> Iterator[sparse.csr_array]:
    """Yield the graph with its weights ever more damped, by square roots.

    Weights may hold the communities, or only blur them. Left-out edges tell which.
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
        squares = weights * weights
        tail = (squares * weights).mean() / (squares.mean() * weights.mean())
        dispersion = _spread(weights) + 1 - density if complete else tail
        worth = weights / (weights.mean() * max(dispersion, 0.1))
        yield sparse.csr_array((worth, adjacency.indices, adjacency.indptr), shape=adjacency.shape)
        if complete or _spread(weights) <= _LEAST_SPREAD:
            return
        weights = np.sqrt(weights)


def _spread(weights: Floats) -> float:
    return float(weights.var() / weights.mean() ** 2)
