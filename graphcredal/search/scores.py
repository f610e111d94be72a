"""The scores that need no truth, on clean arrays. In labels, -1 is an outlier."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.search.description import Blocks, renumbered
from graphcredal.search.weights import readings
from graphcredal.support.arrays import Ints, entry_rows


def nonspecificity_of(table: MassTable) -> float:
    """Compute N*; see `validity_index`."""
    if table.count < 2:
        return math.nan
    return float(table.nonspecificity().mean() / np.log2(table.count))


def modularity_of(adjacency: sparse.csr_array, memberships: sparse.csr_array) -> float:
    """Compute the modularity of nodes × communities memberships."""
    total = adjacency.data.sum()
    if total == 0:
        return 0.0
    sent, received = (adjacency.sum(axis=axis) / total @ memberships for axis in (1, 0))
    inside = (adjacency @ memberships).multiply(memberships).sum()
    return float(inside / total - sent @ received)


def modularity_of_labels(adjacency: sparse.csr_array, labels: Ints) -> float:
    """Compute the modularity, with each outlier alone."""
    total, rows = adjacency.data.sum(), entry_rows(adjacency)
    if total == 0:
        return 0.0
    labels = np.where(labels < 0, labels.max() + 1 + np.arange(len(labels)), labels)
    ends, size = (labels[rows], labels[adjacency.indices]), labels.max() + 1
    sent, received = (np.bincount(own, adjacency.data, size) / total for own in ends)
    return float(adjacency.data @ (ends[0] == ends[1]) / total - sent @ received)


def lengths_of_labels(adjacency: sparse.csr_array, labels: Ints) -> Iterator[float]:
    """Yield the description length under each reading of the weights; no node may be isolated."""
    if (labels < 0).any():
        spare = labels.max() + 1 + sparse.csgraph.connected_components(adjacency)[1]
        labels = np.where(labels < 0, spare, labels)
    for reading in readings(adjacency):
        yield Blocks.of_nodes(reading).grouped(renumbered(labels)).length


def silhouette_of_rows(matrix: np.ndarray, medoids: Ints) -> float:
    """Compute the medoid silhouette on a checked matrix."""
    if len(medoids) < 2:
        return math.nan
    nearest, second = np.partition(matrix[medoids], 1, axis=0)[:2]
    return float(1 - np.divide(nearest, second, out=np.ones(len(matrix)), where=second > 0).mean())
