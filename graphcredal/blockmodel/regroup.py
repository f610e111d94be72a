"""Merges and splits of communities, judged by description length."""

import numpy as np
from graspologic_native import leiden_csr
from scipy import sparse
from scipy.special import gammaln

from graphcredal.arrays import Bools, Floats, Ints, entry_rows, one_hot
from graphcredal.blockmodel.description import Blocks, group_terms, length_of, renumbered

# A community this many times larger than its partners may absorb several in one round.
_ABSORBING_RATIO = 8


def leiden(adjacency: sparse.csr_array, resolution: float, seed: int) -> Ints:
    """Label the nodes by one run of the Leiden algorithm on modularity."""
    size = adjacency.shape[0]
    _, found = leiden_csr(
        adjacency.indptr.astype(np.int64, copy=False),
        adjacency.indices.astype(np.int32, copy=False),
        adjacency.data,
        size,
        resolution=resolution,
        seed=seed,
    )
    labels = np.empty(size, np.int64)
    labels[np.fromiter(found, np.int64, size)] = np.fromiter(found.values(), np.int64, size)
    return renumbered(labels)


def merge(blocks: Blocks, count: int | None = None) -> tuple[Ints, Blocks]:
    """Merge linked groups while that shortens the description, or else down to `count`.

    Returns each old group's new number, and the new groups. Two are left unless `count` is 1.
    """
    numbers: Ints = np.arange(len(blocks))
    while (surplus := len(blocks) - (count or 2)) > 0:
        small, large, changes = _merge_changes(blocks)
        if count is not None:
            changes += gammaln(blocks.sizes[small] + blocks.sizes[large] + 1)
            changes -= blocks.size_savings[small] + blocks.size_savings[large]
        ranked = np.flatnonzero(changes < (np.inf if count else 0))
        ranked = ranked[np.argsort(changes[ranked].round(7), kind="stable")]
        ranked = ranked[: (surplus + 1) // 2] if count else ranked
        if not len(ranked):
            break
        small, large = small[ranked], large[ranked]
        chosen = np.flatnonzero(_compatible(small, large, blocks.sizes))[:surplus]
        targets = np.arange(len(blocks))
        targets[small[chosen]] = large[chosen]
        step = renumbered(targets)
        numbers, blocks = step[numbers], blocks.grouped(step)
    return numbers, blocks


def _merge_changes(blocks: Blocks) -> tuple[Ints, Ints, Floats]:
    """List the linked pairs of groups, smaller first, with the change in length if merged."""
    pairs = sparse.triu(blocks.weights, 1, format="coo")
    unweighted = blocks.links is blocks.weights
    links = pairs.data if unweighted or not pairs.nnz else blocks.links[pairs.row, pairs.col]
    joined = blocks.counts[:, pairs.row] + blocks.counts[:, pairs.col]
    joined[:2] += pairs.data, links
    apart = blocks.terms[:, pairs.row] + blocks.terms[:, pairs.col]
    changes = blocks.change(apart, group_terms(joined, blocks.totals))
    swap = blocks.sizes[pairs.row] > blocks.sizes[pairs.col]
    return np.where(swap, pairs.col, pairs.row), np.where(swap, pairs.row, pairs.col), changes


def _compatible(small: Ints, large: Ints, sizes: Floats) -> Bools:
    """Among merges ranked best first, mark those that can be made together."""
    ranks = np.arange(len(small))
    best = np.full(len(sizes), len(small))
    np.minimum.at(best, small, ranks)
    np.minimum.at(best, large, ranks)
    absorbed = (sizes[large] >= _ABSORBING_RATIO * sizes[small]) & (large[best[large]] == large)
    return (best[small] == ranks) & ((best[large] == ranks) | absorbed)


def subdivide(
    adjacency: sparse.csr_array, labels: Ints, chosen: Bools, resolution: float, seed: int
) -> Ints:
    """Run Leiden inside each `chosen` community as if it were the whole graph, all in one call."""
    rows = np.flatnonzero(chosen[labels])
    rows = rows[np.argsort(labels[rows], kind="stable")]
    inner = adjacency[rows]
    homes = labels[rows].astype(np.int32)[entry_rows(inner)]
    inner.data *= homes == labels.astype(np.int32)[inner.indices]
    volumes = np.bincount(homes, inner.data, len(chosen))
    active = np.count_nonzero(volumes)
    if not active:
        return labels
    # At equal volumes, one overall resolution is the same local resolution for every community.
    inner.data *= (volumes.sum() / active / np.maximum(volumes, 1e-100))[homes]
    inner.eliminate_zeros()
    finer = labels.copy()
    finer[rows] = len(chosen) + leiden(inner[:, rows], resolution * active, seed)
    return renumbered(finer)


def split_changes(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
    """For each community: how the graph's description changes if it is cut into its `parts`."""
    return blocks.change(blocks.terms, parts.terms @ one_hot(parents, len(blocks)))


def forced_split_changes(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
    """For each community: the likelihood lost if it is cut; see `Blocks.size_savings`."""
    sizes = np.bincount(parents, parts.size_savings) - blocks.size_savings
    return split_changes(blocks, parts, parents) + sizes


def local_split_changes(blocks: Blocks, parts: Blocks, parents: Ints) -> Floats:
    """For each community: how its description changes if it is cut, were it the whole graph.

    Next to a large sparse graph, any few edges between two small groups look like a reason to
    join them. Next to the groups' own density, they do not.
    """
    rows = entry_rows(parts.weights)
    siblings = parents[rows] == parents[parts.weights.indices]
    counts, totals = parts.counts.copy(), blocks.counts[[0, 1, 3]]
    counts[2] = np.bincount(rows[siblings], parts.weights.data[siblings], len(parts))
    sums = group_terms(counts, totals[:, parents]) @ one_hot(parents, len(blocks))
    return np.where(sums[1] > sums[2], length_of(sums, totals), np.inf)
