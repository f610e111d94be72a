"""From the edges' communities to each node's shares and label."""

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition, amended
from graphcredal.shares.model import divided
from graphcredal.support.arrays import (
    TIE,
    Bools,
    Ints,
    entry_rows,
    normalised,
    one_hot,
    row_argmax,
    row_maxima,
)

# The paper's methods keep the paper's decision, which is the most probable community.
_LABELLED_BY_SHARE = ("blockmodel", "affiliation")
# How far a label stays ahead of an equal share, so that a plain argmax finds it.
_LEAD = 1e-15


def with_shares(
    result: CredalPartition, adjacency: sparse.csr_array, rows: Ints, is_known: Bools | None = None
) -> CredalPartition:
    """Give a result its shares, and the labels that follow from them.

    `adjacency` has the user's weights among some `rows` of the result, with every placed node.
    """
    shares = node_shares(result, adjacency, rows)
    if len(rows) != len(result.nodes) or (np.diff(rows) < 0).any():
        places = np.full(len(result.nodes), -1)
        places[rows] = np.arange(len(rows))
        shares = one_hot(places, len(rows)) @ shares
        shares.sort_indices()
    if result.method not in _LABELLED_BY_SHARE:
        return amended(result, shares=shares)
    labels = largest_own(shares, result)
    if not result.params.get("max_size"):
        shares = led_by(labels if is_known is None else np.where(is_known, -1, labels), shares)
    return amended(result, shares=shares, labels=labels)


def node_shares(
    result: CredalPartition, adjacency: sparse.csr_array, rows: Ints
) -> sparse.csr_array:
    """Give `rows` × communities: the share of each node's edge weight that arises there.

    An outlier has none, and a member without edges divides as its probabilities do.
    """
    members = result.membership_matrix()[rows]
    weights = divided(adjacency, members).weights
    is_placed, has_edges = np.diff(members.indptr) > 0, np.diff(adjacency.indptr) > 0
    weights.data *= is_placed[entry_rows(weights)]
    if (is_placed & ~has_edges).any():
        chances = result.pignistic(sparse=True)[rows] * members
        weights = weights + sparse.diags_array(1.0 * ~has_edges) @ chances
    shares = normalised(weights)
    # Rounding makes equal shares tie exactly, and drops what is left of a start.
    shares.data.round(12, out=shares.data)
    shares.eliminate_zeros()
    return shares


def largest_own(shares: sparse.csr_array, result: CredalPartition) -> Ints:
    """Find the one of each node's communities that has its largest share; -1 for an outlier.

    Of equal shares, the more probable wins.
    """
    members = result.membership_matrix()
    own = sparse.csr_array(shares * members + members)
    own.data = 1.0 * (own.data >= row_maxima(own)[entry_rows(own)] - TIE)
    own.eliminate_zeros()
    tied = np.flatnonzero(np.diff(own.indptr) > 1)
    labels = row_argmax(own)
    if len(tied):
        labels[tied] = row_argmax(own[tied] * result.pignistic(sparse=True)[tied])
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
