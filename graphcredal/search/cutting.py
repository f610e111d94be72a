"""Cutting communities at their own weakest places."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.description import Blocks
from graphcredal.search.groups import as_labels, components
from graphcredal.search.leiden import leiden_twice
from graphcredal.search.merging import merge
from graphcredal.search.objective import Objective
from graphcredal.search.partition import HardPartition, merged
from graphcredal.search.resizing import absorbed
from graphcredal.support.arrays import Bools, Ints, rows_by_label


def cut_to_size(
    edges: Edges, least: int, most: int, is_counted: Bools, rng: np.random.Generator
) -> Ints:
    """Label parts of at most `most` counted nodes. One stays under `least` if it has no room."""
    labels, pending = np.zeros(len(edges.degrees), int), [np.arange(len(edges.degrees))]
    while pending:
        rows = pending.pop()
        if is_counted[rows].sum() > most:
            parts = _parts(edges.among(rows), rng)
            labels[rows] = labels.max() + 1 + parts
            pending += [rows[own] for own in rows_by_label(parts)]
    labels = as_labels(labels)
    if not len(edges.indices):
        return labels
    # Parts that only chance tells apart go together again, as far as there is room.
    blocks = Blocks.of_nodes(edges.matrix(), edges.net_degrees).grouped(labels)
    return merge(blocks, None, least, most, np.bincount(labels, is_counted))[0][labels]


def cut_to_count(
    partition: HardPartition, count: int, least: int, rng: np.random.Generator
) -> HardPartition:
    """Cut the communities that are largest and loosest, until there are `count` or none gives."""
    while len(partition) < count:
        cuts = []
        for rows in rows_by_label(partition.labels):
            if len(rows) < 2 * least:
                continue
            inside = partition.edges.among(rows)
            parts = absorbed(HardPartition(inside, _parts(inside, rng)), least)
            if len(parts) > 1:
                cuts.append((round(parts.modularity * len(rows), 6), rows, parts))
        if not cuts:
            break
        labels = partition.labels.copy()
        for _, rows, parts in sorted(cuts, key=lambda cut: -cut[0]):
            if (room := count - labels.max()) > 1:
                own = (merged(parts, room) if len(parts) > room else parts).labels
                labels[rows] = np.where(own > 0, labels.max() + own, labels[rows])
        partition = HardPartition.of(partition.edges, labels)
    return partition


def _parts(edges: Edges, rng: np.random.Generator) -> Ints:
    """Find a graph's own communities, at the first resolution from 1 on that gives several."""
    labels, resolution = as_labels(components(edges)), 1.0
    while not labels.any():
        labels = leiden_twice(edges, Objective(resolution), rng)
        resolution *= np.sqrt(2)
    return labels
