"""Parquet, NumPy, SciPy and MATLAB files, and the binary files that are refused."""

import contextlib
import gzip
import io
import os
import pickle
import random
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as matlab
from scipy import sparse

import graphcredal as gc
from tests.io.test_formats import FILES, TREES, tree, weights

KARATE = nx.karate_club_graph()
A = sparse.csr_array(nx.to_scipy_sparse_array(KARATE))


@pytest.fixture
def arrow():
    pytest.importorskip("pyarrow.parquet")
    return sys.modules["pyarrow"]


def assert_karate(path, first=0, **options):
    found = gc.read_sparse(path, **options)
    order = [found.nodes.index(str(node + first)) for node in KARATE]
    assert (found.adjacency[order][:, order] != A).nnz == 0


def test_the_small_files():
    assert weights(gc.read_graph(FILES / "scipy_sparse.npz")) == tree("012345")
    assert weights(gc.read_graph(FILES / "adjacency.mat")) == tree("123456")


def test_the_small_parquet_file_packed_or_not(arrow):
    Path("packed").write_bytes(gzip.compress((FILES / "edges.parquet").read_bytes()))
    for path in (FILES / "edges.parquet", "packed"):
        assert weights(gc.read_graph(path)) == tree(TREES, 2)


def test_a_matrix_that_is_not_square_has_two_modes():
    with pytest.warns(gc.GraphCredalWarning, match="two kinds of node"):
        G = gc.read_graph(FILES / "biadjacency.npz")
    result = gc.detect_communities(G)
    assert (len(G), result.n_communities) == (150, 3)
    B = sparse.load_npz(FILES / "biadjacency.npz")
    for matrix in (B, B.toarray()):
        with pytest.warns(gc.GraphCredalWarning, match="two kinds of node"):
            found = gc.detect_communities(matrix)
        named = {frozenset(list(G)[n] for n in own) for own in found.communities}
        assert named == set(map(frozenset, result.communities))
    modes = gc.annotate(B, found).nodes(data="bipartite")
    assert [mode for _, mode in modes] == [mode for _, mode in G.nodes(data="bipartite")]


def test_an_array_of_edges_is_told_from_two_modes():
    np.save("edges.npy", np.array(KARATE.edges))
    assert nx.is_isomorphic(gc.read_graph("edges.npy"), KARATE)
    np.save("edges.npy", np.array(KARATE.edges, float))
    with pytest.warns(gc.GraphCredalWarning, match="If it lists edges"):
        gc.read_graph("edges.npy")


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "bsr", "dia"])
def test_each_layout_of_scipy(kind):
    sparse.save_npz("A.npz", A.asformat(kind))
    assert_karate("A.npz")


def test_dense_and_prefixed_arrays():
    np.savez("A.npz", graph=A.toarray(), other=np.eye(2))
    assert_karate("A.npz", member="graph.npy")
    parts = {f"adj_{part}": getattr(A, part) for part in ("data", "indices", "indptr", "shape")}
    np.savez("A.npz", **parts, names=np.array([{}], object))
    assert_karate("A.npz")


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "variables",
    [
        {"graph": A.astype(float), "labels": np.ones((34, 3)), "note": "text"},
        {"graph": A.toarray().astype(np.uint8), "n": 34, "cells": np.array([1, "a"], object)},
        {"Problem": {"name": "karate", "A": A.astype(float), "id": 7}},
    ],
    ids=["sparse", "dense", "struct"],
)
def test_matlab_as_scipy_writes_it(variables, packed):
    matlab.savemat("A.mat", variables, do_compression=packed)
    assert_karate("A.mat", 1)


def test_matlabs_rows_are_sources_and_several_matrices_are_a_question():
    matlab.savemat("A.mat", {"one": np.eye(3, k=1), "two": sparse.csc_array(np.eye(3, k=1) > 0)})
    with pytest.raises(gc.InputError, match="holds one, two. Set member"):
        gc.read_graph("A.mat")
    for name in ("one", "two"):
        G = gc.read_graph("A.mat", member=name, directed=True)
        assert list(G.edges) == [("1", "2"), ("2", "3")]


def test_a_matlab_file_on_which_scipy_crashes_is_refused():
    matlab.savemat(stream := io.BytesIO(), {"A": np.eye(3, k=1)})
    data = bytearray(stream.getvalue())
    # The type of the values. With this one, `scipy.io.loadmat` ends in a segmentation fault.
    data[176] = 255
    Path("A.mat").write_bytes(data)
    with pytest.raises(gc.InputError, match="damaged"):
        gc.read_graph("A.mat")


def test_a_logical_sparse_matrix_as_matlab_tags_it():
    matlab.savemat(stream := io.BytesIO(), {"A": A > 0})
    before, tag, after = stream.getvalue().rpartition(struct.pack("II", 2, A.nnz))
    assert tag
    Path("A.mat").write_bytes(before + struct.pack("II", 9, A.nnz) + after)
    assert (gc.read_sparse("A.mat").adjacency != (A > 0)).nnz == 0


class Trap:
    def __reduce__(self):
        return os.mkdir, ("unpickled",)


def test_no_pickle_is_loaded():
    trap = np.array([Trap()], object)
    np.save("a.npy", trap)
    np.savez("b.npz", format="csr", shape=(1, 1), data=trap, indices=[0], indptr=[0, 1])
    Path("c.pkl").write_bytes(pickle.dumps(Trap()))
    for name in ("a.npy", "b.npz", "c.pkl"):
        with pytest.raises(gc.InputError, match="never loaded"):
            gc.read_graph(name)
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (b"\x89HDF\r\n\x1a\n", "HDF5 .*h5py"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"ARROW1", "Feather"),
        (b"SQLite format 3", "SQLite"),
        (gzip.compress(b"X\n\0\0\0\3", mtime=0), "R data"),
        (b"\x28\xb5\x2f\xfd", "Zstandard.* archive"),
        (b"\xd0\xcf\x11\xe0", "Excel"),
        (b"\x81\x8d\x01", "binary data in a format that is not read"),
    ],
)
def test_a_format_that_is_not_read_is_named(start, words):
    Path("file").write_bytes(start + bytes(8))
    for read in (gc.read_graph, gc.read_matrix, gc.read_communities):
        with pytest.raises(gc.InputError, match=words) as caught:
            read("file")
        assert "encoding" not in str(caught.value)


