"""From a model's communities to each node's masses."""

import math
from collections import defaultdict
from itertools import islice

import numpy as np
from scipy import sparse
from scipy.special import expit

from graphcredal.belief.focal import Family
from graphcredal.methods.affiliation.model import Community, Model
from graphcredal.support.arrays import Floats, entry_rows, incidence, row_argmax, row_lists

# A node's sets vary its few least certain memberships, so masses stay sparse.
_MOST_VARIED, _MOST_SETS, _NEGLIGIBLE = 5, 8, 1e-3
# The chance against a membership that a second run lacks: one voice in three.
_UNCONFIRMED = 1 / 3
# Below a half, so that the fitted set is the heaviest.
_MOST_DOUBT = 0.49


def confirmed(own: sparse.csr_array, other: sparse.csr_array) -> tuple[Floats, sparse.csr_array]:
    """Give each community's best Jaccard index with one of `other`, and the members of that one."""
    if not other.shape[0]:
        return np.zeros(own.shape[0]), own * 0
    # Only nodes of few communities suggest a match, since one that is in all would pair them all.
    counts = other.sum(axis=0)
    few = np.flatnonzero(counts <= 100 + 10 * counts.mean())
    shared, sizes = (own[:, few] @ other[:, few].T).tocsr(), (own.sum(axis=1), other.sum(axis=1))
    shared.data /= sizes[0][entry_rows(shared)] + sizes[1][shared.indices] - shared.data
    matches = other[row_argmax(shared)]
    both = (own * matches).sum(axis=1)
    return both / (sizes[0] + matches.sum(axis=1) - both), matches


def masses_of(
    model: Model, communities: list[Community], matches: sparse.csr_array
) -> tuple[Family, sparse.csr_array]:
    """Give the focal sets and their masses, with each membership weighed given all the others."""
    doubts: dict[int, dict[int, float]] = defaultdict(dict)
    for number, (own, match) in enumerate(zip(communities, row_lists(matches), strict=True)):
        nodes, odds = model.log_odds(own)
        is_member = np.isin(nodes, own.members)
        chances = np.minimum(expit(np.where(is_member, -odds, odds)), _MOST_DOUBT)
        chances = np.maximum(chances, _UNCONFIRMED * (is_member & ~np.isin(nodes, match)))
        for place in np.flatnonzero(chances > _NEGLIGIBLE).tolist():
            doubts[int(nodes[place])][number] = chances[place]
    members = incidence([own.members.tolist() for own in communities], matches.shape[1])
    columns = {own: place for place, own in enumerate([(), *zip(range(len(communities)))])}
    places, values, starts = [], [], [0]
    for node, fitted in enumerate(row_lists(members.T.tocsr())):
        for held, mass in _likely_sets(fitted, doubts.get(node, {})):
            places.append(columns.setdefault(held, len(columns)))
            values.append(mass)
        starts.append(len(places))
    return list(columns), sparse.csr_array(
        (values, places, starts), (len(starts) - 1, len(columns))
    )


def _likely_sets(
    fitted: list[int], doubts: dict[int, float]
) -> list[tuple[tuple[int, ...], float]]:
    """List the heaviest sets, given the chance that each community is wrongly in or out."""
    changes: list[tuple[float, tuple[int, ...]]] = [(1.0, ())]
    for number in islice(sorted(doubts, key=lambda k: -round(doubts[k], 9)), _MOST_VARIED):
        odds = round(doubts[number] / (1 - doubts[number]), 9)
        changes += [(w * odds, (*own, number)) for w, own in changes if w * odds > _NEGLIGIBLE]
    changes = sorted(changes, reverse=True)[:_MOST_SETS]
    total = math.fsum(weight for weight, _ in changes)
    return [(tuple(sorted({*fitted} ^ {*own})), weight / total) for weight, own in changes]
