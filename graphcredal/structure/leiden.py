"""The Leiden algorithm, for modularity at any resolution and for the map equation."""

import numpy as np

from graphcredal.structure import kernels
from graphcredal.structure.groups import as_labels, contracted
from graphcredal.support.arrays import Ints
from graphcredal.support.edges import Edges

#: Stands for the map equation in place of a resolution: it sets its own scale.
MAP_EQUATION = 0.0


def leiden(
    edges: Edges, resolution: float, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Label the nodes by one iteration of the algorithm; every group is connected.

    Nodes move between groups, each group is cut into connected parts, and the parts move in turn
    as the nodes of a smaller graph, until none joins another.
    """
    total = edges.degrees.sum()
    labels: Ints = np.arange(len(edges.degrees), dtype=np.int32)
    homes: Ints = labels.copy() if start is None else as_labels(start)
    while True:
        order = _visiting_order(len(homes), rng)
        parts: Ints = np.arange(len(homes), dtype=np.int32)
        kernels.move_nodes(edges, order, resolution / total, homes)
        # Under the map equation any link may join two parts, and volume only breaks ties.
        kernels.refine(edges, order, (resolution or 1e-3) / total, homes, parts)
        parts = as_labels(parts)
        if parts.max() + 1 == len(parts):
            return labels
        labels, edges = parts[labels], contracted(edges, parts)
        joined = np.empty(len(edges.degrees), np.int32)
        joined[parts] = as_labels(homes)
        homes = joined


def _visiting_order(size: int, rng: np.random.Generator) -> Ints:
    """Shuffle runs of nodes and not single ones, so that a large graph is read along its rows."""
    run = size // 4096 + 1
    order = (run * rng.permutation(size // run + 1)[:, None] + np.arange(run)).ravel()
    return order[order < size]
