"""The Sørensen index."""

from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps, divide_by_pairs, shared_minima


def sorensen(adjacency: sparse.csr_array) -> Overlaps:
    """Divide shared neighbours by the mean of the two degrees."""
    strengths = adjacency.sum(axis=1)
    return divide_by_pairs(shared_minima(adjacency), strengths, lambda i, j, _: (i + j) / 2)
