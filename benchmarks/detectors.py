"""Us and the peers, each as a function from a NetworkX graph and a seed to communities."""

import contextlib
import io
import random
from functools import lru_cache

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal import detect_communities
from graphcredal.metrics.groups import membership
from graphcredal.support.arrays import entry_rows, normalised, one_hot, row_maxima


def ours(G, seed):
    return detect_communities(G, seed=seed).communities


def leiden(G, seed):
    return _by_igraph(G, seed, "community_leiden", "weights", objective_function="modularity")


def leiden_with_shares(G, seed):
    """Give communities and nodes × communities shares, from nothing but Leiden's labels.

    Each edge is divided among the communities by the model of Ball, Karrer and Newman. A node is in
    the one with its largest share, and in each that has a quarter of it and about three edges.
    """
    nodes, adjacency = list(G), nx.to_scipy_sparse_array(G, dtype=float)
    home = membership(leiden(G, seed), nodes)
    edges = adjacency.tocoo()
    gather = one_hot(edges.row, len(nodes)).T * edges.data
    activity = sparse.csr_array(adjacency @ home + home * adjacency.sum(axis=1)[:, None])
    for _ in range(10):
        odds = activity[edges.row] * activity[edges.col] / (activity.sum(axis=0) + 1e-9)
        activity = sparse.csr_array(gather @ normalised(sparse.csr_array(odds)))
    shares = normalised(activity)
    rows = entry_rows(shares)
    is_member = shares.data == row_maxima(shares)[rows]
    is_member |= (shares.data >= 0.25) & (shares.data * np.diff(adjacency.indptr)[rows] >= 2.75)
    communities = [set() for _ in range(shares.shape[1])]
    for row, community in zip(rows[is_member], shares.indices[is_member], strict=True):
        communities[community].add(nodes[row])
    return list(filter(None, communities)), shares


def infomap(G, seed):
    return _by_igraph(G, seed, "community_infomap", "edge_weights", trials=1)


def lpanni(G, seed):
    return _lpanni(G)


@lru_cache(maxsize=1)
def _lpanni(G):
    # It is slow and draws no random numbers, so one run serves every seed.
    return _by_cdlib(G, 0, "lpanni")


def slpa(G, seed):
    return _by_cdlib(G, seed, "slpa", t=50, r=0.2)


DETECTORS = {
    "graphcredal": ours,
    "Leiden": leiden,
    "Leiden, shares": lambda G, seed: leiden_with_shares(G, seed)[0],
    "Infomap": infomap,
    "LPANNI": lpanni,
    "SLPA": slpa,
}


def cdlib_algorithms():
    # cdlib prints a note on each optional package that it lacks.
    with contextlib.redirect_stdout(io.StringIO()):
        from cdlib import algorithms
    return algorithms


def as_igraph(G):
    import igraph

    return igraph.Graph(len(G), list(nx.convert_node_labels_to_integers(G).edges))


def _by_igraph(G, seed, name, weights, **options):
    random.seed(seed)
    nodes = list(G)
    if nx.get_edge_attributes(G, "weight"):
        options[weights] = [
            w for *_, w in nx.convert_node_labels_to_integers(G).edges.data("weight", 1)
        ]
    return [{nodes[row] for row in rows} for rows in getattr(as_igraph(G), name)(**options)]


def _by_cdlib(G, seed, name, **options):
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002 (cdlib draws from the global state)
    G = nx.Graph(G.edges) if nx.number_of_isolates(G) else G  # LPANNI fails on a lone node.
    nodes = list(G)
    found = getattr(cdlib_algorithms(), name)(nx.convert_node_labels_to_integers(G), **options)
    return [{nodes[int(row)] for row in rows} for rows in found.communities]
