"""Real bridges: a node is in a further community as surely as a real part of it lies there.

The sweeps look for nodes that divide evenly and have the edges of two. Most real bridges do
neither, but their shares show them.
"""

import math

import numpy as np
from scipy import sparse
from scipy.special import betainc, expit, rel_entr

from graphcredal.methods.blockmodel.kernels import keep_heaviest
from graphcredal.methods.blockmodel.state import (
    KEPT_SETS,
    NEGLIGIBLE,
    SET_SIZES,
    SLOTS,
    Beliefs,
    SourceOdds,
)
from graphcredal.methods.blockmodel.tabulation import at_candidates, heaviest_sets, in_slots
from graphcredal.search.partition import HardPartition
from graphcredal.shares.model import divided_freely
from graphcredal.support.arrays import Bools, Floats, Ints, entries_at, normalised, one_hot
from graphcredal.support.compiled import kernel, scratch

#: A share from this size on is a real part of a node.
REAL_PART = 0.25
#: A share is no part of it below this much of an even division among its communities.
NO_PART = 0.35
#: A node's second share counts up to this many times, as it stands for the smaller ones too.
MOST_CREDIT = 2.0
#: In nats: how unlikely an ordinary member must be to have so large a share by chance.
LEAST_SURPRISE = 5.5
# Where many edges stray, the rounds also make shares of noise. So as evidence, a share counts
# for at most this many times the weight that goes to the community's members.
_MOST_GROWTH = 2.0
# However closed its community is, an ordinary member may send this share to any other.
_LEAST_USUAL = 0.05
# That the sweeps put a node in several communities counts as this many edges, divided evenly.
_SWEPT_LINKS = 12.0


def add_real_parts(
    beliefs: Beliefs,
    adjacency: sparse.csr_array,
    partition: HardPartition,
    rows: Ints,
    overlap: float,
    sources: SourceOdds | None,
) -> None:
    """Bring the masses of `rows` in line with the shares that the user's weights give."""
    rows = rows[beliefs.candidates[rows, 1] >= 0]
    parts = _Parts(beliefs, adjacency, partition, rows)
    # Where another source has a say, the edges alone move no node.
    if not sources:
        parts.move_to_largest()
    joining, leaving = parts.joining_chances(), parts.leaving_chances()
    favour = np.full(joining.shape, overlap, float)
    if sources:
        odds = at_candidates(sources.odds, beliefs, rows)
        favour *= np.exp(np.minimum(odds - odds[parts.is_main][:, None], 0))
        leaving[odds > 0] = 0
    joining = with_odds_times(joining, favour)
    leaving = 1 - with_odds_times(1 - leaving, overlap)
    update_masses_by_slot(
        rows, joining, leaving, np.minimum(parts.links, SLOTS).astype(np.int32), beliefs
    )


