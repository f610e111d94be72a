"""Merges of communities, judged by description length."""

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from graphcredal.search.description import Blocks, group_terms, renumbered
from graphcredal.support.arrays import Bools, Floats, Ints

# A community this many times larger than its partners may absorb several in one round.
_ABSORBING_RATIO = 8
# Where no merge is forced, a link must have this share of the heaviest at one of its ends.
_HEAVY_SHARE = 0.5


def merge(
    blocks: Blocks,
    count: int | None = None,
    least: int = 0,
    most: float = np.inf,
    sizes: np.ndarray | None = None,
) -> tuple[Ints, Blocks]:
    """Merge linked groups while that shortens the description, or else down to `count`.

    Returns each old group's new number, and the new groups. Two are left unless `count` is 1.
    A group of under `least` nodes merges whatever it costs, and none grows past `most`. Those two
    limits go by the given `sizes`, where not all nodes count.
    """
    numbers: Ints = np.arange(len(blocks))
    sizes = blocks.sizes if sizes is None else sizes
    while (surplus := len(blocks) - (count or 2)) > 0:
        small, large, changes = _merge_changes(
            blocks, count is None and not least and most == np.inf
        )
        if count is not None:
            changes += gammaln(blocks.sizes[small] + blocks.sizes[large] + 1)
            changes -= blocks.size_savings[small] + blocks.size_savings[large]
        is_wanted = (changes < (np.inf if count else 0)) | (
            np.minimum(sizes[small], sizes[large]) < least
        )
        ranked = np.flatnonzero(is_wanted & (sizes[small] + sizes[large] <= most))
        ranked = ranked[np.argsort(changes[ranked].round(7), kind="stable")]
        ranked = ranked[: (surplus + 1) // 2] if count else ranked
        if not len(ranked):
            break
        small, large = small[ranked], large[ranked]
        chosen = np.flatnonzero(_compatible(small, large, blocks.sizes))[:surplus]
        chosen = chosen[_grown(small[chosen], large[chosen], sizes) <= most]
        targets = np.arange(len(blocks))
        targets[small[chosen]] = large[chosen]
        step = renumbered(targets)
        numbers, blocks, sizes = step[numbers], blocks.grouped(step), np.bincount(step, sizes)
    return numbers, blocks


def _merge_changes(blocks: Blocks, only_heavy: bool) -> tuple[Ints, Ints, Floats]:
    """List the linked pairs of groups, smaller first, with the change in length if merged."""
    pairs = sparse.triu(blocks.weights, 1, format="coo")
    if only_heavy:
        heaviest = np.zeros(len(blocks))
        for ends in (pairs.row, pairs.col):
            np.maximum.at(heaviest, ends, pairs.data)
        kept = pairs.data > _HEAVY_SHARE * np.minimum(heaviest[pairs.row], heaviest[pairs.col])
        pairs = sparse.coo_array(
            (pairs.data[kept], (pairs.row[kept], pairs.col[kept])), pairs.shape
        )
    unweighted = blocks.links is blocks.weights
    links = pairs.data if unweighted or not pairs.nnz else blocks.links[pairs.row, pairs.col]
    joined = blocks.counts[:, pairs.row] + blocks.counts[:, pairs.col]
    joined[:2] += pairs.data, links
    apart = blocks.terms[:, pairs.row] + blocks.terms[:, pairs.col]
    changes = blocks.change(apart, group_terms(joined, blocks.totals))
    swap = blocks.sizes[pairs.row] > blocks.sizes[pairs.col]
    return np.where(swap, pairs.col, pairs.row), np.where(swap, pairs.row, pairs.col), changes


def _grown(small: Ints, large: Ints, sizes: np.ndarray) -> Floats:
    """Give the size of each merge's larger group, after it and the merges before it."""
    order, grown = np.argsort(large, kind="stable"), np.empty(len(large))
    gained = np.cumsum(sizes[small[order]])
    before = (gained - sizes[small[order]])[np.searchsorted(large[order], large[order])]
    grown[order] = sizes[large[order]] + gained - before
    return grown


def _compatible(small: Ints, large: Ints, sizes: Floats) -> Bools:
    """Among merges ranked best first, mark those that can be made together."""
    ranks = np.arange(len(small))
    best = np.full(len(sizes), len(small))
    np.minimum.at(best, small, ranks)
    np.minimum.at(best, large, ranks)
    absorbed = (sizes[large] >= _ABSORBING_RATIO * sizes[small]) & (large[best[large]] == large)
    return (best[small] == ranks) & ((best[large] == ranks) | absorbed)
