"""Sets of classes: python -m benchmarks.coverage DATA [--only PART ...] [--draws N]."""

import argparse
import warnings
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

import graphcredal as gc
from benchmarks import folders
from benchmarks.measure import measure
from graphcredal.tables.table import Table

GRAPHS = """brain_functional citeseer cora digits_knn lucene_classes polblogs sp500_stocks
wiki""".split()  # noqa: SIM905
#: The settings were chosen on these.
OTHER_GRAPHS = """acm_papers activity_knn colexification dblp_author_venue diseasome email_eu_core
fb100_reed flavor_network fly_larva football french_blogs jdk_classes office_contacts pira_brigades
polbooks school_high us_politicians_retweets world_migration""".split()  # noqa: SIM905
COVERAGE, LEAST_KNOWN, N_FOLDS = 0.9, 50, 10
SIZES, N_CLASSES = (20_000, 100_000), 20


def label_spreading(G, known, rng):
    """Give sets and labels by Zhou et al.'s method (2004), with the calibration of `classify`."""
    adjacency, places = nx.to_scipy_sparse_array(G), {node: row for row, node in enumerate(G)}
    scale = sparse.diags_array(adjacency.sum(axis=1) ** -0.5)
    step, rows = scale @ adjacency @ scale, np.array([places[node] for node in known])
    names, classes = np.unique(list(known.values()), return_inverse=True)

    def spread(is_used):
        start = np.zeros((len(G), len(names)))
        start[rows[is_used], classes[is_used]] = 1
        walk = start
        for _ in range(30):
            walk = 0.85 * (step @ walk) + 0.15 * start
        walk = walk + 1e-12 * start.sum(axis=0)
        return walk / walk.sum(axis=1, keepdims=True)

    folds, ranks = rng.permutation(len(rows)) % N_FOLDS, 1
    for fold in range(N_FOLDS):
        chances, is_out = spread(folds != fold), folds == fold
        own = np.sort(chances[rows[is_out], classes[is_out]])
        ranks = ranks + np.searchsorted(own, chances, side="right")
    labels = spread(folds >= 0).argmax(axis=1)
    is_held = ranks / (len(rows) + 1) > 1 - COVERAGE + 1e-10
    is_held[np.arange(len(G)), labels] = True
    sets = {node: set(names[own]) for node, own in zip(G, is_held, strict=True)}
    return sets, dict(zip(G, names[labels], strict=True))


def one_draw(G, truth, seed):
    """Tell a random tenth of the nodes with one class, and score the others."""
    rng, nodes = np.random.default_rng(seed), sorted(truth)
    told = rng.choice(nodes, max(len(nodes) // 10, LEAST_KNOWN), replace=False).tolist()
    known, rest = {node: truth[node] for node in told}, truth.keys() - told
    found = gc.classify(G, known, COVERAGE, seed=seed)
    return [
        np.mean([(truth[n] in sets[n], len(sets[n]), labels[n] == truth[n]) for n in rest], axis=0)
        for sets, labels in ((found.sets, found.labels), label_spreading(G, known, rng))
    ]


def quality(root, names, draws):
    rows = {}
    for name in names:
        G, classes = folders.load(root / "graphs" / name)
        counts = Counter(node for own in classes for node in own)
        truth = {node: k for k, own in enumerate(classes) for node in own if counts[node] == 1}
        rows[name] = np.mean([one_draw(G, truth, seed) for seed in range(draws)], axis=0)
    for name, (ours, theirs) in (rows | {"mean": np.mean([*rows.values()], axis=0)}).items():
        yield {"graph": name} | {
            f"{measured}{whose}": float(values[place])
            for place, measured in enumerate(["coverage", "size", "right"])
            for whose, values in (("", ours), (", spreading", theirs))
        }


def work(size, is_detection):
    G, truth = gc.datasets.planted_graph(size, mean_degree=20, sparse=True)
    if is_detection:
        return lambda: gc.detect_communities(G)
    classes = {node: k % N_CLASSES for k, own in enumerate(truth) for node in own}
    told = np.random.default_rng(0).choice(sorted(classes), len(classes) // 10 + 9, replace=False)
    known = {node: classes[node] for node in told.tolist()}
    return lambda: gc.classify(G, known)


def speed():
    for size in SIZES:
        ours, detection = measure(work, size, False), measure(work, size, True)
        yield {
            "nodes": size,
            "seconds": ours.seconds,
            "detections": ours.seconds / detection.seconds,
            "bytes for a node and class": ours.added / size / N_CLASSES,
        }


PARTS = {
    "graphs": lambda root, draws: quality(root, GRAPHS, draws),
    "others": lambda root, draws: quality(root, OTHER_GRAPHS, draws),
    "speed": lambda *_: speed(),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds graphs/")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--draws", type=int, default=5)
    arguments = parser.parse_args()
    for part in arguments.only:
        with warnings.catch_warnings(action="ignore"):
            rows = list(PARTS[part](arguments.folder, arguments.draws))
        print(Table(rows).to_markdown(digits=3), end="\n\n")


if __name__ == "__main__":
    main()
