"""Pan's index, in a form inferred from its description."""

from scipy import sparse

from graphcredal.similarity.neighbours import reciprocal, scale_to_largest, shared_products
from graphcredal.support.arrays import Floats, blocks


def pan(adjacency: sparse.csr_array) -> Floats:
    """Allocate resources as Zhou's index does, but between adjacent nodes only."""
    scores = shared_products(adjacency, reciprocal(adjacency.sum(axis=1)))
    for rows in blocks(len(scores), len(scores), 1 << 20):
        scores[rows] *= adjacency[rows].toarray() > 0
    return scale_to_largest(scores)
