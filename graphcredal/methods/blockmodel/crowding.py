"""The limit on size: cutting the labels down to it, and holding the masses to it."""

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.constraints import anchors, is_lacking, main_pieces
from graphcredal.methods.blockmodel.evidence.combination import combined
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.labels import Labelling
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.search.cutting import cut_to_size
from graphcredal.search.description import Blocks
from graphcredal.search.groups import gapless
from graphcredal.search.leftovers import gathered_by_hub, places_with_room
from graphcredal.search.merging import merge
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import Bools, Floats, Ints, entry_rows, one_hot, rows_by_label


def cut_to_max_size(inputs: Inputs, labelling: Labelling) -> Labelling:
    """Cut the communities that exceed `max_size`, and gather what is left over by its hubs."""
    most, labels, is_counted = inputs.settings.max_size, labelling.labels.copy(), inputs.is_counted
    if most is None or np.bincount(labels + 1, is_counted)[1:].max(initial=0) <= most:
        return labelling
    rng, unused = np.random.default_rng(inputs.settings.seed), labelling.n_communities
    is_loose = np.zeros(len(labels), bool)
    for community, rows in enumerate(rows_by_label(labels + 1)[1:]):
        if is_counted[rows].sum() > most:
            parts, heir, is_loose[rows] = _cut(inputs, rows, most, rng)
            numbers = np.where(parts == heir, community, unused + parts)
            labels[rows], unused = np.where(parts >= 0, numbers, -1), unused + parts.max() + 1
    n_names = len(inputs.known.names) if inputs.known else 0
    labels = np.where(labels < n_names, labels, n_names + gapless(np.maximum(labels - n_names, -1)))
    count = inputs.settings.n_communities
    if count and labels.max() >= count:
        labels = _down_to_count(inputs, labels, is_loose, count, most)
    is_gathered = _out_of_the_sweeps(inputs.adjacency, labels, is_loose)
    posterior = None
    if labelling.posterior and labels.max() >= 0:
        fixed = inputs.known.members if inputs.known else None
        posterior = combined(inputs.edges.matrix(), inputs.sources, labels, fixed, 0)
    return Labelling(labels, True, None, posterior, is_gathered=is_gathered)


def _out_of_the_sweeps(adjacency: sparse.csr_array, labels: Ints, is_loose: Bools) -> Bools:
    """Mark the communities of loose nodes, and of nodes that have no neighbour outside those."""
    while True:
        is_out = np.isin(labels, labels[is_loose & (labels >= 0)])
        is_swept = (labels >= 0) & ~is_out
        is_stranded = is_swept & (adjacency @ is_swept == 0) & (adjacency @ is_out > 0)
        if not is_stranded.any():
            return is_out
        is_loose = is_loose | is_stranded


def _cut(
    inputs: Inputs, rows: Ints, most: int, rng: np.random.Generator
) -> tuple[Ints, int, Bools]:
    """Give one community's parts, the one that keeps its number, and the nodes that are loose."""
    edges, settings = inputs.edges.among(rows), inputs.settings
    is_counted, is_known = inputs.is_counted[rows], inputs.is_known[rows]
    # Known members stay together, wherever the cuts put them.
    room = max(most - max((is_known & is_counted).sum() - 1, 0), 1)
    parts = cut_to_size(edges, settings.least_size, room, is_counted, rng)
    heir = int(np.bincount(parts, is_counted + most * is_known).argmax())
    parts[is_known] = heir
    is_left = (np.bincount(parts, is_counted)[parts] < settings.least_size) & ~is_known
    if is_known.any():
        is_left &= parts != heir
    parts[is_left] = -1
    if not is_left.any():
        return parts, heir, is_left
    parts, is_loose = gathered_by_hub(edges, parts, is_counted, is_known, settings.min_size, most)
    return parts, heir, is_loose


def _down_to_count(inputs: Inputs, labels: Ints, is_loose: Bools, count: int, most: int) -> Ints:
    """Merge linked parts that have room, and then spread the smallest gathered ones."""
    rows, is_counted = np.flatnonzero(labels >= 0), inputs.is_counted
    if not inputs.known:
        blocks = Blocks.of_nodes(inputs.edges.among(rows).matrix()).grouped(labels[rows])
        sizes = np.bincount(labels[rows], is_counted[rows])
        labels[rows] = merge(blocks, count, most=most, sizes=sizes)[0][labels[rows]]
    sizes = np.bincount(labels[rows], is_counted[rows])
    gathered = np.flatnonzero(np.bincount(labels[rows], (is_counted & ~is_loose)[rows]) == 0)
    surplus = gathered[np.argsort(sizes[gathered], kind="stable")][: len(sizes) - count]
    is_spread = np.isin(labels, surplus)
    labels[is_spread] = -1
    labels[is_spread] = places_with_room(
        labels, is_counted, is_loose, inputs.is_known, most, int(is_spread.sum())
    )
    return np.where(labels < 0, -1, labels - np.searchsorted(np.sort(surplus), labels))


def within_size(
    partition: HardPartition,
    members: sparse.csr_array,
    settings: BlockModelSettings,
    favoured: sparse.csr_array | None,
    is_counted: Bools,
) -> sparse.csr_array:
    """Give a community of a wrong size its own nodes, and its best tied guests as there is room.

    A community that this leaves crowded, in pieces or too small is treated in the same way.
    """
    most, weights = settings.max_size or len(is_counted), is_counted.astype(float)
    own_sizes = np.bincount(partition.labels, weights)
    least = np.minimum(own_sizes, settings.least_size)
    is_reset, kept, sizes = np.zeros(len(partition), bool), members, weights @ members
    is_used = members.sum(axis=0) > 0
    is_wrong = (sizes > most) | (is_used & (sizes < np.minimum(own_sizes, settings.min_size)))
    while (is_wrong & ~is_reset).any():
        is_reset |= is_wrong
        kept = _reset(partition, members, is_reset, most - own_sizes, weights)
        sizes, connected = weights @ kept, main_pieces(partition.edges, kept, least, favoured)
        is_wrong = (sizes > most) | (connected.sum(axis=0) < kept.sum(axis=0))
        is_wrong |= (is_lacking(kept, least) | (sizes < least)) & (is_used | (kept.sum(axis=0) > 0))
    return kept


def _reset(
    partition: HardPartition,
    members: sparse.csr_array,
    is_reset: Bools,
    room: np.ndarray,
    weights: Floats,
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
    seats = weights[nodes[guests]]
    taken = np.cumsum(seats)
    is_kept[guests] = taken - (taken - seats)[hosts.searchsorted(hosts)] <= room[hosts]
    is_back |= np.bincount(nodes, is_kept, len(labels)) == 0
    entries = np.ones(is_kept.sum()), (nodes[is_kept], communities[is_kept])
    return sparse.csr_array(entries, members.shape) + one_hot(
        np.where(is_back, labels, -1), len(partition)
    )
