"""The compiled score of each set of communities for one node.

An edge's *lift* is how much likelier a community makes it than degrees alone do. A node's edges
are sorted into *kinds*: a kind is a row with the far end's share in each candidate and in all other
communities, then the edge weight. Edges that lie wholly in one of those share a row.
"""

import math

from graphcredal.blockmodel.state import NEGLIGIBLE, SET_SIZES, SLOTS, LocalPrior, Model
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper
from graphcredal.support.edges import Edges

OTHERS, WEIGHT = SLOTS, SLOTS + 1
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
    kinds: Floats,
    lifts: Floats,
    odds: Floats,
    scores: Floats,
) -> None:
    """Score each subset of the candidates that adds one to a likely one; the rest get -inf."""
    degree, blend = edges.degrees[node], lifts[SLOTS]
    largest = min(len(model.log_size_prior), n_links(edges, node))
    worth, uneven = (
        1 / (1 + local_prior.locality * degree / MOST_EDGES),
        local_prior.locality * _UNEVENNESS,
    )
    evenness = math.log(model.regularity) / 2
    # Whether a set is worth extending must not depend on how evenly it fits.
    plain = scores[1 << SLOTS :]
    best = scores[0] = plain[0] = -math.inf
    for subset in range(1, 1 << len(candidates)):
        size = SET_SIZES[subset]
        parent = scores[subset] = plain[subset] = -math.inf
        if size > largest:
            continue
        # Leaving out a slot that it lacks gives the subset itself, which is still at -inf.
        for slot in range(SLOTS):
            parent = max(parent, plain[subset & ~(1 << slot)])
        if size > 1 and parent < best + _LOG_NEGLIGIBLE:
            continue
        score = model.log_size_prior[size - 1] + local_prior.size_odds[node, size - 1]
        favour = sent = 0.0
        for slot in range(len(candidates)):
            if (subset >> slot) & 1:
                favour += odds[slot]
                score += model.log_popularity[candidates[slot]]
                sent += kinds[slot, WEIGHT] + 1e-9
        for column in range(SLOTS + 1):
            blend[column] = 0.0
        for slot in range(len(candidates)):
            if (subset >> slot) & 1:
                part = (1 - uneven) / size + uneven * (kinds[slot, WEIGHT] + 1e-9) / sent
                for column in range(SLOTS + 1):
                    blend[column] += part * lifts[slot, column]
        product = 1.0
        for kind in range(len(kinds)):
            if kinds[kind, WEIGHT] > 0:
                lift = 0.0
                for column in range(SLOTS + 1):
                    lift += kinds[kind, column] * blend[column]
                # Edges of weight one share a logarithm, which is the slow step.
                if kinds[kind, WEIGHT] == 1 and 1e-200 < product < 1e200:
                    product *= lift
                else:
                    score += worth * kinds[kind, WEIGHT] * math.log(lift)
        score += worth * math.log(product)
        if favour != size:
            score += math.log(favour / size)
        score += size * evenness
        plain[subset] = score
        if model.regularity > 1 and score >= best + _LOG_NEGLIGIBLE:
            score -= (model.regularity - 1) * _deviance(subset, degree, kinds, lifts, model.mixing)
        scores[subset], best = score, max(best, score)


@helper
def _deviance(subset: int, degree: float, kinds: Floats, lifts: Floats, mixing: float) -> float:
    """Give the deviance of a node's edges from an even division among a set, and noise."""
    expected = degree * (1 - mixing) / SET_SIZES[subset]
    inside = deviance = 0.0
    for slot in range(SLOTS):
        if (subset >> slot) & 1:
            explained = 1e-12 * degree
            for kind in range(len(kinds)):
                if kinds[kind, slot] == 0:
                    continue
                pull = kinds[kind, slot] * max(lifts[slot, slot] - mixing, 0.0)
                explained += kinds[kind, WEIGHT] * pull / (mixing + pull)
            inside += explained
            deviance += explained * math.log(explained / expected)
    outside = max(degree - inside, 1e-12 * degree)
    deviance += outside * math.log(outside / (degree * mixing))
    return deviance - (inside + outside - degree)


@helper
def noise_weight(subset: int, kinds: Floats, volumes: Floats, mixing: float) -> float:
    """Give the weight of a node's edges that a set does not explain."""
    noise = 0.0
    for kind in range(len(kinds)):
        pull = 0.0
        for slot in range(SLOTS):
            if (subset >> slot) & 1:
                pull += kinds[kind, slot] / volumes[slot]
        noise += kinds[kind, WEIGHT] / (1 + pull * (1 - mixing) / (mixing * SET_SIZES[subset]))
    return noise
