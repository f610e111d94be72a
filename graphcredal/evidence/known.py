"""Known members as evidence: their communities spread along the edges."""

from collections.abc import Hashable

import numpy as np
from scipy import sparse

from graphcredal.evidence.source import Question, Source, Testimony
from graphcredal.support.arrays import Floats, Ints, one_hot, row_argmax

_STEPS, _PERSISTENCE = 30, 0.95
_POWER = 2.0


class Known(Source):
    """The named communities have the first numbers, and `members` is nodes × names."""

    name = "known"

    def __init__(
        self, members: sparse.csr_array, names: list[Hashable], adjacency: sparse.csr_array
    ) -> None:
        self.members, self.names = members, names
        self._nearness = _spread(members, adjacency)
        self._nearest = np.where(self._nearness.any(axis=1), self._nearness.argmax(axis=1), -1)

    def named(self, labels: Ints, count: int | None) -> Ints:
        """Give the communities with known members their names, and number the others after those.

        With a `count`, only so many of the others stay, the largest.
        """
        n_names = len(self.names)
        held = sparse.csr_array(one_hot(labels, labels.max() + 1).T @ self.members)
        n_held, sizes = np.diff(held.indptr), np.bincount(labels[labels >= 0])
        unnamed = np.flatnonzero((n_held == 0) & (sizes > 0))
        unnamed = unnamed[np.argsort(-sizes[unnamed], kind="stable")]
        unnamed = unnamed[: None if count is None else count - n_names]
        numbers = np.append(np.where(n_held == 1, row_argmax(held), -1), -1)
        numbers[unnamed] = n_names + np.arange(len(unnamed))
        found = np.where(numbers[labels] >= 0, numbers[labels], self._nearest)
        return np.where(np.diff(self.members.indptr) > 0, row_argmax(self.members), found)

    def favourites(self, shares: sparse.csr_array) -> Ints:
        """Name the nearest of the named communities."""
        return self._nearest

    def testify(self, question: Question) -> Testimony:
        """Speak against a named community as far as another is nearer; this takes no discount."""
        rows, columns, n_names = question.rows, question.columns, len(self.names)
        nearness = self._nearness[rows, np.minimum(columns, n_names - 1)]
        log_odds = _POWER * np.log(np.maximum(nearness, 0.01))
        log_odds[(columns >= n_names) | (self._nearest[rows] < 0)] = 0
        return Testimony(log_odds, 1.0, float(log_odds @ question.own))


def _spread(members: sparse.csr_array, adjacency: sparse.csr_array) -> Floats:
    """Give nodes × names: how much of each name reaches a node, next to the one that does most."""
    roots = np.sqrt(adjacency.sum(axis=1) + 1e-9)[:, None]
    seeds = members.toarray() / np.maximum(members.sum(axis=1), 1)[:, None]
    reached = seeds
    for _ in range(_STEPS):
        reached = seeds + _PERSISTENCE * (adjacency @ (reached / roots)) / roots
    return reached / (reached.max(axis=1, keepdims=True) + 1e-300)
