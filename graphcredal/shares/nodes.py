"""From the edges' communities to each node's shares and label."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.belief.mass_table import MassTable
from graphcredal.shares.model import divided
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

# How far a label stays ahead of an equal share, so that a plain argmax finds it.
_LEAD = 1e-15


def with_shares(
    fit: Fit,
    adjacency: sparse.csr_array,
    rows: Ints,
    is_levelled: Bools | None,
    is_group: Bools | None,
) -> Fit:
    """Give a fit its shares, from the user's weights among some `rows` that hold every member.

    Unless `is_levelled` is None, labels follow the shares. The marked rows then have their
    largest share in their label's community, and the others keep their true shares.
    """
    table = fit.table.at(rows)
    shares = node_shares(table, adjacency, None if is_group is None else is_group[rows])
    places = places_among(rows, fit.table.masses.shape[0])
    if is_levelled is not None:
        labels = largest_own(shares, table)
        shares = led_by(np.where(is_levelled[rows], labels, -1), shares)
        fit = replace(fit, labels=np.append(labels, -1)[places])
    return replace(fit, shares=one_hot(places, len(rows)) @ shares)


def node_shares(
    table: MassTable, adjacency: sparse.csr_array, is_group: Bools | None
) -> sparse.csr_array:
    """Give nodes × communities: the share of each node's edge weight that arises there.

    An outlier has none, and a member without edges divides as its probabilities do.
    """
    members, has_edges = table.members(), np.diff(adjacency.indptr) > 0
    weights = community_weights(members, adjacency, is_group)
    if ((np.diff(members.indptr) > 0) & ~has_edges).any():
        weights = weights + sparse.diags_array(1.0 * ~has_edges) @ (table.pignistic() * members)
    return as_shares(weights)


def community_weights(
    members: sparse.csr_array, adjacency: sparse.csr_array, is_group: Bools | None
) -> sparse.csr_array:
    """Give nodes × communities: the edge weight that arises there, given who is a member where."""
    if is_group is None:
        weights = divided(adjacency, members).weights
    else:
        weights = _by_groups(adjacency, members, is_group)
    weights.data *= (np.diff(members.indptr) > 0)[entry_rows(weights)]
    return weights


def as_shares(weights: sparse.csr_array) -> sparse.csr_array:
    """Divide each node's `community_weights` by their sum."""
    shares = normalised(weights)
    # Rounding makes equal shares tie exactly, and drops what is left of a start.
    shares.data.round(12, out=shares.data)
    shares.eliminate_zeros()
    return shares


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


def led_by(labels: Ints, shares: sparse.csr_array) -> sparse.csr_array:
    """Count just enough of a node's edges between communities for its label to have most.

    A node whose label is -1 keeps its shares.
    """
    largest = row_argmax(shares)
    rows = np.flatnonzero((largest != labels) & (labels >= 0))
    if not len(rows):
        return shares
    gaps = shares[rows, largest[rows]] - shares[rows, labels[rows]] + _LEAD
    moved = np.zeros(len(labels))
    moved[rows] = gaps / (1 + gaps)
    homes = one_hot(np.where(moved > 0, labels, -1), shares.shape[1])
    led = sparse.diags_array(1 - moved) @ shares + sparse.diags_array(moved) @ homes
    return led.sorted_indices()


def levelled_nodes(size: int, max_size: int | None, is_known: Bools | None = None) -> Bools:
    """Mark the nodes whose label may claim their largest share: those that nothing holds back."""
    is_free = np.full(size, max_size is None)
    return is_free if is_known is None else is_free & ~is_known


def _by_groups(
    adjacency: sparse.csr_array, members: sparse.csr_array, is_group: Bools
) -> sparse.csr_array:
    """Let each membership arise in the community of its group."""
    of_groups = sparse.diags_array(1.0 * is_group) @ normalised(members)
    weights = adjacency @ of_groups + sparse.diags_array(adjacency.sum(axis=1)) @ of_groups
    # A member whose groups are all outliers lies where it is.
    is_bare = (weights.sum(axis=1) == 0) & (np.diff(adjacency.indptr) > 0)
    return sparse.csr_array(weights + sparse.diags_array(1.0 * is_bare) @ members)
