"""Our time beside the peers': python -m benchmarks.speed LFR_FOLDER [--only PART ...]."""

import argparse
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial.distance import cdist

from benchmarks import detectors, folders, growth, real_speed
from benchmarks.measure import measure
from graphcredal import detect_communities, detect_hierarchy, ecmdd
from graphcredal.tables.table import Table

MATRIX_NODES, N_POINTS = 10_000, 2000


def on_matrix(name):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(N_POINTS, 2)) + 4 * rng.integers(2, size=(N_POINTS, 2))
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


def on_graph(folder, name, is_weighted=False):
    G, _ = folders.load(folder)
    if is_weighted:
        weights = np.random.default_rng(0).uniform(0.1, 5, G.size()).tolist()
        nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    if name == "LPANNI":
        return partial(detectors.cdlib_algorithms().lpanni, G)
    if name == "Louvain":
        return partial(nx.community.louvain_communities, G, seed=0)
    if name == "Leiden":
        return real_speed.leiden_run(G)
    if name == "PLM":
        return real_speed.plm_run(G)
    if name == "levels":
        return partial(detect_hierarchy, nx.to_scipy_sparse_array(G))
    return partial(detect_communities, nx.to_scipy_sparse_array(G) if name == "CSR" else G)


def row(work, ours, peer, theirs):
    """Set two costs side by side."""
    ratio = ours.seconds / theirs.seconds
    return {
        "work": work,
        "our s": ours.seconds,
        "our GB": ours.peak / 1e9,
        "peer": peer,
        "peer s": theirs.seconds,
        "peer GB": theirs.peak / 1e9,
        "we are": f"{1 / ratio:.1f}× faster" if ratio < 1 else f"{ratio:.1f}× slower",
    }


def matrices(_):
    ours = measure(on_matrix, "ours")
    for peer in ("evclust", "FasterPAM"):
        yield row("ECMdd, 2,000 objects, 4 clusters", ours, peer, measure(on_matrix, peer))
    ours = measure(growth.by_ecmdd, MATRIX_NODES)
    work = f"one medoid, 10,000 nodes ({ours.added / 8 / MATRIX_NODES**2:.2f} matrices)"
    yield row(work, ours, "one matrix product", measure(matrix_product))


def graphs(root):
    for pattern, source, peer in (
        ("n5000_mu0.3_on500_om2", "NetworkX", "LPANNI"),
        ("n100000_*", "NetworkX", "Louvain"),
    ):
        (folder,) = folders.find(root, pattern)
        work = f"default, LFR of {int(folder.name[1:].split('_')[0]):,} nodes, from {source}"
        yield row(work, measure(on_graph, folder, source), peer, measure(on_graph, folder, peer))


def beside_leiden(root):
    (folder,) = folders.find(root, "n100000_*")
    plain, weighted = (measure(on_graph, folder, "Leiden", flag) for flag in (False, True))
    work = "LFR of 100,000 nodes, from CSR"
    ours = measure(on_graph, folder, "CSR")
    yield row(f"default, {work}", ours, "Leiden", plain)
    yield row(f"default, {work}", ours, "PLM", measure(on_graph, folder, "PLM"))
    yield row(
        "the same, random weights", measure(on_graph, folder, "CSR", True), "Leiden", weighted
    )
    yield row(f"levels, {work}", measure(on_graph, folder, "levels"), "Leiden", plain)


def by_networkx(name, size):
    growth.reading(growth.WRITERS[name], size)
    return partial(nx.read_gml if name == "GML" else nx.read_graphml, "graph")


def files(_):
    for name in ("GML", "GraphML"):
        ours, theirs = (
            measure(growth.reading, growth.WRITERS[name], 200_000),
            measure(by_networkx, name, 200_000),
        )
        yield row(f"read {name}, 200,000 edges", ours, "NetworkX", theirs)


def starts(_, repeats=9):
    """Time new processes in turn, beside one that imports only what every detection needs."""
    programs = {
        "import networkx, scipy.sparse, scipy.special": None,
        "import graphcredal; graphcredal.detect_communities": None,
        "graphcredal --help": ["-m", "graphcredal", "--help"],
    }

    def seconds(name):
        command = [sys.executable, *(programs[name] or ["-c", name])]
        work = partial(subprocess.run, command, check=True, capture_output=True)
        return real_speed.best_time(work, 1)

    rounds = [list(map(seconds, programs)) for _ in range(repeats)]
    best = list(map(min, zip(*rounds, strict=True)))
    for name, own in zip(programs, best, strict=True):
        yield {"process": name, "s": own, "ratio": own / best[0]}


def first_calls(root):
    """Time whole processes: with nothing compiled, and with everything."""
    data, command = root.parent, [sys.executable, "-m", "graphcredal", "detect"]
    (cora,), novel = (
        folders.find(data / "graphs", "cora"),
        data / "files" / "asoiaf-book1-edges.csv",
    )
    sources = {"karate": "karate", "asoiaf-book1": novel, "cora": cora / "edges.txt"}
    sources["facebook_pages"] = next((data / "graphs" / "facebook_pages").glob("edges.txt*"))
    with tempfile.TemporaryDirectory() as folder:

        def seconds(name, cache, repeats):
            environment = {**os.environ, "NUMBA_CACHE_DIR": f"{folder}/{cache}"}
            settings = {"env": environment, "check": True, "capture_output": True}
            return real_speed.best_time(
                partial(subprocess.run, [*command, sources[name]], **settings), repeats
            )

        firsts = {name: seconds(name, name, 1) for name in sources}
        for name, first in firsts.items():
            yield {
                "detect": name,
                "first s": first,
                "compiled s": seconds(name, "facebook_pages", 2),
            }


PARTS = {
    "matrices": matrices,
    "graphs": graphs,
    "leiden": beside_leiden,
    "files": files,
    "start": starts,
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
