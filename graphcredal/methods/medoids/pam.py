"""Deterministic k-medoids: the greedy BUILD, then eager swaps, on blocks of rows."""

import numpy as np

from graphcredal.support.arrays import TIE, Floats, Ints, blocks, first_minimum

_MOST_STARTS = 5
# Further starts are tried while all of them together read no more cells than this.
_START_BUDGET = 2_000_000


def pam(matrix: Floats, count: int) -> Ints:
    """Find `count` medoids that no single swap improves, in row order."""
    totals = matrix.sum(axis=1)
    n_starts = min(max(_START_BUDGET // matrix.size, 1), _MOST_STARTS, len(matrix))
    # The most central object starts BUILD; then come objects far from the earlier starts.
    firsts = farthest_first(matrix, n_starts, first_minimum(totals))
    results = [_swap(matrix, _build(matrix, count, first)) for first in firsts]
    losses = np.array([matrix[medoids].min(axis=0).sum() for medoids in results])
    return np.sort(results[first_minimum(losses)])


def farthest_first(matrix: Floats, count: int, first: int) -> Ints:
    """From `first`, keep adding the object farthest from all those chosen."""
    chosen, nearest = [first], matrix[first].copy()
    while len(chosen) < count:
        nearest[chosen] = -1
        chosen.append(first_minimum(-nearest))
        np.minimum(nearest, matrix[chosen[-1]], out=nearest)
    return np.array(chosen)


def _build(matrix: Floats, count: int, first: int) -> Ints:
    chosen, nearest = [first], matrix[first].copy()
    ones = np.ones(len(matrix))
    # Gains only shrink as medoids are added, so a stale gain is a bound on the fresh one.
    gains = np.full(len(matrix), np.inf)
    while len(chosen) < count:
        gains[chosen] = -np.inf
        loss, best = nearest.sum(), -np.inf
        order = np.argsort(-gains, kind="stable")[: -len(chosen)]
        losses = np.full(len(matrix), np.inf)
        for block in blocks(len(order), len(matrix)):
            rows = order[block]
            if gains[rows[0]] < best - 2 * TIE * loss:
                break
            candidates = matrix[rows]
            losses[rows] = np.minimum(candidates, nearest, out=candidates) @ ones
            gains[rows] = loss - losses[rows]
            best = max(best, gains[rows].max())
        chosen.append(first_minimum(losses))
        np.minimum(nearest, matrix[chosen[-1]], out=nearest)
    return np.array(chosen)


def _swap(matrix: Floats, medoids: Ints) -> Ints:
    if len(medoids) == 1:
        return np.array([first_minimum(matrix.sum(axis=1))])
    spans = list(blocks(*matrix.shape))
    nearest, second, members = _assign(matrix, medoids)
    position = unchanged = 0
    while unchanged < len(spans):
        rows = spans[position]
        # With a candidate added, an object pays `kept`; if its own medoid leaves, `orphaned`.
        kept = np.minimum(matrix[rows], nearest) @ members
        orphaned = np.minimum(matrix[rows], second) @ members
        losses = kept.sum(axis=1, keepdims=True) - kept + orphaned
        candidate, leaving = divmod(first_minimum(losses.ravel()), len(medoids))
        if losses[candidate, leaving] < nearest.sum() * (1 - TIE) - 1e-14 * kept.max():
            medoids[leaving] = rows.start + candidate
            nearest, second, members = _assign(matrix, medoids)
            unchanged = 0
        else:
            position, unchanged = (position + 1) % len(spans), unchanged + 1
    return medoids


def _assign(matrix: Floats, medoids: Ints) -> tuple[Floats, Floats, Floats]:
    """Give each object's two least dissimilarities to a medoid, and a one-hot of the nearest."""
    to_medoid, objects = matrix[medoids], np.arange(len(matrix))
    labels = to_medoid.argmin(axis=0)
    nearest = to_medoid[labels, objects]
    to_medoid[labels, objects] = np.inf
    members = np.zeros((len(matrix), len(medoids)))
    members[objects, labels] = 1
    return nearest, to_medoid.min(axis=0), members
