"""From the sweeps' per-node candidates to one table of focal sets."""

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.methods.blockmodel.state import SLOTS, Beliefs
from graphcredal.support.arrays import (
    LEAD,
    Floats,
    Ints,
    entries_at,
    entry_rows,
    one_hot,
    row_argmax,
)


def heaviest_sets(beliefs: Beliefs, count: int) -> sparse.csr_array:
    """Give the nodes × communities array of each node's heaviest set."""
    nodes, slots = np.nonzero(in_slots(beliefs.subsets[:, 0]))
    entries = np.ones(len(nodes)), (nodes, beliefs.candidates[nodes, slots])
    return sparse.csr_array(entries, (len(beliefs.masses), count))


def tabulate(beliefs: Beliefs, members: sparse.csr_array, keeps_all: bool = False) -> MassTable:
    """Collect all masses, with `members` in the place of the heaviest sets.

    Unless it `keeps_all`, communities without members are left out, with the sets that hold them.
    The sets are the empty one, each community, and then larger ones.
    """
    alive = (np.bincount(members.indices, minlength=members.shape[1]) > 0) | keeps_all
    count = int(alive.sum())
    # `count` pads each row of communities, so that sorting puts the real ones first.
    names = np.where(alive, np.cumsum(alive) - 1, -1).astype(np.int32)
    nodes, ranks = np.nonzero(beliefs.masses)
    # No tie may undo what was checked about the heaviest set.
    values = beliefs.masses[nodes, ranks] * np.where(ranks == 0, LEAD, 1)
    sets = np.where(
        in_slots(beliefs.subsets[nodes, ranks]), names[beliefs.candidates[nodes]], count
    )
    firsts, owners = np.flatnonzero(ranks == 0), entry_rows(members)
    sets[firsts] = count
    sets[firsts[owners], np.arange(members.nnz) - members.indptr[owners]] = names[members.indices]
    kept = (sets >= 0).all(axis=1)
    nodes, values, sets = nodes[kept], values[kept], np.sort(sets[kept], axis=1)

    sizes = (sets < count).sum(axis=1)
    columns, larger = sets[:, 0] + 1, np.flatnonzero(sizes > 1)
    larger = larger[np.lexsort((*sets[larger].T[::-1], sizes[larger]))]
    is_new = np.diff(sets[larger], axis=0, prepend=-1).any(axis=1)
    columns[larger] = count + np.cumsum(is_new)
    held = sets[larger[is_new]]
    starts = np.cumsum(np.concatenate([[0, 0], np.ones(count, int), sizes[larger[is_new]]]))
    held = np.append(np.arange(count), held[held < count])
    family = sparse.csr_array((np.ones(len(held)), held, starts), (len(starts) - 1, count))
    values /= np.bincount(nodes, values)[nodes]
    return MassTable(
        family, sparse.csr_array((values, (nodes, columns)), (len(firsts), family.shape[0]))
    )


def at_candidates(table: sparse.csr_array, beliefs: Beliefs, rows: Ints) -> Floats:
    """Look a nodes × communities array up at the slots of some nodes; an empty slot gives 0."""
    candidates = beliefs.candidates[rows]
    places, slots = np.nonzero(candidates >= 0)
    values = np.zeros(candidates.shape)
    values[places, slots] = entries_at(table, rows[places], candidates[places, slots])
    return values


def in_slots(subsets: Ints) -> Ints:
    """Give subsets × slots: 1 where the bit is set."""
    return (subsets[:, None] >> np.arange(SLOTS, dtype=np.uint8)) & 1


def best_members(labels: Ints, scores: np.ndarray, count: int) -> Ints:
    """Find the row with the highest score under each label; -1 for a label that none has."""
    members = one_hot(labels, count).T.tocsr()
    members.data = scores[members.indices].astype(float)
    return row_argmax(members)
