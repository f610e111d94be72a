"""The compiled score of each set of communities for one node.

An edge's *lift* is how much likelier a community makes it than degrees alone do. A node's edges
are sorted into *bundles*. A bundle is a row with the far end's membership of each candidate and of
all other communities, then the edge weight, then each candidate's lift beyond that of noise. Edges
that lie wholly in one community share a bundle.
"""

import math

from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.state import NEGLIGIBLE, SET_SIZES, SLOTS, LocalPrior, Model
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper

OTHERS, WEIGHT, EXCESS, COLUMNS = SLOTS, SLOTS + 1, SLOTS + 2, 2 * SLOTS + 2
_LOG_NEGLIGIBLE = math.log(NEGLIGIBLE)
# Edges that follow the neighbours' repeat each other: at full locality, all together count as
# no more than this many.
MOST_EDGES = 20.0
# At full locality, a node's division among its communities follows its edges this far.
_UNEVENNESS = 0.7


@helper
def n_links(edges: Edges, node: int) -> int:
    """Count a node's edges, as a signed number."""
    return len(edges.indices[edges.indptr[node] : edges.indptr[node + 1]])


@helper
def score_subsets(
    node: int,
    candidates: Ints,
    edges: Edges,
    local_prior: LocalPrior,
    model: Model,
    bundles: Floats,
    odds: Floats,
    held: Ints,
    parts: Floats,
    scores: Floats,
) -> None:
    """Score each subset of the candidates that adds one to a likely one; the rest get -inf.

    score(S) = log prior(S) + t Σ_j w_j log(μ + Σ_k π_k u_jk a_k), over edges j and communities k
    of S. Here w is the weight, μ the mixing, π the node's division, u the far end's membership,
    a the affinity, and t what one edge is worth. `held` and `parts` are room for S and π.
    """
    degree, mixing, count = edges.degrees[node], model.mixing, len(candidates)
    largest = min(len(model.log_size_prior), n_links(edges, node))
    worth = 1 / (1 + local_prior.locality * degree / MOST_EDGES)
    uneven, best = local_prior.locality * _UNEVENNESS, -math.inf
    evenness, log_mixing = math.log(model.regularity) / 2, math.log(mixing)
    # Until its turn, a subset holds the best score of those that have one candidate less.
    for subset in range(1 << count):
        scores[subset] = -math.inf
    for subset in range(1, 1 << count):
        size, parent, scores[subset] = int(SET_SIZES[subset]), scores[subset], -math.inf
        if size > largest or (size > 1 and parent < best + _LOG_NEGLIGIBLE):
            continue
        _list_slots(subset, held)
        score = model.log_size_prior[size - 1]
        favour = sent = 0.0
        for place in range(size):
            favour += odds[held[place]]
            score += model.log_popularity[candidates[held[place]]]
            sent += bundles[held[place], WEIGHT] + 1e-9
        for place in range(size):
            own = bundles[held[place], WEIGHT] + 1e-9
            parts[place] = (1 - uneven) / size + uneven * own / sent
        product, likelihood = 1.0, 0.0
        for bundle in range(len(bundles)):
            weight, excess = bundles[bundle, WEIGHT], 0.0
            if weight == 0:
                continue
            for place in range(size):
                excess += parts[place] * bundles[bundle, EXCESS + held[place]]
            # Logarithms are the slow step, and edges of weight one can share one.
            if weight == 1 and 1e-200 < product < 1e200:
                product *= mixing + excess
            else:
                likelihood += weight * (math.log(mixing + excess) if excess else log_mixing)
        score += worth * (likelihood + math.log(product)) + size * evenness
        if favour != size:
            score += math.log(favour / size)
        if score >= best + _LOG_NEGLIGIBLE:
            # Whether a set is worth extending must not depend on how evenly it fits.
            for slot in range(count):
                scores[subset | 1 << slot] = max(scores[subset | 1 << slot], score)
            if model.regularity > 1:
                score -= (model.regularity - 1) * _deviance(size, held, degree, bundles, mixing)
        scores[subset], best = score, max(best, score)


@helper
def _list_slots(subset: int, held: Ints) -> None:
    size = 0
    for slot in range(SLOTS):
        held[size] = slot
        size += (subset >> slot) & 1


@helper
def _deviance(size: int, held: Ints, degree: float, bundles: Floats, mixing: float) -> float:
    """Give the deviance of a node's edges from an even division among a set, and noise."""
    expected = degree * (1 - mixing) / size
    inside = deviance = 0.0
    for place in range(size):
        slot, explained = held[place], 1e-12 * degree
        for bundle in range(len(bundles)):
            if bundles[bundle, slot] > 0:
                affinity = bundles[bundle, slot] * max(bundles[slot, EXCESS + slot], 0.0)
                explained += bundles[bundle, WEIGHT] * affinity / (mixing + affinity)
        inside += explained
        deviance += explained * math.log(explained / expected)
    outside = max(degree - inside, 1e-12 * degree)
    deviance += outside * math.log(outside / (degree * mixing))
    return deviance - (inside + outside - degree)


@helper
def noise_weight(
    subset: int, held: Ints, bundles: Floats, affinities: Floats, mixing: float
) -> float:
    """Give the weight of a node's edges that a set does not explain."""
    _list_slots(subset, held)
    size = int(SET_SIZES[subset])
    noise, even = 0.0, mixing * size
    for bundle in range(len(bundles)):
        affinity = 0.0
        for place in range(size):
            affinity += bundles[bundle, held[place]] * affinities[held[place]]
        noise += bundles[bundle, WEIGHT] * even / (even + affinity)
    return noise
