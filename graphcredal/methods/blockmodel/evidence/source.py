"""What every source of evidence is asked, and how its answer is discounted."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, Ints, entries_at, entry_rows, row_argmax

# What any trust costs, in nats, so that chance alone seldom earns some.
_TRUST_COST = 4.0
_RELIABILITIES = np.array([0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99])
_SAMPLE_NODES = 10_000


@dataclass(frozen=True, eq=False)
class Candidates:
    """Some communities for each node, with what is believed so far."""

    #: Nodes × communities.
    probabilities: sparse.csr_array
    #: The same by the edges alone. Its entries are the pairs that a source is asked about.
    by_edges: sparse.csr_array

    @cached_property
    def rows(self) -> Ints:
        """The node of each pair."""
        return entry_rows(self.by_edges)

    @property
    def columns(self) -> Ints:
        """The community of each pair."""
        return self.by_edges.indices

    @cached_property
    def prior(self) -> Floats:
        """Each community's share of the nodes."""
        sizes = self.probabilities.sum(axis=0) + 0.5
        return sizes / sizes.sum()

    @cached_property
    def own(self) -> Floats:
        """The entry of `probabilities` at each pair."""
        return self.at_pairs(self.probabilities)

    def at_pairs(self, matrix: sparse.csr_array) -> Floats:
        """Look a nodes × communities array up at each pair."""
        return entries_at(matrix, self.rows, self.columns)

    def by_node(self, values: Floats) -> Floats:
        """Sum the values of each node's pairs."""
        return np.bincount(self.rows, values, self.probabilities.shape[0]).astype(float, copy=False)

    def as_matrix(self, values: Floats) -> sparse.csr_array:
        """Put a value at each pair."""
        parts = values, self.columns.copy(), self.by_edges.indptr.copy()
        return sparse.csr_array(parts, self.probabilities.shape)


class Likelihoods(NamedTuple):
    """A source's answer, after its discount."""

    #: For each pair: the logarithm of the factor on its odds.
    log_odds: Floats
    reliability: float
    #: The nats that the source saves on describing the communities.
    gain: float


class Source:
    """One kind of knowledge about the nodes."""

    name: str

    def proposals(
        self, adjacency: sparse.csr_array, counts: list[int], rng: np.random.Generator
    ) -> Iterator[Ints]:
        """Yield partitions that are worth a look, with -1 for a node that is left open."""
        yield from ()

    def favourites(self, probabilities: sparse.csr_array) -> Ints:
        """Name a community for each node that should be asked about, or -1."""
        return np.full(probabilities.shape[0], -1)

    def weigh(self, candidates: Candidates) -> Likelihoods:
        """Answer for each pair."""
        raise NotImplementedError


def discounted(
    candidates: Candidates, log_ratios: Floats, powers: tuple[float, ...]
) -> Likelihoods:
    """Discount likelihood ratios by the reliability under which they best agree with the edges.

    With reliability r, a ratio L becomes rL + 1 − r: that much of the mass says nothing. Parts of
    a source that repeat each other are also taken to the best of some `powers`.
    """
    size = candidates.probabilities.shape[0]
    best, best_fit, step = (0.0, np.ones(len(log_ratios))), _TRUST_COST, size // _SAMPLE_NODES + 1
    is_asked_all = np.diff(candidates.by_edges.indptr) == candidates.probabilities.shape[1]
    for power in powers:
        ratios = np.exp(np.minimum(power * log_ratios, 300))
        means = candidates.by_node(candidates.prior[candidates.columns] * ratios)
        ratios /= np.maximum(means, np.where(is_asked_all, 1e-300, 1))[candidates.rows]
        agreement = candidates.by_node(candidates.by_edges.data * (ratios - 1))[::step]
        fits = np.log1p(_RELIABILITIES[:, None] * agreement).sum(axis=1)
        if fits.max() > best_fit:
            best, best_fit = (float(_RELIABILITIES[fits.argmax()]), ratios), fits.max()
    reliability, ratios = best
    log_odds = np.log1p(reliability * (ratios - 1))
    is_likeliest = candidates.columns == row_argmax(candidates.probabilities)[candidates.rows]
    return Likelihoods(log_odds, reliability, float(log_odds[is_likeliest].sum()))
