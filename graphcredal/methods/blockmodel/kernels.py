"""The compiled sweep: each node's candidates, what its edges say of them, and its new masses."""

import math

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.scores import (
    COLUMNS,
    EXCESS,
    OTHERS,
    WEIGHT,
    n_links,
    noise_weight,
    score_subsets,
)
from graphcredal.methods.blockmodel.state import (
    KEPT_SETS,
    NEGLIGIBLE,
    PRIOR_EDGES,
    SET_SIZES,
    SLOTS,
    Beliefs,
    LocalPrior,
    Memberships,
    Model,
)
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel, scratch

# Smaller memberships of a community are not passed on to neighbours.
_LEAST_MEMBERSHIP = 0.005
# A longer row is searched, and a shorter one read through.
_LONG_PROFILE = 40


@kernel.from_entries(25_000)
def weigh(
    edges: Edges,
    rows: Ints,
    memberships: Memberships,
    local_prior: LocalPrior,
    model: Model,
    beliefs: Beliefs,
) -> None:
    """Give each of `rows` new masses from its neighbours' memberships, which stay as they are.

    The mass of a set is the softmax of `score_subsets`. A community's affinity is (1 − μ) / v,
    where μ is the mixing and v its fraction of all degree.
    """
    widest = 0
    for node in rows:
        widest = max(widest, n_links(edges, node))
    # `slots` is one more than a candidate's place, and zero for any other community.
    size = len(memberships.volumes)
    tally, slots, sent = scratch(np.zeros(size)), scratch(np.zeros(size)), scratch(np.zeros(size))
    seen, chosen = scratch(np.empty(size + 1, np.int32)), scratch(np.empty(SLOTS, np.int32))
    room, held = (
        scratch(np.empty((widest + SLOTS + 1, COLUMNS))),
        scratch(np.empty(SLOTS + 1, np.int32)),
    )
    usual, affinities = scratch(np.zeros(SLOTS)), scratch(np.zeros(SLOTS))
    odds, parts = scratch(np.ones(SLOTS)), scratch(np.zeros(SLOTS))
    scores = scratch(np.zeros(1 << SLOTS))
    for node in rows:
        count = _pick_candidates(node, edges, memberships, model, tally, seen, chosen)
        candidates = chosen[:count]
        for slot in range(SLOTS):
            beliefs.candidates[node, slot] = chosen[slot]
        if count == 1:
            # No neighbour is anywhere else, so there is nothing to weigh.
            for rank in range(KEPT_SETS):
                beliefs.subsets[node, rank] = beliefs.masses[node, rank] = rank == 0
            affinity = (1 - model.mixing) / _volume_fraction(
                node, candidates[0], edges, memberships, model
            )
            beliefs.noise[node] = edges.degrees[node] / (1 + affinity / model.mixing)
            continue
        for slot in range(count):
            slots[candidates[slot]] = slot + 1
            affinities[slot] = (1 - model.mixing) / _volume_fraction(
                node, candidates[slot], edges, memberships, model
            )
            if len(model.source_odds.indices):
                odds[slot] = math.exp(
                    max(min(entry_of(model.source_odds, node, candidates[slot]), 300), -300)
                )
        bundles = room[: _sort_edges(node, edges, memberships, slots, room)]
        for bundle in range(len(bundles)):
            for slot in range(count):
                bundles[bundle, EXCESS + slot] = bundles[bundle, slot] * affinities[slot]
        if local_prior.locality > 0 and slots[local_prior.labels[node]]:
            label = int(slots[local_prior.labels[node]]) - 1
            n_counted = _usual_edges(node, candidates, sent, edges, memberships, local_prior, usual)
            _blend_in_neighbours(
                label, count, n_counted, usual, affinities, local_prior, model.mixing, bundles
            )
        score_subsets(
            node, candidates, edges, local_prior, model, bundles, odds, held, parts, scores
        )
        keep_heaviest(node, 1 << count, scores, beliefs)
        beliefs.noise[node] = 0.0
        for rank in range(KEPT_SETS):
            if beliefs.masses[node, rank] > 0:
                noise = noise_weight(
                    beliefs.subsets[node, rank], held, bundles, affinities, model.mixing
                )
                beliefs.noise[node] += beliefs.masses[node, rank] * noise
        for community in candidates:
            slots[community] = 0


