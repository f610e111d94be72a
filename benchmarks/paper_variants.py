"""Which readings give the paper's Karate rows: python -m benchmarks.paper_variants."""

from itertools import combinations, product

import networkx as nx
import numpy as np

from graphcredal import datasets, dissimilarity_matrix, ecmdd, fcmdd, mecm
from graphcredal.metrics import pair_scores
from graphcredal.paper import published
from graphcredal.paper.karate import SETTINGS
from graphcredal.tables.table import Table

G, FACTIONS = datasets.karate()
NODES = list(G)
TRUTH = {row: FACTIONS[node] for row, node in enumerate(NODES)}
STARTS = [list(pair) for pair in combinations(range(len(G)), 2)]
SCALINGS = {
    "unscaled": lambda S: np.minimum(S, 1),
    "over the largest": lambda S: S / S.max(),
    "over each row's sum": lambda S: S / S.sum(axis=1, keepdims=True).clip(1e-12),
    "over each row's largest": lambda S: S / S.max(axis=1, keepdims=True).clip(1e-12),
}


def readings(index):
    """Yield the index's dissimilarities under each kind of neighbourhood and each scaling."""
    A, apart = nx.to_numpy_array(G), 1 - np.eye(len(G))
    for neighbourhood, N in (("open", A), ("closed", A + np.eye(len(G)))):
        sizes = N.sum(axis=1)
        if index == "jaccard":
            similarity = N @ N / (sizes[:, None] + sizes - N @ N)
        else:
            similarity = N / sizes @ N * (A if index == "pan" else 1)
        for scaling, scale in SCALINGS.items():
            scaled = scale(similarity * apart)
            yield f"{neighbourhood}, {scaling}", (1 - (scaled + scaled.T) / 2) * apart


def index_rows():
    for method, index in product((fcmdd, ecmdd), ("jaccard", "pan", "zhou")):
        name = method.__name__
        wanted, gaps = published.KARATE_SCORES[name][index], []
        for (reading, D), start, max_iter in product(readings(index), STARTS, (0, 100)):
            result = method(D, 2, init=start, max_iter=max_iter, **SETTINGS[name])
            gap = np.abs(np.subtract(list(pair_scores(result, TRUTH).values()), wanted)).max()
            medoids = ", ".join(str(NODES[row]) for row in start)
            gaps.append((float(gap), f"{reading}, {'from' if max_iter else 'at'} {medoids}"))
        gap, closest = min(gaps, key=lambda pair: round(pair[0], 4))
        yield {
            "method": name,
            "index": index,
            "runs": len(gaps),
            "matches": sum(gap < 1e-4 for gap, _ in gaps),
            "least gap": gap,
            "first at that gap": closest,
        }


def mecm_rows():
    for steps in (2, 3, 4, 6):
        D = dissimilarity_matrix(G, "signal", steps=steps)
        results = [mecm(D, 2, init=start, **SETTINGS["mecm"]) for start in STARTS]
        found = [tuple(NODES[row] for row in result.imprecise) for result in results]
        yield {
            "signal steps": steps,
            "starts": len(found),
            "give the paper's nodes": found.count(tuple(published.KARATE_IMPRECISE["mecm"])),
            "commonest imprecise nodes": ", ".join(map(str, max(found, key=found.count))) or "none",
        }


def main():
    for rows in (index_rows, mecm_rows):
        print(Table(list(rows())).to_markdown(), end="\n\n")


if __name__ == "__main__":
    main()
