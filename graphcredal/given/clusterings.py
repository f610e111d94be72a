"""The clusterings of igraph and cdlib, recognised without importing either."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.graph.fingerprint import edge_fingerprint, origin_of
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import nodes_of_numbers, nodes_of_origin
from graphcredal.support.arrays import Node

#: The vertex attributes that hold names; igraph's ``from_networkx`` writes the second.
_NAMES = ("name", "_nx_name")
_OF_CLUSTERING = ("membership", "size_histogram")


def is_of_cdlib(given: Any) -> bool:
    """Tell a clustering of cdlib."""
    return hasattr(given, "method_name") and hasattr(given, "communities")


def is_of_igraph(given: Any) -> bool:
    """Tell a clustering or a cover of igraph, which lists its vertices by their numbers."""
    return isinstance(given, Iterable) and all(hasattr(given, own) for own in _OF_CLUSTERING)


def igraph_nodes(clustering: Any, roster: Roster) -> Sequence[Node]:
    """Give the node that each vertex stands for: the reading whose edges are the graph's."""
    if not hasattr(clustering, "graph"):
        return _by_number(clustering, roster, "Pass a VertexClustering, or a dict by node.")
    vertices = clustering.graph.vs
    columns = (vertices[name] for name in _NAMES if name in vertices.attributes())
    named = [own for own in columns if None not in own and len(set(own)) == len(own)]
    numbers, adjacency = range(len(vertices)), _adjacency(clustering.graph)
    if roster.origin is not None:
        names = named[-1] if named else numbers
        if not named and edge_fingerprint(roster.texts, adjacency) == roster.edges:
            return numbers
        return nodes_of_origin(origin_of(names, adjacency), roster)
    in_order = [roster.nodes] if len(roster.nodes) == len(vertices) else []
    for names in (*named, numbers, *in_order):
        is_of_roster = roster.edges is not None and roster.known.issuperset(names)
        if is_of_roster and edge_fingerprint(names, adjacency) == roster.edges:
            return names
    # The graph has changed, or is not at hand.
    for names in named:
        if not roster.known.isdisjoint(names) or not roster.nodes:
            return names
    if "name" in vertices.attributes() and named:
        return named[0]
    return _by_number(clustering, roster, "Give the vertices the attribute 'name'.")


def _by_number(clustering: Any, roster: Roster, way_out: str) -> Sequence[Node]:
    labels = np.full(clustering.n, -1)
    for number, group in enumerate(clustering):
        labels[group] = number
    return nodes_of_numbers(labels, roster, "The clustering's vertices", way_out)


def _adjacency(graph: Any) -> sparse.csr_array:
    ends = np.array(graph.get_edgelist(), int).reshape(-1, 2)
    ends = ends[ends[:, 0] != ends[:, 1]]
    arcs = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), (graph.vcount(),) * 2)
    return arcs + arcs.T
