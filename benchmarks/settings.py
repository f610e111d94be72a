"""The rule for the scale, judged on families left out: python -m benchmarks.settings GRAPHS."""

import argparse
import warnings
from itertools import product
from multiprocessing import get_context
from unittest.mock import patch

import networkx as nx
import numpy as np

from benchmarks import folders
from benchmarks.families import FAMILIES, FAMILY_OF
from graphcredal import detect_communities
from graphcredal.search import race
from graphcredal.search.race import fold_scores
from graphcredal.tables.table import Table


def scores_alone(modularity, agreement):
    """Give `fold_scores`, with no resolution averaged with the next."""
    # The coarsest resolution has no next one, so each is scored as if it were that.
    ends = range(1, len(modularity) + 1)
    return np.array([fold_scores(modularity[:end], agreement[:end])[-1] for end in ends])


SMOOTHINGS = {"alone": scores_alone, "with the next coarser": fold_scores}
#: The power of the agreement, and the scales that a score is averaged with.
RULES = list(product((0.5, 1, 2), SMOOTHINGS))


def rule(power, smoothing):
    return lambda modularity, agreement: SMOOTHINGS[smoothing](modularity, agreement**power)


def scores_of(folder):
    G, truth = folders.load(folder)
    A, nodes, scores = nx.to_scipy_sparse_array(G), list(G), []
    for power, smoothing in RULES:
        with (
            patch.object(race, "fold_scores", rule(power, smoothing)),
            warnings.catch_warnings(action="ignore"),
        ):
            found = [{nodes[row] for row in rows} for rows in detect_communities(A).communities]
        scores.append(folders.labelled_nmi(found, truth))
    return scores


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the real graphs")
    found = folders.find(parser.parse_args().folder)
    with get_context("spawn").Pool() as pool:
        scores = np.array(pool.map(scores_of, found, 1))
    families = np.array([FAMILY_OF[folder.name] for folder in found])
    held_out = np.empty(len(found))
    for family in FAMILIES:
        is_out = families == family
        held_out[is_out] = scores[is_out, scores[~is_out].mean(axis=0).argmax()]
    means = scores.mean(axis=0).reshape(-1, len(SMOOTHINGS)).tolist()
    powers = dict.fromkeys(power for power, _ in RULES)
    records = [
        {"power": str(power), **dict(zip(SMOOTHINGS, row, strict=True))}
        for power, row in zip(powers, means, strict=True)
    ]
    print(Table(records).to_markdown(digits=3))
    print(f"\nEach family under the rule that is best on the others: {held_out.mean():.3f}")


if __name__ == "__main__":
    main()
