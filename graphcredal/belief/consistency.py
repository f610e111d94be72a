"""What must hold among the parts of a credal partition, and the order of its focal sets."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from graphcredal.errors import InputError
from graphcredal.support.arrays import Bools, Ints, Node, at_labels, incidence
from graphcredal.support.threads import in_turns

_REPEATS = "Focal sets must be distinct, and hold each community once."


def check_parts(nodes: list[Node], n_sets: int, masses: csr_array, medoids: list[Node]) -> None:
    """Refuse parts that do not fit together."""
    known = set(in_turns(nodes))
    if len(known) < len(nodes):
        raise InputError("The nodes of a partition must be distinct.")
    chosen = [medoid for medoid in medoids if medoid is not None]
    if len(set(chosen)) < len(chosen) or not known.issuperset(chosen):
        raise InputError("The medoids of a partition must be distinct nodes of it.")
    if masses.shape != (len(nodes), n_sets):
        raise InputError(f"Masses must have shape {len(nodes), n_sets}, got {masses.shape}.")
    in_range = ((masses.data >= 0) & (masses.data <= 1 + 1e-6)).all()
    if not in_range or not np.allclose(masses.sum(axis=1), 1, rtol=0, atol=1e-6):
        raise InputError("Each node's masses must lie in [0, 1] and sum to one.")


def checked_shares(shares: Any, is_outlier: Bools, count: int) -> csr_array:
    """Copy shares that fit so many communities, and are zero for the outliers."""
    shares = csr_array(shares, dtype=float, copy=True)
    if shares.shape != (shape := (len(is_outlier), count)):
        raise InputError(f"Shares must have shape {shape}, got {shares.shape}.")
    shares.sum_duplicates()
    shares.eliminate_zeros()
    is_whole = np.allclose(shares.sum(axis=1), ~is_outlier, rtol=0, atol=1e-6)
    if not (is_whole and (shares.data > 0).all()):
        raise InputError("A node's shares must lie in [0, 1] and sum to one; an outlier's to zero.")
    return shares


def checked_labels(labels: Any, sets: csr_array, heaviest: Ints) -> Ints:
    """Copy labels that lie in each node's `heaviest` of the `sets`."""
    labels, size, count = np.array(labels), len(heaviest), sets.shape[1]
    if labels.shape != (size,) or not np.isin(labels, np.arange(-1, count)).all():
        raise InputError(f"Labels must be {size:,} whole numbers from -1 to {count - 1}.")
    labels = labels.astype(int)
    is_own = at_labels(sets, labels, heaviest) > 0
    if not np.where(np.diff(sets.indptr)[heaviest] > 0, is_own, labels < 0).all():
        raise InputError("A node's label must be one of its communities, and an outlier's -1.")
    return labels


def set_members(focal_sets: Any, count: int) -> csr_array:
    """Give sets × communities, as ones in order, from sets of numbers or from such an array."""
    if issparse(focal_sets):
        if focal_sets.shape[1] != count:
            raise InputError(f"Focal sets need {count} columns, got {focal_sets.shape[1]}.")
        members = csr_array(focal_sets != 0, dtype=float)
    else:
        sets = list(map(tuple, focal_sets))
        if not set().union(*sets) <= set(range(count)):
            raise InputError(f"Focal sets may only hold the communities 0 to {count - 1}.")
        members = incidence(sets, count)
    members.sum_duplicates()
    if (members.data > 1).any():
        raise InputError(_REPEATS)
    return members


def set_order(members: csr_array) -> Ints:
    """List distinct sets by size, and then by their communities."""
    order, is_new = ranked_sets(members)
    if not is_new.all():
        raise InputError(_REPEATS)
    return order


def ranked_sets(members: csr_array) -> tuple[Ints, Bools]:
    """Give the `set_order` of any sets, and mark those in it that differ from the one before."""
    sizes, order, is_new = np.diff(members.indptr), [np.zeros(0, int)], [np.zeros(0, bool)]
    for size in np.flatnonzero(np.bincount(sizes)):
        rows = np.flatnonzero(sizes == size)
        sets = members.indices[members.indptr[rows, None] + np.arange(size)]
        ranked = np.lexsort((rows, *sets.T[::-1]))
        is_new.append(np.append(True, np.diff(sets[ranked], axis=0).any(axis=1)))
        order.append(rows[ranked])
    return np.concatenate(order), np.concatenate(is_new)
