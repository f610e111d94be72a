"""Whether masses mean what they say: python -m benchmarks.calibration [FOLDER] [--plot FILE]."""

import argparse

import numpy as np

from benchmarks import folders
from graphcredal import datasets, detect_communities
from graphcredal.metrics.groups import membership
from graphcredal.plot.style import INK, new_figure, palette, save_figure
from graphcredal.support.arrays import one_hot
from graphcredal.tables.table import Table

SETTINGS = {
    "mixing 0.2": {"mixing": 0.2},
    "mixing 0.4, overlap 0.2": {"mixing": 0.4, "overlap": 0.2},
    "mixing 0.3, degree 8": {"mixing": 0.3, "mean_degree": 8},
    "three memberships": {"memberships": 3, "overlap": 0.2, "mean_degree": 20},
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
    for (name, options), colour in zip(SETTINGS.items(), palette(len(SETTINGS)), strict=True):
        graphs = [datasets.planted_graph(10_000, seed=seed, **options) for seed in (101, 102, 103)]
        runs = [confidence_and_truth(detect_communities(G), truth) for G, truth in graphs]
        confidence, right = map(np.concatenate, zip(*runs, strict=True))
        counts = np.bincount(bins(confidence))
        x, y = (
            np.bincount(bins(confidence), v)[counts >= 30] / counts[counts >= 30]
            for v in (confidence, right)
        )
        ax.plot(x, y, "o-", color=colour, label=name)
        unsure = confidence < 0.9
        yield {
            "graphs": name,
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
    print(Table(list(generated(ax))).to_markdown())
    ax.set(xlabel="mass of the heaviest set", ylabel="share of nodes exactly right", aspect="equal")
    ax.legend(frameon=False)
    save_figure(figure, arguments.plot)
    if arguments.folder:
        print("\n" + Table(list(real(arguments.folder))).to_markdown())


if __name__ == "__main__":
    main()
