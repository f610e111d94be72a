"""What each step of a method earns: python -m benchmarks.ablation DATA [--only STEP ...]."""

import argparse
import warnings
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np
from scipy import sparse

from benchmarks import contexts, doubt, folders, replication
from benchmarks.overlap import fused_f1
from graphcredal import detect_communities, read_graph
from graphcredal.methods.affiliation import moves
from graphcredal.methods.blockmodel import bridges, locality, masses, problem, sweeps
from graphcredal.search import core, cross_validation, scale
from graphcredal.search.objective import MODULARITY
from graphcredal.tables.table import Table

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
        lambda edges, rng: cross_validation.leiden(edges, MODULARITY, rng)[None],
    ),
    "folding the leaves": (
        core.Core,
        "of",
        classmethod(
            lambda cls, e: cls(e, np.arange(len(e.degrees)), np.ones(len(e.degrees)), e.sides)
        ),
    ),
    "refit": (problem, "refitted", lambda partition, _: partition),
    "local prior": (locality, "locality_of", lambda _: 0.0),
    "degree evidence": (locality, "_DEGREE_EVIDENCE", (0, 0)),
    "cost of dividing": (locality, "_DIVISION_COST", 0),
    "cost of locality": (locality, "_LOCALITY_COST", 0),
    "head start": (masses, "_HEAD_START", 0),
    "regularity": (sweeps, "_MOST_REGULARITY", 1),
    "real parts": (masses, "add_real_parts", lambda *_: None),
    "leaving": (bridges._Parts, "leaving_chances", lambda own: np.zeros(own.shares.shape)),
    "moving to the largest share": (bridges._Parts, "move_to_largest", lambda _: None),
    "credit for smaller shares": (bridges, "MOST_CREDIT", 1),
    "ceiling on shares": (bridges, "_MOST_GROWTH", 1e99),
    "votes of the folds": (
        masses,
        "fold_votes",
        lambda labels, _, matches: sparse.csr_array((len(labels), matches.shape[1])),
    ),
    "doubt on borders": (masses, "border_doubt", lambda edges, labels, ties, _: ties * 0),
}
AFFILIATION_STEPS = {
    "no move": (moves, "merge", moves.merge),
    "merging": (moves, "merge", lambda _: 0),
    "splitting": (moves, "split", lambda *_: 0),
    "splitting over a faint copy": (moves, "_parts", lambda *_: []),
}


def mean_score(graphs, results=None, **options):
    results = results or [detect_communities(G, **options) for G, _ in graphs]
    pairs = zip(results, graphs, strict=True)
    return float(
        np.mean([folders.labelled_nmi(own.communities, truth) for own, (_, truth) in pairs])
    )


def faint_groups(size=20_000):
    """Two large groups, each node with about six edges inside its own and five to any node."""
    rng, n = np.random.default_rng(1), 2 * size
    inside = rng.integers(size, size=(3 * n, 2)) + size * rng.integers(2, size=(3 * n, 1))
    G = nx.Graph(np.r_[inside, rng.integers(n, size=(5 * size, 2))].tolist())
    return G, [set(range(start, start + size)) & set(G) for start in (0, size)]


@cache
def graphs_in(root, pattern="*"):
    return [folders.load(folder) for folder in folders.find(root, pattern)]


def special_graphs(root):
    """Give the graphs that need one particular step."""
    blobs, (_, networks) = read_graph(BLOBS), folders.load(root / "graphs" / "brain_functional")
    correlations = np.load(root / "evidence" / "brain_correlations.npy")
    return {
        "correlations": (correlations, [set(map(int, nodes)) for nodes in networks]),
        "blobs": (blobs, list(nx.connected_components(blobs))),
        "faint": faint_groups(),
    }


def without(root, step):
    with patch.object(*STEPS[step]), warnings.catch_warnings(action="ignore"):
        real = graphs_in(root / "graphs")
        results = [detect_communities(G) for G, _ in real]
        overlapping = map(contexts.load, folders.find(root / "contexts"))
        overlap = contexts.by_seed(overlapping, contexts.our_scores, 3).mean(axis=(0, 1))
        replicated = (folders.load(root / "graphs" / name)[0] for name in replication.GRAPHS)
        return {
            "without": step,
            "real": mean_score(real, results),
            "LFR": mean_score(graphs_in(root / "lfr", "n5000*")),
            **{name: mean_score([graph]) for name, graph in special_graphs(root).items()},
            "fused F1": float(
                np.mean([fused_f1(*graph, 0) for graph in graphs_in(root / "fused")])
            ),
            "bridges": float(overlap[1]),
            "shares": float(overlap[3]),
            "error AUC": float(
                np.nanmean(list(map(doubt.error_auc, results, (t for _, t in real))))
            ),
            "replication error": float(np.mean([replication.error(G, 0) for G in replicated])),
        }


def without_move(root, step):
    planted, every = (
        graphs_in(root / "affiliations", pattern) for pattern in ("planted_*", "[!p]*")
    )
    with patch.object(*AFFILIATION_STEPS[step]), warnings.catch_warnings(action="ignore"):
        return {
            "without": step,
            "planted": mean_score(planted, method="affiliation"),
            "real memberships": mean_score(every, method="affiliation"),
            "LFR": mean_score(graphs_in(root / "lfr", "n1000_*"), method="affiliation"),
        }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the folders of graphs, and evidence/")
    steps = [*STEPS, *AFFILIATION_STEPS]
    parser.add_argument("--only", nargs="+", choices=steps, default=steps)
    arguments = parser.parse_args()
    with get_context("spawn").Pool() as pool:
        for score, own in ((without, STEPS), (without_move, AFFILIATION_STEPS)):
            tasks = [(arguments.folder, step) for step in arguments.only if step in own]
            if tasks:
                print(Table(pool.starmap(score, tasks, 1)).to_markdown(digits=3), end="\n\n")


if __name__ == "__main__":
    main()
