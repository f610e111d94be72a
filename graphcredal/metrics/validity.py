"""Scores that need no truth."""

from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition, as_fit
from graphcredal.errors import InputError, warn_of
from graphcredal.given.communities import read_cover
from graphcredal.graph.conversion import as_graph, converted
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import partition_rows
from graphcredal.metrics.groups import partition_matrix, true_cover
from graphcredal.search.scores import (
    lengths_of_labels,
    modularity_of,
    modularity_of_labels,
    nonspecificity_of,
    silhouette_of_rows,
)
from graphcredal.support.arrays import Ints, normalised, row_argmax


def validity_index(partition: CredalPartition) -> float:
    """Compute N*, the mean nonspecificity from 0 to 1, which the paper minimises over counts.

    N* = Σ_i [Σ_A m_i(A) log₂|A| + m_i(∅) log₂ c] / (n log₂ c). It is NaN below two communities.

    Parameters
    ----------
    partition : CredalPartition

    Examples
    --------
    >>> validity_index(CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0, 1]], "ab"))
    0.5
    """
    return nonspecificity_of(as_fit(partition).table)


def modularity(
    G: Any, partition: CredalPartition, *, weight: str | None = "weight", directed: bool = False
) -> float:
    """Compute Newman's modularity of ``partition.hard_partition()``, without self-loops.

    Parameters
    ----------
    G : graph
    partition : CredalPartition, or communities in any form that do not overlap
    weight : str or None
    directed : bool
        Expect an edge by its source's out-degree and its target's in-degree (Leicht and Newman).

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> round(modularity(G, detect_communities(G, 2)), 4)
    0.3715
    """
    graph, arcs, caveats = converted(G, weight, directed=directed)
    warn_of(caveats)
    labels = _labels(partition, Roster(graph.nodes, G))
    return modularity_of_labels(graph.adjacency if arcs is None else arcs, labels)


def evidential_modularity(
    G: Any, partition: CredalPartition, *, weight: str | None = "weight"
) -> float:
    """Compute Q_e = Σ_k Σ_ij (A_ij - d_i d_j / 2m) pl_ik pl_jk / 2m.

    Parameters
    ----------
    G, partition, weight
        As for `modularity`.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> 0 < evidential_modularity(G, detect_communities(G, 2)) < 0.3715
    True
    """
    graph = as_graph(G, weight)
    roster = Roster(graph.nodes, G)
    cover = read_cover(partition, "partition", roster)
    if cover.result is None:
        return modularity_of(graph.adjacency, true_cover(cover, roster).members)
    rows = partition_rows(cover.result, graph.nodes)
    return modularity_of(graph.adjacency, cover.result.plausibility(sparse=True)[rows])


def overlapping_modularity(G: Any, communities: Any, *, weight: str | None = "weight") -> float:
    """Compute Shen, Cheng, Cai and Hu's modularity: a node in k communities is 1/k in each.

    Parameters
    ----------
    G : graph
    communities : communities in any form
    weight : str or None

    Examples
    --------
    >>> import networkx as nx
    >>> round(overlapping_modularity(nx.path_graph(5), [{0, 1, 2}, {2, 3, 4}]), 4)
    0.25
    """
    graph = as_graph(G, weight)
    roster = Roster(graph.nodes, G)
    members = true_cover(read_cover(communities, "communities", roster), roster).members
    return modularity_of(graph.adjacency, normalised(members))


def description_length(
    G: Any, partition: CredalPartition, *, weight: str | None = "weight"
) -> float:
    """Compute the nats that the hardened partition takes, beyond one single community.

    This is the block model's criterion. Lower is better, and below zero the communities pay for
    stating them. The outliers of each component count as one group.

    Parameters
    ----------
    G, partition, weight
        As for `modularity`.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import detect_communities
    >>> G = nx.barbell_graph(10, 0)
    >>> description_length(G, detect_communities(G, 2)) < 0
    True
    """
    graph = as_graph(G, weight)
    linked = np.flatnonzero(np.diff(graph.adjacency.indptr))
    if not len(linked):
        return 0.0
    labels = _labels(partition, Roster(graph.nodes, G))
    return min(lengths_of_labels(graph.subgraph(linked).adjacency, labels[linked]))


def medoid_silhouette(D: Any, partition: CredalPartition) -> float:
    """Average 1 - (nearest medoid's dissimilarity / second nearest's); NaN below two clusters.

    Parameters
    ----------
    D : array-like
        The dissimilarities, with names or in the order of ``partition.nodes``.
    partition : CredalPartition

    Examples
    --------
    >>> from graphcredal import ecmdd
    >>> D = [[0, 1, 4], [1, 0, 4], [4, 4, 0]]
    >>> round(medoid_silhouette(D, ecmdd(D, 2)), 4)
    0.9167
    """
    matrix = partition_matrix(partition, D)
    medoids = np.array([partition.nodes.index(m) for m in partition.medoids])
    return silhouette_of_rows(matrix, medoids)


def _labels(partition: Any, roster: Roster) -> Ints:
    """Give each node of a graph its one community, or -1."""
    cover = read_cover(partition, "partition", roster)
    if cover.result is not None:
        return cover.result.label_array()[partition_rows(cover.result, roster.nodes)]
    members = true_cover(cover, roster).members
    if (np.diff(members.indptr) > 1).any():
        raise InputError(
            "These communities overlap, and this score needs one for each node. Use "
            "overlapping_modularity, or give them labels with soften."
        )
    return row_argmax(members)
