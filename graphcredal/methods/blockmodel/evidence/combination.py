"""The edges and the sources, combined by Dempster's rule until the communities settle."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.evidence.source import Question, Source, Testimony
from graphcredal.support.arrays import Floats, Ints, entry_rows, one_hot, row_argmax

# Up to this many communities, every node is asked about all of them.
_FEW_COMMUNITIES = 12
# Neighbours echo what they heard from the node itself, so an edge counts for less than one.
_TRUST = 0.7
_LEAST_SHARE, _SETTLED_SHARE = 0.01, 0.002


class Finding(NamedTuple):
    """Where the combination ended, with each source's last word."""

    shares: sparse.csr_array
    question: Question
    testimonies: list[Testimony]

    @property
    def labels(self) -> Ints:
        """Each node's likeliest community; -1 where nothing speaks for any."""
        return row_argmax(self.shares)

    @property
    def is_informed(self) -> bool:
        """Whether any source is trusted at all."""
        return any(testimony.reliability for testimony in self.testimonies)

    @property
    def evidence(self) -> sparse.csr_array:
        """Nodes × communities: the log-odds that all sources add."""
        return self.question.as_matrix(np.sum([t.log_odds for t in self.testimonies], axis=0))

    def support(self, testimony: Testimony, labels: Ints) -> Floats:
        """Give the factor by which a source favours each node's label over its likeliest rival."""
        question = self.question
        is_own = question.columns == labels[question.rows]
        rivals = row_argmax(question.as_matrix(question.by_edges.data * ~is_own))
        is_rival = (question.columns == rivals[question.rows]) & ~is_own
        log_factors = question.by_node(testimony.log_odds * (is_own * 1.0 - is_rival))
        return np.exp(log_factors.clip(-4.6, 6.9)).round(2)


def combined(
    adjacency: sparse.csr_array,
    sources: list[Source],
    labels: Ints,
    fixed: sparse.csr_array | None,
    rounds: int,
) -> Finding:
    """Start from `labels`, and let the nodes move; those with a row in `fixed` keep that."""
    count = max(int(labels.max()) + 1, 0 if fixed is None else fixed.shape[1])
    shares = _with_fixed(one_hot(labels, count), fixed)
    for _ in range(rounds or 1):
        question = _ask(adjacency, sources, shares)
        testimonies = [source.testify(question) for source in sources]
        if not rounds:
            break
        said = np.sum([testimony.log_odds for testimony in testimonies], axis=0)
        fresh = _normalised(question.as_matrix(np.log(question.by_edges.data) + said))
        is_heard = (question.by_node(np.abs(said)) > 0) | (adjacency @ shares.sum(axis=1) > 0)
        fresh.data *= is_heard[question.rows]
        # Half a step, since all nodes move at once and neighbours would swap for ever.
        before, shares = shares, _with_fixed(_pruned(0.45 * shares + 0.55 * fresh), fixed)
        if abs(shares - before).sum() <= _SETTLED_SHARE * len(labels):
            break
    return Finding(shares, question, testimonies)


def _ask(adjacency: sparse.csr_array, sources: list[Source], shares: sparse.csr_array) -> Question:
    """Find what the edges alone say, at the communities that neighbours or sources name."""
    size, count = shares.shape
    degrees = adjacency.sum(axis=1)
    volumes = degrees @ shares + 1e-9
    total, inside = volumes.sum(), (shares * (adjacency @ shares)).sum()
    volumes /= total
    mixing = np.clip((1 - inside / total) / max(1 - volumes @ volumes, 1e-9), 0.05, 0.99)
    lifts = shares.copy()
    lifts.data = _TRUST * np.log1p((1 - mixing) * lifts.data / (mixing * volumes[lifts.indices]))
    asked = sparse.csr_array(np.ones((size, count))) if count <= _FEW_COMMUNITIES else shares
    for source in sources if count > _FEW_COMMUNITIES else []:
        asked = asked + one_hot(source.favourites(shares), count)
    scores = adjacency @ lifts + 1e-300 * asked
    scores.sort_indices()
    scores.data += np.log(shares.sum(axis=0) + 0.5)[scores.indices]
    return Question(shares, _normalised(scores))


def _normalised(scores: sparse.csr_array) -> sparse.csr_array:
    """Turn each row's log scores into probabilities above zero, in place."""
    rows, tops = entry_rows(scores), np.full(scores.shape[0], -np.inf)
    np.maximum.at(tops, rows, scores.data)
    scores.data = _by_row(np.exp(np.maximum(scores.data - tops[rows], -600)), rows)
    return scores


def _pruned(shares: sparse.csr_array) -> sparse.csr_array:
    rows, tops = entry_rows(shares), np.zeros(shares.shape[0])
    np.maximum.at(tops, rows, shares.data)
    shares.data *= shares.data >= _LEAST_SHARE * tops[rows]
    shares.eliminate_zeros()
    shares.data = _by_row(shares.data, entry_rows(shares))
    shares.sort_indices()
    return shares


def _by_row(values: Floats, rows: Ints) -> Floats:
    return values / np.bincount(rows, values)[rows]


def _with_fixed(shares: sparse.csr_array, fixed: sparse.csr_array | None) -> sparse.csr_array:
    if fixed is None:
        return shares
    given = sparse.csr_array((fixed.data, fixed.indices, fixed.indptr), shares.shape)
    return _pruned(sparse.csr_array(shares * (np.diff(fixed.indptr) == 0)[:, None]) + given)
