"""Doubt about the communities themselves, from the folds."""

import numpy as np
from scipy import sparse

from graphcredal.blockmodel.result import Table, in_slots
from graphcredal.blockmodel.state import SET_SIZES, Beliefs
from graphcredal.structure.groups import best_matches
from graphcredal.support.arrays import Ints, entry_rows, row_argmax

# A fold is one quick pass of the optimiser, and strays more often than a whole run would.
_VOTE = 2 / 3


def doubt_bridges(beliefs: Beliefs, matches: Ints) -> None:
    """Let a bridge keep its mass only as often as the folds have more than one of its communities.

    `matches` is folds × communities. The rest goes to the node's likeliest community alone.
    """
    rows = np.flatnonzero(SET_SIZES[beliefs.subsets[:, 0]] > 1)
    subsets, masses = beliefs.subsets[rows], beliefs.masses[rows]
    is_held, theirs = in_slots(subsets[:, 0]) > 0, matches[:, beliefs.candidates[rows]]
    places, first = np.arange(len(rows)), is_held.argmax(axis=1)
    is_joined = ((theirs == theirs[:, places, first][..., None]) | ~is_held).all(axis=2)
    moved, alone = masses[:, 0] * is_joined.mean(axis=0), 1 << first
    is_alone = subsets == alone[:, None]
    ranks = np.where(is_alone.any(axis=1), is_alone.argmax(axis=1), -1)
    masses[:, 0] -= moved
    masses[places, ranks] += moved
    subsets[places, ranks] = alone
    order = places[:, None], np.argsort(-masses, axis=1, kind="stable")
    beliefs.subsets[rows], beliefs.masses[rows] = subsets[order], masses[order]


def with_doubt(table: Table, runs: Ints, odds: sparse.csr_array | None = None) -> Table:
    """Move mass to the communities that the folds put a node in more often than its masses allow.

    The sweeps take the communities as given. A fold that joins two of them, or draws a border
    elsewhere, takes whole groups of nodes along, each of which is sure given the others.
    """
    plausible, pignistic = table.masses @ table.members, table.pignistic()
    labels = row_argmax(pignistic).astype(np.int32)
    voted = best_matches(runs.ravel(), np.tile(labels, len(runs)))[runs.T].ravel()
    starts = np.arange(len(labels) + 1) * len(runs)
    votes = sparse.csr_array(
        (np.full(len(voted), _VOTE / len(runs)), voted, starts), plausible.shape
    )
    votes.sum_duplicates()
    extra = (votes - plausible).maximum(0).tocsr()
    if not extra.nnz:
        return table
    rows = entry_rows(extra)
    if odds is not None:
        # The folds saw the edges alone.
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
    return Table(table.members, masses)
