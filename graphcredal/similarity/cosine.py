"""The cosine (Salton) index."""

from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps, divide_by_pairs, shared_products


def cosine(adjacency: sparse.csr_array) -> Overlaps:
    """Take the cosine of the angle between two rows of the adjacency matrix."""
    lengths = adjacency.power(2).sum(axis=1) ** 0.5
    return divide_by_pairs(shared_products(adjacency), lengths, lambda i, j, _: i * j)
