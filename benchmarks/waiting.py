"""What an analyst waits for after detection: python -m benchmarks.waiting GRAPH [FILE ...].

GRAPH is an edge list for explanations, levels and the communities around nodes. Each further FILE
is one on which `soften` is set beside Leiden.
"""

import argparse
import warnings
from functools import partial
from pathlib import Path

import networkx as nx

import graphcredal as gc
from benchmarks.real_speed import best_time, leiden_run
from graphcredal.support import compiled
from graphcredal.tables.table import Table

N_NODES = 1000


def beside_detection(G):
    """Yield each piece of work in units of one detection on the same graph."""
    result, nodes = gc.detect_communities(G), list(G)[:: len(G) // N_NODES or 1][:N_NODES]

    def explanations(graph):
        return [gc.explain(graph, result, node) for node in nodes]

    def surroundings(graph):
        return [gc.communities_around(graph, node) for node in nodes]

    def afresh(work):
        # A copy, so that nothing is left from the run before.
        return min(best_time(partial(work, G.copy()), 1) for _ in range(3))

    detection, matrix = afresh(gc.detect_communities), nx.to_scipy_sparse_array(G)
    for name, work in {
        f"explain, {len(nodes):,} nodes": explanations,
        "the same, as a SparseGraph": lambda own: explanations(gc.SparseGraph(list(own), matrix)),
        "detect_hierarchy": gc.detect_hierarchy,
        f"communities_around, {len(nodes):,} nodes": surroundings,
    }.items():
        seconds = afresh(work)
        yield {"work": name, "our s": seconds, "beside": "detection", "ratio": seconds / detection}


def beside_leiden(path):
    G = gc.read_graph(path)
    leiden, matrix = leiden_run(G), nx.to_scipy_sparse_array(G)
    ours = partial(gc.soften, matrix, leiden().membership)
    own, theirs = zip(*((best_time(ours, 1), best_time(leiden, 1)) for _ in range(3)), strict=True)
    work = f"soften, {Path(path).name.split('.')[0]}"
    return {"work": work, "our s": min(own), "beside": "Leiden", "ratio": min(own) / min(theirs)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    parser.add_argument("files", nargs="*")
    arguments = parser.parse_args()
    compiled.kernel.forced = True
    with warnings.catch_warnings(action="ignore"):
        rows = [*beside_detection(gc.read_graph(arguments.graph))]
        rows += map(beside_leiden, arguments.files)
    print(Table(rows).to_markdown(digits=2))


if __name__ == "__main__":
    main()
