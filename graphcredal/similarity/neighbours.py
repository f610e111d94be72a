"""Sums over shared neighbours, from which the local indices are made."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, blocks


def shared_products(adjacency: sparse.csr_array, worth: Floats | None = None) -> Floats:
    """Sum w(i, z) · w(j, z) · worth(z) over the neighbours z that i and j share."""
    if worth is not None:
        # A root on both sides keeps the product exactly symmetric.
        adjacency = sparse.csr_array(adjacency.multiply(np.sqrt(worth)))
    result, transposed = np.empty(adjacency.shape), adjacency.T.tocsr()
    for rows in blocks(len(result), len(result), 1 << 20):
        result[rows] = (adjacency[rows] @ transposed).toarray()
    return result


def shared_minima(adjacency: sparse.csr_array) -> Floats:
    """Sum min(w(i, z), w(j, z)) over the neighbours z that i and j share."""
    if (adjacency.data == 1).all():
        return shared_products(adjacency)
    result = np.zeros(adjacency.shape)
    for shared in range(adjacency.shape[0]):
        span = slice(*adjacency.indptr[shared : shared + 2])
        ends, weights = adjacency.indices[span], adjacency.data[span]
        for part in blocks(len(ends), len(ends), 1 << 20):
            result[np.ix_(ends[part], ends)] += np.minimum.outer(weights[part], weights)
    return result


def divide_by_pairs(
    shared: Floats, sizes: Floats, divisor: Callable[[Floats, Floats, Floats], Floats]
) -> Floats:
    """Divide in place by ``divisor(size_i, size_j, shared_ij)``; zero stays zero."""
    for rows in blocks(*shared.shape):
        block = shared[rows]
        np.divide(block, divisor(sizes[rows, None], sizes, block), out=block, where=block > 0)
    return shared


def scale_to_largest(scores: Floats) -> Floats:
    """Divide in place by the largest value off the diagonal."""
    np.fill_diagonal(scores, 0)
    scores /= scores.max() or 1
    return scores


def reciprocal(values: Floats) -> Floats:
    """Give 1 / value, and zero for zero."""
    return np.divide(1, values, out=np.zeros(len(values)), where=values > 0)
