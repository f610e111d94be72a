"""Masses under a new list of communities, in which several old ones may be one."""

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.support.arrays import Ints, incidence, one_hot, row_lists


def renumbered(table: MassTable, numbers: Ints, count: int) -> MassTable:
    """Give each community its new number, of `count`.

    A set's mass goes to the set of its new numbers: m'(B) = Σ m(A), over the A that become B.
    """
    return with_distinct_sets(table.sets @ one_hot(numbers, count), table.masses)


def with_distinct_sets(sets: sparse.csr_array, masses: sparse.csr_array) -> MassTable:
    """Make a table of sets that may repeat, by adding up the masses of equal ones."""
    columns: dict[tuple[int, ...], int] = {}
    listed = row_lists(sets.sorted_indices())
    places = np.array([columns.setdefault(tuple(own), len(columns)) for own in listed], int)
    added = masses @ one_hot(places, len(columns))
    return MassTable.in_order(incidence(list(columns), sets.shape[1]), added)
