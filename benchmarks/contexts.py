"""Overlap in graphs whose edges have known contexts: python -m benchmarks.contexts CONTEXTS.

With --held-out, the thresholds for a real part are chosen again without each graph in turn.
"""

import argparse
import warnings
from functools import partial
from itertools import product
from unittest.mock import patch

import numpy as np
from scipy.optimize import nnls
from sklearn.metrics import matthews_corrcoef, roc_auc_score

from benchmarks import folders
from benchmarks.detectors import DETECTORS, leiden_with_shares
from graphcredal import detect_communities, from_groups
from graphcredal.methods.blockmodel import bridges
from graphcredal.metrics.groups import membership
from graphcredal.support.arrays import normalised
from graphcredal.tables.table import Table

SCORES = ("ONMI", "bridges", "ranking", "shares")
THRESHOLDS = {"REAL_PART": (0.15, 0.2, 0.25, 0.3), "LEAST_SURPRISE": (1.0, 1.8, 3.0)}


def load(folder):
    """Give a graph, its true communities, and nodes × contexts: the true shares."""
    G, truth = folders.load(folder)
    rows = {str(node): row for row, node in enumerate(G)}
    records = [line.split() for line in (folder / "shares.txt").read_text().splitlines()]
    shares = np.zeros((len(G), 1 + max(int(context) for _, context, _ in records)))
    for node, context, share in records:
        if node in rows:
            shares[rows[node], int(context)] = float(share)
    return G, truth, shares


def explained_variance(true, found):
    """Give the share of the variance that the best non-negative mix of `found` explains."""
    residual = sum(nnls(found, column, maxiter=100_000)[1] ** 2 for column in true.T)
    return 1 - residual / (len(true) * true.var(axis=0).sum())


def scores(graph, communities, shares=None):
    G, truth, true_shares = graph
    true, found = (membership(sets, list(G)) for sets in (truth, communities))
    shares = normalised(found).toarray() if shares is None else shares
    is_bridge = true.sum(axis=1) > 1
    return (
        folders.labelled_nmi(communities, truth),
        matthews_corrcoef(is_bridge, found.sum(axis=1) > 1),
        roc_auc_score(is_bridge, 1 - shares.max(axis=1)),
        explained_variance(true_shares, shares),
    )


def our_scores(graph, seed):
    result = detect_communities(graph[0], seed=seed)
    return scores(graph, result.communities, result.shares())


def peer_scores(name, graph, seed):
    if name == "Leiden, shares":
        communities, shares = leiden_with_shares(graph[0], seed)
        return scores(graph, communities, shares.toarray())
    return scores(graph, DETECTORS[name](graph[0], seed))


def group_scores(folder, seed):
    """Give the ONMI and the bridges' score of the members, from the events as groups."""
    events = [line.split() for line in (folder / "events.txt").read_text().splitlines()]
    members = {member for event in events for member in event}
    found = detect_communities(from_groups(events), seed=seed).communities
    found, truth = ([own & members for own in sets] for sets in (found, folders.load(folder)[1]))
    is_bridge = (membership(sets, list(members)).sum(axis=1) > 1 for sets in (truth, found))
    return folders.labelled_nmi(found, list(filter(None, truth))), matthews_corrcoef(*is_bridge)


def print_means(names, scores, more_rows):
    """Print graphs × seeds × scores."""
    rows = dict(zip(names, scores.mean(axis=1), strict=True))
    rows |= {"mean": scores.mean(axis=(0, 1)), "mean, seed 0 alone": scores[:, 0].mean(axis=0)}
    records = [
        {"graph": name, **dict(zip(SCORES, row.tolist(), strict=False))}
        for name, row in (rows | more_rows).items()
    ]
    print(Table(records).to_markdown(digits=3), end="\n\n")


def by_seed(graphs, score, seeds):
    """Give graphs × seeds × scores."""
    return np.array([[score(graph, seed) for seed in range(seeds)] for graph in graphs])


def held_out(graphs, seeds):
    """Score each graph under the thresholds whose four scores sum highest on the other graphs."""
    trials = []
    for values in product(*THRESHOLDS.values()):
        with patch.multiple(bridges, **dict(zip(THRESHOLDS, values, strict=True))):
            trials.append(by_seed(graphs, our_scores, seeds).mean(axis=1))
    sums = np.sum(trials, axis=2)
    chosen = (sums.sum(axis=1, keepdims=True) - sums).argmax(axis=0)
    return np.array([trials[trial][graph] for graph, trial in enumerate(chosen)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds graphs with a shares.txt")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--held-out", action="store_true")
    parser.add_argument("--peers", nargs="+", choices=list(DETECTORS), default=["Leiden"])
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    found = folders.find(arguments.folder)
    graphs, seeds = list(map(load, found)), arguments.seeds
    more = {"mean, held out": held_out(graphs, seeds).mean(axis=0)} if arguments.held_out else {}
    for peer in arguments.peers:
        means = by_seed(graphs, partial(peer_scores, peer), seeds).mean(axis=(0, 1))
        more[f"mean of {peer}"] = means
    print_means([folder.name for folder in found], by_seed(graphs, our_scores, seeds), more)
    found = [folder for folder in found if (folder / "events.txt").exists()]
    print_means([folder.name for folder in found], by_seed(found, group_scores, seeds), {})


if __name__ == "__main__":
    main()
