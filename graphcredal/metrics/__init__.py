"""Scores of a result: against a truth, against the graph, and against another result."""

from graphcredal.metrics.covers import (
    best_match_f1,
    cover_scores,
    omega_index,
    overlap_f1,
    overlapping_nmi,
)
from graphcredal.metrics.credal_rand import credal_rand_index
from graphcredal.metrics.pairs import pair_scores
from graphcredal.metrics.validity import (
    description_length,
    evidential_modularity,
    medoid_silhouette,
    modularity,
    overlapping_modularity,
    validity_index,
)

__all__ = [
    "best_match_f1",
    "cover_scores",
    "credal_rand_index",
    "description_length",
    "evidential_modularity",
    "medoid_silhouette",
    "modularity",
    "omega_index",
    "overlap_f1",
    "overlapping_modularity",
    "overlapping_nmi",
    "pair_scores",
    "validity_index",
]
