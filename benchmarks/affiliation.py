"""The affiliation method's calibration and growth: python -m benchmarks.affiliation DATA."""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from benchmarks import folders
from benchmarks.calibration import calibration_error, confidence_and_truth
from benchmarks.measure import measure
from graphcredal import datasets, detect_communities, read_sparse
from graphcredal.tables.table import Table

detect = partial(detect_communities, method="affiliation")


def warm(graph):
    detect(datasets.planted_graph(300)[0])
    return partial(detect, graph)


def planted(size, has_hub):
    A = datasets.planted_graph(size, seed=1, sparse=True)[0].adjacency
    ones = np.ones((1, A.shape[0]))
    return warm(sparse.block_array([[A, ones.T], [ones, None]], format="csr") if has_hub else A)


def from_file(path):
    return warm(read_sparse(path))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds affiliations/ and lfr/")
    root, errors = parser.parse_args().folder, {}
    for folder in folders.find(root / "affiliations", "planted_*"):
        G, truth = folders.load(folder)
        errors[folder.name] = calibration_error(*confidence_and_truth(detect(G), truth))
    print(Table([errors]).to_markdown(digits=3), end="\n\n", flush=True)
    (largest,) = folders.find(root / "lfr", "n100000*")
    costs = {"LFR of 100,000 nodes": measure(from_file, next(largest.glob("edges.txt*")))}
    for has_hub, size in ((hub, size) for hub in (False, True) for size in (5000, 50_000)):
        name = f"planted, {size:,} nodes" + ", and a hub linked to all" * has_hub
        costs[name] = measure(planted, size, has_hub)
    records = [{"graph": n, "s": c.seconds, "peak GB": c.peak / 1e9} for n, c in costs.items()]
    print(Table(records).to_markdown(digits=2))


if __name__ == "__main__":
    main()
