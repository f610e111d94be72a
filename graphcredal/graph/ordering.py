"""Which nodes a method works on, and in what order."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support import compiled
from graphcredal.support.arrays import Ints, Node, unsigned

_REFINEMENTS = 4
# The state of this many nodes fits in a processor's cache, in any order.
_CACHED_NODES = 50_000
# Rough groups need few passes. At this resolution, none grows past a small part of the graph.
_PASSES, _RESOLUTION = 3, 50
# A component below this share of the mean community size is tiny.
_TINY_SHARE = 0.3


def canonical_order(graph: SparseGraph) -> Ints:
    """List the rows that have edges, in an order that the graph's structure decides.

    Methods break ties by position. Sorting by a fingerprint of each node's surroundings, and
    only then by name, keeps results free of the order of construction and of the names.
    """
    adjacency = graph.adjacency
    # Only the leading digits, which stay the same when a component's weights are scaled again.
    bits = adjacency.data.astype(np.float32).view(np.uint32)
    weights = ((bits + 2048) >> 12 << 12).astype(np.uint64)
    weights |= np.uint64(1)
    mixer = sparse.csr_array((weights, adjacency.indices, adjacency.indptr), shape=adjacency.shape)
    fingerprint = np.ones(len(graph), np.uint64)
    for _ in range(_REFINEMENTS):
        fingerprint = (fingerprint + mixer @ fingerprint) * np.uint64(0x9E3779B97F4A7C15)
        fingerprint ^= fingerprint >> np.uint64(29)
    order = np.flatnonzero(np.diff(adjacency.indptr))
    order = order[np.argsort(fingerprint[order], kind="stable")]
    is_repeat = np.append(False, fingerprint[order[1:]] == fingerprint[order[:-1]])
    tied = np.flatnonzero(is_repeat | np.roll(is_repeat, -1))
    rows = order[tied][_name_order([graph.nodes[row] for row in order[tied].tolist()])]
    order[tied] = rows[np.argsort(fingerprint[rows], kind="stable")]
    return _neighbours_together(adjacency, order) if len(order) > _CACHED_NODES else order


def _neighbours_together(adjacency: sparse.csr_array, order: Ints) -> Ints:
    """Sort the nodes into rough groups, so that most neighbours lie near each other in memory."""
    labels = np.zeros(adjacency.shape[0], np.uint32)
    labels[order] = np.arange(len(order))
    _spread_labels(unsigned(adjacency.indices), unsigned(adjacency.indptr), unsigned(order), labels)
    return order[np.argsort(labels[order], kind="stable")]


@compiled.kernel
def _spread_labels(indices: Ints, indptr: Ints, order: Ints, labels: Ints) -> None:
    """Give each node in turn the label that most neighbours have, less a charge for its size."""
    votes, volumes = np.zeros(len(labels), np.uint32), np.zeros(len(labels), np.uint32)
    for node in order:
        volumes[labels[node]] = indptr[node + 1] - indptr[node]
    for _ in range(_PASSES):
        for node in order:
            best, most, degree = labels[node], 0.0, indptr[node + 1] - indptr[node]
            volumes[best] -= degree
            charge = _RESOLUTION * degree / len(indices)
            for edge in range(indptr[node], indptr[node + 1]):
                votes[labels[indices[edge]]] += 1
            for edge in range(indptr[node], indptr[node + 1]):
                label = labels[indices[edge]]
                gain, votes[label] = votes[label] - charge * volumes[label], 0
                # A tie goes by the label, since the order within a row is the caller's.
                if gain > most or (gain == most and label < best):
                    best, most = label, gain
            labels[node] = best
            volumes[best] += degree


def _name_order(nodes: Sequence[Node]) -> Ints:
    keys: Sequence[Any] = nodes
    if set(map(type, nodes)) not in ({int}, {str}):
        keys = [sort_key(node) for node in nodes]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)


def sort_key(node: Any) -> tuple[int, Any]:
    """Give a key that orders nodes of any types, and is the same in every process."""
    if isinstance(node, Real):
        return 0, node
    if isinstance(node, str):
        return 1, node
    if isinstance(node, tuple):
        return 2, [sort_key(part) for part in node]
    if isinstance(node, frozenset):
        return 3, sorted(sort_key(part) for part in node)
    # The default repr holds a memory address; the order of construction is steadier than that.
    return 4, "" if type(node).__repr__ is object.__repr__ else repr(node)


def components_for(adjacency: sparse.csr_array, n_communities: int) -> Ints:
    """Label each node's component, with -1 where it gets none of the `n_communities`.

    The largest components are served first, and a tiny one only when the others have too few
    nodes to fill the count.
    """
    _, component = sparse.csgraph.connected_components(adjacency, connection="strong")
    sizes = np.bincount(component)
    first_rows = np.unique(component, return_index=True)[1]
    largest = np.lexsort((first_rows, -sizes))[:n_communities]
    served_before = np.cumsum(sizes[largest]) - sizes[largest]
    sizeable = sizes[largest] >= _TINY_SHARE * sizes[largest].sum() / n_communities
    served = largest[sizeable | (served_before < n_communities)]
    numbers = np.full(len(sizes), -1)
    numbers[served] = np.arange(len(served))
    return numbers[component]
