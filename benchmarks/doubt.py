"""Whether doubt falls on the right nodes: python -m benchmarks.doubt DATA."""

import argparse
import csv
import warnings
from pathlib import Path

import numpy as np
from scipy.special import softmax
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import kneighbors_graph

from benchmarks import folders
from benchmarks.quality import SEEDS
from graphcredal import describe_communities, detect_communities, read_graph
from graphcredal.metrics.groups import membership
from graphcredal.support.arrays import one_hot, row_argmax, row_maxima
from graphcredal.tables.table import Table

SURE = 0.95


def misplaced(result, true):
    """Mark the nodes that lack the commonest true label of their community."""
    labels = result.label_array()
    commonest = row_argmax((one_hot(labels, result.n_communities).T @ true).tocsr())
    return true[np.arange(len(labels)), commonest[labels]] == 0


def error_auc(result, truth):
    """Say how well the highest probability ranks errors; NaN if those are few or the rule."""
    true = membership(truth, result.nodes).tocsr()
    is_scored = (true.sum(axis=1) > 0) & (result.label_array() >= 0)
    is_wrong = misplaced(result, true)[is_scored]
    if is_wrong.sum() < 10 or is_wrong.mean() > 0.3:
        return np.nan
    return roc_auc_score(is_wrong, -row_maxima(result.pignistic(sparse=True))[is_scored])


def sure_in_clouds(seed, size=1500):
    """Give the share of sure nodes among the misplaced, and among those deep in their cloud.

    The graph links 15 nearest neighbours in three Gaussian clouds whose centres are 4 apart.
    """
    rng, centres = np.random.default_rng(seed), np.sqrt(8) * np.eye(3, 10)
    clouds = rng.integers(3, size=size)
    points = centres[clouds] + rng.normal(size=(size, 10))
    near = kneighbors_graph(points, 15)
    result = detect_communities(near.maximum(near.T))
    is_sure = row_maxima(result.pignistic(sparse=True)) > SURE
    is_deep = softmax(points @ centres.T, axis=1).max(axis=1) > 0.99
    return is_sure[misplaced(result, one_hot(clouds, 3))].mean(), is_sure[is_deep].mean()


def tight_but_doubtful(G):
    table = describe_communities(G, detect_communities(G))
    tight = [row for row in table if row["size"] >= 5 and row["conductance"] < 0.1]
    return f"{sum(2 * row['doubtful'] > row['size'] for row in tight)} of {len(tight)}"


def unsteady_counts(root):
    with (root / "index.csv").open() as stream:
        names = [row["name"] for row in csv.DictReader(stream) if float(row["z"]) > 3]
    graphs = (read_graph(next(root.glob(f"{name}.*")), header=False) for name in names)
    counts = [{detect_communities(G, seed=seed).n_communities for seed in SEEDS} for G in graphs]
    return f"{sum(len(own) > 1 for own in counts)} of {len(counts)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds graphs/ and small/")
    root = parser.parse_args().folder
    warnings.simplefilter("ignore")
    graphs = map(folders.load, folders.find(root / "graphs"))
    aucs = np.array([error_auc(detect_communities(G), truth) for G, truth in graphs])
    aucs = aucs[~np.isnan(aucs)]
    wrong, deep = np.mean([sure_in_clouds(seed) for seed in SEEDS], axis=0)
    pages = folders.load(root / "graphs" / "facebook_pages")[0]
    found = {
        f"AUC for errors, on {len(aucs)} graphs": f"{np.mean(aucs):.3f}",
        "clouds: misplaced points that are sure": f"{wrong:.0%}",
        "clouds: deep points that are sure": f"{deep:.0%}",
        "facebook_pages: tight communities that are mostly doubtful": tight_but_doubtful(pages),
        "small graphs whose count changes with the seed": unsteady_counts(root / "small"),
    }
    print(Table([{"check": name, "result": text} for name, text in found.items()]).to_markdown())


if __name__ == "__main__":
    main()
