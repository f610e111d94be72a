"""Keeping communities within a size that their hard partition already obeys."""

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.guarantees import anchors, is_lacking, main_pieces
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import Bools, Ints, entry_rows, one_hot


def within_size(
    partition: HardPartition,
    members: sparse.csr_array,
    most: int,
    min_sizes: Ints,
    favoured: sparse.csr_array | None,
) -> sparse.csr_array:
    """Give a crowded community its own nodes, and its best tied guests as far as there is room.

    A community that this leaves crowded, in pieces or too small is treated in the same way.
    """
    is_reset, kept = np.zeros(len(partition), bool), members
    is_wrong = members.sum(axis=0) > most
    while (is_wrong & ~is_reset).any():
        is_reset |= is_wrong
        kept = _reset(partition, members, is_reset, most)
        sizes, connected = kept.sum(axis=0), main_pieces(partition.edges, kept, min_sizes, favoured)
        is_wrong = (sizes > most) | (connected.sum(axis=0) < sizes)
        is_wrong |= is_lacking(kept, min_sizes) & (sizes + members.sum(axis=0) > 0)
    return kept


def _reset(
    partition: HardPartition, members: sparse.csr_array, is_reset: Bools, most: int
) -> sparse.csr_array:
    nodes, communities, labels = entry_rows(members), members.indices, partition.labels
    is_guest = communities != labels[nodes]
    # These return to their own community alone: those that had left, and one to be the core.
    is_back = is_reset[labels] & (np.bincount(nodes, ~is_guest, len(labels)) == 0)
    is_back[anchors(partition, is_reset, 1)] = True
    is_kept = ~is_back[nodes] & ~(is_guest & is_reset[communities])
    profiles = partition.profiles(np.arange(len(labels)))
    shares = profiles[nodes, communities] / partition.edges.degrees[nodes]
    guests = np.flatnonzero(~is_back[nodes] & ~is_kept & (shares > 0))
    guests = guests[np.lexsort((-shares[guests].round(9), communities[guests]))]
    hosts = communities[guests]
    is_kept[guests] = (
        partition.sizes[hosts] + np.arange(len(hosts)) - hosts.searchsorted(hosts) < most
    )
    is_back |= np.bincount(nodes, is_kept, len(labels)) == 0
    entries = np.ones(is_kept.sum()), (nodes[is_kept], communities[is_kept])
    return sparse.csr_array(entries, members.shape) + one_hot(
        np.where(is_back, labels, -1), len(partition)
    )
