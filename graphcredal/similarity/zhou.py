"""Zhou's resource allocation index."""

from scipy import sparse

from graphcredal.similarity.neighbours import (
    Overlaps,
    reciprocal,
    scale_to_largest,
    shared_products,
)


def zhou(adjacency: sparse.csr_array) -> Overlaps:
    """Sum 1 / degree over shared neighbours, and scale the largest sum to one."""
    return scale_to_largest(shared_products(adjacency, reciprocal(adjacency.sum(axis=1))))
