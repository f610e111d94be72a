"""From the sweeps' per-node candidates to one table of focal sets."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.focal import Family
from graphcredal.blockmodel.kernels import SLOTS, Beliefs
from graphcredal.support.arrays import Ints, entry_rows, one_hot, row_argmax


class Table(NamedTuple):
    """Masses (nodes × focal sets), and each node's community if it is precise, else -1."""

    family: Family
    masses: sparse.csr_array
    cores: Ints


def tabulate(beliefs: Beliefs, numbers: Ints) -> Table:
    """Collect all masses, with communities renamed by `numbers`; -1 takes one out of every set."""
    count = int(numbers.max()) + 1
    nodes, ranks = np.nonzero(beliefs.masses)
    subsets, values = beliefs.subsets[nodes, ranks], beliefs.masses[nodes, ranks]
    # `count` pads each row of members, so that sorting puts the real ones first.
    names = np.append(np.where(numbers < 0, count, numbers), count).astype(np.int32)
    inside = (subsets[:, None] >> np.arange(SLOTS, dtype=np.uint8)) & 1
    members = np.sort(np.where(inside, names[beliefs.candidates[nodes]], count), axis=1)
    sizes = (members < count).sum(axis=1)

    columns = np.where(sizes == 1, members[:, 0] + 1, 0)
    larger = np.flatnonzero(sizes > 1)
    larger = larger[np.lexsort((*members[larger].T[::-1], sizes[larger]))]
    is_new = np.diff(members[larger], axis=0, prepend=-1).any(axis=1)
    columns[larger] = count + np.cumsum(is_new)
    distinct = zip(members[larger[is_new]].tolist(), sizes[larger[is_new]].tolist(), strict=True)
    family = [(), *((k,) for k in range(count)), *(tuple(row[:size]) for row, size in distinct)]

    # Mass on removed communities alone is no evidence of an outlier, unless nothing else is left.
    values = np.where((sizes == 0) & (subsets > 0), values * 1e-12, values)
    values /= np.bincount(nodes, values)[nodes]
    masses = sparse.csr_array((values, (nodes, columns)), (len(beliefs.masses), len(family)))
    heaviest = row_argmax(masses)
    return Table(family, masses, np.where(heaviest <= count, heaviest - 1, -1))


def inner_weights(adjacency: sparse.csr_array, labels: Ints) -> np.ndarray:
    """Give each node's edge weight to nodes with its own label."""
    rows, homes = entry_rows(adjacency), labels.astype(np.int32)
    same = homes[rows] == homes[adjacency.indices]
    return np.bincount(rows[same], adjacency.data[same], len(labels))


def best_members(labels: Ints, scores: np.ndarray) -> Ints:
    """Find the row with the highest score under each label."""
    members = one_hot(labels, int(labels.max()) + 1).T.tocsr()
    members.data = scores[members.indices]
    return row_argmax(members)
