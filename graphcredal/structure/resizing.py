"""Partitions with a given number of communities, or a given least size."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.special import gammaln

from graphcredal.structure.groups import as_labels, contracted, within
from graphcredal.structure.level import Level, merged
from graphcredal.support.arrays import Ints, row_argmax
from graphcredal.support.edges import Edges

#: How many finer levels are merged down to a given count.
STARTS = 4


def absorbed(level: Level, min_size: int) -> Level:
    """Let each community below `min_size` join the one that it has most edge weight to."""
    while True:
        links = contracted(level.edges, level.labels).matrix()
        targets, own = row_argmax(links), np.arange(len(level))
        leaving = (level.sizes < min_size) & (targets >= 0)
        if not leaving.any():
            return level
        # A community that gains a smaller one waits, since it may then be large enough.
        ranks = np.argsort(np.argsort(level.sizes, kind="stable"))
        waiting = np.isin(own, targets[leaving & (ranks < ranks[targets])])
        leaving &= ~waiting
        leaving &= ~leaving[targets]
        labels = np.where(leaving, targets, own)[level.labels]
        level = replace(level, labels=as_labels(labels))


def with_count(edges: Edges, levels: Iterable[Level], count: int, min_size: int) -> Level:
    """Merge the first few of ever finer `levels` down to `count`, and keep the likeliest.

    Gives fewer communities if no partition with that many of `min_size` nodes is found.
    """
    starts: dict[tuple[int, float], Level] = {}
    for level in (absorbed(level, min_size) for level in levels if len(level) >= count):
        if len(level) >= count:
            starts[len(level), level.length] = level
        if len(starts) == STARTS:
            break
    finer = list(starts.values()) or [absorbed(Level(edges, _pairs(edges), 1.0), min_size)]
    found = [merged(start, min(count, len(start))) for start in finer]
    # The shortest way to state one more community is to make it tiny, so sizes must not count.
    return min(found, key=lambda level: round(level.length + gammaln(level.sizes + 1).sum(), 6))


def past_the_limit(level: Level, count: int) -> Level:
    """Reach a count that leaves some nodes alone, by peeling the farthest off their communities."""
    inside = level.edges.only(within(level.edges, level.labels)).matrix()
    roots = np.unique(level.labels, return_index=True)[1]
    steps = dijkstra(inside, indices=roots, unweighted=True, min_only=True)
    # A pair is broken last, since that leaves two nodes alone.
    order = np.lexsort((steps, level.sizes[level.labels] > 2, steps > 0))
    labels = level.labels.copy()
    labels[order[len(level) - count :]] = np.arange(len(level), count)
    return replace(level, labels=labels)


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
