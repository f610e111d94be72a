"""A node attribute as evidence: a community is likelier where the node's tokens are common."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from graphcredal.methods.blockmodel.evidence.grouping import k_means, slow_patterns
from graphcredal.methods.blockmodel.evidence.source import (
    Candidates,
    Likelihoods,
    Source,
    discounted,
)
from graphcredal.support.arrays import Floats, Ints, blocks, entry_rows, row_argmax

_AXES, _SMOOTHING_STEPS = 32, 20


class Attribute(Source):
    """Judges each node by the other members of a community, so that none vouches for itself."""

    def __init__(self, name: str, tokens: sparse.csr_array) -> None:
        self.name, self.tokens = name, tokens
        #: How many tokens of the usual kind each community is taken to have besides its own.
        self.prior_tokens = 1 + tokens.shape[1] / 4
        self._lengths = np.diff(tokens.indptr)
        self._frequencies = tokens.sum(axis=0) / max(tokens.nnz, 1)

    def proposals(
        self, adjacency: sparse.csr_array, counts: list[int], rng: np.random.Generator
    ) -> Iterator[Ints]:
        """Group the nodes by their rarest token, and by their neighbourhood's tokens."""
        if not self.tokens.nnz:
            return
        if self._lengths.max() <= 2:
            yield row_argmax(sparse.csr_array(self.tokens / self._frequencies))
        if counts:
            points = self._smoothed(adjacency, rng)
            yield from (k_means(points, count, rng) for count in counts)

    def favourites(self, probabilities: sparse.csr_array) -> Ints:
        """Name the community that has most of a node's tokens."""
        held = sparse.csr_array(self.tokens.T @ probabilities)
        owners = row_argmax(held)
        rows = np.flatnonzero(owners >= 0)
        parts = held.max(axis=1).toarray().ravel()[rows] / held.sum(axis=1)[rows]
        return row_argmax(self.tokens @ sparse.csr_array((parts, (rows, owners[rows])), held.shape))

    def weigh(self, candidates: Candidates) -> Likelihoods:
        """Compare the frequency of a node's tokens in a community with that among all nodes."""
        held = sparse.csr_array(self.tokens.T @ candidates.probabilities)
        totals, strength = held.sum(axis=0), self.prior_tokens
        table = held.toarray() if held.shape[0] * held.shape[1] <= 1 << 23 else held
        rows, columns, own = candidates.rows, candidates.columns, candidates.own
        lengths = self._lengths[rows]
        log_ratios = -lengths * np.log1p(np.maximum(totals[columns] - own * lengths, 0) / strength)
        for part in blocks(len(rows), int(self._lengths.mean()) + 1, 1 << 22):
            tokens = self.tokens[rows[part]]
            if tokens.nnz:
                pairs = entry_rows(tokens)
                others = np.maximum(
                    table[tokens.indices, columns[part][pairs]] - own[part][pairs], 0
                )
                gains = np.log1p(others / (strength * self._frequencies[tokens.indices]))
                log_ratios[part] += np.bincount(pairs, gains, tokens.shape[0])
        most = self._lengths.max(initial=0)
        return discounted(candidates, log_ratios, (1.0, 0.5, 0.25)[: 1 + (most > 1) + (most > 2)])

    def _smoothed(self, adjacency: sparse.csr_array, rng: np.random.Generator) -> Floats:
        lengths = np.sqrt(np.maximum(self._lengths, 1))[:, None]
        tokens = sparse.csr_array(self.tokens / lengths)
        means = tokens.mean(axis=0)

        def similar(points: Floats) -> Floats:
            return tokens @ (weights := tokens.T @ (points - points.mean(axis=0))) - means @ weights

        points, values = slow_patterns(similar, len(lengths), min(_AXES, len(means)) + 8, 8, rng)
        points = (points * np.sqrt(np.abs(values)))[:, :_AXES]
        degrees = adjacency.sum(axis=1)[:, None] + 1
        for _ in range(_SMOOTHING_STEPS):
            points = (adjacency @ points + points) / degrees
        return points
