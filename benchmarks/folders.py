"""Benchmark graphs on disk: folders that hold edges.txt and communities.txt, gzipped or not."""

from pathlib import Path

from graphcredal import read_communities, read_graph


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
