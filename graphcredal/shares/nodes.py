"""From the edges' communities to each node's shares and label."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.belief.mass_table import MassTable
from graphcredal.shares.model import Division, divide_edges
from graphcredal.support.arrays import (
    TIE,
    Bools,
    Ints,
    entry_rows,
    normalised,
    one_hot,
    places_among,
    row_argmax,
    row_maxima,
)


def with_shares(
    fit: Fit, adjacency: sparse.csr_array, rows: Ints, is_group: Bools | None, labels: Ints | None
) -> Fit:
    """Give a fit its shares, from the user's weights among some `rows` that hold every member.

    `is_group` and `labels` are of all the fit's rows. A label of -1, or none at all, is left to the
    shares.
    """
    own = np.full(len(rows), -1) if labels is None else labels[rows]
    is_group = None if is_group is None else is_group[rows]
    shares, own = node_shares(fit.table.at(rows), adjacency, is_group, own)
    places = places_among(rows, fit.table.masses.shape[0])
    return replace(
        fit, shares=one_hot(places, len(rows)) @ shares, labels=np.append(own, -1)[places]
    )


def node_shares(
    table: MassTable, adjacency: sparse.csr_array, is_group: Bools | None, labels: Ints
) -> tuple[sparse.csr_array, Ints]:
    """Give nodes × communities, the share of each node's weight that counts there; and the labels.

    Where a label is -1, it becomes the node's own community with the largest share. An outlier has
    no shares, and edges to it count for nothing. A member with no other edge divides as its
    probabilities do.
    """
    members, is_placed = table.members(), ~table.is_outlier
    if not adjacency.shape[0]:
        return members, labels
    division = divide(table, adjacency, is_group, labels)
    is_open = (labels < 0) & (np.diff(members.indptr) > 1)
    labels = np.where(labels < 0, table.cores(), labels)
    if is_open.any():
        # An edge between communities never counts for one's own, and so cannot change a label.
        labels = np.where(is_open, largest_own(normalised(division.weights()), table), labels)
    weights = sparse.diags_array(1.0 * is_placed) @ division.weights(labels)
    if (is_bare := is_placed & (weights.sum(axis=1) == 0)).any():
        weights = weights + sparse.diags_array(1.0 * is_bare) @ (table.pignistic() * members)
    shares = normalised(sparse.csr_array(weights).sorted_indices())
    # Rounding makes equal shares tie exactly.
    shares.data.round(12, out=shares.data)
    shares.eliminate_zeros()
    return shares, labels


def divide(
    table: MassTable, adjacency: sparse.csr_array, is_group: Bools | None, labels: Ints
) -> Division:
    """Give each edge its community. A membership has that of its group, at both ends."""
    if is_group is None:
        return divide_edges(adjacency, table.members())
    of_groups = np.where(labels < 0, table.likeliest_own, labels)
    rows = entry_rows(adjacency)
    communities = of_groups[np.where(is_group[rows], rows, adjacency.indices)]
    return Division(adjacency, communities, table.count, np.zeros(0, int), np.zeros(0))


def largest_own(shares: sparse.csr_array, table: MassTable) -> Ints:
    """Find the one of each node's communities that has its largest share; -1 for an outlier.

    Of equal shares, the more probable wins.
    """
    members = table.members()
    own = sparse.csr_array(shares * members + members)
    own.data = 1.0 * (own.data >= row_maxima(own)[entry_rows(own)] - TIE)
    own.eliminate_zeros()
    tied = np.flatnonzero(np.diff(own.indptr) > 1)
    labels = row_argmax(own)
    if len(tied):
        labels[tied] = row_argmax(own[tied] * table.at(tied).pignistic())
    return labels
