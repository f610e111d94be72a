"""The Leiden algorithm, on a whole graph or inside each of its communities."""

from collections.abc import Sequence
from concurrent.futures import Executor
from itertools import pairwise

import numpy as np
from graspologic_native import leiden_csr
from scipy import sparse

from graphcredal.structure.description import renumbered
from graphcredal.support.arrays import Bools, Ints, entry_rows

# Leiden visits nodes at random, so it is fastest on pieces that fit in the processor's cache.
_BATCH_ENTRIES = 60_000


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


def subdivide(
    adjacency: sparse.csr_array,
    labels: Ints,
    chosen: Bools,
    runs: Sequence[tuple[float, int]],
    pool: Executor,
) -> list[Ints]:
    """Run Leiden inside each `chosen` community as if it were the whole graph.

    Gives the finer labels for each of the `runs`, a resolution and a seed.
    """
    rows = np.flatnonzero(chosen[labels])
    rows = rows[np.argsort(labels[rows], kind="stable")]
    places = np.empty(len(labels), np.int32)
    places[rows] = np.arange(len(rows))
    homes = labels.astype(np.int32)
    entries = np.bincount(homes[rows], np.diff(adjacency.indptr)[rows], len(chosen))
    batches = ((np.cumsum(entries) - entries) // _BATCH_ENTRIES)[homes[rows]]
    bounds = np.flatnonzero(np.diff(batches, prepend=-1, append=np.inf)).tolist()
    finer = np.tile(labels, (len(runs), 1))

    def cut(run: int, start: int, stop: int) -> None:
        members = rows[start:stop]
        inner = adjacency[members]
        inner.data *= homes[members][entry_rows(inner)] == homes[inner.indices]
        inner.eliminate_zeros()
        if inner.nnz:
            parts = inner.data, places[inner.indices] - start, inner.indptr
            inner = sparse.csr_array(parts, shape=(len(members),) * 2)
            found = _leiden_within(inner, homes[members] - homes[members[0]], *runs[run])
            finer[run, members] = len(chosen) + start + found

    tasks = [pool.submit(cut, run, *span) for span in pairwise(bounds) for run in range(len(runs))]
    for task in tasks:
        task.result()
    return [renumbered(row) for row in finer]


def _leiden_within(inner: sparse.csr_array, homes: Ints, resolution: float, seed: int) -> Ints:
    """Run Leiden on several communities in one call, given their inner edges alone."""
    owners = homes[entry_rows(inner)]
    volumes = np.bincount(owners, inner.data)
    active = np.count_nonzero(volumes)
    # At equal volumes, one overall resolution is the same local resolution for every community.
    inner.data *= volumes.sum() / active / volumes[owners]
    inner.sort_indices()
    return leiden(inner, resolution * active, seed)
