"""The small circles around a node, by a sweep of PageRank (Andersen, Chung and Lang, 2006)."""

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, Ints

_RESTART, _STEPS = 0.15, 12
# Each circle is sought among the sizes from a third to two thirds of the next larger one.
_LEAST_PART, _MOST_PART = 1 / 3, 2 / 3
_SMALLEST = 3


def circles(
    adjacency: sparse.csr_array, strengths: Floats, rows: Ints, row: int, most: int
) -> list[Ints]:
    """List nested sets that hold one `row`, among some ascending `rows`, from large to small.

    The nodes are ranked by how often a short walk from `row` visits them, for their strength. A
    circle is the top of that ranking, cut where the least of its weight leaves it.
    """
    if len(rows) * _MOST_PART < _SMALLEST or not strengths[row]:
        return []
    inside, strengths = adjacency[rows][:, rows], strengths[rows]
    order = _by_nearness(inside, strengths, int(np.searchsorted(rows, row)))
    kept = 2 * sparse.tril(inside[order][:, order]).sum(axis=1).cumsum()
    leaving = (1 - kept / strengths[order].cumsum()).round(9)
    found, size = list[Ints](), len(rows)
    while len(found) < most and (largest := min(int(size * _MOST_PART), len(order))) >= _SMALLEST:
        smallest = min(max(int(size * _LEAST_PART) + 1, _SMALLEST), largest)
        size = smallest + int(leaving[smallest - 1 : largest].argmin())
        found.append(np.sort(rows[order[:size]]))
    return found


def _by_nearness(inside: sparse.csr_array, strengths: Floats, start: int) -> Ints:
    """List the places that the walk reaches, the start first. A walk that leaves is over."""
    steps = 1 / np.where(strengths > 0, strengths, np.inf)
    walk = np.zeros(len(strengths))
    walk[start] = 1
    visits = walk.copy()
    for _ in range(_STEPS):
        walk = (1 - _RESTART) * (inside @ (walk * steps))
        visits += walk
    nearness = visits * steps
    nearness[start] = np.inf
    return np.argsort(-nearness, kind="stable")[: np.count_nonzero(nearness)]
