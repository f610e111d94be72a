"""What holds for every result: each member of a community reaches the others inside it."""

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.state import SLOTS
from graphcredal.methods.blockmodel.tabulation import best_members
from graphcredal.search.groups import components, inner_counts, pieces_of, within
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import Bools, Ints, entry_rows, one_hot, row_argmax


def main_pieces(
    edges: Edges,
    members: sparse.csr_array,
    min_sizes: Ints,
    favoured: sparse.csr_array | None = None,
) -> sparse.csr_array:
    """Keep each community's largest connected piece with a core, if that is large enough.

    `members` is nodes × communities, and a core node is in one community alone. A piece also
    stays if another source has `favoured` one of its memberships, or placed its component.
    """
    nodes, communities, counts = entry_rows(members), members.indices, np.diff(members.indptr)
    pieces = pieces_of(edges, members.indptr, communities)
    sizes = np.bincount(pieces) * (np.bincount(pieces, counts[nodes] == 1) > 0)
    largest = best_members(communities, sizes[pieces], members.shape[1])
    kept = (pieces == pieces[largest[communities]]) & (sizes[pieces] >= min_sizes[communities])
    if favoured is not None:
        kept |= (np.bincount(pieces, favoured[nodes, communities]) > 0)[pieces] & (
            sizes[pieces] > 0
        )
        component = components(edges)[nodes]
        kept |= (np.bincount(component, kept) == 0)[component]
    return sparse.csr_array((np.ones(kept.sum()), (nodes[kept], communities[kept])), members.shape)


def is_lacking(members: sparse.csr_array, min_sizes: Ints) -> Bools:
    """Mark the communities that are too small, or have no core."""
    has_core = members.T @ (np.diff(members.indptr) == 1) > 0
    return ~has_core | (members.sum(axis=0) < min_sizes)


def place_strays(edges: Edges, members: sparse.csr_array) -> sparse.csr_array:
    """Put each node without a community in the one that it has most edge weight to."""
    strays = np.flatnonzero(np.diff(members.indptr) == 0)
    if not len(strays):
        return members
    adjacency, labels = edges.matrix(), np.full(members.shape[0], -1)
    # Nearest first, so that each joins through a neighbour that has already joined.
    joined = members
    while (found := row_argmax(adjacency[strays] @ joined)).max(initial=-1) >= 0:
        labels[strays], strays = found, strays[found < 0]
        joined = one_hot(labels, members.shape[1])
    return members + one_hot(labels, members.shape[1])


def share_a_neighbour(edges: Edges, members: sparse.csr_array) -> sparse.csr_array:
    """Share a neighbour with each node that a given count has left alone, where one can be."""
    lone = np.flatnonzero(members.sum(axis=0) == 1)
    if not len(lone):
        return members
    counts, firsts = np.diff(members.indptr), members.indices[members.indptr[:-1]]
    room = np.minimum(np.diff(edges.indptr), SLOTS) - counts
    cores = np.bincount(firsts[counts == 1], minlength=members.shape[1])
    shared = members.tolil()
    for community, node in zip(lone, members[:, lone].tocsc().indices, strict=True):
        for other in edges.indices[slice(*edges.indptr[node : node + 2])]:
            # Its own community must keep a core.
            if room[other] > 0 and (counts[other] > 1 or cores[firsts[other]] > 1):
                cores[firsts[other]] -= counts[other] == 1
                shared[other, community] = 1
                counts[other] += 1
                room[other] -= 1
                break
    return shared.tocsr()


def anchors(partition: HardPartition, chosen: Bools, size: int) -> Ints:
    """List `size` connected nodes at the heart of each chosen community."""
    edges = partition.edges
    margins = 2 * inner_counts(edges, partition.labels)[0] - edges.degrees
    hearts = best_members(partition.labels, margins, len(partition))[chosen]
    inside = edges.only(within(edges, partition.labels)).matrix()
    steps = sparse.csgraph.dijkstra(inside, indices=hearts, unweighted=True, min_only=True)
    order = np.lexsort((-margins, steps, partition.labels))
    ranks = (
        np.arange(len(order))
        - (np.cumsum(partition.sizes) - partition.sizes)[partition.labels[order]]
    )
    return order[(ranks < size) & chosen[partition.labels[order]]]
