"""The same edges from Parquet and from text: python -m benchmarks.parquet [EDGES]."""

import sys
from functools import partial

import pyarrow
from pyarrow import csv, parquet
from scipy import sparse

import graphcredal as gc
from benchmarks.growth import planted
from benchmarks.measure import measure
from graphcredal.tables.table import Table


def reading(write, prefix, size):
    """Write about `size` edges, whose names are numbers or, after a `prefix`, words."""
    edges = sparse.triu(planted(size // 10)[0].adjacency, format="coo")
    names = pyarrow.array([f"{prefix}{n}" if prefix else n for n in range(edges.shape[0])])
    write(
        pyarrow.table({"source": names.take(edges.row), "target": names.take(edges.col)}), "edges"
    )
    return partial(gc.read_sparse, "edges")


def write_text(table, path):
    with open(path, "wb") as stream:
        stream.write(b"source,target\n")
        csv.write_csv(table, stream, csv.WriteOptions(include_header=False, quoting_style="none"))


def write_parquet(table, path):
    parquet.write_table(table, path)


def rows(size):
    for names, prefix in (("numbers", ""), ("words", "node")):
        for form, write in (("text", write_text), ("Parquet", write_parquet)):
            cost = measure(reading, write, prefix, size)
            yield {"names": names, "file": form, "seconds": cost.seconds, "MB": cost.added / 1e6}


def main():
    print(Table(list(rows(int(sys.argv[1]) if sys.argv[1:] else 10_000_000))).to_markdown())


if __name__ == "__main__":
    main()
