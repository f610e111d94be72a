"""The compiled loops of the block model's sweeps."""

import math
from typing import NamedTuple

import numpy as np

from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import Edges, helper, kernel

#: A node is weighed against this many communities, so it can be in as many.
SLOTS = 6
#: The heaviest sets whose masses are kept.
KEPT_SETS = 12
#: Masses below this share of the heaviest are dropped.
NEGLIGIBLE = 1e-3
#: Smaller shares of a community are not passed on to neighbours.
LEAST_SHARE = 0.005

_LOG_NEGLIGIBLE = math.log(NEGLIGIBLE)
_SUBSETS = 1 << SLOTS
SET_SIZES = np.array([subset.bit_count() for subset in range(_SUBSETS)])
_LOWEST_SLOT = np.array([(subset & -subset).bit_length() - 1 for subset in range(_SUBSETS)])

# An edge's *pull* is how much likelier a community makes it than noise does. For each community
# around a node, the tally holds the pull of a neighbour wholly in it and the score of such an edge,
# the node's score in it alone, the edge weight that touches it, the summed pull, and the edge
# weight that it explains.
_FULL_PULL, _FULL_GAIN, _GAIN, _TOUCHING, _PULL, _EXPLAINED = range(6)


class Shares(NamedTuple):
    """Each node's pignistic weight on a few communities (-1 ends the list), and their totals."""

    communities: Ints
    values: Floats
    volumes: Floats
    sizes: Floats


class Model(NamedTuple):
    """The parameters of one sweep."""

    mixing: float
    #: How much more evenly than by chance nodes divide their edges; 1 is chance.
    regularity: float
    total_degree: float
    #: By set size, from the empty set up to the largest allowed.
    log_size_prior: Floats
    log_popularity: Floats


class Beliefs(NamedTuple):
    """Each node's candidate communities, and masses on subsets of them, given as bit masks."""

    candidates: Ints
    subsets: Ints
    masses: Floats
    #: The weight of the node's edges that ignore communities.
    noise: Floats


@kernel
def weigh(rows: Ints, edges: Edges, shares: Shares, model: Model, beliefs: Beliefs) -> None:
    """Give each of `rows` new masses from its neighbours' shares, which stay as they are."""
    widest = 0
    for node in rows:
        widest = max(widest, edges.indptr[node + 1] - edges.indptr[node])
    place = np.empty(len(shares.volumes), np.int64)
    for community in range(len(place)):
        place[community] = -1
    seen = np.empty(len(place), np.int64)
    tally = np.empty((len(place), _EXPLAINED + 1))
    pulls = np.empty((widest, SLOTS))
    bounds, scores = np.empty((SLOTS + 1, SLOTS)), np.empty(_SUBSETS)
    for node in rows:
        n_seen = _tally_neighbours(node, edges, shares, model, place, seen, tally)
        candidates = beliefs.candidates[node]
        count = _pick_candidates(n_seen, model, place, seen, tally, candidates)
        _gather_pulls(node, edges, shares, place, tally, pulls)
        weights = edges.weights[edges.indptr[node] : edges.indptr[node + 1]]
        _score_subsets(count, candidates, weights, model, tally, pulls, bounds, scores)
        _keep_heaviest(1 << count, scores, beliefs.subsets[node], beliefs.masses[node])
        beliefs.noise[node] = _noise(weights, pulls, beliefs.subsets[node], beliefs.masses[node])
        for slot in range(count):
            place[candidates[slot]] = -1


