"""Us and the peers, each as a function from a NetworkX graph and a seed to communities."""

import contextlib
import io
import random

import networkx as nx
import numpy as np

from graphcredal import detect_communities


def ours(G, seed):
    return detect_communities(G, seed=seed).communities


def leiden(G, seed):
    return _by_igraph(G, seed, "community_leiden", "weights", objective_function="modularity")


def infomap(G, seed):
    return _by_igraph(G, seed, "community_infomap", "edge_weights", trials=1)


def lpanni(G, seed):
    return _by_cdlib(G, seed, "lpanni")


def slpa(G, seed):
    return _by_cdlib(G, seed, "slpa", t=50, r=0.2)


DETECTORS = {
    "graphcredal": ours,
    "Leiden": leiden,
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
