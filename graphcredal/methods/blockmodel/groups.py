"""Masses in a graph of groups: each group has one community, and members follow their groups.

A group picks a community, and then its members by how active each is there (Ball, Karrer and
Newman, 2011). Nothing here is larger than the memberships times a constant.
"""

import numpy as np
from scipy import sparse
from scipy.special import betainc

from graphcredal.methods.blockmodel.bridges import join_by_slot, with_odds_times
from graphcredal.methods.blockmodel.state import KEPT_SETS, NEGLIGIBLE, SLOTS, Beliefs, Estimate
from graphcredal.methods.blockmodel.tabulation import best_members, heaviest_sets
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import (
    LEAD,
    TIE,
    Bools,
    Floats,
    Ints,
    among_largest,
    at_labels,
    entries_at,
    entry_rows,
    normalised,
    one_hot,
    row_argmax,
    row_maxima,
    softmax_rows,
)

#: A member is in each community that has this part of its groups, and at least this many.
LEAST_PART, LEAST_GROUPS = 0.2, 2
# The part of a group's members that come from anywhere, next to those of its community.
_GUESTS = 0.1
# More rounds let the groups drift from the communities that the folds chose.
_ROUNDS = 4


def estimate_by_groups(
    adjacency: sparse.csr_array,
    partition: HardPartition,
    is_group: Bools,
    overlap: float,
    is_exact: bool,
    rounds: int,
) -> Estimate:
    """Let the groups vote for some `rounds`, and give all masses. The user's weights give shares.

    If `is_exact`, every community of the `partition` is kept.
    """
    groups, members, count = np.flatnonzero(is_group), np.flatnonzero(~is_group), len(partition)
    seats, labels = partition.edges.matrix()[members][:, groups], partition.labels[groups]
    chances, casts = one_hot(labels, count), seats.T.tocsr().sign()
    for _ in range(min(rounds, _ROUNDS)):
        chances = _votes(seats, casts, labels, count)
        moved = row_argmax(chances)
        # Some group must stay in a community that has to last.
        while is_exact and (is_emptied := ~np.isin(labels, moved)).any():
            moved[is_emptied] = labels[is_emptied]
        labels = moved
    given = adjacency[members][:, groups]
    if not is_exact:
        labels = _without_memberless(given, labels, count)
    shares = normalised(given @ one_hot(labels, count))
    shares.data.round(12, out=shares.data)

    size = len(is_group)
    beliefs = Beliefs(
        np.full((size, SLOTS), -1, np.int32),
        np.zeros((size, KEPT_SETS), np.uint8),
        np.zeros((size, KEPT_SETS)),
        np.zeros(size),
    )
    is_used = np.bincount(labels, minlength=count) > 0
    beliefs.candidates[groups], masses = _by_slot(_led(chances * is_used, labels))
    beliefs.subsets[groups, :SLOTS] = 1 << np.arange(SLOTS)
    beliefs.masses[groups, :SLOTS] = masses * (masses >= NEGLIGIBLE * masses[:, :1])
    beliefs.candidates[members], parts = _by_slot(shares)
    beliefs.subsets[members, 0] = beliefs.masses[members, 0] = 1
    n_groups = np.diff(given.indptr)
    joining = with_odds_times(_joining_chances(parts, n_groups[:, None]), overlap)
    if is_exact:
        rows, communities = _stand_ins(shares, partition.labels[members])
        beliefs.candidates[members[rows]], joining[rows] = -1, 0
        beliefs.candidates[members[rows], 0] = communities
    most = np.minimum(n_groups, SLOTS).astype(np.int32)
    join_by_slot(members, joining, most, beliefs)
    return Estimate(beliefs, heaviest_sets(beliefs, count), members, None, {})


