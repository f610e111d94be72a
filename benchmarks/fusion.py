"""Whether fusing indices or seeds beats one run: python -m benchmarks.fusion GRAPHS.

The indices are the paper's four, with ECMdd in the paper's form at the true count. The seeds are
those of the default call. Every result is scored by the ONMI of its labels on the labelled nodes.
"""

import argparse
import sys
import warnings

import numpy as np

from benchmarks import folders
from graphcredal import combine_results, sweep
from graphcredal.belief.combination import RULES
from graphcredal.disk import files
from graphcredal.tables.table import Table

INDICES, SEEDS = ["signal", "jaccard", "pan", "zhou"], range(4)
#: The paper's form needs a matrix of all nodes. Beyond this count it changes its focal sets.
MOST_NODES, MOST_COMMUNITIES = 3000, 15
#: Beyond this count, the unions of four results in the paper's form run to many thousands a node.
MOST_FOR_UNIONS = 6
#: A smaller difference in ONMI is a tie.
MARGIN = 0.005


def count_edges(folder):
    return files.read_bytes(next(folder.glob("edges.txt*"))).count(b"\n")


def of_indices(G, truth):
    if len(G) <= MOST_NODES and len(truth) <= MOST_COMMUNITIES:
        return sweep(G, len(truth), similarity=INDICES, n_medoids=1).partitions.values()
    return None


def of_seeds(G, truth):
    return sweep(G, seed=SEEDS).partitions.values()


def score(result, truth):
    return folders.labelled_nmi(result.hard_partition()[: result.n_communities], truth)


def scores(results, truth, rules):
    """Score the median and the best single result, and their fusion by each rule."""
    singles = [score(result, truth) for result in results]
    fused = {rule: score(combine_results(results, rule), truth) for rule in rules}
    return {"median": float(np.median(singles)), "best": max(singles)} | fused


def summary(source, rule, rows):
    fused, median, best = (np.array([r[key] for r in rows]) for key in (rule, "median", "best"))

    def tally(other):
        return f"{(fused > other + MARGIN).sum()}, {(fused < other - MARGIN).sum()}"

    return {
        "of": source,
        "rule": rule,
        "graphs": len(rows),
        "fused": float(fused.mean()),
        "median": float(median.mean()),
        "best": float(best.mean()),
        "above, below median": tally(median),
        "above, below best": tally(best),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the real graphs")
    parser.add_argument("--most-edges", type=int, default=35_000, help="leave larger graphs out")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    found = {"indices": [], "seeds": []}
    for folder in folders.find(arguments.folder):
        if count_edges(folder) > arguments.most_edges:
            print(folder.name, "left out", file=sys.stderr)
            continue
        G, truth = folders.load(folder)
        for source, run in {"indices": of_indices, "seeds": of_seeds}.items():
            has_unions = source == "seeds" or len(truth) <= MOST_FOR_UNIONS
            rules = [rule for rule in RULES if has_unions or rule != "dubois_prade"]
            if results := run(G, truth):
                found[source].append(scores(results, truth, rules))
            said = found[source][-1] if results else "left out"
            print(folder.name, source, said, file=sys.stderr, flush=True)
    records = [
        summary(source, rule, own)
        for source, rows in found.items()
        for rule in RULES
        if (own := [row for row in rows if rule in row])
    ]
    print(Table(records).to_markdown(digits=3))


if __name__ == "__main__":
    main()
