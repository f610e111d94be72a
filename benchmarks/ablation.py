"""What each step of the block model earns: python -m benchmarks.ablation DATA [--only STEP ...]."""

import argparse
import warnings
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np

from benchmarks import folders, replication
from benchmarks.overlap import fused_f1
from graphcredal import detect_communities, read_graph
from graphcredal.methods.blockmodel import locality, masses, problem, sweeps
from graphcredal.search import cross_validation, scale
from graphcredal.support.table import Table

BLOBS = Path(__file__).parents[1] / "tests" / "samples" / "graphs" / "knn_three_blobs.txt"
#: For each step, the name to replace and what to put there, so that the step does nothing.
STEPS = {
    "nothing": (cross_validation, "PARTS", cross_validation.PARTS),
    "backbone": (cross_validation, "backbones", lambda adjacency: [adjacency]),
    "damped weights": (cross_validation, "readings", lambda adjacency: [adjacency]),
    "agreement": (scale.Scale, "score", property(lambda own: own.tally.modularity)),
    "the next coarser scale": (cross_validation, "lasting_scores", np.array),
    "diffusion": (
        cross_validation,
        "diffused",
        lambda edges, rng: cross_validation.leiden(edges, 1, rng)[None],
    ),
    "refit": (problem, "refitted", lambda partition, _: partition),
    "local prior": (locality, "locality_of", lambda _: 0.0),
    "degree evidence": (locality, "_DEGREE_EVIDENCE", (0, 0)),
    "regularity": (sweeps, "_MOST_REGULARITY", 1),
    "real parts": (masses, "add_real_parts", lambda *_: None),
    "doubt": (masses, "with_doubt", lambda table, *_: table),
}


def mean_score(graphs):
    scores = [folders.labelled_nmi(detect_communities(G).communities, truth) for G, truth in graphs]
    return float(np.mean(scores))


def faint_groups(size=20_000):
    """Two large groups, each node with about six edges inside its own and five to any node."""
    rng, n = np.random.default_rng(1), 2 * size
    inside = rng.integers(size, size=(3 * n, 2)) + size * rng.integers(2, size=(3 * n, 1))
    G = nx.Graph(np.r_[inside, rng.integers(n, size=(5 * size, 2))].tolist())
    return G, [set(range(start, start + size)) & set(G) for start in (0, size)]


@cache
def graphs_in(root):
    real = {folder.name: folders.load(folder) for folder in folders.find(root / "graphs")}
    blobs = read_graph(BLOBS)
    networks = [set(map(int, nodes)) for nodes in real["brain_functional"][1]]
    scored = {
        "real": list(real.values()),
        "LFR": [folders.load(folder) for folder in folders.find(root / "lfr", "n5000*")],
        "correlations": [(np.load(root / "evidence" / "brain_correlations.npy"), networks)],
        "blobs": [(blobs, list(nx.connected_components(blobs)))],
        "faint": [faint_groups()],
    }
    fused = [folders.load(folder) for folder in folders.find(root / "fused")]
    return scored, fused, [real[name][0] for name in replication.GRAPHS]


def without(root, step):
    scored, fused, replicated = graphs_in(root)
    with patch.object(*STEPS[step]), warnings.catch_warnings(action="ignore"):
        return {
            "without": step,
            **{name: mean_score(graphs) for name, graphs in scored.items()},
            "fused F1": float(np.mean([fused_f1(*graph, 0) for graph in fused])),
            "replication error": float(np.mean([replication.error(G, 0) for G in replicated])),
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds graphs/, lfr/, fused/ and evidence/")
    parser.add_argument("--only", nargs="+", choices=STEPS, default=list(STEPS))
    arguments = parser.parse_args()
    with get_context("spawn").Pool() as pool:
        records = pool.starmap(without, [(arguments.folder, step) for step in arguments.only], 1)
    print(Table(records).to_markdown(digits=3))


if __name__ == "__main__":
    main()
