"""Whether probabilities hold on real graphs: python -m benchmarks.replication GRAPHS."""

import argparse
from pathlib import Path

import numpy as np

from benchmarks import folders
from benchmarks.calibration import calibration_error
from benchmarks.quality import SEEDS
from graphcredal import detect_communities
from graphcredal.tables.table import Table

GRAPHS = "football polblogs email_eu_core cora digits_knn school_high wiki openflights".split()  # noqa: SIM905
REPEATS, LEFT_OUT = 3, 0.1


def error(G, seed):
    """Set each node's highest probability against how often it keeps its community."""
    result, rng = detect_communities(G, seed=seed), np.random.default_rng(seed)
    old, edges, kept = result.label_array(), list(G.edges), []
    for _ in range(REPEATS):
        thinner, dropped = G.copy(), np.flatnonzero(rng.random(len(edges)) < LEFT_OUT)
        thinner.remove_edges_from(edges[place] for place in dropped)
        new = detect_communities(thinner, seed=seed).label_array()
        shared = np.zeros((new.max() + 2, old.max() + 2))
        np.add.at(shared, (new, old), 1)
        # It stays in a part that its community sheds, or goes along where most of that goes.
        is_kept = (shared.argmax(axis=1)[new] == old) | (shared.argmax(axis=0)[old] == new)
        # A node that lost every edge has lost its community too.
        kept.append(is_kept & (new >= 0))
    confidence = result.pignistic(sparse=True).max(axis=1).toarray().ravel()
    return calibration_error(np.tile(confidence, REPEATS), np.concatenate(kept))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the real graphs")
    root, errors = parser.parse_args().folder, {}
    for name in GRAPHS:
        G, _ = folders.load(root / name)
        errors[name] = float(np.mean([error(G, seed) for seed in SEEDS]))
    print(Table([errors | {"mean": float(np.mean([*errors.values()]))}]).to_markdown(digits=3))


if __name__ == "__main__":
    main()
