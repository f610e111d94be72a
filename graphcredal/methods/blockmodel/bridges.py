"""Step 3: a node joins a further community as surely as a real part of it lies there.

    p = P(θ ≥ ¼) / (1 + exp(2 (z₀ − z))), with θ ~ Beta(1 + ns, 1 + n − ns) and z = n′ KL(s ‖ u)

The node has n edges, n′ by Kish's effective number, and sends the share s of their weight there,
where the members of its main community send u. The sweeps look for nodes that divide evenly and
have the edges of two, and most real bridges do neither. Where edges stray anywhere alike, the
sweeps are right, so the odds of p are multiplied by the locality.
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
    Estimate,
    SourceOdds,
)
from graphcredal.methods.blockmodel.tabulation import (
    at_candidates,
    best_members,
    heaviest_sets,
    in_slots,
)
from graphcredal.support.arrays import Floats, Ints, entries_at, narrow, normalised, row_argmax
from graphcredal.support.compiled import kernel, scratch

#: A share from this size on is a real part of a node.
REAL_PART = 0.25
#: z₀, in nats: how unlikely an ordinary member must be to have so large a share by chance.
LEAST_SURPRISE = 1.8
# However closed its community is, an ordinary member may send this share to any other.
_LEAST_USUAL = 0.05


def add_bridges(
    estimate: Estimate, adjacency: sparse.csr_array, overlap: float, sources: SourceOdds | None
) -> Estimate:
    """Move mass to larger sets, by the shares that the user's weights give."""
    beliefs, members, rows = estimate.beliefs, estimate.members, estimate.free_rows
    favour = overlap * estimate.details["locality"]
    # A node that had to be moved, to keep a community connected, stays where it was put.
    is_moved = (members != heaviest_sets(beliefs, members.shape[1])).sum(axis=1) > 0
    rows = rows[(beliefs.candidates[rows, 1] >= 0) & ~is_moved[rows]]
    if not (favour and len(rows)):
        return estimate
    shares = normalised(adjacency @ narrow(normalised(members))).sorted_indices()
    own = at_candidates(shares, beliefs, rows).round(9)
    mains = np.where(in_slots(beliefs.subsets[rows, 0]), own, -1).argmax(axis=1)[:, None]
    usual = normalised(normalised(members).T.tocsr() @ shares).sorted_indices()
    joining = joining_chances(own, mains, usual, beliefs.candidates[rows], adjacency[rows])
    if sources:
        odds = at_candidates(sources.odds, beliefs, rows)
        favour *= np.exp(np.minimum(odds - np.take_along_axis(odds, mains, 1), 0))
    joining = with_odds_times(joining, favour)
    joining[_last_of_cores(members, rows, joining)] = 0
    most = np.minimum(np.diff(adjacency.indptr)[rows], SLOTS).astype(np.int32)
    beliefs = beliefs._replace(subsets=beliefs.subsets.copy(), masses=beliefs.masses.copy())
    join_by_slot(rows, joining, most, beliefs)
    joined = sparse.diags_array(1.0 * ~is_moved) @ heaviest_sets(beliefs, members.shape[1])
    return estimate._replace(beliefs=beliefs, members=(members + joined * shares).sign())


def joining_chances(
    shares: Floats,
    mains: Ints,
    usual: sparse.csr_array,
    candidates: Ints,
    edges: sparse.csr_array,
) -> Floats:
    """Give nodes × slots: p, or else the chance that a real part is twice the main community's.

    `mains` has the slot of each node's main community, and `usual` the mean shares of each one.
    """
    is_asked = (shares > _LEAST_USUAL) & (np.arange(SLOTS) != mains)
    rows, slots = np.nonzero(is_asked)
    s, n, main = shares[is_asked], np.diff(edges.indptr)[rows], mains[rows, 0]
    u = entries_at(usual, candidates[rows, main], candidates[rows, slots])
    u = u.clip(_LEAST_USUAL, 1 - _LEAST_USUAL)
    effective = (edges.sum(axis=1) ** 2 / (edges**2).sum(axis=1))[rows]
    above = s.clip(u, 1)
    surprise = effective * (rel_entr(above, u) + rel_entr(1 - above, 1 - u))
    found, at_home = expit(2 * (surprise - LEAST_SURPRISE)), shares[rows, main]
    found *= betainc(1 + n * (1 - s), 1 + n * s, 1 - REAL_PART)
    # However usual that is, a hub is not left in a community that has far less of it than another.
    larger = np.flatnonzero((s >= REAL_PART) & (s > at_home))
    here, there = 1 + effective[larger] * np.array([at_home[larger], s[larger]])
    found[larger] = np.maximum(found[larger], betainc(here, there, 1 / 3))
    chances = np.zeros(shares.shape)
    chances[is_asked] = found
    return chances


def _last_of_cores(members: sparse.csr_array, rows: Ints, joining: Floats) -> Ints:
    """Find the places in `rows` of the nodes that must stay, for each community to keep a core."""
    chances, places = np.zeros(members.shape[0]), np.full(members.shape[0], -1)
    chances[rows], places[rows] = joining.max(axis=1), np.arange(len(rows))
    cores = np.where(np.diff(members.indptr) == 1, row_argmax(members), -1)
    surest = best_members(cores, 2 - chances, members.shape[1])
    found = places[surest[surest >= 0]]
    return found[found >= 0]


def with_odds_times(chances: Floats, factor: Floats | float) -> Floats:
    """Multiply the odds of some chances."""
    favoured = chances * factor
    return favoured / np.maximum(favoured + (1 - chances), 1e-300)


@kernel.from_entries(5000)
def join_by_slot(rows: Ints, joining: Floats, most: Ints, beliefs: Beliefs) -> None:
    """For each slot k, move a part of each set's mass to that set with k, up to `most` in a set."""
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
            if joining[place, slot] > NEGLIGIBLE:
                for subset in range(1, n_subsets):
                    if not subset & bit and SET_SIZES[subset] < most[place]:
                        moved = masses[subset] * joining[place, slot]
                        masses[subset] -= moved
                        masses[subset | bit] += moved
        for subset in range(n_subsets):
            masses[subset] = math.log(masses[subset]) if masses[subset] > 0 else -math.inf
        keep_heaviest(node, n_subsets, masses, beliefs)
