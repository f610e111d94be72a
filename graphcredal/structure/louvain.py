"""The Louvain algorithm, which starts large graphs in a fraction of Leiden's time and memory."""

from collections.abc import Iterator

import numpy as np

from graphcredal.structure.description import Blocks, renumbered
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import Edges, kernel

_MOST_PASSES = 20


def louvain_levels(nodes: Blocks, resolution: float) -> Iterator[tuple[Ints, Blocks]]:
    """Yield each level's labels and groups, from the finest to the coarsest."""
    labels: Ints = np.arange(len(nodes))
    blocks = nodes
    while True:
        edges = Edges.of(blocks.weights)
        homes = np.arange(len(blocks), dtype=np.int32)
        _move_nodes(edges, resolution / edges.degrees.sum(), homes, edges.degrees.copy())
        step = renumbered(homes)
        joined = step.max() + 1 < len(blocks)
        if joined or blocks is nodes:
            labels, blocks = step[labels], blocks.grouped(step)
            yield labels, blocks
        if not joined:
            return


@kernel
def _move_nodes(edges: Edges, penalty: float, homes: Ints, volumes: Floats) -> None:
    """Move each node to the neighbouring group that raises modularity most, until none moves."""
    size = len(homes)
    pull, seen, waiting = np.zeros(size), np.empty(size, np.int32), np.ones(size, np.bool_)
    for _ in range(_MOST_PASSES):
        for node in range(size):
            if not waiting[node]:
                continue
            waiting[node], n_seen = False, 0
            for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                if edges.indices[edge] != node and edges.weights[edge] > 0:
                    group = homes[edges.indices[edge]]
                    if pull[group] == 0:
                        seen[n_seen] = group
                        n_seen += 1
                    pull[group] += edges.weights[edge]
            best, degree = homes[node], edges.degrees[node]
            volumes[best] -= degree
            best_gain = pull[best] - penalty * degree * volumes[best]
            for index in range(n_seen):
                group = seen[index]
                gain, pull[group] = pull[group] - penalty * degree * volumes[group], 0.0
                if gain > best_gain:
                    best, best_gain = group, gain
            volumes[best] += degree
            if best != homes[node]:
                homes[node] = best
                for edge in range(edges.indptr[node], edges.indptr[node + 1]):
                    if homes[edges.indices[edge]] != best:
                        waiting[edges.indices[edge]] = True
