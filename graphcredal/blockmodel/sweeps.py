"""Sweeps over the nodes, and the estimates that follow each."""

import os
from concurrent.futures import Executor

import numpy as np
from numba import config
from scipy import sparse

from graphcredal.blockmodel import kernels
from graphcredal.blockmodel.kernels import KEPT_SETS, SET_SIZES, SLOTS
from graphcredal.structure.seeding import Seed
from graphcredal.support.arrays import Ints
from graphcredal.support.compiled import Edges

EMPTY_PRIOR = 1e-3
FIRST_SIZE_PRIOR = np.array([0.9, *(0.05 / 2 ** np.arange(SLOTS - 1))])
# The first prior counts as this many nodes, so that a small graph cannot rule overlap out.
_PRIOR_NODES = 10
# Nodes of one batch are weighed side by side, so the result is the same at any thread count.
_BATCHES = 16
_ENTRIES_FOR_A_THREAD = 20_000
# A node is revisited once this share of its neighbours has changed community.
_UNREST = 0.002
# Soft counts of noise vary a little less than chance even when edges fall at random.
_CHANCE_DISPERSION = 0.75
_MOST_REGULARITY = 3.0
# Added to the seen and the chance variance, so that only a large graph can prove itself regular.
_PRIOR_VARIANCE = 500


class Sweeper:
    """The state of the nodes, from a hard partition onwards."""

    def __init__(
        self,
        adjacency: sparse.csr_array,
        labels: Ints,
        pool: Executor,
        threads: int,
        *,
        trust: float = 1.0,
    ) -> None:
        size = len(labels)
        self.edges = Edges.of(adjacency, trust)
        self.shares = kernels.Shares(
            np.full((size, SLOTS), -1, np.int32),
            np.zeros((size, SLOTS), np.float32),
            np.bincount(labels, self.edges.degrees).astype(float),
            np.bincount(labels).astype(float),
        )
        self.shares.communities[:, 0], self.shares.values[:, 0] = labels, 1
        self.beliefs = kernels.Beliefs(
            self.shares.communities.copy(),
            np.zeros((size, KEPT_SETS), np.uint8),
            np.zeros((size, KEPT_SETS)),
            np.zeros(size),
        )
        self.beliefs.subsets[:, 0] = self.beliefs.masses[:, 0] = 1
        self.unrest = np.full(size, np.inf)
        self.mixing, self.regularity, self.size_prior = 0.5, 1.0, FIRST_SIZE_PRIOR
        #: Whether larger communities are likelier. With a given count, that would drain small ones.
        self.sizes_matter = True
        self._pool, self._threads = pool, threads

    def model(self, overlap: float) -> kernels.Model:
        """Fix the parameters for a sweep; each further community has its prior times `overlap`."""
        popularity = np.maximum(self.shares.sizes, 1e-9) ** self.sizes_matter
        popularity /= popularity.sum()
        largest = min(SLOTS if overlap > 0 else 1, len(popularity))
        # A set's prior is the product of its popularities, over the sum of such products.
        sums, running = np.empty(largest), np.ones(len(popularity))
        for size in range(largest):
            running = np.cumsum(popularity * running)
            sums[size], running = running[-1], np.concatenate([[0], running[:-1]])
        prior = np.log(self.size_prior[:largest] / sums) + np.arange(largest) * np.log(overlap or 1)
        return kernels.Model(
            self.mixing,
            self.regularity,
            float(self.edges.degrees.sum()),
            np.concatenate([[np.log(EMPTY_PRIOR)], prior]),
            np.log(popularity),
        )

    def restless(self) -> Ints:
        """List the nodes whose neighbours have changed since their last visit."""
        return np.flatnonzero(self.unrest > _UNREST * np.diff(self.edges.indptr))

    def sweep(self, rows: Ints, overlap: float, rng: np.random.Generator) -> None:
        """Weigh each of `rows` once, in random batches."""
        model = self.model(overlap)
        batch_of = rng.permutation(len(rows)) % _BATCHES
        entries = len(rows) * len(self.edges.indices) // (len(self.unrest) * _BATCHES)
        threads = min(self._threads, entries // _ENTRIES_FOR_A_THREAD)

        def weigh(part: Ints) -> None:
            kernels.weigh(part, self.edges, self.shares, model, self.beliefs)

        for number in range(min(_BATCHES, len(rows))):
            batch = rows[batch_of == number]
            if threads > 1:
                list(self._pool.map(weigh, np.array_split(batch, threads)))
            else:
                weigh(batch)
            kernels.publish(batch, self.edges, self.beliefs, self.shares, self.unrest)

    def estimate(self, *, regular: bool) -> None:
        """Re-estimate the mixing, the prior on set sizes and, if `regular`, the regularity."""
        noise, degrees = self.beliefs.noise, self.edges.degrees
        self.mixing = float((noise.sum() + 0.5) / (degrees.sum() + 1))
        held = self.beliefs.masses > 0
        sizes, masses = SET_SIZES[self.beliefs.subsets[held]], self.beliefs.masses[held]
        counts = np.bincount(sizes, masses, SLOTS + 1)[1:] + _PRIOR_NODES * FIRST_SIZE_PRIOR
        self.size_prior = counts / counts.sum()
        if regular:
            by_chance = degrees.sum() * self.mixing * (1 - self.mixing)
            dispersion = (((noise - self.mixing * degrees) ** 2).sum() + _PRIOR_VARIANCE) / (
                by_chance + _PRIOR_VARIANCE
            )
            self.regularity = float(np.clip(_CHANCE_DISPERSION / dispersion, 1, _MOST_REGULARITY))


def move_nodes(
    pool: Executor,
    threads: int,
    adjacency: sparse.csr_array,
    seed: Seed,
    rows: Ints | None,
    sweeps: int,
    rng: np.random.Generator,
    *,
    sizes_matter: bool,
) -> Ints:
    """Let nodes choose one community each."""
    sweeper = Sweeper(adjacency, seed.labels, pool, threads)
    sweeper.mixing, sweeper.sizes_matter = seed.blocks.mixing, sizes_matter
    if rows is not None:
        sweeper.unrest[:] = 0
        sweeper.unrest[rows] = np.inf
    for _ in range(sweeps):
        sweeper.sweep(sweeper.restless(), 0, rng)
    chosen = sweeper.beliefs.candidates[:, 0]
    return np.where(chosen >= 0, chosen, seed.labels)


def thread_count() -> int:
    """Count the usable cores; ``NUMBA_NUM_THREADS`` lowers it, as joblib's workers ask."""
    return max(1, min(config.NUMBA_NUM_THREADS, os.cpu_count() or 1))  # type: ignore[attr-defined]
