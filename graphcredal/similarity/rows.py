"""A graph's dissimilarities, computed as a method asks for them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps
from graphcredal.similarity.profiles import Profiles
from graphcredal.support.arrays import Floats, Ints


def complement(similarities: Floats, rows: Ints) -> Floats:
    """Turn some `rows` of similarities into dissimilarities, in place."""
    np.subtract(1, similarities, out=similarities)
    # Twins must be at exactly zero, whatever rounding left.
    similarities[similarities < 1e-13] = 0
    similarities[np.arange(len(rows)), rows] = 0
    return similarities


@dataclass(frozen=True, eq=False)
class OnDemand:
    """Stands in for the matrix of the `kept` nodes, which is never made."""

    index: Overlaps | Profiles
    kept: Ints

    def __len__(self) -> int:
        return len(self.kept)

    def __getitem__(self, places: Ints) -> Floats:
        rows = self.kept[places]
        return self._columns(complement(self.index.similarities(rows), rows))

    def squared_sums(self, weights: sparse.csr_array) -> Floats:
        """Multiply `weights` by the squared dissimilarities."""
        parts = weights.data, self.kept[weights.indices], weights.indptr
        wide = sparse.csr_array(parts, (weights.shape[0], len(self.index)))
        return self._columns(self.index.squared_sums(wide))

    def _columns(self, array: Floats) -> Floats:
        return array if len(self.kept) == len(self.index) else array[:, self.kept]
