"""Which communities of one result stand for which of another, on the same rows."""

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.support.arrays import entry_rows, narrow, one_hot, row_argmax

_STEPS = 1 << 16


def matches(fit: Fit, frame: Fit) -> list[tuple[int, ...]]:
    """List, for each community of `fit`, the communities of the `frame` that it stands for.

    Communities that share nodes are paired one to one, for the highest sum of Jaccard indices. If
    the counts are equal, so are the rest. Else one that is left over, on either side, joins its
    best match, and without any it stands for none.
    """
    alike = _jaccard(_extents(fit), _extents(frame))
    pairs = _one_to_one(alike)
    unpaired = sorted(set(range(alike.shape[0])) - {j for j, _ in pairs})
    untaken = sorted(set(range(alike.shape[1])) - {k for _, k in pairs})
    if len(unpaired) == len(untaken):
        # Two that joined would have twice the mass of any other, wherever masses are flat.
        pairs += zip(unpaired, untaken, strict=True)
    else:
        forward, backward = row_argmax(alike).tolist(), row_argmax(alike.T.tocsr()).tolist()
        pairs += [(j, forward[j]) for j in unpaired if forward[j] >= 0]
        pairs += [(backward[k], k) for k in untaken if backward[k] >= 0]
    images: list[list[int]] = [[] for _ in fit.medoids]
    for j, k in sorted(pairs):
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


def _one_to_one(alike: sparse.csr_array) -> list[tuple[int, int]]:
    if not alike.nnz:
        return []
    # Whole numbers, so that the solver's sums are exact.
    costs = alike.copy()
    costs.data = _STEPS + 1 - np.ceil(alike.data * _STEPS)
    # The solver pairs every row, so each gets a spare column that costs more than any other.
    spare = (_STEPS + 1) * sparse.eye_array(alike.shape[0], format="csr")
    offers = narrow(sparse.csr_array(sparse.hstack([costs, spare], format="csr")))
    rows, columns = sparse.csgraph.min_weight_full_bipartite_matching(offers)
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return [(j, k) for j, k in pairs if k < alike.shape[1]]
