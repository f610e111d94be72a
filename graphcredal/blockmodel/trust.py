"""How far a graph's edges can be counted as independent evidence."""

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Ints, entry_rows

_WEDGES = 50_000
_LEAST_TRUST = 1 / 3


def edge_trust(adjacency: sparse.csr_array, labels: Ints, rng: np.random.Generator) -> float:
    """Give the worth of one edge, from a third to one.

    Two neighbours of a node that share a community should be linked as often as their degrees in
    it predict. In most real graphs they are linked more often, so a node's edges partly repeat
    each other. The worth is the odds ratio, on a sample of such wedges, to the power -4.
    """
    rows = entry_rows(adjacency)
    homes = labels.astype(np.int32)
    inner = np.bincount(rows[homes[rows] == homes[adjacency.indices]], minlength=len(labels))
    entries = rng.integers(adjacency.nnz, size=_WEDGES)
    centres, first = rows[entries], adjacency.indices[entries]
    degrees = np.diff(adjacency.indptr)
    second = adjacency.indices[adjacency.indptr[centres] + rng.integers(degrees[centres])]
    kept = (first != second) & (labels[first] == labels[second])
    first, second = first[kept], second[kept]
    if not len(first):
        return 1.0
    # Less the pair's own mean degree, so that a clique is predicted exactly.
    volumes = np.bincount(labels, inner)[labels[first]] - (inner[first] + inner[second]) / 2
    expected = np.minimum(inner[first] * inner[second] / np.maximum(volumes, 1), 1).mean()
    # Looking from the end with fewer edges keeps hubs cheap.
    swap = degrees[first] > degrees[second]
    closed = (adjacency[np.where(swap, second, first), np.where(swap, first, second)] > 0).mean()
    odds_ratio = (closed + 0.01) / (1.01 - closed) * (1.01 - expected) / (expected + 0.01)
    return float(np.clip(odds_ratio**-4, _LEAST_TRUST, 1))