@helper
def _tally_neighbours(
    node: int, edges: Edges, shares: Shares, model: Model, place: Ints, seen: Ints, tally: Floats
) -> int:
    """List the communities around a node, and what each would explain alone."""
    degree = edges.degrees[node]
    odds = (1 - model.mixing) / model.mixing * (model.total_degree - degree)
    n_seen = 0
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        neighbour, weight = edges.indices[edge], edges.weights[edge]
        for slot in range(SLOTS):
            community = shares.communities[neighbour, slot]
            if community < 0:
                break
            if place[community] < 0:
                place[community], seen[n_seen] = n_seen, community
                n_seen += 1
                volume = shares.volumes[community]
                for own in range(SLOTS):
                    if shares.communities[node, own] == community:
                        volume -= degree * shares.values[node, own]
                tally[community, _FULL_PULL] = odds / max(volume, 1e-9)
                tally[community, _FULL_GAIN] = math.log(1 + tally[community, _FULL_PULL])
                for column in (_GAIN, _TOUCHING, _PULL, _EXPLAINED):
                    tally[community, column] = 0.0
            share = shares.values[neighbour, slot]
            pull = tally[community, _FULL_PULL] * share
            gain = tally[community, _FULL_GAIN] if share == 1 else math.log(1 + pull)
            tally[community, _GAIN] += weight * gain
            tally[community, _TOUCHING] += weight
            tally[community, _PULL] += weight * pull
            tally[community, _EXPLAINED] += weight * pull / (1 + pull)
    return n_seen


@helper
def _pick_candidates(
    n_seen: int, model: Model, place: Ints, seen: Ints, tally: Floats, candidates: Ints
) -> int:
    """Choose the likeliest communities, best first, and leave only their slots in `place`."""
    for slot in range(SLOTS):
        best, best_score = -1, -math.inf
        for index in range(n_seen):
            score = tally[seen[index], _GAIN] + model.log_popularity[seen[index]]
            if place[seen[index]] >= 0 and score > best_score:
                best, best_score = seen[index], score
        candidates[slot] = best
        if best >= 0:
            place[best] = -1
    for index in range(n_seen):
        place[seen[index]] = -1
    count = min(n_seen, SLOTS)
    for slot in range(count):
        place[candidates[slot]] = slot
    return count


@helper
def _gather_pulls(
    node: int, edges: Edges, shares: Shares, place: Ints, tally: Floats, pulls: Floats
) -> None:
    """Note how much likelier than noise each edge is, under each candidate."""
    first = edges.indptr[node]
    for edge in range(edges.indptr[node + 1] - first):
        neighbour = edges.indices[first + edge]
        for slot in range(SLOTS):
            pulls[edge, slot] = 0.0
        for slot in range(SLOTS):
            community = shares.communities[neighbour, slot]
            if community < 0:
                break
            if place[community] >= 0:
                pulls[edge, place[community]] = (
                    tally[community, _FULL_PULL] * shares.values[neighbour, slot]
                )


@helper
def _score_subsets(
    count: int,
    candidates: Ints,
    weights: Floats,
    model: Model,
    tally: Floats,
    pulls: Floats,
    bounds: Floats,
    scores: Floats,
) -> None:
    """Score each subset of the candidates, or give -inf where a bound shows it negligible."""
    degree = 0.0
    for weight in weights:
        degree += weight
    largest = min(count, len(model.log_size_prior) - 1)
    for slot in range(count):
        gain, touching = tally[candidates[slot], _GAIN], tally[candidates[slot], _TOUCHING]
        bounds[1, slot] = gain
        for size in range(2, largest + 1):
            # The logarithm is concave, so no set of this size gains more from this community.
            mean_pull = tally[candidates[slot], _PULL] / touching
            bounds[size, slot] = min(gain, touching * math.log(1 + mean_pull / size))
    # All scores are relative to a node whose every edge is noise.
    best = scores[0] = model.log_size_prior[0] - degree * math.log(model.mixing)
    bonus = math.log(model.regularity) / 2
    for subset in range(1, 1 << count):
        size, scores[subset] = SET_SIZES[subset], -math.inf
        if size > largest:
            continue
        score, gain, rest = model.log_size_prior[size] + size * bonus, 0.0, subset
        while rest:
            score += model.log_popularity[candidates[_LOWEST_SLOT[rest]]]
            gain += bounds[size, _LOWEST_SLOT[rest]]
            rest &= rest - 1
        if model.regularity > 1 and score + gain >= best + _LOG_NEGLIGIBLE:
            score -= (model.regularity - 1) * _unevenness(subset, candidates, degree, model, tally)
        if score + gain < best + _LOG_NEGLIGIBLE:
            continue
        if size > 1:
            gain = 0.0
            for edge in range(len(weights)):
                pull = _mean_pull(pulls, edge, subset)
                if pull > 0:
                    gain += weights[edge] * math.log(1 + pull)
        scores[subset] = score + gain
        best = max(best, score + gain)


