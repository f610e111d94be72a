"""Overlapping NMI of us and the peers: python -m benchmarks.quality [FOLDER ...] [--generated]."""

import argparse
import sys
from functools import partial
from itertools import pairwise
from types import SimpleNamespace

import numpy as np

from benchmarks import folders, isolated
from benchmarks.detectors import DETECTORS
from benchmarks.families import FAMILIES, FAMILY_OF
from graphcredal import detect_communities, detect_hierarchy
from graphcredal.datasets import planted_graph
from graphcredal.metrics import overlapping_nmi
from graphcredal.tables.table import Table

SEEDS = (0, 1, 2)
#: Two methods are level on a graph if their ONMI differs by less.
LEVEL_GAP = 0.01
GENERATED = {
    "mixing 0.1": {"mixing": 0.1},
    "mixing 0.5": {"mixing": 0.5},
    "degree 6": {"mean_degree": 6},
    "half overlap": {"overlap": 0.5, "mean_degree": 20},
    "four memberships": {"memberships": 4, "mean_degree": 25},
    "sizes 6 to 20": {"community_sizes": (6, 20), "mean_degree": 8},
    "sizes 20 to 600": {"community_sizes": (20, 600), "mixing": 0.3},
}
#: Other ways to run us, each from a graph, the true count and a seed to one result or several.
VARIANTS = {
    "overlap=0": lambda G, _, seed: [detect_communities(G, overlap=0, seed=seed)],
    "hard labels": lambda G, _, seed: [hardened(detect_communities(G, seed=seed))],
    "affiliation": lambda G, _, seed: [detect_communities(G, method="affiliation", seed=seed)],
    "best level": lambda G, _, seed: detect_hierarchy(G, seed=seed).levels,
    "auto with count": lambda G, count, seed: [detect_communities(G, count, seed=seed)],
    "one medoid": lambda G, count, seed: [detect_communities(G, count, n_medoids=1, seed=seed)],
    "block model with count": lambda G, count, seed: [
        detect_communities(G, count, method="blockmodel", seed=seed)
    ],
}


def hardened(result):
    return SimpleNamespace(communities=result.hard_partition()[: result.n_communities])


def mean_scores(load, name):
    """Give the overlapping NMI and the F1, and the overlapping NMI of two seeds' communities."""
    G, truth = load()

    def scores(cover):
        return folders.labelled_nmi(cover, truth), folders.labelled_f1(cover, truth)

    if name in DETECTORS:
        covers = [DETECTORS[name](G, seed) for seed in SEEDS]
    else:
        runs = (VARIANTS[name](G, len(truth), seed) for seed in SEEDS)
        covers = [max((result.communities for result in own), key=scores) for own in runs]
    agreement = np.mean([overlapping_nmi(*pair) for pair in pairwise([*covers, covers[0]])])
    return [*np.mean(list(map(scores, covers)), axis=0).tolist(), agreement]


def cell(load, name, limit):
    """Give the scores, or None, so that one failure does not cost the whole table."""
    try:
        return isolated.run(mean_scores, load, name, limit=limit)
    except Exception as error:
        print(f"{name} failed: {error!r}", file=sys.stderr)
        return None


def table(graphs, names, limit):
    cells = {
        graph: {name: cell(load, name, limit) for name in names} for graph, load in graphs.items()
    }

    def row(title, members, score=0):
        # A mean over different graphs would flatter whoever ran out of time.
        whole = (name for name in names if all(cells[graph][name] for graph in members))
        means = {name: np.mean([cells[graph][name][score] for graph in members]) for name in whole}
        return {"graph": title, **means}

    records = [row(graph, [graph]) for graph in graphs]
    for family in FAMILIES:
        if members := [graph for graph in graphs if FAMILY_OF.get(graph) == family]:
            records.append(row(f"{family} ({len(members)})", members))
    if len(graphs) > 1:
        records += [row(f"mean of {len(graphs)}", graphs), row("mean F1", graphs, 1)]
        records.append(row("agreement of seeds", graphs, 2))
    if len(graphs) > 1 and len(names) > 1:
        records += _contests(cells, names)
    return Table(records, ["graph", *names]).to_markdown(digits=3)


def _contests(cells, names):
    """Count the graphs that the first method wins, has level and loses against each other one."""
    records = {outcome: {"graph": outcome} for outcome in ("won", "level", "lost")}
    for name in names[1:]:
        both = [own for own in cells.values() if own[names[0]] and own[name]]
        gaps = np.array([own[names[0]][0] - own[name][0] for own in both])
        counts = (
            (gaps >= LEVEL_GAP).sum(),
            (abs(gaps) < LEVEL_GAP).sum(),
            (gaps <= -LEVEL_GAP).sum(),
        )
        for record, count in zip(records.values(), counts, strict=True):
            record[name] = int(count)
    return list(records.values())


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
