"""Cross-conformal prediction (Vovk, 2015): each fold of known members judges what the rest predict.

With P_f the probabilities that were learnt without fold f, and m known members, the p-value of
class k for node i is (1 + #{members j: P_f(j)(j, class of j) ≤ P_f(j)(i, k)}) / (m + 1).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import log_softmax, softmax

from graphcredal.methods.classes.scores import Sample, Scorer
from graphcredal.support.arrays import Bools, Floats, Ints, first_minimum, normalised

N_FOLDS = 10
# How firmly a weight is held to its usual value, against the members' log-likelihood.
_PENALTY = 3.0
# A few weights need no more members than this from each fold.
_MOST_TEACHERS = 200
# For a label: the usual weights of a node's own probabilities and of its neighbours', and the least
# that either counts as.
_LABEL_WEIGHTS, _FLOOR = (0.5, 0.5), 1e-3
_MOST_STEPS, _SETTLED = 50, 1e-4
# The walks are in single precision, and a tie must count for the class.
_ROUNDING = 1e-6


class Prediction(NamedTuple):
    """What the known members say of all nodes, and of each other."""

    #: Nodes × classes.
    p_values: Floats
    #: Each node's likeliest class.
    labels: Ints
    #: For each known member, whether its class was the likeliest when its fold was left out.
    is_right: Bools
    #: And whether no other fold has its class, so that no set could have held it.
    is_unseen: Bools


def in_folds(rows: Ints, classes: Ints, seed: int) -> Sample:
    """Deal the members into folds, blind to their classes."""
    order = np.random.default_rng(seed).permutation(len(rows))
    return Sample(rows[order], classes[order], np.arange(len(rows)) % N_FOLDS)


def predict(sample: Sample, scorers: list[Scorer], adjacency: sparse.csr_array) -> Prediction:
    """Rank every node's probabilities among those that left-out members gave their own class.

    A label also heeds the neighbours' probabilities, as far as that helped the left-out members.
    Those then no longer judge it fairly, so the p-values do without.
    """
    n_folds, n_members = len(sample.counts), len(sample.rows)
    ranks: Floats = np.ones(1)
    is_right, is_unseen = np.zeros((2, n_members), bool)
    to_neighbours, examples = normalised(adjacency), np.zeros((n_members, len(sample.counts.T), 2))
    for fold in range(n_folds):
        is_used, is_judge = np.arange(n_folds) != fold, sample.folds == fold
        chances = probabilities(sample, scorers, is_used)
        rows, classes = sample.rows[is_judge], sample.classes[is_judge]
        is_unseen[is_judge] = (is_used @ sample.counts)[classes] == 0
        is_right[is_judge] = (first_minimum(-chances[rows]) == classes) & ~is_unseen[is_judge]
        # These stand for the nodes of classes that have no known member, which every set misses.
        own = np.where(is_unseen[is_judge], 0, chances[rows, classes])
        ranks = ranks + np.searchsorted(np.sort(own) * (1 - _ROUNDING), chances, side="right")
        examples[is_judge] = _with_neighbours(chances, rows, to_neighbours, sample, ~is_judge)
    chances = probabilities(sample, scorers, np.ones(n_folds, bool))
    scores = _with_neighbours(chances, slice(None), to_neighbours, sample, sample.folds >= 0)
    weights = _fitted_weights(examples, sample.classes, np.array(_LABEL_WEIGHTS))
    labels = first_minimum(-np.einsum("nks,s->nk", scores, weights))
    return Prediction(ranks / (n_members + 1), labels, is_right, is_unseen)


def probabilities(sample: Sample, scorers: list[Scorer], is_used: Bools) -> Floats:
    """Give nodes × classes, the softmax of a weighted sum of scores, from some folds alone.

    The weights too are learnt on those folds, each scored by the rest of them.
    """
    examples, classes = [], []
    for fold in np.flatnonzero(is_used):
        members = np.flatnonzero(sample.folds == fold)[:_MOST_TEACHERS]
        is_other = is_used & (np.arange(len(is_used)) != fold)
        scores = [scorer.scores(is_other, sample.rows[members]) for scorer in scorers]
        examples.append(np.concatenate(scores, axis=2))
        classes.append(sample.classes[members])
    usual = np.concatenate([scorer.weights for scorer in scorers])
    weights = _fitted_weights(np.concatenate(examples), np.concatenate(classes), usual)
    parts = np.split(weights, np.cumsum([len(scorer.weights) for scorer in scorers])[:-1])
    logits = sum(
        np.einsum("nks,s->nk", scorer.scores(is_used, slice(None)), part)
        for scorer, part in zip(scorers, parts, strict=True)
    )
    return softmax(logits, axis=1)


def _with_neighbours(
    chances: Floats,
    rows: Ints | slice,
    to_neighbours: sparse.csr_array,
    sample: Sample,
    is_told: Bools,
) -> Floats:
    """Give the logs of some rows' probabilities, and of their neighbours', some of them known."""
    told = chances.copy()
    told[sample.rows[is_told]] = np.eye(chances.shape[1])[sample.classes[is_told]]
    return np.log(np.stack([chances[rows], to_neighbours[rows] @ told], axis=2) + _FLOOR)


def _fitted_weights(scores: Floats, classes: Ints, usual: Floats) -> Floats:
    """Maximise the penalised log-likelihood of some members' classes, by Newton's method."""
    members, flat = np.arange(len(classes)), scores.reshape(-1, len(usual))

    def loss(weights: Floats) -> float:
        fit = log_softmax(scores @ weights, axis=1)[members, classes].sum()
        return _PENALTY / 2 * ((weights - usual) ** 2).sum() - fit

    weights = usual
    for _ in range(_MOST_STEPS):
        chances = softmax(scores @ weights, axis=1)
        means = np.einsum("mk,mks->ms", chances, scores)
        slope = (means - scores[members, classes]).sum(axis=0) + _PENALTY * (weights - usual)
        curvature = (flat * chances.reshape(-1, 1)).T @ flat - means.T @ means
        step = np.linalg.solve(curvature + _PENALTY * np.eye(len(usual)), slope)
        if np.abs(step).max() < _SETTLED:
            break
        before = loss(weights)
        while loss(weights - step) > before:
            step /= 2
        weights = weights - step
    return weights
