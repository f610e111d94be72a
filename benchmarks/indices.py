"""What a comparison's verdict gains over one index: python -m benchmarks.indices GRAPHS."""

import argparse
import warnings

import numpy as np

from benchmarks import folders
from graphcredal import compare_similarities
from graphcredal.support.table import Table

SETTINGS = {"default": {}, "reach=0": {"reach": 0}, "n_medoids=1": {"n_medoids": 1}}


def scores(G, truth, options):
    """Score each index, and the one that the comparison picks without seeing the truth."""
    table = compare_similarities(G, len(truth), methods=["ecmdd"], **options)
    found = {
        index: folders.labelled_nmi(result.communities, truth)
        for (index, _), result in table.partitions.items()
    }
    return found | {"verdict": found[table.best], "best": max(found.values())}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="real graphs; those of at most 2,000 nodes are used")
    graphs = map(folders.load, folders.find(parser.parse_args().folder))
    graphs, records = [graph for graph in graphs if len(graph[0]) <= 2000], []
    for name, options in SETTINGS.items():
        with warnings.catch_warnings(action="ignore"):
            rows = [scores(G, truth, options) for G, truth in graphs]
        records.append({"ECMdd": name} | {k: float(np.mean([r[k] for r in rows])) for k in rows[0]})
    print(Table(records).to_markdown(digits=3))


if __name__ == "__main__":
    main()
