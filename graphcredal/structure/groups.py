"""What the search does with a graph and labels: contract, thin, count and compare."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from graphcredal.structure import kernels
from graphcredal.structure.description import renumbered
from graphcredal.support.arrays import Bools, Floats, Ints, by_group, unsigned
from graphcredal.support.edges import Edges

# A second opinion comes from the graph without this share of its edges.
_LEFT_OUT = 0.1


def as_labels(labels: Ints) -> Ints:
    """Close the gaps in labels, and give them the type that the kernels were compiled for."""
    return renumbered(labels).astype(np.int32)


def contracted(edges: Edges, labels: Ints) -> Edges:
    """Make each group one node, which keeps the group's whole degree."""
    count, room = labels.max() + 1, len(edges.indices) + 1
    arrays = np.zeros(count + 1, np.int32), np.empty(room, np.int32), np.empty(room)
    joined = Edges(*arrays, np.zeros(count), np.zeros(count if len(edges.leans) else 0))
    kernels.contract(edges.unsigned(), unsigned(labels), joined.unsigned())
    kept = slice(joined.indptr[-1])
    return joined._replace(indices=joined.indices[kept], weights=joined.weights[kept])


def components(edges: Edges) -> Ints:
    """Label each node's connected component."""
    # The strong components of a symmetric graph are the same, and need no transpose.
    return connected_components(edges.matrix(), connection="strong")[1]


def within(edges: Edges, labels: Ints) -> Bools:
    """Mark the entries whose two ends have the same label."""
    return edges.at_rows(labels) == labels[edges.indices]


def thinned(edges: Edges, rng: np.random.Generator) -> Edges:
    """Leave a tenth of the edges out, at random."""
    # A sum that wraps around gives both directions of an edge the same draw.
    draws = rng.integers(1 << 16, size=len(edges.degrees), dtype=np.uint16)
    kept = edges.only(edges.at_rows(draws) + draws[edges.indices] >= _LEFT_OUT * (1 << 16))
    # Degrees stay in proportion, so that a node that lost every edge still has one.
    return kept._replace(
        degrees=edges.degrees * (1 - _LEFT_OUT), leans=edges.leans * (1 - _LEFT_OUT)
    )


def inner_counts(edges: Edges, labels: Ints) -> Floats:
    """Give each node's edge weight, and its number of edges, to nodes with its own label."""
    inner = np.empty((2, len(labels)))
    kernels.count_inner(edges.unsigned(), unsigned(labels), inner)
    return inner


def best_matches(labels: Ints, others: Ints) -> Ints:
    """For each group, find the group of `others` that has most of its nodes."""
    sizes, totals = np.bincount(labels), np.bincount(others)
    matches = np.zeros(len(sizes), np.int32)
    order = unsigned(by_group(labels))
    kernels.match(order, sizes, unsigned(others), totals, matches, np.zeros(len(sizes)))
    return matches
