"""Our time on real graphs, by stage: python -m benchmarks.real_speed GRAPHS [FILE ...]."""

import argparse
import threading
import time
import warnings
from collections import Counter
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np

from benchmarks import detectors, folders
from graphcredal import detect_communities, read_graph
from graphcredal.methods.blockmodel import engine, inputs
from graphcredal.search import cross_validation, folds
from graphcredal.support import compiled, threads
from graphcredal.tables.table import Table

LEAST_EDGES = 5000
STAGES = {
    "weights": (inputs, "best_reading"),
    "folds": (folds.Folds, "partitions"),
    "consensus": (cross_validation.CrossValidation, "partition"),
    "masses": (engine, "find_masses"),
    "shares": (engine, "finish_fit"),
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
            # What runs in the background only counts as long as the main thread waits for it.
            if threading.current_thread() is not threading.main_thread():
                return function(*arguments, **options)
            running.append(stage)
            start = time.perf_counter()
            result = function(*arguments, **options)
            spent = time.perf_counter() - start
            seconds.update({running.pop(): spent})
            seconds.update({running[-1]: -spent})
            return result

        return call

    with ExitStack() as stack:
        # A large graph would otherwise leave the main thread.
        stack.enter_context(patch.object(threads, "_LONG_ENTRIES", np.inf))
        for stage, (owner, name) in STAGES.items():
            stack.enter_context(patch.object(owner, name, timed(stage, getattr(owner, name))))
        total = best_time(work, 1)
    seconds["rest"] += total
    return {stage: f"{seconds[stage] / total:.0%}" for stage in (*STAGES, "rest")}


def leiden_run(G):
    graph = detectors.as_igraph(G)
    weights = [w for *_, w in nx.convert_node_labels_to_integers(G).edges.data("weight", 1)]
    weights = weights if set(weights) != {1} else None
    return partial(graph.community_leiden, objective_function="modularity", weights=weights)


def plm_run(G):
    """NetworKit's parallel Louvain method, with refinement."""
    import networkit

    is_weighted = any(weight != 1 for *_, weight in G.edges.data("weight", 1))
    graph = networkit.nxadapter.nx2nk(G, "weight" if is_weighted else None)
    return lambda: networkit.community.PLM(graph, refine=True).run()


def row(name, G):
    nx.set_edge_attributes(G, {(u, v): w for u, v, w in G.edges.data("weight", 1)}, "weight")
    ours = partial(detect_communities, nx.to_scipy_sparse_array(G))
    with warnings.catch_warnings(action="ignore"):
        own, leiden, plm = map(best_time, (ours, leiden_run(G), plm_run(G)))
        shares = stage_shares(ours)
    times = {"our s": own, "× Leiden": own / leiden, "× PLM": own / plm}
    return {"graph": name, **times, **shares}


def rows(root):
    graphs = ((folder.name, folders.load(folder)[0]) for folder in folders.find(root))
    records = [row(name, G) for name, G in graphs if G.size() >= LEAST_EDGES]
    summary = {
        name: float((np.median if "×" in name else sum)([record[name] for record in records]))
        for name in ("our s", "× Leiden", "× PLM")
    }
    return [*records, {"graph": "total, or median", **summary}]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds the real graphs")
    parser.add_argument("files", nargs="*", help="further edge lists, each with a row of its own")
    arguments = parser.parse_args()
    compiled.kernel.forced = True
    further = (row(Path(path).name.split(".")[0], read_graph(path)) for path in arguments.files)
    print(Table([*rows(arguments.folder), *further]).to_markdown(digits=2))


if __name__ == "__main__":
    main()
