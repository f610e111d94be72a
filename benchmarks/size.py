"""From an edge list on disk to a CSV of nodes: python -m benchmarks.size [EDGES ...].

With --weighted, each edge has a weight from 1 to 5.
"""

import contextlib
import io
import sys

import numpy as np
from scipy import sparse

from benchmarks import growth
from benchmarks.measure import measure
from graphcredal import cli
from graphcredal.tables.table import Table


def command_line(n_edges, is_weighted):
    # The generator merges repeated edges, and so gives a little fewer than ten a node.
    edges = sparse.triu(growth.planted(n_edges * 101 // 1000)[0].adjacency, format="coo")
    columns = [
        edges.row,
        edges.col,
        *[np.random.default_rng(0).integers(1, 6, edges.nnz)] * is_weighted,
    ]
    with open("edges.txt", "w") as stream:
        line = " ".join(["{}"] * len(columns)) + "\n"
        stream.writelines(map(line.format, *(column.tolist() for column in columns)))

    def run():
        with contextlib.suppress(SystemExit), contextlib.redirect_stdout(io.StringIO()):
            cli.main(["detect", "edges.txt", "--out", "nodes.csv"])
        with open("nodes.csv") as written:
            assert sum(1 for _ in written) > n_edges / 10

    return run


def main():
    sizes = [int(word) for word in sys.argv[1:] if word.isdecimal()] or [50_000_000]
    costs = {n: measure(command_line, n, "--weighted" in sys.argv) for n in sizes}
    rows = [{"edges": f"{n:,}", "s": c.seconds, "peak GB": c.peak / 1e9} for n, c in costs.items()]
    print(Table(rows).to_markdown(digits=1))


if __name__ == "__main__":
    main()
