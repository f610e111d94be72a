"""Step 2: each node's mass on sets S of communities, by expectation and maximisation.

    log m(S) = log prior(S) + t Σ_j w_j log(μ + Σ_k π_k a_jk), over neighbours j and the k in S

An edge of weight w ignores the communities with the chance μ. Otherwise it arises in k, which has
the part π of the node, and which makes it a_jk times as likely as the degrees do. With the locality
λ, one edge is worth t = 1 / (1 + λ · degree / 20), and π and the a of the node's own community
follow its surroundings. `scores.py` has each term. The E step weighs the nodes, and the M step
estimates μ and the prior again.
"""

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel import kernels
from graphcredal.methods.blockmodel.constraints import (
    anchors,
    is_lacking,
    main_pieces,
    place_strays,
    share_a_neighbour,
)
from graphcredal.methods.blockmodel.locality import local_prior_of
from graphcredal.methods.blockmodel.scores import MOST_EDGES
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.blockmodel.state import (
    KEPT_SETS,
    SET_SIZES,
    SLOTS,
    Beliefs,
    Estimate,
    LocalPrior,
    Memberships,
    Model,
    SourceOdds,
)
from graphcredal.methods.blockmodel.tabulation import heaviest_sets
from graphcredal.search.groups import components
from graphcredal.search.partition import HardPartition
from graphcredal.support.arrays import Ints, one_hot, places_among
from graphcredal.support.workers import Workers

FIRST_SIZE_PRIOR = np.array([0.9, *(0.05 / 2 ** np.arange(SLOTS - 1))])
# The first prior counts as this many nodes, so that a small graph cannot rule overlap out.
_PRIOR_NODES = 10
# However clean the rest of a graph, any one edge may be a stray, and so proves no membership.
_LEAST_MIXING = 0.05
# Nodes of one batch are weighed side by side, so the result is the same at any thread count.
_BATCHES = 16
_ENTRIES_FOR_A_THREAD = 4000
# A node is visited again once this share of its neighbours has changed community.
_STALE_SHARE = 0.01
# The sweeps have converged once one moves no more of all membership, and no parameter further.
# A graph with fewer entries can afford a smaller tolerance.
_ENTRIES, _TOLERANCES = (1000, 5000, 200_000), (0.002, 0.01, 0.02)
_SAMPLE_ENTRIES = 200_000
# Soft counts of noise vary a little less than chance even when edges fall at random.
_CHANCE_DISPERSION = 0.75
_MOST_REGULARITY = 3.0
# Added to the seen and the chance variance, so that only a large graph can prove itself regular.
_PRIOR_VARIANCE = 500
# At full locality, the log-odds for the community that the folds agreed on. The model fits such
# graphs only roughly, and would otherwise drain small communities into large ones.
_HEAD_START = 1.5
# At full locality a node's division follows its edges, which costs so many nats for each community.
_DIVISION_COST = 1.75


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
        self._tolerance = np.interp(len(self.edges.indices), _ENTRIES, _TOLERANCES)
        self.source_odds = Edges.of(sparse.csr_array((size, 1)))
        #: The nodes that are weighed, but that their neighbours go on seeing under their labels.
        self.is_held = np.zeros(size, bool)

    def settle(self, rows: Ints, max_iter: int, overlap: float) -> None:
        """Sweep `rows` until a sweep hardly moves them or the parameters, or `max_iter` times."""
        self._fit_to_sample(rows, max_iter)
        drift = np.inf
        while self.n_iter < max_iter and not self.converged:
            # A node's masses go stale when its neighbours change, and all do when the model does.
            moved = self.e_step(rows if drift > self._tolerance else self._stale(rows), 1)
            drift, self.n_iter = self.m_step(), self.n_iter + 1
            self.converged = bool(max(moved, drift) <= self._tolerance)
        if overlap != 1 and max_iter:
            # Applied to the fitted model, since the estimates would otherwise undo or amplify it.
            self.e_step(rows, overlap)

    def revisit(self, rows: Ints, max_iter: int, overlap: float) -> None:
        """Weigh those of `rows` again whose neighbours have changed, under the same parameters."""
        for _ in range(max_iter):
            if self.e_step(self._stale(rows), overlap) <= self._tolerance:
                return
        self.converged = False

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
        further = np.log(overlap or 1) - _DIVISION_COST * self.local_prior.locality
        prior = np.log(self.size_prior[:largest] / sums) + np.arange(largest) * further
        total = float(self.edges.degrees.sum())
        return Model(
            self.mixing, self.regularity, total, prior, np.log(popularity), self.source_odds
        )

    def e_step(self, rows: Ints, overlap: float) -> float:
        """Weigh each of `rows` once, in batches; give the share of all membership that moved."""
        model, edges, moved = self.model(overlap), self.edges.unsigned(), 0.0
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
            moved += kernels.publish(edges, batch, self.beliefs, self.memberships, self.changes)
        self._workers.tick("sweeping")
        return moved / len(self.changes)

    def put_back(self, rows: Ints) -> None:
        """Make some nodes certain of the labels that they started with."""
        beliefs = self.beliefs
        beliefs.candidates[rows], beliefs.subsets[rows], beliefs.masses[rows] = -1, 0, 0
        beliefs.candidates[rows, 0] = self.local_prior.labels[rows]
        beliefs.subsets[rows, 0] = beliefs.masses[rows, 0] = 1
        kernels.publish(self.edges.unsigned(), rows, beliefs, self.memberships, self.changes)
        self.changes[rows] = np.inf

    def _fit_to_sample(self, rows: Ints, max_iter: int) -> None:
        """On a large graph, a sample will do to find the parameters."""
        step = len(self.edges.indices) // _SAMPLE_ENTRIES + 1
        sample = rows[::step]
        for _ in range(max_iter if step > 1 and len(rows) else 0):
            self.e_step(sample, 1)
            if self.m_step(sample) <= self._tolerance:
                break

    def _stale(self, rows: Ints) -> Ints:
        return rows[(self.changes > _STALE_SHARE * np.diff(self.edges.indptr))[rows]]

    def _parameters(self) -> np.ndarray:
        return np.array([self.mixing, np.log(self.regularity) / 10, *self.size_prior])

    def m_step(self, rows: Ints | slice = slice(None)) -> float:
        """Estimate the mixing, the prior on sizes and the regularity; say how far they moved."""
        before = self._parameters()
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
        return float(np.abs(self._parameters() - before).max())


