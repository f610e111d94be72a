"""What the edges' directions gain: python -m benchmarks.directions GRAPHS."""

import argparse
import warnings
from pathlib import Path

import numpy as np

from benchmarks import folders
from benchmarks.quality import SEEDS
from graphcredal import detect_communities, read_graph
from graphcredal.tables.table import Table


def scores(arcs):
    D, truth = read_graph(arcs, header=False, directed=True), folders.load(arcs.parent)[1]

    def mean(**options):
        results = (detect_communities(D, seed=seed, **options) for seed in SEEDS)
        return np.mean([folders.labelled_nmi(result.communities, truth) for result in results])

    with warnings.catch_warnings(action="ignore"):
        return mean(), mean(directed=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="real graphs; those with an arcs.txt are used")
    paths = sorted(Path(parser.parse_args().folder).rglob("arcs.txt*"))
    found = {path.parent.name: scores(path) for path in paths}
    found[f"mean of {len(found)}"] = np.mean([*found.values()], axis=0)
    records = [{"graph": name, "undirected": a, "directed": b} for name, (a, b) in found.items()]
    print(Table(records).to_markdown(digits=3))


if __name__ == "__main__":
    main()
