"""Our time beside the peers': python -m benchmarks.speed LFR_FOLDER [--only PART ...]."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial.distance import cdist

from benchmarks import detectors, folders, growth
from benchmarks.measure import measure
from graphcredal import detect_communities, ecmdd
from graphcredal.support.table import Table

MATRIX_NODES = 10_000
FIRST_CALL = """
import sys, networkx, graphcredal
graphcredal.detect_communities(networkx.karate_club_graph(), {count})
print("numba" in sys.modules)
"""


def on_matrix(name):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(2000, 2)) + 4 * rng.integers(2, size=(2000, 2))
    D = cdist(points, points)
    if name == "evclust":
        from evclust.ecmdd import ecmdd as theirs

        np.random.seed(0)  # noqa: NPY002 (evclust draws from the global state)
        return partial(theirs, D, 4, disp=False)
    if name == "FasterPAM":
        from kmedoids import fasterpam

        return partial(fasterpam, D, 4, random_state=0)
    return partial(ecmdd, D, 4)


def matrix_product():
    left, right = np.random.default_rng(0).random((2, MATRIX_NODES, MATRIX_NODES))
    return partial(np.matmul, left, right)


def on_graph(folder, name):
    G, _ = folders.load(folder)
    if name == "LPANNI":
        return partial(detectors.cdlib_algorithms().lpanni, G)
    if name == "Louvain":
        return partial(nx.community.louvain_communities, G, seed=0)
    if name == "Leiden":
        return partial(detectors.as_igraph(G).community_leiden, objective_function="modularity")
    return partial(detect_communities, nx.to_scipy_sparse_array(G) if name == "CSR" else G)


def row(work, ours, peer, theirs, most):
    """Set two costs side by side; `most` is the target for our time over theirs."""
    ratio = ours.seconds / theirs.seconds
    return {
        "work": work,
        "our s": ours.seconds,
        "our GB": ours.peak / 1e9,
        "peer": peer,
        "peer s": theirs.seconds,
        "peer GB": theirs.peak / 1e9,
        "we are": f"{1 / ratio:.1f}× faster" if ratio < 1 else f"{ratio:.1f}× slower",
        "target": f"{1 / most:.0f}× faster" if most < 1 else f"within {most}×",
        "met": "yes" if ratio <= most else "no",
    }


def matrices(_):
    ours = measure(on_matrix, "ours")
    for peer, most in (("evclust", 1 / 50), ("FasterPAM", 3)):
        yield row("ECMdd, 2,000 objects, 4 clusters", ours, peer, measure(on_matrix, peer), most)
    ours = measure(growth.by_ecmdd, MATRIX_NODES)
    work = f"ECMdd, 10,000 nodes, 50 communities ({ours.added / 8 / MATRIX_NODES**2:.2f} matrices)"
    yield row(work, ours, "one matrix product", measure(matrix_product), 2)


def graphs(root):
    for pattern, source, peer, most in (
        ("n5000_mu0.3_on500_om2", "NetworkX", "LPANNI", 1 / 6),
        ("n100000_*", "NetworkX", "Louvain", 1 / 4),
        ("n100000_*", "CSR", "Leiden", 5),
    ):
        (folder,) = folders.find(root, pattern)
        work = f"default, LFR of {int(folder.name[1:].split('_')[0]):,} nodes, from {source}"
        yield row(
            work, measure(on_graph, folder, source), peer, measure(on_graph, folder, peer), most
        )


def million(_):
    ours, tenth = (measure(growth.by_default, size) for size in (1_000_000, 100_000))
    yield row("default, 1,000,000 nodes, from CSR", ours, "itself at a tenth", tenth, 15)


def first_calls(_):
    """Time whole processes on Karate, starting from an empty cache of compiled code."""
    with tempfile.TemporaryDirectory() as cache:
        for name, count in (("ECMdd", 2), ("block model", None), ("block model again", None)):
            start = time.perf_counter()
            output = subprocess.check_output(
                [sys.executable, "-c", FIRST_CALL.format(count=count)],
                env={**os.environ, "NUMBA_CACHE_DIR": cache},
                text=True,
            )
            seconds = time.perf_counter() - start
            yield {"first call": name, "s with imports": seconds, "loads numba": output.strip()}


PARTS = {
    "matrices": matrices,
    "graphs": graphs,
    "million": million,
    "first": first_calls,
    "growth": lambda _: growth.rows(),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the LFR graphs")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    for part in arguments.only:
        records = list(PARTS[part](arguments.folder.resolve()))
        print(Table(records).to_markdown(digits=2), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
