"""Negative edges as evidence: a community is less likely where a node has enemies."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from graphcredal.methods.blockmodel.evidence.grouping import k_means, slow_patterns
from graphcredal.methods.blockmodel.evidence.source import Candidates, Likelihoods, Source
from graphcredal.support.arrays import Floats, Ints, row_argmax

_STEPS = 40


class Signs(Source):
    """Its reliability is the share of the inner negative edges of chance that are missing."""

    name = "negative edges"

    def __init__(self, enmity: sparse.csr_array) -> None:
        self.enmity = enmity
        self._degrees = enmity.sum(axis=1)

    def proposals(
        self, adjacency: sparse.csr_array, counts: list[int], rng: np.random.Generator
    ) -> Iterator[Ints]:
        """Group nodes by the patterns that change across negative edges, and not across others."""
        counts = counts if len(set(counts)) == 1 else list(range(2, 13 if counts else 5))
        for positive in (adjacency, 0 * adjacency):
            signed = positive - self.enmity
            degrees, net = abs(signed).sum(axis=1), signed.sum(axis=1)
            roots = np.sqrt(degrees + degrees.mean() + 1e-9)[:, None]

            def step(
                points: Floats, signed: sparse.csr_array = signed, roots: Floats = roots
            ) -> Floats:
                centred = points / roots - (points / roots).mean(axis=0)
                spread = signed @ centred
                return (spread - spread.mean(axis=0)) / roots + 0.6 * points

            patterns = slow_patterns(step, len(net), max(counts) + 2, _STEPS, rng)[0]
            yield from (k_means(patterns[:, : max(count - 1, 1)], count, rng) for count in counts)

    def favourites(self, probabilities: sparse.csr_array) -> Ints:
        """Name the community of the enemies' enemies."""
        return row_argmax(self.enmity @ (self.enmity @ probabilities))

    def weigh(self, candidates: Candidates) -> Likelihoods:
        """Compare a node's negative weight into a community with what its volume would draw."""
        total, against = self._degrees.sum(), self.enmity @ candidates.probabilities
        volumes = self._degrees @ candidates.probabilities / total
        inside, chance = (against * candidates.probabilities).sum() / total, volumes @ volumes
        rarity = (inside + 1 / total) / (chance + 1 / total)
        if rarity >= 1 or chance >= 1 - 1e-9:
            return Likelihoods(np.zeros(len(candidates.rows)), 0.0, 0.0)
        excess = (1 - inside) / (1 - chance)
        log_odds = candidates.at_pairs(against) * np.log(max(rarity / excess, 0.02))
        log_odds += self._degrees[candidates.rows] * volumes[candidates.columns] * (excess - rarity)
        gain = total / 2 * (xlogy(inside, rarity) + xlogy(1 - inside, excess))
        return Likelihoods(log_odds, round(float(1 - rarity), 2), float(gain))
