"""The limit on size: cutting the labels down to it, and holding the masses to it."""

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.constraints import anchors, is_lacking, main_pieces
from graphcredal.methods.blockmodel.evidence.combination import combined
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.labels import Labelling
from graphcredal.search.cutting import cut_to_size
from graphcredal.search.description import Blocks
from graphcredal.search.groups import gapless
from graphcredal.search.merging import merge
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import Bools, Ints, entry_rows, one_hot, rows_by_label


def cut_to_max_size(inputs: Inputs, labelling: Labelling) -> Labelling:
    """Cut the communities that exceed `max_size`; a node that fits in no part is left out."""
    most, labels = inputs.settings.max_size, labelling.labels.copy()
    if most is None or np.bincount(labels + 1)[1:].max(initial=0) <= most:
        return labelling
    least, count = inputs.settings.least_size, inputs.settings.n_communities
    is_known = inputs.is_known
    rng, unused = np.random.default_rng(inputs.settings.seed), labelling.n_communities
    for community, rows in enumerate(rows_by_label(labels + 1)[1:]):
        if len(rows) > most:
            # Known members stay together, wherever the cuts put them.
            room = max(most - max(is_known[rows].sum() - 1, 0), 1)
            parts = cut_to_size(inputs.edges.among(rows), least, room, rng)
            heir = np.bincount(parts, 1 + most * is_known[rows]).argmax()
            parts[is_known[rows]] = heir
            is_kept = (np.bincount(parts)[parts] >= least) | is_known[rows]
            numbers = np.where(parts == heir, community, unused + parts)
            labels[rows], unused = np.where(is_kept, numbers, -1), unused + parts.max() + 1
    n_names = len(inputs.known.names) if inputs.known else 0
    labels = np.where(labels < n_names, labels, n_names + gapless(np.maximum(labels - n_names, -1)))
    if count and not n_names and labels.max() >= count:
        rows = np.flatnonzero(labels >= 0)
        blocks = Blocks.of_nodes(inputs.edges.among(rows).matrix()).grouped(labels[rows])
        labels[rows] = merge(blocks, count, most=most)[0][labels[rows]]
    if not labelling.posterior or labels.max() < 0:
        return Labelling(labels, True)
    fixed = inputs.known.members if inputs.known else None
    return Labelling(
        labels, True, None, combined(inputs.edges.matrix(), inputs.sources, labels, fixed, 0)
    )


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
