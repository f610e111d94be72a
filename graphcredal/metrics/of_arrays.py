"""The scores that need no truth, on clean arrays. In labels, -1 is an outlier."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from graphcredal.belief.mass_table import MassTable
from graphcredal.search.description import Blocks, renumbered
from graphcredal.search.weights import readings
from graphcredal.support.arrays import Ints, one_hot


def nonspecificity_of(table: MassTable) -> float:
    """Compute N*; see `validity_index`."""
    count = table.sets.shape[1]
    if count < 2:
        return math.nan
    bits = np.log2(np.where(table.set_sizes > 0, table.set_sizes, count))
    return float((table.masses @ bits).mean() / np.log2(count))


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
    count = labels.max(initial=0) + 1
    labels = np.where(labels < 0, count + np.arange(len(labels)), labels)
    return modularity_of(adjacency, one_hot(labels, count + len(labels)))


def length_of_labels(adjacency: sparse.csr_array, labels: Ints) -> float:
    """Compute the description length on a graph without isolated nodes."""
    if not len(labels):
        return 0.0
    spare = labels.max() + 1 + connected_components(adjacency)[1]
    labels = renumbered(np.where(labels < 0, spare, labels))
    return min(Blocks.of_nodes(reading).grouped(labels).length for reading in readings(adjacency))


def silhouette_of_rows(matrix: np.ndarray, medoids: Ints) -> float:
    """Compute the medoid silhouette on a checked matrix."""
    if len(medoids) < 2:
        return math.nan
    nearest, second = np.partition(matrix[medoids], 1, axis=0)[:2]
    return float(1 - np.divide(nearest, second, out=np.ones(len(matrix)), where=second > 0).mean())
