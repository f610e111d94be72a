"""Which communities of one result stand for which of another, on the same rows."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from graphcredal.belief.fit import Fit
from graphcredal.support.arrays import (
    Ints,
    entries_at,
    entry_rows,
    one_hot,
    row_argmax,
    rows_by_label,
)


def matches(fit: Fit, frame: Fit) -> list[tuple[int, ...]]:
    """List, for each community of `fit`, the communities of the `frame` that it stands for.

    Communities are paired one to one, for the highest sum of Jaccard indices, among the pairs in
    which one is the other's best match. One that is left over, on either side, joins its best
    match. One that shares no node with any stands for none.
    """
    alike = _jaccard(_extents(fit), _extents(frame))
    forward, backward = row_argmax(alike), row_argmax(alike.T.tocsr())
    from_fit = [(j, k) for j, k in enumerate(forward.tolist()) if k >= 0]
    from_frame = [(j, k) for k, j in enumerate(backward.tolist()) if j >= 0]
    pairs = _one_to_one(alike, np.array(sorted({*from_fit, *from_frame}), int).reshape(-1, 2))
    paired, taken = {j for j, _ in pairs}, {k for _, k in pairs}
    pairs += [(j, k) for j, k in from_fit if j not in paired]
    pairs += [(j, k) for j, k in from_frame if k not in taken]
    images: list[list[int]] = [[] for _ in fit.medoids]
    for j, k in sorted(set(pairs)):
        images[j].append(k)
    return list(map(tuple, images))


def _extents(fit: Fit) -> sparse.csr_array:
    """Give nodes × communities: the members, where a node that is in all counts by its label."""
    table, size = fit.table, fit.table.masses.shape[0]
    is_telling = ~table.is_whole[table.heaviest]
    extents = one_hot(np.where(is_telling, table.heaviest, -1), len(table.set_sizes)) @ table.sets
    extents = extents + one_hot(np.where(is_telling, -1, table.most_probable), table.count)
    is_empty = extents.sum(axis=0) == 0
    return sparse.csr_array(extents + one_hot(np.where(is_empty, fit.medoids, -1), size).T)


def _jaccard(first: sparse.csr_array, second: sparse.csr_array) -> sparse.csr_array:
    shared = sparse.csr_array(first.T @ second)
    sizes = first.sum(axis=0)[entry_rows(shared)] + second.sum(axis=0)[shared.indices]
    shared.data /= sizes - shared.data
    return shared


def _one_to_one(alike: sparse.csr_array, offered: Ints) -> list[tuple[int, int]]:
    """Choose the best pairing among some pairs, in each small group that they connect."""
    # Imported here to keep it out of the start-up time.
    from scipy.optimize import linear_sum_assignment

    if not len(offered):
        return []
    left, right = offered.T
    scores, size = entries_at(alike, left, right), sum(alike.shape)
    ends = left.astype(np.int32), (alike.shape[0] + right).astype(np.int32)
    groups = connected_components(sparse.csr_array((scores, ends), (size, size)))[1][left]
    pairs: list[tuple[int, int]] = []
    for own in rows_by_label(np.unique(groups, return_inverse=True)[1]):
        rows, at_row = np.unique(left[own], return_inverse=True)
        columns, at_column = np.unique(right[own], return_inverse=True)
        block = np.zeros((len(rows), len(columns)))
        block[at_row, at_column] = scores[own]
        chosen = zip(*linear_sum_assignment(block, maximize=True), strict=True)
        pairs += [(int(rows[j]), int(columns[k])) for j, k in chosen if block[j, k]]
    return pairs
