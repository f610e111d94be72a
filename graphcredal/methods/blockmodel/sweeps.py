"""Sweeps over the nodes, and the estimates that follow each."""

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel import kernels
from graphcredal.methods.blockmodel.state import (
    KEPT_SETS,
    SET_SIZES,
    SLOTS,
    Beliefs,
    LocalPrior,
    Memberships,
    Model,
)
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import Ints
from graphcredal.support.workers import Workers

FIRST_SIZE_PRIOR = np.array([0.9, *(0.05 / 2 ** np.arange(SLOTS - 1))])
# The first prior counts as this many nodes, so that a small graph cannot rule overlap out.
_PRIOR_NODES = 10
# However clean the rest of a graph, any one edge may be a stray, and so proves no membership.
_LEAST_MIXING = 0.05
# Nodes of one batch are weighed side by side, so the result is the same at any thread count.
_BATCHES = 16
_ENTRIES_FOR_A_THREAD = 500
# A node is visited again once this share of its neighbours has changed community.
_STALE_SHARE = 0.002
_SETTLED_SHARE = 0.01
_LOCAL_SWEEPS = 4
_SAMPLE_ENTRIES = 200_000
# Soft counts of noise vary a little less than chance even when edges fall at random.
_CHANCE_DISPERSION = 0.75
_MOST_REGULARITY = 3.0
# Added to the seen and the chance variance, so that only a large graph can prove itself regular.
_PRIOR_VARIANCE = 500