@helper
def _unevenness(subset: int, candidates: Ints, degree: float, model: Model, tally: Floats) -> float:
    """Give the deviance of a node's edges from an even division among a set, and noise."""
    expected = degree * (1 - model.mixing) / SET_SIZES[subset]
    inside = deviance = 0.0
    for slot in range(SLOTS):
        if (subset >> slot) & 1:
            explained = tally[candidates[slot], _EXPLAINED]
            inside += explained
            deviance += explained * math.log(explained / expected)
    outside = max(degree - inside, 1e-12 * degree)
    deviance += outside * math.log(outside / (degree * model.mixing))
    return deviance - (inside + outside - degree)


@helper
def _mean_pull(pulls: Floats, edge: int, subset: int) -> float:
    total = 0.0
    for slot in range(SLOTS):
        total += pulls[edge, slot] * ((subset >> slot) & 1)
    return total / max(SET_SIZES[subset], 1)


@helper
def _keep_heaviest(n_subsets: int, scores: Floats, subsets: Ints, masses: Floats) -> None:
    """Turn the best scores into masses that sum to one, heaviest first."""
    top, total = -math.inf, 0.0
    for rank in range(KEPT_SETS):
        subsets[rank], masses[rank] = 0, 0.0
    for rank in range(KEPT_SETS):
        best = 0
        for subset in range(1, n_subsets):
            if scores[subset] > scores[best]:
                best = subset
        top = max(top, scores[best])
        mass = math.exp(scores[best] - top)
        if mass < NEGLIGIBLE:
            break
        subsets[rank], masses[rank], scores[best] = best, mass, -math.inf
        total += mass
    for rank in range(KEPT_SETS):
        masses[rank] /= total


@helper
def _noise(weights: Floats, pulls: Floats, subsets: Ints, masses: Floats) -> float:
    noise = 0.0
    for rank in range(KEPT_SETS):
        if masses[rank] == 0:
            break
        for edge in range(len(weights)):
            noise += (
                masses[rank] * weights[edge] / (1 + _mean_pull(pulls, edge, int(subsets[rank])))
            )
    return noise


@kernel
def publish(rows: Ints, edges: Edges, beliefs: Beliefs, shares: Shares, unrest: Floats) -> None:
    """Turn the masses of `rows` into shares, and add the change to their neighbours' `unrest`."""
    fresh = np.empty(SLOTS)
    for node in rows:
        for slot in range(SLOTS):
            fresh[slot] = 0.0
            for rank in range(KEPT_SETS):
                subset = beliefs.subsets[node, rank]
                if (subset >> slot) & 1:
                    fresh[slot] += beliefs.masses[node, rank] / SET_SIZES[subset]
            if fresh[slot] < LEAST_SHARE:
                fresh[slot] = 0.0
        lost = 0.0
        for own in range(SLOTS):
            community, value = shares.communities[node, own], shares.values[node, own]
            if community < 0:
                break
            shares.volumes[community] -= edges.degrees[node] * value
            shares.sizes[community] -= value
            shares.communities[node, own] = -1
            kept = 0.0
            for slot in range(SLOTS):
                if beliefs.candidates[node, slot] == community:
                    kept = fresh[slot]
            lost += max(value - kept, 0.0)
        filled = 0
        for slot in range(SLOTS):
            if fresh[slot] > 0:
                community = beliefs.candidates[node, slot]
                shares.communities[node, filled], shares.values[node, filled] = (
                    community,
                    fresh[slot],
                )
                shares.volumes[community] += edges.degrees[node] * shares.values[node, filled]
                shares.sizes[community] += shares.values[node, filled]
                filled += 1
        unrest[node] = 0.0
        if lost > LEAST_SHARE:
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                unrest[edges.indices[edge]] += lost
