"""A node's side: its out-degree less its in-degree, over their sum.

In a two-mode graph, every edge counts as running from the first kind of node to the second.
"""

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, Ints

_QUICK_STEPS, _QUICK_NODES = 4, 2000


def sides_of_arcs(arcs: sparse.csr_array) -> Floats | None:
    """Give the sides of a directed graph, or None if all are zero."""
    arcs = arcs / arcs.data.max(initial=1e-300)
    sent, received = arcs.sum(axis=1), arcs.sum(axis=0)
    sides = ((sent - received) / np.maximum(sent + received, 1e-300)).round(9)
    return sides if sides.any() else None


def sides_of(adjacency: sparse.csr_array) -> Floats:
    """Give 1 or −1 for each node of a two-mode graph, and an empty array for any other.

    A forest has two sides by accident, and does not count.
    """
    size = adjacency.shape[0]
    if adjacency.nnz < 2 * size or _has_short_odd_cycle(adjacency):
        return np.zeros(0)
    # A node reaches its own copy in the doubled graph only around an odd cycle.
    indices = np.append(adjacency.indices + size, adjacency.indices)
    indptr = np.append(adjacency.indptr, adjacency.indptr[1:] + adjacency.nnz)
    doubled = sparse.csr_array((np.ones(len(indices)), indices, indptr), (2 * size, 2 * size))
    _, components = sparse.csgraph.connected_components(doubled, connection="strong")
    own, copy = components.reshape(2, size)
    if (own == copy).any():
        return np.zeros(0)
    # In each component, the larger side is the first.
    sizes = np.bincount(own, minlength=2 * size)
    return np.where(
        (sizes[own] > sizes[copy]) | ((sizes[own] == sizes[copy]) & (own < copy)), 1.0, -1.0
    )


def _has_short_odd_cycle(adjacency: sparse.csr_array) -> bool:
    """Look around one hub, which settles it at once for nearly every graph."""
    ring: Ints = np.diff(adjacency.indptr).argmax(keepdims=True)
    for _ in range(_QUICK_STEPS):
        is_next = np.zeros(adjacency.shape[0], bool)
        is_next[adjacency[ring].indices] = True
        if is_next[ring].any():
            return True
        ring = np.flatnonzero(is_next)[:_QUICK_NODES]
    return False
