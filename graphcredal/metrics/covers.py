"""Scores that compare two sets of overlapping communities."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import entr

from graphcredal.errors import InputError, warn
from graphcredal.given.communities import read_both
from graphcredal.graph.roster import Roster
from graphcredal.metrics.groups import membership, true_cover
from graphcredal.support.arrays import Floats, Node, blocks, entry_rows


def cover_scores(found: Any, truth: Any, nodes: Iterable[Node] | None = None) -> dict[str, float]:
    """Compute all four scores of overlapping communities against a truth.

    Parameters
    ----------
    found, truth : communities in any form
        As the `labels` of `soften`.
    nodes : iterable, optional
        The nodes to score on, those in no community included. By default the nodes that either
        side lists. A result that places nodes which the truth leaves out is scored on the labelled
        nodes, with a warning.

    Returns
    -------
    dict
        ``ONMI``, ``Omega``, ``F1`` and ``overlap F1``.

    Examples
    --------
    >>> cover_scores([{1, 2, 3}, {3, 4}], [{3, 4}, {1, 2, 3}])
    {'ONMI': 1.0, 'Omega': 1.0, 'F1': 1.0, 'overlap F1': 1.0}
    """
    covers = _covers(found, truth, nodes)
    scores = {"ONMI": _nmi, "Omega": _omega, "F1": _best_match, "overlap F1": _overlap}
    return {name: score(*covers) for name, score in scores.items()}


def overlapping_nmi(found: Any, truth: Any, nodes: Iterable[Node] | None = None) -> float:
    """Compute McDaid, Greene and Hurley's mutual information, over the larger entropy.

    Parameters
    ----------
    found, truth, nodes
        As for `cover_scores`.

    Examples
    --------
    >>> round(overlapping_nmi([{1, 2, 3}, {3, 4, 5, 6}], [{1, 2, 3}, {4, 5, 6}]), 3)
    0.73
    """
    return _nmi(*_covers(found, truth, nodes))


def omega_index(found: Any, truth: Any, nodes: Iterable[Node] | None = None) -> float:
    """Compute how often two nodes share as many communities on both sides, beyond chance.

    Parameters
    ----------
    found, truth, nodes
        As for `cover_scores`.

    Examples
    --------
    >>> round(omega_index([{1, 2, 3}, {3, 4, 5, 6}], [{1, 2, 3}, {4, 5, 6}]), 3)
    0.615
    """
    return _omega(*_covers(found, truth, nodes))


def best_match_f1(found: Any, truth: Any) -> float:
    """Average each community's F1 with its best match, over both directions.

    Parameters
    ----------
    found, truth
        As for `cover_scores`.

    Examples
    --------
    >>> best_match_f1([{1, 2, 3}], [{1}])
    0.5
    """
    return _best_match(*_covers(found, truth, None))


def overlap_f1(found: Any, truth: Any) -> float:
    """Compute the F1 of naming the nodes that are in several communities; 1 if there are none.

    Parameters
    ----------
    found, truth
        As for `cover_scores`.

    Examples
    --------
    >>> round(overlap_f1([{1, 2, 3}, {2, 3, 4}], [{1, 2, 3}, {3, 4}]), 3)
    0.667
    """
    return _overlap(*_covers(found, truth, None))


def _covers(found: Any, truth: Any, nodes: Iterable[Node] | None) -> list[sparse.csr_array]:
    universe = None if nodes is None else list(dict.fromkeys(nodes))
    covers = read_both(found, truth, ("found", "truth"), universe)
    sides = [cover.sets() for cover in covers]
    if universe is not None:
        if universe and any(sides[0]) and set().union(*sides[0], *sides[1]).isdisjoint(universe):
            raise InputError(f"None of the nodes, such as {universe[0]!r}, is in any community.")
        return _among(sides, universe)
    known = [cover.nodes for cover in covers if cover.result is not None]
    if not known:
        _warn_of_types(covers[0].nodes, covers[1].nodes)
        return _among(sides, list(set().union(*sides[0], *sides[1])))
    arrays = [true_cover(cover, Roster(known[0])).members for cover in covers]
    is_placed, is_labelled = (np.diff(own.indptr) > 0 for own in arrays)
    if covers[1].result is None and (is_placed & ~is_labelled).any():
        warn(labelled_notice(int(is_labelled.sum()), len(known[0])))
        return _among(sides, list(compress(known[0], is_labelled)))
    return arrays


def _warn_of_types(found: Sequence[Node], truth: Sequence[Node]) -> None:
    """Point out two sides that cannot share a node, as with 5 and "5"."""
    if found and truth and type(found[0]) is not type(truth[0]) and set(found).isdisjoint(truth):
        warn(f"The two have no node in common; theirs are like {found[0]!r} and {truth[0]!r}.")


def _among(sides: list[list[set[Node]]], nodes: list[Node]) -> list[sparse.csr_array]:
    kept = set(nodes)
    return [membership([group & kept for group in side], nodes) for side in sides]


def labelled_notice(labelled: int, size: int) -> str:
    """Say that a truth is partial."""
    return f"The truth labels {labelled:,} of the {size:,} nodes, and the scores count only those."


def _nmi(first: sparse.csr_array, second: sparse.csr_array) -> float:
    n = first.shape[0]
    x, y = first.sum(axis=0), second.sum(axis=0)

    def entropy(sizes: Floats) -> Floats:
        return entr(sizes / n) + entr(1 - sizes / n)

    largest = max(entropy(x).sum(), entropy(y).sum())
    if largest == 0:
        return float((len(x) > 0) == (len(y) > 0))
    # Disjoint communities can only match when one is large, so only those are paired with all.
    # Every such pair gets a fraction, which rounding down removes again.
    large = sparse.csr_array((x > n / 4)[:, None]) @ sparse.csr_array(np.ones((1, len(y))))
    large += sparse.csr_array(np.ones((len(x), 1))) @ sparse.csr_array((y > n / 4)[None, :])
    pairs = (first.T @ second + large / 4).tocoo()
    both, x_size, y_size = np.floor(pairs.data), x[pairs.row], y[pairs.col]
    agree = entr(both / n) + entr((n - x_size - y_size + both) / n)
    differ = entr((x_size - both) / n) + entr((y_size - both) / n)
    information = np.where(agree >= differ, entropy(x_size) + entropy(y_size) - agree - differ, 0)
    total = _best_of(pairs.row, information, len(x)).sum()
    total += _best_of(pairs.col, information, len(y)).sum()
    return round(float(total / 2 / largest), 14)


def _best_of(owners: Any, values: Floats, count: int) -> Floats:
    best = np.zeros(count)
    np.maximum.at(best, owners, values)
    return best


def _omega(first: sparse.csr_array, second: sparse.csr_array) -> float:
    n = first.shape[0]
    if n < 2:
        return 1.0
    # Nodes with the same communities on both sides are counted together.
    # A sum of random 64-bit numbers tells the kinds apart, with no Python object for each node.
    both = sparse.hstack([first, second], format="csr").astype(np.uint64)
    marks = both @ np.random.default_rng(0).integers(1 << 64, size=both.shape[1], dtype=np.uint64)
    _, examples, sizes = np.unique(marks, return_index=True, return_counts=True)
    counts = sizes.astype(float)
    first, second = first[examples], second[examples]
    # One product then holds both numbers of shared communities, as two digits in this base.
    base = int(max(first.sum(axis=1).max(), second.sum(axis=1).max())) + 1
    left = sparse.hstack([first * base, second], format="csr")
    right = sparse.hstack([first, second], format="csr").T.tocsr()
    table = -np.bincount(left.sum(axis=1).astype(int), counts, base * base)
    work = int((left.sign() @ right.sum(axis=1)).mean())
    for rows in blocks(len(counts), work, 1 << 22):
        shared = left[rows] @ right
        weights = counts[rows][entry_rows(shared)] * counts[shared.indices]
        table += np.bincount(shared.data.astype(int), weights, base * base)
    table[0] += n * (n - 1) - table.sum()
    joint = table.reshape(base, base) / (n * (n - 1))
    expected = joint.sum(axis=0) @ joint.sum(axis=1)
    return 1.0 if expected == 1 else round(float((joint.trace() - expected) / (1 - expected)), 14)


def _best_match(first: sparse.csr_array, second: sparse.csr_array) -> float:
    x, y = first.sum(axis=0), second.sum(axis=0)
    if not (len(x) and len(y)):
        return float(len(x) == len(y))
    pairs = (first.T @ second).tocoo()
    f1 = 2 * pairs.data / (x[pairs.row] + y[pairs.col])
    return (
        float(_best_of(pairs.row, f1, len(x)).mean() + _best_of(pairs.col, f1, len(y)).mean()) / 2
    )


def _overlap(first: sparse.csr_array, second: sparse.csr_array) -> float:
    found, true = np.diff(first.indptr) > 1, np.diff(second.indptr) > 1
    named = found.sum() + true.sum()
    return float(2 * (found & true).sum() / named) if named else 1.0
