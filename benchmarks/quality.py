"""Overlapping NMI of us and the peers: python -m benchmarks.quality [FOLDER ...] [--generated]."""

import argparse
import sys
from functools import partial

import numpy as np

from benchmarks import folders, isolated
from benchmarks.detectors import DETECTORS
from graphcredal import detect_communities, detect_hierarchy
from graphcredal.datasets import planted_graph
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


#: The real graphs on which the defaults were chosen. Any other graph is held out.
TUNING = {
    *("amazon_sub", "brain_functional", "cora", "digits_knn", "dolphins", "email_eu_core"),
    *("fb_1684", "football", "openflights", "polblogs", "ppi_krogan_core_w", "school_high"),
}
#: Other ways to run us, each from a graph, the true count and a seed to one result or several.
VARIANTS = {
    "overlap=0": lambda G, _, seed: [detect_communities(G, overlap=0, seed=seed)],
    "best level": lambda G, _, seed: detect_hierarchy(G, seed=seed).levels,
    "auto with count": lambda G, count, seed: [detect_communities(G, count, seed=seed)],
    "one medoid": lambda G, count, seed: [detect_communities(G, count, n_medoids=1, seed=seed)],
    "block model with count": lambda G, count, seed: [
        detect_communities(G, count, method="blockmodel", seed=seed)
    ],
}


def mean_score(load, name):
    G, truth = load()

    def score(seed):
        if name in DETECTORS:
            return folders.labelled_nmi(DETECTORS[name](G, seed), truth)
        results = VARIANTS[name](G, len(truth), seed)
        return max(folders.labelled_nmi(result.communities, truth) for result in results)

    return float(np.mean([score(seed) for seed in SEEDS]))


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
    tuning = [record for record in records if record["graph"] in TUNING]
    held_out = [record for record in records if record not in tuning]
    halves = {"tuning": tuning, "held out": held_out} if tuning and held_out else {}
    for title, rows in (halves | {"all": list(records)}).items():
        # A mean over different graphs would flatter whoever ran out of time.
        columns = {name: [row[name] for row in rows] for name in names}
        means = {
            name: float(np.mean(cells)) for name, cells in columns.items() if None not in cells
        }
        records += [{"graph": f"mean of {len(rows)}, {title}", **means}] * (len(rows) > 1)
    return Table(records).to_markdown(digits=3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", help="each gives one table of the graphs below it")
    parser.add_argument("--generated", action="store_true", help="add a table of planted graphs")
    parser.add_argument("--match", default="*", help="a pattern for the graphs' folder names")
    parser.add_argument("--most-nodes", type=int, help="leave larger graphs out")
    parser.add_argument("--limit", type=float, default=300, help="seconds for a cell's three runs")
    parser.add_argument("--only", nargs="+", choices=[*DETECTORS, *VARIANTS], default=[*DETECTORS])
    arguments = parser.parse_args()
    groups = [
        {path.name: partial(folders.load, path) for path in folders.find(root, arguments.match)}
        for root in arguments.folders
    ]
    if most := arguments.most_nodes:
        groups = [
            {name: load for name, load in g.items() if len(load()[0]) <= most} for g in groups
        ]
    if arguments.generated:
        planted = partial(planted_graph, 3000, seed=4242)
        groups.append({name: partial(planted, **options) for name, options in GENERATED.items()})
    for graphs in groups:
        print(table(graphs, arguments.only, arguments.limit), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
