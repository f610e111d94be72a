"""The edges and the sources, combined by Dempster's rule until the communities settle."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.evidence.source import Candidates, Likelihoods, Source
from graphcredal.support.arrays import (
    Floats,
    Ints,
    entry_rows,
    normalised,
    one_hot,
    row_argmax,
    softmax_rows,
)

# Up to this many communities, every node is asked about all of them.
_FEW_COMMUNITIES = 12
# Neighbours echo what they heard from the node itself, so an edge counts for less than one.
_TRUST = 0.7
_LEAST_SHARE, _SETTLED_SHARE = 0.01, 0.002


class Posterior(NamedTuple):
    """Where the combination ended, with each source's last word."""

    probabilities: sparse.csr_array
    candidates: Candidates
    likelihoods: list[Likelihoods]

    @property
    def labels(self) -> Ints:
        """Each node's likeliest community; -1 where nothing speaks for any."""
        return row_argmax(self.probabilities)

    @property
    def is_informed(self) -> bool:
        """Whether any source is trusted at all."""
        return any(likelihood.reliability for likelihood in self.likelihoods)

    @property
    def evidence(self) -> sparse.csr_array:
        """Nodes × communities: the log-odds that all sources add."""
        return self.candidates.as_matrix(np.sum([t.log_odds for t in self.likelihoods], axis=0))

    def support(self, likelihood: Likelihoods, labels: Ints) -> Floats:
        """Give the factor by which a source favours each node's label over its likeliest rival."""
        candidates = self.candidates
        is_own = candidates.columns == labels[candidates.rows]
        rivals = row_argmax(candidates.as_matrix(candidates.by_edges.data * ~is_own))
        is_rival = (candidates.columns == rivals[candidates.rows]) & ~is_own
        log_factors = candidates.by_node(likelihood.log_odds * (is_own * 1.0 - is_rival))
        return np.exp(log_factors.clip(-4.6, 6.9)).round(2)


def combined(
    adjacency: sparse.csr_array,
    sources: list[Source],
    labels: Ints,
    fixed: sparse.csr_array | None,
    rounds: int,
) -> Posterior:
    """Start from `labels`, and let the nodes move; those with a row in `fixed` keep that."""
    count = max(int(labels.max()) + 1, 0 if fixed is None else fixed.shape[1])
    probabilities = _with_fixed(one_hot(labels, count), fixed)
    for _ in range(rounds or 1):
        candidates = _ask(adjacency, sources, probabilities)
        likelihoods = [source.weigh(candidates) for source in sources]
        if not rounds:
            break
        log_odds = np.sum([likelihood.log_odds for likelihood in likelihoods], axis=0)
        fresh = softmax_rows(candidates.as_matrix(np.log(candidates.by_edges.data) + log_odds))
        is_heard = (candidates.by_node(np.abs(log_odds)) > 0) | (
            adjacency @ probabilities.sum(axis=1) > 0
        )
        fresh.data *= is_heard[candidates.rows]
        # Half a step, since all nodes move at once and neighbours would swap for ever.
        before, probabilities = (
            probabilities,
            _with_fixed(_pruned(0.45 * probabilities + 0.55 * fresh), fixed),
        )
        if abs(probabilities - before).sum() <= _SETTLED_SHARE * len(labels):
            break
    return Posterior(probabilities, candidates, likelihoods)


def _ask(
    adjacency: sparse.csr_array, sources: list[Source], probabilities: sparse.csr_array
) -> Candidates:
    """Find what the edges alone say, at the communities that neighbours or sources name."""
    size, count = probabilities.shape
    degrees = adjacency.sum(axis=1)
    volumes = degrees @ probabilities + 1e-9
    total, inside = volumes.sum(), (probabilities * (adjacency @ probabilities)).sum()
    volumes /= total
    mixing = np.clip((1 - inside / total) / max(1 - volumes @ volumes, 1e-9), 0.05, 0.99)
    lifts = probabilities.copy()
    lifts.data = _TRUST * np.log1p((1 - mixing) * lifts.data / (mixing * volumes[lifts.indices]))
    asked = sparse.csr_array(np.ones((size, count))) if count <= _FEW_COMMUNITIES else probabilities
    for source in sources if count > _FEW_COMMUNITIES else []:
        asked = asked + one_hot(source.favourites(probabilities), count)
    scores = adjacency @ lifts + 1e-300 * asked
    scores.sort_indices()
    scores.data += np.log(probabilities.sum(axis=0) + 0.5)[scores.indices]
    return Candidates(probabilities, softmax_rows(scores))


def _pruned(probabilities: sparse.csr_array) -> sparse.csr_array:
    rows, tops = entry_rows(probabilities), np.zeros(probabilities.shape[0])
    np.maximum.at(tops, rows, probabilities.data)
    probabilities.data *= probabilities.data >= _LEAST_SHARE * tops[rows]
    probabilities.eliminate_zeros()
    return normalised(probabilities).sorted_indices()


def _with_fixed(
    probabilities: sparse.csr_array, fixed: sparse.csr_array | None
) -> sparse.csr_array:
    if fixed is None:
        return probabilities
    given = sparse.csr_array((fixed.data, fixed.indices, fixed.indptr), probabilities.shape)
    return _pruned(sparse.csr_array(probabilities * (np.diff(fixed.indptr) == 0)[:, None]) + given)