def find_posterior(
    partition: HardPartition,
    settings: BlockModelSettings,
    is_exact: bool,
    sources: SourceOdds | None,
    workers: Workers,
) -> Estimate:
    """Sweep until the nodes rest. If `is_exact`, every community of the `partition` lasts."""
    edges, labels, count = partition.edges, partition.labels, len(partition)
    local_prior, rows, favoured = local_prior_of(partition), np.arange(len(labels)), None
    odds = one_hot(labels, count) * _HEAD_START * local_prior.locality
    odds.eliminate_zeros()
    if sources:
        odds, rows = sources.odds, rows[~sources.is_fixed]
        favoured = (odds > 0) + one_hot(np.where(sources.is_fixed, labels, -1), count)
    sweeper = Sweeper(partition, local_prior, workers)
    sweeper.sizes_matter, sweeper.source_odds = not is_exact or sources is not None, Edges.of(odds)
    sweeper.settle(rows, settings.max_iter, settings.overlap)

    least = np.minimum(partition.sizes, settings.least_size)
    component, is_anchored = np.empty(count, int), np.zeros(count, bool)
    component[labels] = components(edges)
    # Each round but the last anchors more communities, so the rounds end.
    while True:
        members = main_pieces(edges, heaviest_sets(sweeper.beliefs, count), least, favoured)
        is_lost = is_lacking(members, least)
        # Sweeps may drain a weak community, but not undo the split of a component.
        is_needed = is_lost & (is_exact | (np.bincount(component, ~is_lost) < 2)[component])
        if not (is_back := is_needed & ~is_anchored).any():
            break
        is_anchored |= is_needed
        pinned = anchors(partition, is_anchored, settings.least_size)
        rows = np.setdiff1d(rows, pinned)
        sweeper.put_back(np.flatnonzero(is_back[labels]))
        sweeper.revisit(rows, settings.max_iter, settings.overlap)
        if favoured is not None:
            is_pinned = places_among(pinned, len(labels)) >= 0
            favoured += one_hot(np.where(is_pinned, labels, -1), count)
    details = {
        "mixing": sweeper.mixing,
        "locality": local_prior.locality,
        "edge_trust": float(np.mean(1 / (1 + local_prior.locality * edges.degrees / MOST_EDGES))),
        "regularity": sweeper.regularity,
    }
    members = place_strays(edges, members)
    if settings.overlap > 0 and not sources:
        members = share_a_neighbour(edges, members)
    return Estimate(
        sweeper.beliefs, members, rows, favoured, details, sweeper.n_iter, sweeper.converged
    )
