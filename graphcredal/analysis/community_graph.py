"""The communities as a graph of their own."""

from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.kinds import only_rows
from graphcredal.belief.partition import CredalPartition
from graphcredal.graph.conversion import as_networkx, converted
from graphcredal.support.arrays import one_hot, positive_part
from graphcredal.support.checks import strict_options
from graphcredal.support.text import xml_safe


@strict_options
@interruptible
def community_graph(G: Any, result: CredalPartition, *, weight: str | None = "auto") -> nx.Graph:
    """Make a graph with a node for each community, which NetworkX can write as GraphML or GEXF.

    Two communities are linked if an edge runs between them, or if they share a node. An edge counts
    once, for the `labels` of its two ends, and an outlier's edges do not count.

    Parameters
    ----------
    G, result, weight
        As for `describe_communities`.

    Returns
    -------
    networkx.Graph
        Its nodes are the communities' numbers. Each has its ``size``, bridges included, the
        ``inner_weight`` of the edges inside it, its ``name`` as text if it has one, and a ``label``
        to show: the name, or else its leading nodes, or else its number. Each link has the
        ``weight`` of the edges between the two, and the number of nodes that are ``shared``.

        A result found with ``directed=True`` gives a DiGraph, in which shared nodes link both
        ways. With ``signed=True``, the weights are of the positive edges, and ``negative_weight``
        and ``inner_negative_weight`` are those of the others, without their sign. In a result of
        groups, ``size`` and ``shared`` count members, and ``groups`` counts the groups.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> graph = community_graph(G, detect_communities(G, 2))
    >>> dict(graph.nodes(data="size")), graph.edges[0, 1]
    ({0: 18, 1: 17}, {'weight': 10.0, 'shared': 1})
    >>> nx.write_gexf(graph, "communities.gexf")
    """
    ties = Ties.of(G, result, weight)
    if not result.params.get("signed"):
        return graph_of_communities(ties)
    weight = result.params.get("weight", "weight") if weight == "auto" else weight
    return graph_of_communities(ties, _negative_edges(G, ties, weight))


def _negative_edges(G: Any, ties: Ties, weight: str | None) -> sparse.csr_array:
    """Give the weights that `ties` leaves out, without their sign."""
    if ties.arcs is None:
        net = converted(G, weight, signed=True, scaled=False).graph.adjacency
        return positive_part(ties.adjacency - net)
    source = as_networkx(G).to_directed(as_view=True)
    flipped = nx.empty_graph(source, nx.MultiDiGraph)
    edges = source.edges(data=True)
    flipped.add_weighted_edges_from((u, v, -float(data.get(weight, 1))) for u, v, data in edges)
    return converted(flipped, "weight", directed=True, signed=True, scaled=False).arcs


def graph_of_communities(ties: Ties, negative: sparse.csr_array | None = None) -> nx.Graph:
    """Make the graph of `community_graph`, with the weights of any negative edges."""
    result, is_directed = ties.result, ties.arcs is not None
    graph = nx.DiGraph() if is_directed else nx.Graph()
    for k, name in enumerate(result.names):
        if name is None:
            graph.add_node(k, label=xml_safe(ties.leaders(k)) or str(k))
        else:
            graph.add_node(k, label=xml_safe(str(name)), name=xml_safe(str(name)))

    members = only_rows(ties.members, ties.is_counted)
    shared = sparse.csr_array(members.T @ members).astype(int)
    of_nodes = {"size": shared.diagonal()}
    if ties.is_group is not None:
        of_nodes["groups"] = (ties.is_group @ ties.members).astype(int)
    homes, of_links = one_hot(result.label_array()[ties.rows], result.n_communities), {}
    edges = {"weight": ties.arcs if is_directed else ties.adjacency, "negative_weight": negative}
    for name, weights in edges.items():
        if weights is not None:
            of_links[name] = sparse.csr_array(homes.T @ weights @ homes)
            # A symmetric array has each inner edge twice.
            of_nodes[f"inner_{name}"] = of_links[name].diagonal() / (1 if is_directed else 2)
    for name, values in of_nodes.items():
        nx.set_node_attributes(graph, dict(enumerate(values.tolist())), name)
    _add_links(graph, of_links | {"shared": shared})
    return graph


def _add_links(graph: nx.Graph, tables: dict[str, sparse.csr_array]) -> None:
    """Link each two communities that have an entry in any table, with the values of all."""
    rows, columns = sparse.csr_array(sum(tables.values())).sorted_indices().nonzero()
    is_kept = rows != columns if graph.is_directed() else rows < columns
    if not np.any(is_kept):
        return
    rows, columns = rows[is_kept], columns[is_kept]
    values = [table[rows, columns].tolist() for table in tables.values()]
    for source, target, *own in zip(rows.tolist(), columns.tolist(), *values, strict=True):
        graph.add_edge(source, target, **dict(zip(tables, own, strict=True)))
