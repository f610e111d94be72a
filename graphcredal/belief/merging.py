"""Masses under a new list of communities, in which several old ones may be one."""

import numpy as np
from scipy import sparse

from graphcredal.belief.consistency import ranked_sets
from graphcredal.belief.mass_table import MassTable
from graphcredal.support.arrays import Ints, one_hot


def renumbered(table: MassTable, numbers: Ints, count: int) -> MassTable:
    """Give each community its new number, of `count`.

    A set's mass goes to the set of its new numbers: m'(B) = Σ m(A), over the A that become B.
    """
    if np.array_equal(numbers, np.arange(count)) and table.sets.shape[1] == count:
        return table
    return with_distinct_sets(table.sets @ one_hot(numbers, count), table.masses)


def with_distinct_sets(sets: sparse.csr_array, masses: sparse.csr_array) -> MassTable:
    """Make a table of sets that may repeat, by adding up the masses of equal ones."""
    sets = sets.sign().sorted_indices()
    order, is_new = ranked_sets(sets)
    places = np.empty(len(order), int)
    places[order] = np.cumsum(is_new) - 1
    added = masses @ one_hot(places, int(is_new.sum()))
    return MassTable(sets[order[is_new]], added.sorted_indices())
