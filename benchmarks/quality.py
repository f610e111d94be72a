"""Overlapping NMI of us and the peers: python -m benchmarks.quality [FOLDER ...] [--generated]."""

import argparse
import sys
from functools import partial

import numpy as np

from benchmarks import folders, isolated
from benchmarks.detectors import DETECTORS
from graphcredal import detect_communities
from graphcredal.datasets import planted_graph
from graphcredal.metrics import overlapping_nmi
from graphcredal.support.table import Table

SEEDS = (0, 1, 2)
GENERATED = {
    "mixing 0.1": {"mixing": 0.1},
    "mixing 0.5": {"mixing": 0.5},
    "degree 6": {"mean_degree": 6},
    "half overlap": {"overlap": 0.5, "mean_degree": 20},
    "four memberships": {"memberships": 4, "mean_degree": 25},
    "sizes 6 to 20": {"community_sizes": (6, 20), "mean_degree": 8},
    "sizes 20 to 600": {"community_sizes": (20, 600), "mixing": 0.3},
}


COUNTED = {"auto with count": "auto", "block model with count": "blockmodel"}


def mean_score(load, name):
    G, truth = load()

    def detect(seed):
        if name in COUNTED:
            return detect_communities(G, len(truth), method=COUNTED[name], seed=seed)
        return DETECTORS[name](G, seed)

    return float(np.mean([overlapping_nmi(detect(seed), truth, list(G)) for seed in SEEDS]))


def cell(load, name, limit):
    """Give a score, or None, so that one failure does not cost the whole table."""
    try:
        return isolated.run(mean_score, load, name, limit=limit)
    except Exception as error:
        print(f"{name} failed: {error!r}", file=sys.stderr)
        return None


def table(graphs, names, limit):
    records = [
        {"graph": graph} | {name: cell(load, name, limit) for name in names}
        for graph, load in graphs.items()
    ]
    # A mean over different graphs would flatter whoever ran out of time.
    complete = [record for record in records if None not in record.values()]
    if len(complete) > 1:
        means = {name: float(np.mean([record[name] for record in complete])) for name in names}
        records.append({"graph": f"mean of {len(complete)}", **means})
    return Table(records).to_markdown(digits=3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", help="each gives one table of the graphs below it")
    parser.add_argument("--generated", action="store_true", help="add a table of planted graphs")
    parser.add_argument("--match", default="*", help="a pattern for the graphs' folder names")
    parser.add_argument("--limit", type=float, default=300, help="seconds for a cell's three runs")
    parser.add_argument("--only", nargs="+", choices=[*DETECTORS, *COUNTED], default=[*DETECTORS])
    arguments = parser.parse_args()
    groups = [
        {path.name: partial(folders.load, path) for path in folders.find(root, arguments.match)}
        for root in arguments.folders
    ]
    if arguments.generated:
        planted = partial(planted_graph, 3000, seed=4242)
        groups.append({name: partial(planted, **options) for name, options in GENERATED.items()})
    for graphs in groups:
        print(table(graphs, arguments.only, arguments.limit), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
