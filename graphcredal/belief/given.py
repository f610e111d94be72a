"""Results whose labels were given, and may therefore go against the graph."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.base import BasePartition
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.merging import with_distinct_sets
from graphcredal.belief.naming import name_column
from graphcredal.support.arrays import (
    LEAD,
    TIE,
    Ints,
    at_labels,
    entry_rows,
    normalised,
    one_hot,
    row_argmax,
    row_lists,
    row_maxima,
)

#: The method of such a result.
SOFTENED = "soften"


def holding(table: MassTable, given: sparse.csr_array) -> MassTable:
    """Where a node's heaviest set lacks a given community, put its given set just ahead."""
    rows = np.flatnonzero((table.members() * given).sum(axis=1) < np.diff(given.indptr))
    if not len(rows):
        return table
    masses = table.masses[rows]
    differences = abs(table.sets[masses.indices] - given[rows[entry_rows(masses)]]).sum(axis=1)
    held = np.bincount(entry_rows(masses), masses.data * (differences == 0), len(rows))
    lacking = LEAD * row_maxima(masses) - held
    added = sparse.csr_array((lacking, (rows, np.arange(len(rows)))), (given.shape[0], len(rows)))
    sets = sparse.vstack([table.sets, given[rows]], format="csr")
    return with_distinct_sets(sets, normalised(sparse.hstack([table.masses, added], format="csr")))


def with_medoids_inside(table: MassTable, medoids: Ints) -> tuple[MassTable, Ints]:
    """Replace a medoid that has left its community by the surest member, or else hold it there."""
    medoids = medoids.copy()
    is_inside = (medoids >= 0) & table.holds(medoids, np.arange(len(medoids)))
    if len(lost := np.flatnonzero(~is_inside)):
        members, held = table.members(), np.full(len(table.heaviest), -1)
        scores = row_maxima(table.masses) + (table.cores() >= 0)
        scores[medoids[medoids >= 0]] = 0
        for community, rows in zip(lost, row_lists(members[:, lost].T.tocsr()), strict=True):
            if rows and scores[rows].max() > 0:
                medoids[community] = rows[scores[rows].argmax()]
                scores[medoids[community]] = 0
            elif medoids[community] >= 0:
                held[medoids[community]] = community
        table = holding(table, one_hot(held, table.count))
    return table, medoids


def preferred(result: BasePartition) -> Ints:
    """Give the community of each node's largest share, and -1 where its label has as much."""
    shares = result.shares(sparse=True)
    is_outweighed = row_maxima(shares) > at_labels(shares, result.label_array()) + TIE
    return np.where(is_outweighed, row_argmax(shares), -1)


def would_move_column(result: BasePartition, rows: Any = slice(None)) -> dict[str, list[Any]]:
    """Give the column ``would_move`` for some rows, or no column unless the labels were given."""
    if result.method != SOFTENED:
        return {}
    targets = preferred(result)[rows].tolist()
    numbers: dict[str, list[Any]] = {"would_move": [None if k < 0 else k for k in targets]}
    return numbers | name_column(result, targets, "would_move_name")
