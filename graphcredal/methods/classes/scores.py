"""What the known members of some folds say about each node's class.

Each scorer takes a mask of the folds that may speak, and the rows to score, and gives rows ×
classes × scores. It adds up those folds and never subtracts the others, whose rounding error would
give their classes away.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Bools, Floats, Ints, narrow, normalised

#: How much of a walk goes on at each step: one stays near its start, and one goes far.
DAMPINGS = (0.7, 1.0)
_STEPS = 10
# A walk leaves this much for all classes alike, so that none is ever ruled out.
_FLOOR = 0.01
# The weight that the graph's scores have until the known members say otherwise.
_USUAL_WEIGHT = 0.375


@dataclass(frozen=True, eq=False)
class Sample:
    """The known members: the row, the class and the fold of each."""

    rows: Ints
    classes: Ints
    folds: Ints

    @cached_property
    def counts(self) -> Floats:
        """Folds × classes: the number of members."""
        counts = np.zeros((self.folds.max() + 1, self.classes.max() + 1))
        np.add.at(counts, (self.folds, self.classes), 1)
        return counts

    def prior(self, is_used: Bools) -> Floats:
        """Estimate how common each class is, from some folds."""
        counts = is_used @ self.counts + 0.5
        return counts / counts.sum()

    def indicator(self, fold: int, size: int) -> Floats:
        """Mark the classes of one fold's members, among `size` rows."""
        marks, is_own = np.zeros((size, self.counts.shape[1]), np.float32), self.folds == fold
        marks[self.rows[is_own], self.classes[is_own]] = 1
        return marks


class Scorer(NamedTuple):
    """A function from folds and rows to scores, and the usual weight of each score."""

    scores: Callable[[Bools, Ints | slice], Floats]
    weights: list[float]


def by_prior(sample: Sample, size: int) -> Scorer:
    """Score log π_k, where π is how common each class is."""

    def scores(is_used: Bools, rows: Ints | slice) -> Floats:
        logs = np.log(sample.prior(is_used))[:, None]
        return np.broadcast_to(logs, (size, *logs.shape))[rows]

    return Scorer(scores, [0.0])


def by_walks(sample: Sample, adjacency: sparse.csr_array) -> Scorer:
    """Score the log of each class's part of Σ_t a^t W^t Y, for each damping a (label spreading).

    Y marks the members' classes. W is the adjacency, divided at both ends by the root of the
    degree, since an edge to a hub says little, and then by the root of the weight that is left.
    """
    step = _scaled(adjacency, np.diff(adjacency.indptr))
    step = narrow(_scaled(step, step.sum(axis=1))).astype(np.float32)
    (n_folds, n_classes), size = sample.counts.shape, adjacency.shape[0]
    arrived = np.zeros((n_folds, len(DAMPINGS), size, n_classes), np.float32)
    for fold in range(n_folds):
        walk = sample.indicator(fold, size)
        for length in range(1, _STEPS + 1):
            walk = step @ walk
            for place, damping in enumerate(DAMPINGS):
                arrived[fold, place] += damping**length * walk

    def scores(is_used: Bools, rows: Ints | slice) -> Floats:
        # Where no walk arrives, the prior is all that is left.
        votes = _sum_of(arrived[:, :, rows], is_used)
        votes += (1e-12 * sample.prior(is_used)).astype(np.float32)
        votes /= votes.sum(axis=2, keepdims=True)
        return np.log(votes + _FLOOR / n_classes).transpose(1, 2, 0)

    return Scorer(scores, [_USUAL_WEIGHT] * len(DAMPINGS))


def by_communities(sample: Sample, shares: sparse.csr_array) -> Scorer:
    """Score log P(k | community), averaged over a node's shares."""
    log_chances = _log_chances(sample, shares)

    def scores(is_used: Bools, rows: Ints | slice) -> Floats:
        return (shares[rows] @ log_chances(is_used))[..., None]

    return Scorer(scores, [_USUAL_WEIGHT])


def by_tokens(sample: Sample, tokens: sparse.csr_array, adjacency: sparse.csr_array) -> Scorer:
    """Score Σ log P(k | token) / π_k over a node's tokens, and its neighbours' mean of that.

    The sum is divided by the root of their number, since one node's tokens are not independent.
    """
    # A token that no known member has says nothing.
    lengths = np.sqrt(np.maximum(tokens.sum(axis=1), 1))
    tokens = tokens[:, np.unique(tokens[sample.rows].indices)]
    log_chances, to_neighbours = _log_chances(sample, tokens), normalised(adjacency)

    def scores(is_used: Bools, rows: Ints | slice) -> Floats:
        own = tokens @ (log_chances(is_used) - np.log(sample.prior(is_used))) / lengths[:, None]
        return np.stack([own[rows], to_neighbours[rows] @ own], axis=2)

    return Scorer(scores, [0.0, 0.0])


def _log_chances(sample: Sample, holders: sparse.csr_array) -> Callable[[Bools], Floats]:
    """Estimate log P(class | column) for nodes × columns, with one member's worth of the prior."""
    size, n_folds = holders.shape[0], len(sample.counts)
    held = np.array([holders.T @ sample.indicator(fold, size) for fold in range(n_folds)])

    def log_chances(is_used: Bools) -> Floats:
        counts = _sum_of(held, is_used) + sample.prior(is_used)
        return np.log(counts / counts.sum(axis=1, keepdims=True))

    return log_chances


def _sum_of(by_fold: Floats, is_used: Bools) -> Floats:
    return np.einsum("f,f...->...", is_used.astype(by_fold.dtype), by_fold)


def _scaled(adjacency: sparse.csr_array, sizes: Floats | Ints) -> sparse.csr_array:
    scale = sparse.diags_array(np.where(sizes > 0, sizes, 1) ** -0.5)
    return sparse.csr_array(scale @ adjacency @ scale)
