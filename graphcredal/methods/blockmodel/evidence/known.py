"""Known members as evidence: their communities spread along the edges."""

from collections.abc import Hashable

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.evidence.source import Candidates, Likelihoods, Source
from graphcredal.support.arrays import Ints, blocks, one_hot, row_argmax

_STEPS, _PERSISTENCE = 30, 0.95
_POWER = 2.0
# A node keeps this many of its nearest names, so that memory does not grow with their number.
_KEPT_NAMES = 32


class Known(Source):
    """The named communities have the first numbers, and `members` is nodes × names."""

    name = "known"

    def __init__(
        self, members: sparse.csr_array, names: list[Hashable], adjacency: sparse.csr_array
    ) -> None:
        self.members, self.names = members, names
        self._nearness = _spread(members, adjacency)
        self._nearest = row_argmax(self._nearness)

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

    def favourites(self, probabilities: sparse.csr_array) -> Ints:
        """Name the nearest of the named communities."""
        return self._nearest

    def weigh(self, candidates: Candidates) -> Likelihoods:
        """Speak against a named community as far as another is nearer; this takes no discount."""
        rows, columns, n_names = candidates.rows, candidates.columns, len(self.names)
        nearness = self._nearness[rows, np.minimum(columns, n_names - 1)] if len(rows) else rows
        log_odds = _POWER * np.log(np.maximum(nearness, 0.01))
        log_odds[(columns >= n_names) | (self._nearest[rows] < 0)] = 0
        return Likelihoods(log_odds, 1.0, float(log_odds @ candidates.own))


def _spread(members: sparse.csr_array, adjacency: sparse.csr_array) -> sparse.csr_array:
    """Give nodes × names: how much of each name reaches a node, next to the one that does most."""
    (size, count), roots = members.shape, np.sqrt(adjacency.sum(axis=1) + 1e-9)
    step = sparse.csr_array(adjacency * (_PERSISTENCE / roots[:, None]) / roots)
    probabilities = sparse.csc_array(members / np.maximum(members.sum(axis=1), 1)[:, None])
    kept, names = np.zeros((size, 0)), np.zeros((size, 0), int)
    for part in blocks(count, 1, _KEPT_NAMES):
        reached = seeds = probabilities[:, part].toarray(order="C")
        for _ in range(_STEPS):
            reached = step @ reached
            reached += seeds
        own = np.broadcast_to(np.arange(part.start, part.stop), reached.shape)
        kept, names = np.hstack([kept, reached]), np.hstack([names, own])
        order = np.argsort(-kept, axis=1, kind="stable")[:, :_KEPT_NAMES]
        kept, names = np.take_along_axis(kept, order, 1), np.take_along_axis(names, order, 1)
    kept /= kept[:, :1] + 1e-300
    rows, places = np.nonzero(kept)
    return sparse.csr_array((kept[rows, places], (rows, names[rows, places])), members.shape)
