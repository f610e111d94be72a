"""Partitions with a given number of communities, or a given least size."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import as_labels, contracted, within
from graphcredal.search.partition import HardPartition, merged
from graphcredal.support.arrays import Bools, Ints, row_argmax

#: How many finer partitions are merged down to a given count.
STARTS = 4


def absorbed(
    partition: HardPartition, min_size: int, is_counted: Bools | None = None
) -> HardPartition:
    """Let each community with too few counted nodes join the one that it has most weight to."""
    while True:
        links = contracted(partition.edges, partition.labels).matrix()
        targets, own = row_argmax(links), np.arange(len(partition))
        sizes = np.bincount(partition.labels, is_counted)
        leaving = (sizes < min_size) & (targets >= 0)
        if not leaving.any():
            return partition
        # A community that gains a smaller one waits, since it may then be large enough.
        ranks = np.argsort(np.argsort(sizes, kind="stable"))
        waiting = np.isin(own, targets[leaving & (ranks < ranks[targets])])
        leaving &= ~waiting
        leaving &= ~leaving[targets]
        labels = np.where(leaving, targets, own)[partition.labels]
        partition = replace(partition, labels=as_labels(labels))


def with_count(
    edges: Edges,
    partitions: Iterable[HardPartition],
    count: int,
    min_size: int,
    is_counted: Bools | None = None,
) -> HardPartition:
    """Merge the first few of ever finer `partitions` down to `count`, and keep the likeliest.

    Gives fewer communities if no partition with that many of `min_size` nodes is found.
    """
    starts: dict[tuple[int, float], HardPartition] = {}
    for partition in (own for own in partitions if len(own) >= count):
        start = absorbed(partition, min_size, is_counted)
        # Among nodes that are nearly all alone, absorbing would chain across every border.
        if 2 * len(partition) > len(partition.labels):
            whole = absorbed(merged(partition, count), min_size, is_counted)
            start = whole if len(whole) == count else start
        if len(start) >= count:
            starts[len(start), start.length] = start
        if len(starts) == STARTS:
            break
    finer = list(starts.values()) or [
        absorbed(HardPartition(edges, _pairs(edges)), min_size, is_counted)
    ]
    found = [merged(start, min(count, len(start))) for start in finer]
    # The shortest way to state one more community is to make it tiny, so sizes must not count.
    return min(
        found, key=lambda partition: round(partition.length + gammaln(partition.sizes + 1).sum(), 6)
    )


def past_the_limit(partition: HardPartition, count: int) -> HardPartition:
    """Reach a count that leaves some nodes alone, by peeling the farthest off their communities."""
    inside = partition.edges.only(within(partition.edges, partition.labels)).matrix()
    roots = np.unique(partition.labels, return_index=True)[1]
    steps = sparse.csgraph.dijkstra(inside, indices=roots, unweighted=True, min_only=True)
    # A pair is broken last, since that leaves two nodes alone.
    order = np.lexsort((steps, partition.sizes[partition.labels] > 2, steps > 0))
    labels = partition.labels.copy()
    labels[order[len(partition) - count :]] = np.arange(len(partition), count)
    return replace(partition, labels=labels)


def _pairs(edges: Edges) -> Ints:
    """Pair up as many linked nodes as a greedy pass can, fewest edges first."""
    labels, free = np.arange(len(edges.degrees)), np.ones(len(edges.degrees), bool)
    for node in np.argsort(np.diff(edges.indptr), kind="stable").tolist():
        span = slice(*edges.indptr[node : node + 2])
        neighbours = edges.indices[span]
        offers = edges.weights[span] * free[neighbours] / edges.degrees[neighbours]
        if free[node] and offers.any():
            partner = neighbours[offers.argmax()]
            labels[partner], free[[node, partner]] = node, False
    return as_labels(labels)
