"""Doubt about the communities themselves, from runs on the graph without some of its edges."""

import numpy as np
from scipy import sparse

from graphcredal.blockmodel.result import Table
from graphcredal.structure.groups import best_matches
from graphcredal.support.arrays import Ints, entry_rows, incidence, one_hot, row_argmax

# A rerun is one quick pass of the optimiser, and strays more often than a whole run would.
_VOTE = 2 / 3


def with_doubt(
    table: Table, count: int, reruns: list[Ints], odds: sparse.csr_array | None = None
) -> Table:
    """Move mass to the communities that reruns put a node in more often than its masses allow.

    The sweeps take the communities as given. A rerun that joins two of them, or draws a border
    elsewhere, takes whole groups of nodes along, each of which is sure given the others.
    """
    members = incidence(table.family, count)
    plausible = table.masses @ members
    pignistic = table.masses @ sparse.csr_array(
        members / np.maximum(members.sum(axis=1), 1)[:, None]
    )
    labels = row_argmax(pignistic).astype(np.int32)
    votes = sum(one_hot(best_matches(rerun, labels)[rerun], count) for rerun in reruns)
    extra = (votes * (_VOTE / len(reruns)) - plausible).maximum(0).tocsr()
    if not extra.nnz:
        return table
    rows = entry_rows(extra)
    if odds is not None:
        # The reruns saw the edges alone.
        extra.data *= np.exp(np.minimum(odds[rows, extra.indices] - odds[rows, labels[rows]], 0))
    extra.data /= np.maximum(1 - extra.sum(axis=1), 1e-9)[rows]
    # Doubt lowers a node's confidence, but leaves it in the communities that its edges support.
    lead = np.minimum(
        *(matrix.max(axis=1).toarray().ravel() for matrix in (table.masses, pignistic))
    )
    extra.data = np.minimum(
        extra.data, 0.99 * np.maximum(lead[rows] - plausible[rows, extra.indices], 0)
    )
    masses = table.masses + sparse.csr_array(
        (extra.data, extra.indices + 1, extra.indptr), table.masses.shape
    )
    masses.data /= masses.sum(axis=1)[entry_rows(masses)]
    return Table(table.family, masses)
