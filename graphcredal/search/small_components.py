"""One search for the communities of many small components, each judged by its own edges."""

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.search.description import CHANCE_LENGTH
from graphcredal.search.groups import as_labels
from graphcredal.search.leiden import resolution_path
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import absorbed
from graphcredal.search.runs import Runs
from graphcredal.support.arrays import Floats, Ints, entry_rows

_RESOLUTIONS = 2 ** (np.arange(4, -4, -1) / 2)
# Two communities of fewer nodes than this would be a pair and little more.
_LEAST_TO_SPLIT = 6


def split_components(
    adjacency: sparse.csr_array, components: Ints, sides: Floats | None, min_size: int, runs: Runs
) -> Ints:
    """Give each component its briefest partition, unless chance could explain that."""
    owners, weights = components[entry_rows(adjacency)], adjacency.data
    total, squares, cubes = (np.bincount(owners, weights**power) for power in (1, 2, 3))

    def scaled(factors: Floats) -> Edges:
        parts = weights * factors[owners], adjacency.indices, adjacency.indptr
        return Edges.of(sparse.csr_array(parts, adjacency.shape), sides)

    # Uneven weights count for as many independent edges as in `readings`.
    edges, labels = scaled(squares / cubes), components.copy()
    shortest = np.where(np.bincount(components) < _LEAST_TO_SPLIT, -np.inf, CHANCE_LENGTH)
    # With one total weight for all, a resolution times their number is that of each one alone.
    resolutions = _RESOLUTIONS * len(total)
    for found in resolution_path(scaled(1 / total), resolutions, runs.rng("small components")):
        partition = absorbed(HardPartition(edges, found), min_size)
        lengths = partition.lengths_within(components)
        is_better = (lengths != 0) & (lengths < shortest)
        shortest[is_better] = lengths[is_better]
        labels = np.where(is_better[components], labels.max() + 1 + partition.labels, labels)
    return as_labels(labels)
