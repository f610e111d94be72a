"""Node profiles spread over the graph, from which the global indices are made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, Ints, blocks

# Above this share of filled cells, a dense product is the faster one.
_DENSE_SHARE = 0.2
# The profiles' lengths are exact up to this many nodes, and else estimated from random signs.
_MOST_EXACT, _PROBES = 5000, 128
#: Beyond this, only the whole matrix is safe from overflow.
MOST_STEPS_ON_DEMAND = 10


def with_loops(adjacency: sparse.csr_array) -> sparse.csr_array | Floats:
    """Return A + I, in the form that multiplies fastest."""
    looped = adjacency + sparse.eye_array(adjacency.shape[0], format="csr")
    return looped.toarray() if looped.nnz > _DENSE_SHARE * looped.shape[0] ** 2 else looped


@dataclass(frozen=True, eq=False)
class Profiles:
    """The unit rows of a symmetric operator's power, alike by 1 − distance / `farthest`."""

    size: int
    #: Multiplies the operator by the columns of an array.
    step: Callable[[Floats], Floats]
    steps: int
    farthest: float

    def __len__(self) -> int:
        return self.size

    @property
    def estimated(self) -> tuple[str, ...]:
        """What is not exact, unless the whole matrix is asked for."""
        return ("profile lengths",) * (self.size > _MOST_EXACT)

    def similarities(self, rows: Ints | None = None) -> Floats:
        """Give some rows, or all, as a dense array."""
        if rows is None:
            result, squares = self._all_products()
            rows = np.arange(self.size)
        else:
            sources = sparse.eye_array(self.size, format="csr")[rows]
            result, squares = self._products(sources), np.sign(self._scales)
        for part in blocks(len(rows), self.size):
            distances = squares[rows[part], None] + squares - 2 * result[part]
            # The root would blow the rounding between equal profiles up to 1e-8.
            distances[distances < 1e-14] = 0
            result[part] = np.maximum(1 - np.sqrt(distances) / self.farthest, 0)
        return result

    def squared_sums(self, weights: sparse.csr_array) -> Floats:
        """Multiply `weights` by the squared dissimilarities."""
        squares, result = np.sign(self._scales), self._products(weights)
        result *= -2
        result += (weights @ squares)[:, None] + np.outer(weights.sum(axis=1), squares)
        result /= self.farthest**2
        return result

    def _all_products(self) -> tuple[Floats, Floats]:
        profiles = np.empty((self.size, self.size))
        for rows in blocks(self.size, 1, 64):
            columns = self._sources(rows)
            for _ in range(self.steps):
                # Scaling at each step keeps any number of steps from overflowing.
                columns = self.step(columns)
                columns *= _reciprocal_roots(np.einsum("ij,ij->j", columns, columns))
            profiles[rows] = columns.T
        products = profiles @ profiles.T
        return products, products.diagonal().copy()

    def _products(self, weights: sparse.csr_array) -> Floats:
        """Give the inner product of each row's weighted sum of profiles with every profile."""
        result = np.empty(weights.shape)
        for rows in blocks(len(result), 1, 64):
            columns = np.ascontiguousarray((weights[rows].toarray() * self._scales).T)
            result[rows] = self._spread(self._spread(columns)).T * self._scales
        return result

    @cached_property
    def _scales(self) -> Floats:
        """What brings each profile to length one."""
        squares, rng = np.zeros(self.size), np.random.default_rng(0)
        for part in blocks(_PROBES if self.estimated else self.size, 1, 64):
            if self.estimated:
                columns = rng.choice([-1.0, 1.0], (self.size, 64)) / np.sqrt(_PROBES)
            else:
                columns = self._sources(part)
            squares += np.square(self._spread(columns)).sum(axis=1)
        return _reciprocal_roots(squares)

    def _sources(self, rows: slice) -> Floats:
        return np.eye(self.size, rows.stop - rows.start, -rows.start)

    def _spread(self, columns: Floats) -> Floats:
        for _ in range(self.steps):
            columns = self.step(columns)
        return columns


def _reciprocal_roots(squares: Floats) -> Floats:
    """Give 1 / length; a profile that is only rounding noise becomes zero."""
    return 1 / np.where(squares > 1e-24, np.sqrt(squares), np.inf)
