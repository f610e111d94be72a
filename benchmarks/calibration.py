"""Whether masses mean what they say: python -m benchmarks.calibration [FOLDER] [--plot FILE]."""

import argparse
from functools import partial

import networkx as nx
import numpy as np
from sklearn.neighbors import kneighbors_graph

from benchmarks import folders
from graphcredal import datasets, detect_communities
from graphcredal.metrics.groups import membership
from graphcredal.plot.style import INK, new_figure, palette, save_figure
from graphcredal.support.arrays import one_hot
from graphcredal.tables.table import Table

NODES, SEEDS = 10_000, (101, 102, 103)


def planted(seed, **options):
    return datasets.planted_graph(NODES, seed=seed, **options)


def with_near_strays(seed, near, mixing, degree):
    """Plant communities whose stray edges only go to the communities that are `near` them."""
    G, truth = planted(seed, mixing=0.02, mean_degree=degree * (1 - mixing))
    rng, members = np.random.default_rng(seed), [sorted(own) for own in truth]
    ends = [(node, k) for k, own in enumerate(members) for node in own]
    for place in rng.integers(len(ends), size=round(len(G) * degree * mixing / 2)):
        node, home = ends[place]
        others = members[near(home, rng) % len(members)]
        G.add_edge(node, others[rng.integers(len(others))])
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    return G, truth


def on_ring(home, rng):
    return home + rng.choice([-3, -2, -1, 1, 2, 3])


def in_department(home, rng, size=10):
    return home - home % size + (home + rng.integers(1, size)) % size


def clustered(seed):
    """Close triangles in a planted graph, until it has half as many edges again."""
    G, truth = planted(seed, mixing=0.2, mean_degree=10)
    rng, neighbours = np.random.default_rng(seed), [list(G[node]) for node in G]
    middles = [node for edge in G.edges for node in edge if G.degree(node) > 1]
    for middle in rng.choice(middles, G.size() // 2):
        G.add_edge(*rng.choice(neighbours[middle], 2, replace=False).tolist())
    return G, truth


def geometric(seed, size=100, distance=4.0):
    """Link 15 nearest neighbours in Gaussian clouds of about `size` points, on a square grid."""
    rng, side = np.random.default_rng(seed), max(round(np.sqrt(NODES / size)), 2)
    clouds = rng.integers(side**2, size=NODES)
    points = distance * np.transpose(np.divmod(clouds, side)) + rng.normal(size=(NODES, 2))
    G = nx.from_scipy_sparse_array(kneighbors_graph(points, 15))
    return G, [set(np.flatnonzero(clouds == cloud).tolist()) for cloud in range(side**2)]


#: Each gives a graph and its communities for a seed. In the first four a stray edge falls anywhere
#: alike. In the others it stays near, as in most real graphs, and so the model finds locality.
FAMILIES = {
    "mixing 0.2": partial(planted, mixing=0.2),
    "mixing 0.4, overlap 0.2": partial(planted, mixing=0.4, overlap=0.2),
    "mixing 0.3, degree 8": partial(planted, mixing=0.3, mean_degree=8),
    "three memberships": partial(planted, memberships=3, overlap=0.2, mean_degree=20),
    "ring": partial(with_near_strays, near=on_ring, mixing=0.2, degree=15),
    # With more strays, the departments would be the better answer.
    "hierarchical": partial(with_near_strays, near=in_department, mixing=0.1, degree=15),
    "clustered": clustered,
    "geometric": geometric,
}


def confidence_and_truth(partition, truth):
    """Give each node's heaviest mass, and whether that set is exactly its true one."""
    found, true = partition.membership_matrix(), membership(truth, partition.nodes)
    f1 = (found.T @ true).toarray() / (found.sum(axis=0)[:, None] + true.sum(axis=0))
    right = abs(found @ one_hot(f1.argmax(axis=1), len(truth)) - true).sum(axis=1) == 0
    return partition.mass_matrix().max(axis=1).toarray().ravel(), right


def bins(confidence):
    return np.minimum(confidence * 10, 9).astype(int)


def calibration_error(confidence, right):
    return float(np.abs(np.bincount(bins(confidence), right - confidence)).sum() / len(right))


def generated(ax):
    for (name, draw), colour in zip(FAMILIES.items(), palette(len(FAMILIES)), strict=True):
        found = [(detect_communities(G), truth) for G, truth in map(draw, SEEDS)]
        runs = [confidence_and_truth(*pair) for pair in found]
        locality = float(np.mean([result.details["locality"] for result, _ in found]))
        confidence, right = map(np.concatenate, zip(*runs, strict=True))
        counts = np.bincount(bins(confidence))
        x, y = (
            np.bincount(bins(confidence), v)[counts >= 30] / counts[counts >= 30]
            for v in (confidence, right)
        )
        ax.plot(x, y, "s--" if locality else "o-", color=colour, label=name)
        unsure = confidence < 0.9
        yield {
            "graphs": name,
            "locality": locality,
            # Masses are about the communities that were found, so another scale counts as error.
            "found / planted": float(np.mean([own.n_communities / len(t) for own, t in found])),
            "mean mass": float(confidence.mean()),
            "exactly right": float(right.mean()),
            "calibration error": calibration_error(confidence, right),
            "share below mass 0.9": float(unsure.mean()),
            "error among those": calibration_error(confidence[unsure], right[unsure]),
        }


def real(root):
    """Call a node wrong if its true label is not the commonest in its most probable community."""
    for folder in folders.find(root):
        G, truth = folders.load(folder)
        true = membership(truth, list(G))
        if (true.sum(axis=1) != 1).any():
            continue
        for method, count in (("blockmodel", None), ("ecmdd", len(truth))):
            result = detect_communities(G, count, method=method)
            labels, precise = result.label_array(), result.label_array(precise=True) >= 0
            wrong = (one_hot(labels, result.n_communities).T @ true).toarray().argmax(axis=1)[
                labels
            ] != true.indices
            record = {"graph": folder.name, "method": method}
            for name, rows in (("precise", precise), ("imprecise", ~precise & (labels >= 0))):
                record |= {
                    name: int(rows.sum()),
                    f"{name} wrong": f"{wrong[rows].mean():.0%}" if rows.any() else None,
                }
            yield record


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", help="real graphs; those with one label a node are used"
    )
    parser.add_argument("--plot", default="calibration.png")
    arguments = parser.parse_args()
    figure, (ax,) = new_figure(5.2, 5)
    ax.plot([0, 1], [0, 1], "--", color=INK, linewidth=0.8)
    print(Table(list(generated(ax))).to_markdown(digits=3))
    ax.set(xlabel="mass of the heaviest set", ylabel="share of nodes exactly right", aspect="equal")
    ax.legend(frameon=False)
    save_figure(figure, arguments.plot)
    if arguments.folder:
        print("\n" + Table(list(real(arguments.folder))).to_markdown())


if __name__ == "__main__":
    main()
