"""A graph of nearest neighbours, along which classes spread among objects."""

import numpy as np
from scipy import sparse

from graphcredal.graph.ordering import sort_key
from graphcredal.methods.medoids.objects import Objects
from graphcredal.support.arrays import Ints, blocks

NEIGHBOURS = 10


def neighbour_graph(objects: Objects) -> tuple[Ints, sparse.csr_array]:
    """Order the objects by their dissimilarities, and link each to its nearest, in that order.

    The r-th nearest has the weight 1 / r, so that neither the unit nor the density matters.
    """
    size, matrix = len(objects), objects.matrix
    totals = (matrix.mean(axis=1) / objects.scale).round(9).tolist()
    order = np.array(sorted(range(size), key=lambda i: (totals[i], sort_key(objects.names[i]))))
    count, parts = min(NEIGHBOURS, size - 1), []
    for part in blocks(size, size, 1 << 20):
        block = (matrix[np.ix_(order[part], order)] / objects.scale).round(9)
        places, farthest = np.arange(len(block)), block.max(axis=1, keepdims=True)
        block[places, np.arange(size)[part]] = np.inf
        nearest = np.argsort(block, axis=1, kind="stable")[:, :count]
        # Most indices give all unrelated nodes the same, largest dissimilarity.
        weights = (np.take_along_axis(block, nearest, 1) < farthest) / np.arange(1, count + 1)
        cells = weights.ravel(), (places.repeat(count), nearest.ravel())
        parts.append(sparse.csr_array(cells, block.shape))
    arcs = sparse.vstack(parts, format="csr")
    return order, sparse.csr_array(arcs + arcs.T)