class Sweeper:
    """The state of the nodes, from a hard partition onwards."""

    def __init__(self, partition: HardPartition, local_prior: LocalPrior, workers: Workers) -> None:
        size = len(partition.labels)
        self.edges, self.local_prior, self._workers = partition.edges, local_prior, workers
        self.memberships = Memberships(
            np.full((size, SLOTS), -1, np.int32),
            np.zeros((size, SLOTS)),
            np.bincount(partition.labels, self.edges.degrees).astype(float),
            partition.sizes.astype(float),
            partition.labels.astype(np.int32),
        )
        self.memberships.communities[:, 0], self.memberships.values[:, 0] = partition.labels, 1
        self.beliefs = Beliefs(
            self.memberships.communities.copy(),
            np.zeros((size, KEPT_SETS), np.uint8),
            np.zeros((size, KEPT_SETS)),
            np.zeros(size),
        )
        self.beliefs.subsets[:, 0] = self.beliefs.masses[:, 0] = 1
        self.changes = np.full(size, np.inf)
        # Edges between the hard communities are noise or overlap. Starting from all noise would
        # hide the overlap; where most edges cross, too little would put every node everywhere.
        self.mixing = partition.mixing * max(partition.mixing**2, 0.25)
        self.regularity, self.size_prior = 1.0, FIRST_SIZE_PRIOR
        #: Whether larger communities are likelier. With a given count, that would drain small ones.
        self.sizes_matter = True
        self.n_iter, self.converged = 0, False
        self.source_odds = Edges.of(sparse.csr_array((size, 1)))
        #: The nodes that are weighed, but that their neighbours go on seeing under their labels.
        self.is_held = np.zeros(size, bool)

    def settle(self, rows: Ints, max_iter: int) -> None:
        """Sweep `rows` until they rest, or `max_iter` times."""
        step = len(self.edges.indices) // _SAMPLE_ENTRIES + 1
        if self.local_prior.locality and step > 1 and min(max_iter, len(rows)) >= 2:
            # These sweeps mainly find the parameters, and on a large graph a sample will do.
            for visited in (rows[::step], rows):
                self.sweep(visited, 1)
                self._estimate(visited)
            self.n_iter, self.converged = 2, True
            return
        drift = np.inf
        while self.n_iter < max_iter and not self.converged:
            # A node's masses go stale when its neighbours change, and all do when the model does.
            visited = rows if drift > _SETTLED_SHARE else self._stale(rows)
            before = self._parameters()
            self.sweep(visited, 1)
            self._estimate()
            drift = (0 if visited is rows else drift) + np.abs(self._parameters() - before).max()
            self.n_iter += 1
            # A local prior holds only near the partition that it was measured on.
            if self.local_prior.locality and self.n_iter == _LOCAL_SWEEPS:
                self.converged = True
            elif drift <= _SETTLED_SHARE:
                self.converged = len(self._stale(rows)) <= _SETTLED_SHARE * len(rows)

    def model(self, overlap: float) -> Model:
        """Fix the parameters for a sweep; each further community has its prior times `overlap`."""
        popularity = np.maximum(self.memberships.sizes, 1e-9) ** self.sizes_matter
        popularity /= popularity.sum()
        largest = min(SLOTS if overlap > 0 else 1, len(popularity))
        # A set's prior is the product of its popularities, over the sum of such products.
        sums, running = np.empty(largest), np.ones(len(popularity))
        for size in range(largest):
            running = np.cumsum(popularity * running)
            sums[size], running = running[-1], np.concatenate([[0], running[:-1]])
        prior = np.log(self.size_prior[:largest] / sums) + np.arange(largest) * np.log(overlap or 1)
        total = float(self.edges.degrees.sum())
        return Model(
            self.mixing, self.regularity, total, prior, np.log(popularity), self.source_odds
        )

    def sweep(self, rows: Ints, overlap: float) -> None:
        """Weigh each of `rows` once, in batches; the order of the nodes is as good as random."""
        model, edges = self.model(overlap), self.edges.unsigned()
        entries = len(rows) * len(self.edges.indices) // (len(self.changes) * _BATCHES)
        threads = min(self._workers.threads, entries // _ENTRIES_FOR_A_THREAD)

        def weigh(part: Ints) -> None:
            kernels.weigh(edges, part, self.memberships, self.local_prior, model, self.beliefs)

        for number in range(min(_BATCHES, len(rows))):
            batch = rows[number::_BATCHES].copy()
            if self._workers.pool and threads > 1:
                own, *parts = np.array_split(batch, threads)
                others = self._workers.pool.map(weigh, parts)
                weigh(own)
                list(others)
            else:
                weigh(batch)
            self.changes[batch] = 0
            batch = batch[~self.is_held[batch]]
            kernels.publish(edges, batch, self.beliefs, self.memberships, self.changes)
        self._workers.tick("sweeping")

    def put_back(self, rows: Ints) -> None:
        """Make some nodes certain of the labels that they started with."""
        beliefs = self.beliefs
        beliefs.candidates[rows], beliefs.subsets[rows], beliefs.masses[rows] = -1, 0, 0
        beliefs.candidates[rows, 0] = self.local_prior.labels[rows]
        beliefs.subsets[rows, 0] = beliefs.masses[rows, 0] = 1
        kernels.publish(self.edges.unsigned(), rows, beliefs, self.memberships, self.changes)

    def _stale(self, rows: Ints) -> Ints:
        return rows[(self.changes > _STALE_SHARE * np.diff(self.edges.indptr))[rows]]

    def _parameters(self) -> np.ndarray:
        return np.array([self.mixing, np.log(self.regularity) / 10, *self.size_prior])

    def _estimate(self, rows: Ints | slice = slice(None)) -> None:
        """Estimate the mixing, the prior on set sizes and the regularity again, from some nodes."""
        noise, degrees = self.beliefs.noise[rows], self.edges.degrees[rows]
        self.mixing = max(float((noise.sum() + 0.5) / (degrees.sum() + 1)), _LEAST_MIXING)
        subsets, masses = self.beliefs.subsets[rows], self.beliefs.masses[rows]
        held = masses > 0
        sizes, masses = SET_SIZES[subsets[held]], masses[held]
        counts = np.bincount(sizes, masses, SLOTS + 1)[1:] + _PRIOR_NODES * FIRST_SIZE_PRIOR
        self.size_prior = counts / counts.sum()
        by_chance = degrees.sum() * self.mixing * (1 - self.mixing)
        seen = ((noise - self.mixing * degrees) ** 2).sum()
        dispersion = (seen + _PRIOR_VARIANCE) / (by_chance + _PRIOR_VARIANCE)
        self.regularity = float(np.clip(_CHANCE_DISPERSION / dispersion, 1, _MOST_REGULARITY))