class _Parts:
    """The shares of some nodes, as nodes × slots, were each free to be in any community."""

    def __init__(
        self, beliefs: Beliefs, adjacency: sparse.csr_array, partition: HardPartition, rows: Ints
    ) -> None:
        self._beliefs, self._rows = beliefs, rows
        division = divided_freely(adjacency, heaviest_sets(beliefs, len(partition)))
        shares, strengths = normalised(division.weights), adjacency.sum(axis=1)
        entries = np.arange(1, shares.nnz + 1), shares.indices, shares.indptr
        places = at_candidates(sparse.csr_array(entries, shares.shape), beliefs, rows).astype(int)
        self.shares = np.append(0, shares.data.round(9))[places]
        #: The most that the weight to each community's members bears out.
        self._ceilings = _MOST_GROWTH * np.append(0, division.ties)[places] / strengths[rows, None]
        #: Communities × communities: the mean shares of each one's members.
        self._usual = normalised(one_hot(partition.labels, len(partition)).T.tocsr() @ shares)
        self._usual.sort_indices()
        self.links = np.diff(adjacency.indptr)[rows]
        squares = np.add.reduceat(adjacency.data**2, adjacency.indptr[:-1])
        #: Kish's effective number of edges, which is small where a few heavy ones are all.
        self._effective_links = (strengths**2 / squares)[rows]
        self._is_held = in_slots(beliefs.subsets[rows, 0]) > 0
        self.is_main = _largest(np.where(self._is_held, self.shares, -1))

    def move_to_largest(self) -> None:
        """Let the community of a node's largest share take the slot of its weakest own one.

        A node stays if chance explains that share.
        """
        is_target = _largest(self.shares) & (self.shares > self.shares[self.is_main][:, None])
        is_target[is_target] = self._surprise(is_target) > LEAST_SURPRISE
        moving, new = np.nonzero(is_target)
        old = np.where(self._is_held[moving], self.shares[moving], np.inf).argmin(axis=1)
        arrays = self._beliefs.candidates, self.shares, self._ceilings
        for array, at in zip(arrays, (self._rows[moving], moving, moving), strict=True):
            array[at, old], array[at, new] = array[at, new], array[at, old]
        self.is_main[moving] = np.arange(SLOTS) == old[:, None]

    def joining_chances(self) -> Floats:
        """Give the chance that a share is a real part, and no accident.

        For a share s of n edges, that is P(θ ≥ REAL_PART) with θ ~ Beta(1 + ns, 1 + n − ns), over
        1 + exp(2 (LEAST_SURPRISE − surprise)).
        """
        further = self.shares * ~self.is_main
        outside = 1 - self.shares[self.is_main][:, None]
        credited = np.clip(outside, further, MOST_CREDIT * further)
        credited = np.where(_largest(further) & ~self.is_main, credited, self.shares)
        chances, is_asked = np.zeros(further.shape), self.shares > _LEAST_USUAL
        chances[is_asked] = expit(2 * (self._surprise(is_asked) - LEAST_SURPRISE))
        # The incomplete beta function is slow.
        is_asked = chances > NEGLIGIBLE
        n, s = self.links[is_asked.nonzero()[0]], credited[is_asked]
        chances[is_asked] *= betainc(1 + n * (1 - s), 1 + n * s, 1 - REAL_PART)
        return chances

    def leaving_chances(self) -> Floats:
        """Give the chance that a further share, which the sweeps allow for, is no part of it."""
        in_a_set = in_slots(np.bitwise_or.reduce(self._beliefs.subsets[self._rows], axis=1)) > 0
        is_asked = in_a_set & ~self.is_main & (self.shares < REAL_PART)
        n, s = self.links[is_asked.nonzero()[0]], self.shares[is_asked]
        chances = np.zeros(is_asked.shape)
        even = 1 / np.maximum(self._is_held.sum(axis=1), 2)[is_asked.nonzero()[0]]
        there = _SWEPT_LINKS * even + n * s
        chances[is_asked] = betainc(there, _SWEPT_LINKS + n - there, NO_PART * even)
        return chances

    def _surprise(self, is_asked: Bools) -> Floats:
        """Give n KL(s ‖ u) for some shares s, where u is what its main community sends there.

        By Chernoff's bound, n independent edges reach s with a chance under e to the minus that.
        """
        places, slots = np.nonzero(is_asked)
        rows, candidates = self._rows[places], self._beliefs.candidates
        mains = candidates[rows, self.is_main[places].argmax(axis=1)]
        usual = entries_at(self._usual, mains, candidates[rows, slots])
        usual = (usual * ~self.is_main[places, slots]).clip(_LEAST_USUAL, 1 - _LEAST_USUAL)
        shares = np.minimum(self.shares[is_asked], self._ceilings[is_asked]).clip(usual, 1)
        divergence = rel_entr(shares, usual) + rel_entr(1 - shares, 1 - usual)
        return self._effective_links[places] * divergence


def _largest(values: Floats) -> Bools:
    """Mark the first largest value of each row."""
    return np.arange(values.shape[1]) == values.argmax(axis=1)[:, None]


def with_odds_times(chances: Floats, factor: Floats | float) -> Floats:
    """Multiply the odds of some chances."""
    favoured = chances * factor
    return favoured / np.maximum(favoured + (1 - chances), 1e-300)


@kernel.from_entries(5000)
def update_masses_by_slot(
    rows: Ints, joining: Floats, leaving: Floats, most: Ints, beliefs: Beliefs
) -> None:
    """For each slot k, move mass from each set S to S − {k}, and then from each to S ∪ {k}."""
    masses = scratch(np.zeros(1 << SLOTS))
    for place in range(len(rows)):
        node, n_subsets = rows[place], 1
        for slot in range(SLOTS):
            n_subsets <<= beliefs.candidates[node, slot] >= 0
        for subset in range(n_subsets):
            masses[subset] = 0.0
        for rank in range(KEPT_SETS):
            masses[beliefs.subsets[node, rank]] += beliefs.masses[node, rank]
        for slot in range(SLOTS):
            bit = 1 << slot
            if leaving[place, slot] > NEGLIGIBLE:
                for subset in range(1, n_subsets):
                    if subset & bit and subset != bit:
                        moved = masses[subset] * leaving[place, slot]
                        masses[subset] -= moved
                        masses[subset ^ bit] += moved
            if joining[place, slot] > NEGLIGIBLE:
                for subset in range(1, n_subsets):
                    if not subset & bit and SET_SIZES[subset] < most[place]:
                        moved = masses[subset] * joining[place, slot]
                        masses[subset] -= moved
                        masses[subset | bit] += moved
        for subset in range(n_subsets):
            masses[subset] = math.log(masses[subset]) if masses[subset] > 0 else -math.inf
        keep_heaviest(node, n_subsets, masses, beliefs)
