"""Our time on real graphs, by stage: python -m benchmarks.real_speed GRAPHS."""

import argparse
import time
import warnings
from collections import Counter
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import networkx as nx
import numpy as np

from benchmarks import detectors, folders
from graphcredal import detect_communities
from graphcredal.blockmodel import engine
from graphcredal.structure import folds, search
from graphcredal.support.table import Table

LEAST_EDGES = 5000
STAGES = {
    "weights": (engine, "best_reading"),
    "folds": (folds.Folds, "partitions"),
    "consensus": (search.Survey, "level"),
    "masses": (engine, "credal_partition"),
}


def best_time(work, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def stage_shares(work):
    """Give each stage's share of one run, without the stages that it calls."""
    seconds, running = Counter(), ["rest"]

    def timed(stage, function):
        def call(*arguments, **options):
            running.append(stage)
            start = time.perf_counter()
            result = function(*arguments, **options)
            spent = time.perf_counter() - start
            seconds.update({running.pop(): spent})
            seconds.update({running[-1]: -spent})
            return result

        return call

    with ExitStack() as stack:
        for stage, (owner, name) in STAGES.items():
            stack.enter_context(patch.object(owner, name, timed(stage, getattr(owner, name))))
        total = best_time(work, 1)
    seconds["rest"] += total
    return {stage: f"{seconds[stage] / total:.0%}" for stage in (*STAGES, "rest")}


def peer_runs(G):
    graph = detectors.as_igraph(G)
    weights = [w for *_, w in nx.convert_node_labels_to_integers(G).edges.data("weight", 1)]
    weights = weights if set(weights) != {1} else None
    leiden = partial(graph.community_leiden, objective_function="modularity", weights=weights)
    return leiden, partial(graph.community_infomap, edge_weights=weights, trials=1)


def rows(root):
    records = []
    for folder in folders.find(root):
        G, _ = folders.load(folder)
        if G.number_of_edges() >= LEAST_EDGES:
            ours = partial(detect_communities, nx.to_scipy_sparse_array(G))
            with warnings.catch_warnings(action="ignore"):
                own, leiden, infomap = map(best_time, (ours, *peer_runs(G)))
                shares = stage_shares(ours)
            times = {"our s": own, "× Leiden": own / leiden, "Infomap s": infomap}
            records.append({"graph": folder.name, **times, **shares})
    summary = {name: sum(record[name] for record in records) for name in ("our s", "Infomap s")}
    summary["× Leiden"] = float(np.median([record["× Leiden"] for record in records]))
    return [*records, {"graph": "total, or median", **summary}]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the real graphs")
    print(Table(rows(parser.parse_args().folder)).to_markdown(digits=2))
