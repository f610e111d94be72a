"""The longest time for which Python is deaf to Ctrl-C: python -m benchmarks.interrupts [EDGES].

A timer sends a signal every 50 ms, and the gaps between the calls of its handler are measured.
"""

import contextlib
import signal
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from scipy import sparse

import graphcredal as gc
from benchmarks import growth
from graphcredal.tables.table import Table

_INTERVAL = 0.05


def listened(name, work):
    """Do some work, and give its result and a row with its longest gap and where that ended."""
    start = last = time.perf_counter()
    longest = 0.0, ""

    def heard(_, frame):
        nonlocal last, longest
        now = time.perf_counter()
        if now - last > longest[0]:
            own = [
                s for s in traceback.extract_stack(frame) if "graphcredal" in Path(s.filename).parts
            ]
            longest = now - last, f"{Path(own[-1].filename).name}:{own[-1].lineno}" if own else ""
        last = now

    earlier = signal.signal(signal.SIGALRM, heard)
    signal.setitimer(signal.ITIMER_REAL, _INTERVAL, _INTERVAL)
    try:
        result = work()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)
    return result, {"work": name, "s": last - start, "deaf s": longest[0], "until": longest[1]}


def rows(n_edges):
    edges = sparse.triu(growth.planted(n_edges // 10)[0].adjacency, format="coo")
    with open("edges.txt", "w") as stream:
        stream.writelines(map("{} {}\n".format, edges.row.tolist(), edges.col.tolist()))
    del edges
    G, row = listened("read_sparse", lambda: gc.read_sparse("edges.txt"))
    yield row
    result, row = listened("detect_communities", lambda: gc.detect_communities(G))
    yield row
    for name, work in {
        "describe_communities": lambda: gc.describe_communities(G, result),
        "rank_bridges": lambda: gc.rank_bridges(G, result),
        "describe_nodes": lambda: gc.describe_nodes(G, result),
        "explain": lambda: gc.explain(G, result, G.nodes[0]),
        "edge_communities": lambda: gc.edge_communities(G, result),
        "to_frame": lambda: gc.to_frame(result),
        "write_result, CSV": lambda: gc.write_result(result, "nodes.csv"),
        "read_graph": lambda: gc.read_graph("edges.txt"),
    }.items():
        yield listened(name, work)[1]


def main():
    n_edges = int(sys.argv[1]) if sys.argv[1:] else 10_000_000
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        warnings.simplefilter("ignore")
        print(Table(list(rows(n_edges))).to_markdown(digits=1))


if __name__ == "__main__":
    main()
