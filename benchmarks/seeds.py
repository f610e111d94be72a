"""How much the seed matters: python -m benchmarks.seeds GRAPHS."""

import argparse
import warnings
from itertools import combinations

import numpy as np
from sklearn.metrics import adjusted_rand_score

from benchmarks import folders
from graphcredal import detect_communities
from graphcredal.tables.table import Table

MOST_EDGES, SEEDS = 35_000, range(4)


def agreement(first, second):
    """Give the adjusted Rand index of the labels, and the Jaccard index of the bridges."""
    bridges = set(first.imprecise), set(second.imprecise)
    either = len(set.union(*bridges))
    jaccard = len(set.intersection(*bridges)) / either if either else 1
    return adjusted_rand_score(first.label_array(), second.label_array()), jaccard


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the real graphs")
    warnings.simplefilter("ignore")
    scores = []
    for G, _ in map(folders.load, folders.find(parser.parse_args().folder)):
        if G.number_of_edges() < MOST_EDGES:
            results = [detect_communities(G, seed=seed) for seed in SEEDS]
            scores.append(np.mean([agreement(*pair) for pair in combinations(results, 2)], axis=0))
    labels, bridges = np.mean(scores, axis=0).tolist()
    row = {"graphs": len(scores), "labels": labels, "bridges": bridges}
    print(Table([row]).to_markdown(digits=3))


if __name__ == "__main__":
    main()
