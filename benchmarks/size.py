"""From an edge list on disk to a CSV of nodes: python -m benchmarks.size [EDGES ...]."""

import contextlib
import io
import sys

from benchmarks import growth
from benchmarks.measure import measure
from graphcredal.cli import main
from graphcredal.support.table import Table


def command_line(n_edges):
    # The generator merges repeated edges, and so gives a little fewer than ten a node.
    growth.reading_edge_list(n_edges * 101 // 100)

    def run():
        with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
            main(["detect", "edges.txt", "--out", "nodes.csv"])
        with open("nodes.csv") as written:
            assert sum(1 for _ in written) > n_edges / 10

    return run


if __name__ == "__main__":
    costs = {n: measure(command_line, n) for n in map(int, sys.argv[1:] or [50_000_000])}
    rows = [{"edges": f"{n:,}", "s": c.seconds, "peak GB": c.peak / 1e9} for n, c in costs.items()]
    print(Table(rows).to_markdown(digits=1))
