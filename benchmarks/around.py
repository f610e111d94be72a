"""The community around one node: python -m benchmarks.around GRAPHS [NAME ...]."""

import argparse
import warnings

import numpy as np

from benchmarks import folders
from graphcredal import communities_around, detect_communities
from graphcredal.tables.table import Table


def f1(found, truths):
    return max(2 * len(found & true) / (len(found) + len(true)) for true in truths)


def row(folder, n_nodes):
    """Give the mean F1 with a true community, over some random nodes that have one."""
    G, truth = folders.load(folder)
    labelled, default, scores = sorted(set().union(*truth)), detect_communities(G), []
    for place in np.random.default_rng(0).permutation(len(labelled))[:n_nodes]:
        node = labelled[place]
        truths, table = [true for true in truth if node in true], communities_around(G, node)
        own = default.communities[default.labels[node]] if default.labels[node] >= 0 else {node}
        nearest = max(f1(members, truths) for members in table.members)
        scores.append((f1(own, truths), f1(table.best, truths), nearest))
    means = np.mean(scores, axis=0).tolist()
    return {"graph": folder.name, **dict(zip(("default", "best", "nearest"), means, strict=True))}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the labelled graphs")
    parser.add_argument("names", nargs="*", help="the graphs to take; all by default")
    parser.add_argument("--nodes", type=int, default=200, help="how many of each graph")
    arguments = parser.parse_args()
    found = folders.find(arguments.folder)
    chosen = [own for own in found if own.name in arguments.names or not arguments.names]
    with warnings.catch_warnings(action="ignore"):
        rows = [row(folder, arguments.nodes) for folder in chosen]
    means = {name: float(np.mean([own[name] for own in rows])) for name in [*rows[0]][1:]}
    print(Table([*rows, {"graph": "mean", **means}]).to_markdown(digits=3))


if __name__ == "__main__":
    main()
