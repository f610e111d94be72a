"""What the search does with a graph and labels: contract, count and compare."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search import kernels
from graphcredal.search.description import renumbered
from graphcredal.support.arrays import Bools, Floats, Ints, unsigned


def as_labels(labels: Ints) -> Ints:
    """Close the gaps in labels, and give them the type that the kernels were compiled for."""
    return renumbered(labels).astype(np.int32)


def gapless(labels: Ints) -> Ints:
    """Close the gaps in labels, of which -1 stands for none and stays."""
    return renumbered(np.append(labels + 1, 0))[:-1] - 1


def contracted(edges: Edges, labels: Ints) -> Edges:
    """Make each group one node, which keeps the group's whole degree."""
    count, room = labels.max() + 1, len(edges.indices) + 1
    arrays = np.zeros(count + 1, np.int32), np.empty(room, np.int32), np.empty(room)
    joined = Edges(*arrays, np.zeros(count), np.zeros(count if len(edges.net_degrees) else 0))
    kernels.contract(edges.unsigned(), unsigned(labels), joined.unsigned())
    kept = slice(joined.indptr[-1])
    return joined._replace(indices=joined.indices[kept], weights=joined.weights[kept])


def components(edges: Edges) -> Ints:
    """Label each node's connected component."""
    size = len(edges.degrees)
    return as_labels(pieces_of(edges, np.arange(size + 1), np.zeros(size, int)))


def pieces_of(edges: Edges, starts: Ints, communities: Ints) -> Ints:
    """Give each membership the first one that a path inside its community joins it to.

    `starts` has where each node's `communities` begin.
    """
    pieces = np.arange(len(communities), dtype=np.int32)
    kernels.join_pieces(edges.unsigned(), unsigned(starts), unsigned(communities), pieces)
    return pieces


def within(edges: Edges, labels: Ints) -> Bools:
    """Mark the entries whose two ends have the same label."""
    return edges.at_rows(labels) == labels[edges.indices]


def inner_counts(edges: Edges, labels: Ints) -> Floats:
    """Give each node's edge weight, and its number of edges, to nodes with its own label."""
    inner = np.empty((2, len(labels)))
    kernels.count_inner(edges.unsigned(), unsigned(labels), inner)
    return inner


def matched(
    labels: Ints, others: Ints, sizes: Floats | None = None, count: int = 0
) -> tuple[Ints, Floats]:
    """For each group: the one of `others` that holds most of it, and their Jaccard index.

    `others` are numbered below the number of nodes, and each node counts for its size.
    """
    count = count or labels.max() + 1
    matches, jaccards = np.zeros(count, np.int32), np.zeros(count)
    sizes = np.ones(len(labels)) if sizes is None else sizes
    kernels.match(unsigned(labels), unsigned(others), sizes, matches, jaccards)
    return matches, jaccards


def best_matches(labels: Ints, others: Ints) -> Ints:
    """For each group, find the group of `others` that has most of its nodes."""
    return matched(labels, others)[0]