def _votes(
    seats: sparse.csr_array, casts: sparse.csr_array, labels: Ints, count: int
) -> sparse.csr_array:
    """Give groups × communities: the chances, by what each member's other groups say.

    P(k) ∝ n(k) Π (1 + (x / V) / (εd / 2m)), over a group's members. A member has the weight x in
    its other groups of k, and d in all; V sums x, 2m sums d, and k has n(k) groups.
    `seats` has the weights as members × groups, and `casts` marks each group's members.
    """
    activity, degrees = seats @ one_hot(labels, count), seats.sum(axis=1)
    volumes, sizes = activity.sum(axis=0), np.bincount(labels, minlength=count)
    # A member of very many communities speaks only for its main ones.
    activity.data *= among_largest(activity, KEPT_SETS)
    activity.eliminate_zeros()
    activity.sort_indices()

    def log_lifts(weights: Floats, rows: Ints, communities: Ints) -> Floats:
        by_chance = _GUESTS * degrees[rows] / degrees.sum()
        return np.log1p(np.maximum(weights, 0) / volumes[communities] / by_chance)

    lifts = activity.copy()
    lifts.data = log_lifts(activity.data, entry_rows(activity), activity.indices)
    rows, own = entry_rows(seats), labels[seats.indices]
    without_it = log_lifts(entries_at(activity, rows, own) - seats.data, rows, own)
    at_own = np.bincount(seats.indices, without_it, len(labels))
    scores, current = casts @ lifts, one_hot(labels, count)
    # One is added to both, so that a score of zero stays a candidate.
    scores = scores - scores * current
    scores.data += 1
    scores = scores + current * (at_own + 1)[:, None]
    # A community of one group has no other that could speak for it, so that group stays.
    is_alone = (sizes[labels] == 1)[entry_rows(scores)]
    scores.data += np.log(sizes[scores.indices])
    scores.data[is_alone & (scores.indices != labels[entry_rows(scores)])] = -np.inf
    return softmax_rows(scores)


def _without_memberless(seats: sparse.csr_array, labels: Ints, count: int) -> Ints:
    """Give the groups of a community that is no member's main one to those of their members."""
    while True:
        mains = row_argmax(seats @ one_hot(labels, count))
        is_lost = ~np.isin(labels, mains)
        if not is_lost.any():
            return labels
        labels = np.where(is_lost, row_argmax((seats.T @ one_hot(mains, count)).tocsr()), labels)


def _joining_chances(shares: Floats, n_groups: Ints) -> Floats:
    """Give the chance that a further community would have enough of n groups drawn again.

    That is P(X ≥ t) for X ~ Binomial(n, s). It takes t = max(⌈n / 5⌉, 2) groups, or as many as the
    main community has. So the chance is over a half just where the community has that many.
    """
    needed = np.maximum(np.ceil(LEAST_PART * n_groups - TIE), LEAST_GROUPS)
    needed = np.minimum(needed, shares[:, :1] * n_groups)
    chances = betainc(needed, n_groups - needed + 1, shares)
    chances[:, 0] = 0
    return chances


def _stand_ins(shares: sparse.csr_array, labels: Ints) -> tuple[Ints, Ints]:
    """Find a member, with its community, for each that none has the largest share in."""
    count, mains = shares.shape[1], row_argmax(shares)
    hearts = best_members(labels, at_labels(shares, labels), count)
    is_kept = np.zeros(count, bool)
    # One that leaves its main community may have been the last there.
    while (is_lacking := ~np.isin(np.arange(count), mains) & (hearts >= 0)).any():
        is_kept |= is_lacking
        mains[hearts[is_lacking]] = np.flatnonzero(is_lacking)
    return hearts[is_kept], np.flatnonzero(is_kept)


def _led(chances: sparse.csr_array, labels: Ints) -> sparse.csr_array:
    """Raise the chance of each label to the highest of its row, if a rule overruled that."""
    chances = sparse.csr_array(chances)
    gaps = (row_maxima(chances) + TIE) * LEAD - at_labels(chances, labels)
    return chances + one_hot(labels, chances.shape[1]) * gaps[:, None]


def _by_slot(table: sparse.csr_array) -> tuple[Ints, Floats]:
    """Give rows × slots: the columns of the largest entries in order, or -1, and their values."""
    table = table.sorted_indices()
    table.eliminate_zeros()
    rows = entry_rows(table)
    order, ranks = np.lexsort((-table.data, rows)), np.arange(table.nnz) - table.indptr[rows]
    kept, places = order[ranks < SLOTS], (rows[ranks < SLOTS], ranks[ranks < SLOTS])
    columns, values = np.full((table.shape[0], SLOTS), -1), np.zeros((table.shape[0], SLOTS))
    columns[places], values[places] = table.indices[kept], table.data[kept]
    return columns, values