def test_parquet_reads_as_the_same_table_in_text(arrow):
    frame = nx.to_pandas_edgelist(KARATE).sample(frac=1, random_state=0).assign(kind="tie")
    shifted = frame.assign(source=frame.source - 10**12, target=frame.target - 10**12)
    for form in (frame, shifted, frame.astype({"source": "category", "target": str})):
        form.to_csv("edges.csv", index=False)
        form.to_parquet("edges.parquet", row_group_size=10)
        found, expected = gc.read_graph("edges.parquet"), gc.read_graph("edges.csv")
        assert list(found) == list(expected)
        assert nx.utils.graphs_equal(found, expected)
    frame.set_index(["source", "target"]).to_parquet("edges.parquet")
    assert_karate("edges.parquet")
    frame.set_axis(["u", "v", "n", "k"], axis=1).iloc[:, ::-1].to_parquet("edges.parquet")
    assert_karate("edges.parquet", columns=("u", "v"), weight="n")
    nx.to_pandas_adjacency(nx.relabel_nodes(KARATE, str)).to_parquet("matrix.parquet")
    assert_karate("matrix.parquet")
    pd.DataFrame({"id": [0, 1], "age": [1.5, None]}).to_parquet("nodes.parquet")
    G = gc.read_graph("matrix.parquet", nodes="nodes.parquet")
    assert (G.nodes["0"], G.nodes["1"]) == ({"age": 1.5}, {})


def test_a_parquet_column_of_lists_is_left_out(arrow):
    table = arrow.table({"from.id": ["a"], "tags": [["x"]], "to.id": ["b"]})
    arrow.parquet.write_table(table, "edges.parquet")
    with pytest.warns(gc.GraphCredalWarning, match="'tags' holds lists"):
        assert list(gc.read_graph("edges.parquet").edges) == [("a", "b")]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["edges.parquet", "A.npz", "A.mat", "weighted.graph"])
def test_damage_gives_a_result_or_an_input_error(name, request):
    if name.endswith("parquet"):
        request.getfixturevalue("arrow")
    matlab.savemat("A.mat", {"P": {"A": A[:4][:, :4].astype(float)}, "B": np.eye(2)})
    sparse.save_npz("A.npz", A[:4][:, :4], compressed=False)
    sample = (Path(name) if name.startswith("A") else FILES / name).read_bytes()
    rng, results = random.Random(name), 0
    for _ in range(150):
        data = bytearray(sample)
        data[rng.randrange(len(data))] = rng.choice([0, 1, 9, 32, 49, 127, 255])
        Path("damaged").write_bytes(data)
        with contextlib.suppress(gc.InputError):
            gc.read_graph("damaged")
            results += 1
    assert 0 < results < 150


@pytest.mark.parametrize(("indices", "indptr"), [([7], [0, 1, 1]), ([], [0, 9, 0])])
def test_wrong_indices_never_reach_scipys_loops(indices, indptr):
    parts = {"data": np.ones(len(indices)), "indices": np.array(indices, int), "indptr": indptr}
    np.savez("A.npz", format="csr", shape=(2, 2), **parts)
    with pytest.raises(gc.InputError, match="no valid sparse matrix"):
        gc.read_graph("A.npz")


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.slow
def test_small_files_that_declare_huge_sizes_are_refused_under_a_cap(arrow):
    cell = {"format": "coo", "data": [1], "row": [0], "col": [1]}
    np.savez("nodes.npz", shape=(2**31, 2**31), **cell)
    np.savez("sides.npz", shape=(6_000_000, 5_000_000), **cell)
    with zipfile.ZipFile("size.npz", "w") as archive:
        for name in ("shape.npy", "data.npy"):
            archive.writestr(name, b"x")
            archive.filelist[-1].file_size = 1 << 30
    matlab.savemat(stream := io.BytesIO(), {"A": np.eye(3)})
    small = stream.getvalue()
    Path("nodes.mat").write_bytes(small.replace(struct.pack("ii", 3, 3), b"\0\0\0\x40" * 2))
    zeros = zlib.compress(bytes(1 << 24))
    Path("size.mat").write_bytes(small[:128] + (struct.pack("II", 15, len(zeros)) + zeros) * 200)
    Path("nodes.graph").write_text("9999999999 2\n2\n1 3\n2\n")
    same = arrow.array(np.zeros(1 << 18, np.int8))
    table = arrow.table({"source": same, "target": same})
    with arrow.parquet.ParquetWriter("rows.parquet", table.schema) as writer:
        for _ in range(40):
            writer.write_table(table)
    names = sorted(path.name for path in Path().iterdir())
    program = (
        "import resource, sys, pyarrow.parquet, graphcredal as gc\n"
        "from graphcredal import read_graph\n"
        "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + (1 << 27),) * 2)\n"
        "for name in sys.argv[1:]:\n"
        "    try: read_graph(name, max_bytes=150_000_000)\n"
        "    except gc.InputError as error: print(error)"
    )
    lines = subprocess.check_output([sys.executable, "-c", program, *names], text=True).splitlines()
    assert [("limit" in line) for line in lines] == [True] * len(names), lines