@helper
def _pick_candidates(
    node: int,
    edges: Edges,
    memberships: Memberships,
    model: Model,
    tally: Floats,
    seen: Ints,
    candidates: Ints,
) -> int:
    """Choose the communities around a node that explain most of its edges, best first."""
    n_seen = 0
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        community = memberships.sure[edges.indices[edge]]
        if community >= 0:
            seen[n_seen] = community
            n_seen += tally[community] == 0
            tally[community] += edges.weights[edge]
            continue
        for slot in range(SLOTS):
            community = memberships.communities[edges.indices[edge], slot]
            if community < 0:
                break
            if tally[community] == 0:
                seen[n_seen] = community
                n_seen += 1
            share = memberships.values[edges.indices[edge], slot]
            # The root stands in for the score's logarithm, which forgives a partial share.
            tally[community] += edges.weights[edge] * math.sqrt(share)
    for index in range(n_seen):
        volume = _volume_fraction(node, seen[index], edges, memberships, model)
        tally[seen[index]] *= math.log(1 + (1 - model.mixing) / (model.mixing * volume))
    for entry in range(model.source_odds.indptr[node], model.source_odds.indptr[node + 1]):
        community, favour = model.source_odds.indices[entry], model.source_odds.weights[entry]
        if tally[community] == 0 and favour > 0:
            seen[n_seen] = community
            n_seen += 1
        if tally[community] > 0 or favour > 0:
            tally[community] = max(tally[community] + favour, 1e-9)
    for slot in range(SLOTS):
        best, best_score = -1, 0.0
        for index in range(n_seen):
            if tally[seen[index]] > best_score:
                best, best_score = seen[index], tally[seen[index]]
        candidates[slot] = best
        if best >= 0:
            tally[best] = 0.0
    for index in range(n_seen):
        tally[seen[index]] = 0.0
    return min(n_seen, SLOTS)


@helper
def _volume_fraction(
    node: int, community: int, edges: Edges, memberships: Memberships, model: Model
) -> float:
    """Give a community's share of all degree, without the node's own."""
    volume = memberships.volumes[community]
    for slot in range(SLOTS):
        if memberships.communities[node, slot] == community:
            volume -= edges.degrees[node] * memberships.values[node, slot]
    return max(volume / (model.total_degree - edges.degrees[node]), 1e-12)


@helper
def _sort_edges(
    node: int, edges: Edges, memberships: Memberships, slots: Floats, bundles: Floats
) -> int:
    """Fill `bundles` with a node's edges, and count its rows."""
    n_bundles = SLOTS + 1
    for bundle in range(n_bundles):
        for column in range(SLOTS + 2):
            bundles[bundle, column] = bundle == column
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        neighbour = edges.indices[edge]
        community = memberships.sure[neighbour]
        if community >= 0:
            place = int(slots[community]) - 1 if slots[community] else OTHERS
            bundles[place, WEIGHT] += edges.weights[edge]
            continue
        for column in range(SLOTS + 1):
            bundles[n_bundles, column] = 0.0
        place = OTHERS
        for own in range(SLOTS):
            community = memberships.communities[neighbour, own]
            if community < 0:
                break
            place = int(slots[community]) - 1 if slots[community] else OTHERS
            bundles[n_bundles, place] += memberships.values[neighbour, own]
        if bundles[n_bundles, place] > 1 - _LEAST_MEMBERSHIP / 2:
            bundles[place, WEIGHT] += edges.weights[edge]
        else:
            bundles[n_bundles, WEIGHT] = edges.weights[edge]
            n_bundles += 1
    return n_bundles


@helper
def _usual_edges(
    node: int,
    candidates: Ints,
    sent: Floats,
    edges: Edges,
    memberships: Memberships,
    local_prior: LocalPrior,
    usual: Floats,
) -> float:
    """Count the other edges of a node's neighbours with its label, and in `usual` by slot."""
    label, n_counted, to_node, profiles = local_prior.labels[node], 0.0, 0.0, local_prior.profiles
    # Only the candidates' sums are read, so only those are cleared.
    for community in candidates:
        sent[community] = 0.0
    for edge in range(edges.indptr[node], edges.indptr[node + 1]):
        neighbour, weight = edges.indices[edge], edges.weights[edge]
        rest = edges.degrees[neighbour] - weight
        share = 1.0 if memberships.sure[neighbour] == label else 0.0
        if memberships.sure[neighbour] < 0:
            for own in range(SLOTS):
                if memberships.communities[neighbour, own] == label:
                    share = memberships.values[neighbour, own]
        if share == 0:
            continue
        # The cube all but silences a neighbour that is itself a bridge.
        say = weight * PRIOR_EDGES / max(rest, PRIOR_EDGES) * share * share * share
        n_counted += say * rest
        to_node += say * weight
        first, last = profiles.indptr[neighbour], profiles.indptr[neighbour + 1]
        if last - first > _LONG_PROFILE:
            for slot in range(len(candidates)):
                sent[candidates[slot]] += say * entry_of(profiles, neighbour, candidates[slot])
        else:
            for entry in range(first, last):
                sent[profiles.indices[entry]] += say * profiles.weights[entry]
    for slot in range(len(candidates)):
        usual[slot] = max(sent[candidates[slot]] - to_node * (candidates[slot] == label), 0.0)
    return n_counted


