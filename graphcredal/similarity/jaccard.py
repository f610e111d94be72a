"""The Jaccard index."""

from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps, divide_by_pairs, shared_minima


def jaccard(adjacency: sparse.csr_array) -> Overlaps:
    """Divide shared neighbours by all neighbours; with weights, Σ min over Σ max."""
    strengths = adjacency.sum(axis=1)
    return divide_by_pairs(shared_minima(adjacency), strengths, lambda i, j, both: i + j - both)
