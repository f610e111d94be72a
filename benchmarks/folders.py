"""Benchmark graphs on disk: folders that hold edges.txt and communities.txt, gzipped or not."""

from pathlib import Path

import numpy as np

from graphcredal import read_communities, read_graph
from graphcredal.metrics import overlapping_nmi
from graphcredal.metrics.groups import membership


def find(root, pattern="*"):
    found = (path.parent for path in Path(root).rglob("edges.txt*"))
    return sorted(folder for folder in found if folder.match(pattern))


def load(folder):
    G = read_graph(next(folder.glob("edges.txt*")), header=False)
    truth = read_communities(next(folder.glob("communities.txt*")), layout="lines")
    for *_, data in G.edges(data=True):
        if data["weight"] == 1:
            data.clear()
    return G, [community & set(G) for community in truth if community & set(G)]


def on_labelled(communities, truth):
    """Cut communities down to the nodes that the truth lists, since most real truth is partial."""
    labelled = set().union(*truth)
    return [nodes & labelled for nodes in map(set, communities) if nodes & labelled]


def labelled_nmi(communities, truth):
    return overlapping_nmi(on_labelled(communities, truth), truth)


def labelled_f1(communities, truth):
    """Give each community's best match, weighted by its size and averaged over both sides."""
    nodes = list(set().union(*truth))
    found, true = membership(on_labelled(communities, truth), nodes), membership(truth, nodes)
    if not found.shape[1]:
        return 0.0
    x, y, both = found.sum(axis=0), true.sum(axis=0), (found.T @ true).tocoo()
    both.data = 2 * both.data / (x[both.row] + y[both.col])
    best = (both.max(axis=axis).toarray().ravel() for axis in (1, 0))
    return float(
        np.mean([f1 @ sizes / sizes.sum() for f1, sizes in zip(best, (x, y), strict=True)])
    )
