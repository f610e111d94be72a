"""What each step of a method earns: python -m benchmarks.ablation DATA [--only STEP ...]."""

import argparse
import warnings
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np
from sklearn.metrics import adjusted_rand_score

from benchmarks import contexts, doubt, folders, replication, settings, stability
from benchmarks.overlap import fused_f1
from graphcredal import detect_communities, read_graph
from graphcredal.methods.affiliation import moves
from graphcredal.methods.blockmodel import components, engine, labels, locality, posterior
from graphcredal.search import core, cross_validation, race
from graphcredal.search.objective import MODULARITY
from graphcredal.tables.table import Table

BLOBS = Path(__file__).parents[1] / "tests" / "samples" / "graphs" / "knn_three_blobs.txt"
#: The real graphs with at most so many edges are run again, at another seed and with crumbs.
MOST_REPEATED_EDGES = 35_000


def race_with(**limits):
    return lambda scales, budget, of_groups: race.race(scales, budget._replace(**limits), of_groups)


#: For each step, the name to replace and what to put there, so that the step does nothing. Bridges
#: need the sweeps' candidates, and both they and the doubt need locality, so they go with those.
STEPS = {
    "nothing": (cross_validation, "PARTS", cross_validation.PARTS),
    "components apart": (components.Components, "of", lambda *_: None),
    "backbone": (cross_validation, "backbones", lambda adjacency: [adjacency]),
    "damped weights": (cross_validation, "readings", lambda adjacency: [adjacency]),
    "folding the leaves": (
        core.Core,
        "of",
        classmethod(
            lambda cls, e: cls(e, np.arange(len(e.degrees)), np.ones(len(e.degrees)), e.sides)
        ),
    ),
    "agreement": (race, "fold_scores", settings.rule(0, "with the next coarser")),
    "the next coarser scale": (race, "fold_scores", settings.scores_alone),
    "the map equation's bonus": (race, "_MAP_EQUATION_BONUS", 1),
    "the race": (cross_validation, "race", race_with(most=0)),
    "the winner's further folds": (cross_validation, "race", race_with(winner=0)),
    "diffusion": (
        cross_validation,
        "diffused",
        lambda edges, rng: cross_validation.leiden(edges, MODULARITY, rng)[None],
    ),
    "refit": (labels, "refit_borders", lambda partition, _: partition),
    "the sweeps": (posterior.Sweeper, "settle", lambda *_: None),
    "locality": (locality, "_best_blend", lambda _: 0.0),
    "cost of locality": (locality, "_LOCALITY_COST", 0),
    "cost of dividing": (posterior, "_DIVISION_COST", 0),
    "head start": (posterior, "_HEAD_START", 0),
    "regularity": (posterior, "_MOST_REGULARITY", 1),
    "bridges": (engine, "add_bridges", lambda estimate, *_: estimate),
    "doubt": (engine, "add_doubt", lambda table, *_: table),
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


def steadiness(graphs):
    """Give the mean adjusted Rand index of the labels with another seed's, and with crumbs."""
    indices = []
    for A in (stability.largest_component(G) for G in graphs if G.size() <= MOST_REPEATED_EDGES):
        first, second = (detect_communities(A, seed=seed).label_array() for seed in (0, 1))
        others = second, stability.labels_with_crumbs(A)
        indices.append([adjusted_rand_score(first, other) for other in others])
    return dict(zip(("seeds ARI", "crumbs ARI"), np.mean(indices, axis=0).tolist(), strict=True))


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
            **steadiness(G for G, _ in real),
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
