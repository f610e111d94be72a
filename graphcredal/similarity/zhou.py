"""Zhou's resource allocation index."""

from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps, scale_to_largest, shared_resources


def zhou(adjacency: sparse.csr_array) -> Overlaps:
    """Sum 1 / degree over shared neighbours, and scale the largest sum to one."""
    return scale_to_largest(shared_resources(adjacency, adjacency.sum(axis=1)))
