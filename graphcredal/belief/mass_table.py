"""Masses as arrays, with a row for each node and no names."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.consistency import set_members, set_order
from graphcredal.support.arrays import (
    Bools,
    Floats,
    Ints,
    at_labels,
    entry_rows,
    one_hot,
    row_argmax,
)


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

    @property
    def count(self) -> int:
        """The number of communities."""
        return self.sets.shape[1]

    @cached_property
    def is_whole(self) -> Bools:
        """Whether each set is that of all communities, of which there are several."""
        return self.set_sizes == max(self.count, 2)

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

    def holds(self, rows: Ints, communities: Ints) -> Bools:
        """Tell whether each row's heaviest set has its community, or False for -1."""
        return at_labels(self.sets, communities, self.heaviest[rows]) > 0

    def cores(self) -> Ints:
        """Give the community of each node that is in just one, and -1 for the others."""
        return np.where(self.set_sizes == 1, row_argmax(self.sets), -1)[self.heaviest]

    @cached_property
    def most_probable(self) -> Ints:
        """Each node's most probable community, and -1 for an outlier."""
        # Mass on the whole set favours none, and would fill every row.
        leads = self.spread(~self.is_whole / np.maximum(self.set_sizes, 1))
        return np.where(self.is_outlier, -1, row_argmax(leads).clip(0))

    @cached_property
    def likeliest_own(self) -> Ints:
        """The most probable of the communities that each node is in, and -1 for an outlier."""
        members, labels = self.members(), self.most_probable.copy()
        # Many light sets can together make a community outside the heaviest the most probable.
        rows = np.flatnonzero((at_labels(members, labels) == 0) & ~self.is_outlier)
        if len(rows):
            labels[rows] = row_argmax(self.at(rows).pignistic() * members[rows])
        return labels

    def pignistic(self) -> sparse.csr_array:
        """Give nodes × communities: Σ m(A) / |A| (1 − m(∅)), over the sets A that hold each."""
        return self.spread(1 / np.maximum(self.set_sizes, 1), normalized=True)

    def spread(
        self, parts: Floats | Bools | float, *, normalized: bool = False
    ) -> sparse.csr_array:
        """Give each community a part of the mass of every set that holds it."""
        weighted = self.sets.copy()
        weighted.data *= np.repeat(np.broadcast_to(parts, len(self.set_sizes)), self.set_sizes)
        weighted.eliminate_zeros()
        found = self.masses @ weighted
        if normalized:
            found.data /= (self.masses @ (self.set_sizes > 0))[entry_rows(found)]
        return found

    def belief(self, communities: Iterable[int], *, normalized: bool = False) -> Floats:
        """Give each node's mass on the sets that lie within some communities, and are not empty."""
        inside = self._overlaps(communities)
        return self._total((inside == self.set_sizes) & (inside > 0), normalized)

    def plausibility(self, communities: Iterable[int], *, normalized: bool = False) -> Floats:
        """Give each node's mass on the sets that hold any of some communities."""
        return self._total(self._overlaps(communities) > 0, normalized)

    def nonspecificity(self) -> Floats:
        """Give each node's Σ m(A) log₂|A|, where the empty set counts as the whole."""
        sizes = np.where(self.set_sizes > 0, self.set_sizes, max(self.count, 1))
        return self.masses @ np.log2(sizes)

    def together(self, first: int, second: int) -> tuple[float, float]:
        """Give the belief and the plausibility that two independent rows have one community."""
        mine, theirs = self.masses[[first]], self.masses[[second]]
        meeting = (self.sets[mine.indices] @ self.sets[theirs.indices].T).tocoo()
        products = mine.data[meeting.row] * theirs.data[meeting.col]
        is_single = self.set_sizes == 1
        is_sure = is_single[mine.indices[meeting.row]] & is_single[theirs.indices[meeting.col]]
        return float(products[is_sure].sum()), float(products.sum())

    def _overlaps(self, communities: Iterable[int]) -> Floats:
        return self.sets @ np.isin(np.arange(self.count), list(communities))

    def _total(self, is_counted: Bools, normalized: bool) -> Floats:
        total = self.masses @ is_counted
        if normalized:
            placed = self.masses @ (self.set_sizes > 0)
            total /= np.where(placed > 0, placed, 1)
        return total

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