@helper
def _blend_in_neighbours(
    label: int,
    count: int,
    n_counted: float,
    usual: Floats,
    affinities: Floats,
    local_prior: LocalPrior,
    mixing: float,
    bundles: Floats,
) -> None:
    """Blend the lifts of a member of `label` with where its neighbours there send their edges."""
    # Edges that bridges have since explained are no part of what is usual.
    unexplained, total = min(mixing / local_prior.mixing, 1.0), mixing
    for slot in range(count):
        lift, volume = mixing + affinities[slot] * (slot == label), (1 - mixing) / affinities[slot]
        local = usual[slot] * (1.0 if slot == label else unexplained) / volume
        lift += local_prior.locality * (local - n_counted * lift) / (n_counted + PRIOR_EDGES)
        usual[slot], total = lift, total + (lift - mixing) * volume
    for bundle in range(len(bundles)):
        lift = mixing * bundles[bundle, OTHERS]
        for slot in range(count):
            lift += bundles[bundle, slot] * usual[slot]
        bundles[bundle, EXCESS + label] = lift / total - mixing


@helper
def entry_of(matrix: Edges, row: int, column: int) -> float:
    """Look a matrix with sorted rows up."""
    low, high = np.int64(matrix.indptr[row]), np.int64(matrix.indptr[row + 1])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if matrix.indices[middle] <= column else (low, middle)
    return matrix.weights[low] if low < high and matrix.indices[low] == column else 0.0


@helper
def keep_heaviest(node: int, n_subsets: int, scores: Floats, beliefs: Beliefs) -> None:
    """Turn the best scores into masses that sum to one, heaviest first."""
    top, total, subsets, masses = -math.inf, 0.0, beliefs.subsets, beliefs.masses
    for rank in range(KEPT_SETS):
        subsets[node, rank], masses[node, rank] = 0, 0.0
    for rank in range(KEPT_SETS):
        best, best_score = 0, -math.inf
        for subset in range(1, n_subsets):
            if scores[subset] > best_score:
                best, best_score = subset, scores[subset]
        top = max(top, scores[best])
        mass = math.exp(scores[best] - top)
        if mass < NEGLIGIBLE:
            break
        subsets[node, rank], masses[node, rank], scores[best] = best, mass, -math.inf
        total += mass
    for rank in range(KEPT_SETS):
        masses[node, rank] /= total


@kernel.from_entries(25_000)
def publish(
    edges: Edges, rows: Ints, beliefs: Beliefs, memberships: Memberships, changes: Floats
) -> float:
    """Give `rows` the memberships Σ m(S) / |S|. Sum what moved, and tell the neighbours of it."""
    fresh, moved = scratch(np.zeros(SLOTS)), 0.0
    for node in rows:
        total = 0.0
        for slot in range(SLOTS):
            fresh[slot] = 0.0
            for rank in range(KEPT_SETS):
                subset = beliefs.subsets[node, rank]
                if (subset >> slot) & 1:
                    fresh[slot] += beliefs.masses[node, rank] / int(SET_SIZES[subset])
            if fresh[slot] < _LEAST_MEMBERSHIP:
                fresh[slot] = 0.0
            total += fresh[slot]
        lost = 0.0
        for own in range(SLOTS):
            community, value = memberships.communities[node, own], memberships.values[node, own]
            if community < 0:
                break
            memberships.volumes[community] -= edges.degrees[node] * value
            memberships.sizes[community] -= value
            memberships.communities[node, own] = -1
            kept = 0.0
            for slot in range(SLOTS):
                if beliefs.candidates[node, slot] == community:
                    kept = fresh[slot] / total
            lost += max(value - kept, 0.0)
        filled = 0
        for slot in range(SLOTS):
            if fresh[slot] > 0:
                community = memberships.communities[node, filled] = beliefs.candidates[node, slot]
                memberships.values[node, filled] = fresh[slot] / total
                memberships.volumes[community] += (
                    edges.degrees[node] * memberships.values[node, filled]
                )
                memberships.sizes[community] += memberships.values[node, filled]
                filled += 1
        memberships.sure[node] = memberships.communities[node, 0] if filled == 1 else -1
        changes[node], moved = 0.0, moved + lost
        if lost > _LEAST_MEMBERSHIP:
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                changes[edges.indices[edge]] += lost
    return moved
