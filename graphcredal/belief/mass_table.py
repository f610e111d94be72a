"""Masses as arrays, with a row for each node and no names."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.consistency import set_members, set_order
from graphcredal.support.arrays import Bools, Floats, Ints, entry_rows, one_hot, row_argmax


@dataclass(frozen=True, eq=False)
class MassTable:
    """Focal sets, smallest first, and every node's masses on them."""

    #: Focal sets × communities, as ones.
    sets: sparse.csr_array
    #: Nodes × focal sets.
    masses: sparse.csr_array

    @classmethod
    def of(cls, sets: Any, masses: Any, count: int) -> "MassTable":
        """Take distinct sets of `count` communities, listed or as an array, in any order."""
        return cls.in_order(set_members(sets, count), masses)

    @classmethod
    def in_order(cls, sets: sparse.csr_array, masses: Any) -> "MassTable":
        """Sort the sets of an array whose rows are sorted."""
        masses = sparse.csr_array(masses, dtype=float, copy=True)
        order = set_order(sets)
        masses.indices = np.argsort(order).astype(masses.indices.dtype)[masses.indices]
        masses.has_sorted_indices = masses.has_canonical_format = False
        masses.sum_duplicates()
        masses.eliminate_zeros()
        return cls(sets[order], masses)

    @cached_property
    def set_sizes(self) -> Ints:
        """The number of communities in each set."""
        return np.diff(self.sets.indptr)

    @cached_property
    def heaviest(self) -> Ints:
        """Each node's heaviest set; a smaller one wins a tie."""
        return row_argmax(self.masses)

    @cached_property
    def is_outlier(self) -> Bools:
        """Whether each node's heaviest set is empty."""
        return self.set_sizes[self.heaviest] == 0

    def members(self) -> sparse.csr_array:
        """Give nodes × communities: the heaviest sets."""
        return self.sets[self.heaviest]

    def cores(self) -> Ints:
        """Give the community of each node that is in just one, and -1 for the others."""
        return np.where(self.set_sizes == 1, row_argmax(self.sets), -1)[self.heaviest]

    @cached_property
    def most_probable(self) -> Ints:
        """Each node's most probable community, and -1 for an outlier."""
        return np.where(self.is_outlier, -1, row_argmax(self.pignistic()))

    def pignistic(self) -> sparse.csr_array:
        """Give nodes × communities: Σ m(A) / |A| (1 − m(∅)), over the sets A that hold each."""
        return self.spread(1 / np.maximum(self.set_sizes, 1), normalized=True)

    def spread(self, parts: Floats | float, *, normalized: bool = False) -> sparse.csr_array:
        """Give each community a part of the mass of every set that holds it."""
        values = np.repeat(np.broadcast_to(parts, len(self.set_sizes)), self.set_sizes)
        found = self.masses @ sparse.csr_array(
            (values, self.sets.indices, self.sets.indptr), self.sets.shape
        )
        if normalized:
            found.data /= (self.masses @ (self.set_sizes > 0))[entry_rows(found)]
        return found

    def set_at(self, column: int) -> frozenset[int]:
        """Give one focal set, of what may be millions."""
        return frozenset(self.sets.indices[slice(*self.sets.indptr[column : column + 2])].tolist())

    def of_row(self, row: int) -> dict[frozenset[int], float]:
        """Give one node's masses, heaviest first."""
        span = slice(*self.masses.indptr[row : row + 2])
        pairs = zip(self.masses.indices[span], self.masses.data[span].tolist(), strict=True)
        ranked = sorted(pairs, key=lambda pair: (pair[0] != self.heaviest[row], -pair[1]))
        return {self.set_at(column): mass for column, mass in ranked}

    def at(self, rows: Ints) -> "MassTable":
        """Give the table of some rows. The row −1 is an outlier's, if the first set is empty."""
        if (rows >= 0).all():
            return MassTable(self.sets, self.masses[rows])
        outlier = one_hot(np.zeros(1, int), len(self.set_sizes))
        return MassTable(self.sets, sparse.vstack([self.masses, outlier], format="csr")[rows])
