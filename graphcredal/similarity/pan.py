"""Pan's index, in a form inferred from its description."""

from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps, scale_to_largest, shared_resources


def pan(adjacency: sparse.csr_array) -> Overlaps:
    """Allocate resources as Zhou's index does, but between adjacent nodes only."""
    scores = shared_resources(adjacency, adjacency.sum(axis=1))
    return scale_to_largest(
        Overlaps(adjacency, lambda rows: scores.of_rows(rows) * adjacency[rows].sign())
    )
