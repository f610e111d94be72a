"""Which similarity index suits which kind of graph: python -m benchmarks.indices GRAPHS."""

import argparse
import warnings

import numpy as np

from benchmarks import folders
from benchmarks.families import FAMILIES, FAMILY_OF
from graphcredal import compare_similarities
from graphcredal.tables.table import Table


def scores(G, truth):
    """Score each index, and the one that the comparison would pick without the truth."""
    with warnings.catch_warnings(action="ignore"):
        table = compare_similarities(G, len(truth), truth, methods=["ecmdd"])
    verdict = min(table, key=lambda record: record["description_length"])
    return {record["similarity"]: record["ONMI"] for record in table} | {"verdict": verdict["ONMI"]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="real graphs; those of at most 2,000 nodes are used")
    graphs = ((path.name, *folders.load(path)) for path in folders.find(parser.parse_args().folder))
    found = {name: scores(G, truth) for name, G, truth in graphs if len(G) <= 2000}
    groups = {kind: [found[n] for n in found if FAMILY_OF.get(n) == kind] for kind in FAMILIES}
    records = [
        {"graphs": f"{kind} ({len(rows)})"} | {k: np.mean([r[k] for r in rows]) for k in rows[0]}
        for kind, rows in (groups | {"all": list(found.values())}).items()
        if rows
    ]
    print(Table(records).to_markdown(digits=2))


if __name__ == "__main__":
    main()
