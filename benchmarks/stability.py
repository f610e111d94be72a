"""Whether an answer holds from run to run: python -m benchmarks.stability DATA.

Each graph is cut down to its largest component. The scale *flips* if the effective number of
communities changes by a factor of 1.5. *Crumbs* are separate cliques of two to five nodes.
"""

import argparse
import warnings
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.stats import entropy
from sklearn.metrics import adjusted_rand_score

from benchmarks import folders
from graphcredal import detect_communities, detect_hierarchy, read_graph
from graphcredal.tables.table import Table

MOST_EDGES, SEEDS, PROTEIN_SEEDS = 120_000, range(3), range(6)
FLIP, COPIES = 1.5, 3
CRUMB_SIZES = (2, 2, 3, 3, 4, 5)
PROTEINS, UNEVEN_WEB = "proteins/interactions.tsv", "files/Fonseca-Ganade-weighted.net"


def largest_component(G):
    A = nx.to_scipy_sparse_array(G, dtype=float)
    labels = connected_components(A)[1]
    rows = np.flatnonzero(labels == np.bincount(labels).argmax())
    return A[rows][:, rows]


def labels_with_crumbs(A, seed=0):
    """Give the labels of the graph's own nodes, beside a quarter as many in crumbs."""
    rng, sizes, weight = np.random.default_rng(0), [], np.median(A.data)
    while 4 * sum(sizes) < A.shape[0]:
        sizes.append(rng.choice(CRUMB_SIZES))
    crumbs = (sparse.csr_array(weight * (1 - np.eye(size))) for size in sizes)
    whole = sparse.block_diag([A, *crumbs], "csr")
    return detect_communities(whole, seed=seed).label_array()[: A.shape[0]]


def flips(labellings):
    entropies = [entropy(np.unique(labels, return_counts=True)[1]) for labels in labellings]
    return bool(np.ptp(entropies) > np.log(FLIP))


def bridge_agreement(first, second):
    """Give the Jaccard index of two results' bridges."""
    first, second = set(first.imprecise), set(second.imprecise)
    return len(first & second) / len(first | second) if first | second else 1.0


def overstated(A, result):
    """Count the nodes with a share above their weight to the members of that community."""
    A = A - sparse.diags_array(A.diagonal())
    possible = sparse.diags_array(1 / A.sum(axis=1)) @ A @ result.membership_matrix()
    return int(np.count_nonzero((result.shares(sparse=True) - possible > 1e-6).sum(axis=1)))


def record_of(name, A):
    results = [detect_communities(A, seed=seed) for seed in SEEDS]
    labels = [result.label_array() for result in results]
    crumbled = labels_with_crumbs(A, SEEDS[0])
    return {
        "graph": name,
        "nodes": A.shape[0],
        "counts": ", ".join(str(result.n_communities) for result in results),
        "ARI": float(np.mean([adjusted_rand_score(*two) for two in combinations(labels, 2)])),
        "bridges": float(np.mean([bridge_agreement(*two) for two in combinations(results, 2)])),
        "flips": flips(labels),
        "close calls": "".join("+" if "close_call" in own.caveats else "-" for own in results),
        "ARI with crumbs": float(adjusted_rand_score(labels[0], crumbled)),
        "flips with crumbs": flips([labels[0], crumbled]),
        "overstated": overstated(A, results[0]),
    }


def summary(records):
    column = {name: np.array([record[name] for record in records]) for name in records[0]}
    calls, flipped = column["close calls"], column["flips"]

    def graphs(marks):
        return f"{sum(marks)} of {len(marks)}"

    return {
        "adjusted Rand index of the labels, over the seeds": f"{column['ARI'].mean():.3f}",
        "Jaccard index of the bridges, over the seeds": f"{column['bridges'].mean():.3f}",
        "graphs whose scale flips with the seed": graphs(flipped),
        "of those, with a run that lacks `close_call`": graphs(["-" in c for c in calls[flipped]]),
        "graphs with that caveat at the first seed": graphs([own[0] == "+" for own in calls]),
        "adjusted Rand index, with and without crumbs": f"{column['ARI with crumbs'].mean():.3f}",
        "graphs whose scale flips with crumbs": graphs(column["flips with crumbs"]),
        "nodes with a share above their weight to that community's members": (
            f"{column['overstated'].sum():,} of {column['nodes'].sum():,}"
        ),
    }


def copies(G):
    A = nx.to_scipy_sparse_array(G)
    one, all_ = (detect_communities(sparse.block_diag([A] * n, "csr")) for n in (1, COPIES))
    return f"{all_.n_communities} communities; one has {one.n_communities}"


def counts_by_seed(G):
    results = (detect_communities(G, seed=seed) for seed in PROTEIN_SEEDS)
    return ", ".join(f"{own.n_communities}{'+' * ('close_call' in own.caveats)}" for own in results)


def best_modularity(G):
    """Give the highest modularity of any level, and Louvain's."""
    levels = (filter(None, level.hard_partition()) for level in detect_hierarchy(G).levels)
    ours = max(nx.community.modularity(G, list(level)) for level in levels)
    louvain = nx.community.modularity(G, nx.community.louvain_communities(G, seed=0))
    return f"{ours:.2f}; Louvain has {louvain:.2f}"


def single_cases(root):
    """Yield the measures of particular graphs, as far as those are there."""
    for name in ("football", "polbooks"):
        if (folder := root / "graphs" / name).exists():
            yield f"{COPIES} copies of {name}", copies(folders.load(folder)[0])
    yield f"{COPIES} copies of Les Misérables", copies(nx.les_miserables_graph())
    if (path := root / PROTEINS).exists():
        yield (
            "proteins: the count by seed, with + for a close call",
            counts_by_seed(read_graph(path)),
        )
    if (path := root / UNEVEN_WEB).exists():
        yield f"{path.stem}: modularity of the best level", best_modularity(read_graph(path))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds graphs/ and contexts/")
    root, records = parser.parse_args().folder, []
    warnings.simplefilter("ignore")
    for folder in (*folders.find(root / "graphs"), *folders.find(root / "contexts")):
        G = folders.load(folder)[0]
        if G.number_of_edges() <= MOST_EDGES:
            records.append(record_of(folder.name, largest_component(G)))
    print(Table(records).to_markdown(digits=3), end="\n\n", flush=True)
    found = summary(records) | dict(single_cases(root))
    print(Table([{"measure": name, "result": text} for name, text in found.items()]).to_markdown())


if __name__ == "__main__":
    main()
