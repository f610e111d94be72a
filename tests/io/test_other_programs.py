"""Les Misérables as other programs write it, and in archives, reads back with no options."""

import bz2
import io
import json
import lzma
import tarfile
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc

G = nx.relabel_nodes(nx.les_miserables_graph(), {"MmeMagloire": "Mme Magloire"})
MATRIX, EDGES = nx.to_pandas_adjacency(G), nx.to_pandas_edgelist(G)
CSV = EDGES.to_csv(index=False).encode()


def weights(graph, weighted=True):
    return {frozenset((u, v)): w if weighted else 1 for u, v, w in graph.edges(data="weight")}


def as_r(path, separator=" ", headings=tuple(G)):
    rows = [[f'"{name}"' for name in headings]]
    rows += [[f'"{name}"', *(f"{w:g}" for w in row)] for name, row in MATRIX.iterrows()]
    path.write_text("".join(separator.join(row) + "\n" for row in rows))


def under_a_title(path, frame, **options):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        frame.to_excel(book, startrow=2, startcol=1, **options)
        book.sheets["Sheet1"]["A1"] = "Who meets whom, by chapter"


def as_json(convert):
    return lambda path: path.write_text(json.dumps(convert(G)))


def from_a_mac(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("novel/", "")
        archive.writestr("novel/.DS_Store", b"\0\0\0\1Bud1")
        archive.writestr("novel/ties.csv", CSV)
        archive.writestr("__MACOSX/novel/._ties.csv", b"\0\5\x16\7")


def as_tar(path):
    with tarfile.open(path, "w:bz2") as archive:
        for name, content in {"novel/README.novel": b"Hello", "novel/out.novel": CSV}.items():
            (entry := tarfile.TarInfo(name)).size = len(content)
            archive.addfile(entry, io.BytesIO(content))


WRITERS = {
    "pandas matrix": MATRIX.to_csv,
    "pandas matrix, shuffled columns": MATRIX[sorted(G)].to_csv,
    "pandas matrix, header only": lambda path: MATRIX.to_csv(path, index=False),
    "pandas matrix, row names only": lambda path: MATRIX.to_csv(path, header=False),
    "pandas matrix, numbered rows": MATRIX.reset_index(drop=True).to_csv,
    "pandas matrix, European": lambda path: MATRIX.to_csv(path, sep=";", decimal=","),
    "names last": lambda path: MATRIX.assign(**{"": list(G)}).to_csv(path, index=False),
    "notes beside the matrix": MATRIX.assign(role="extra").to_csv,
    "empty cells for zeros": MATRIX.replace(0, np.nan).to_csv,
    "upper triangle": MATRIX.where(~np.tri(len(G), dtype=bool)).to_csv,
    "lower triangle": MATRIX.where(np.tri(len(G), dtype=bool)).to_csv,
    "pandas edges": EDGES.to_csv,
    "excel edges": lambda path: under_a_title(path, EDGES),
    "excel edges, other words": lambda path: under_a_title(
        path, EDGES.set_axis(["who", "whom", "weight"], axis=1), index=False
    ),
    "excel matrix": lambda path: under_a_title(path, MATRIX),
    "r": as_r,
    "r, tabs": lambda path: as_r(path, "\t"),
    "r, mangled names": lambda path: as_r(path, ",", [name.replace(" ", ".") for name in G]),
    "cytoscape": as_json(nx.cytoscape_data),
    "networkx adjacency": as_json(nx.adjacency_data),
    "records": lambda path: EDGES.to_json(path, orient="records"),
    "mac zip": from_a_mac,
    "tar": as_tar,
    "bzip2": lambda path: path.write_bytes(bz2.compress(CSV)),
    "xz": lambda path: path.write_bytes(lzma.compress(CSV)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_the_same_graph(name):
    WRITERS[name](path := Path("novel.xlsx" if "excel" in name else "novel"))
    found = gc.read_graph(path)
    assert (set(found), weights(found)) == (set(G), weights(G))


def test_totals_are_no_nodes():
    summed = MATRIX.assign(Total=MATRIX.sum())
    summed.loc["Total"] = summed.sum()
    summed.to_csv("novel")
    with pytest.warns(gc.GraphCredalWarning, match="'Total' holds the sums"):
        assert weights(gc.read_graph("novel")) == weights(G)


def test_an_adjacency_list():
    nx.write_adjlist(novel := nx.les_miserables_graph(), "novel")
    assert weights(gc.read_graph("novel")) == weights(novel, weighted=False)


def test_igraphs_gml_with_tiny_weights():
    igraph = pytest.importorskip("igraph")
    rows = [(u, v, w * 1e-7) for u, v, w in G.edges(data="weight")]
    igraph.Graph.TupleList(rows, weights=True).write_gml("novel")
    found = weights(gc.read_graph("novel", node_names="label"))
    assert found == pytest.approx({frozenset((u, v)): w for u, v, w in rows}, rel=1e-12, abs=0)


@pytest.mark.parametrize("size", [5, 9, 60, 300])
@pytest.mark.parametrize("options", [{}, {"index": False, "header": False}], ids=["named", "bare"])
def test_matrices_of_numbered_nodes(size, options):
    cells = np.triu(np.random.default_rng(size).random((size, size)).round(6), 1)
    pd.DataFrame(cells + cells.T).to_csv("matrix", **options)
    assert np.array_equal(gc.read_sparse("matrix").adjacency.toarray(), cells + cells.T)


def test_an_archive_of_several_files_names_its_option():
    with zipfile.ZipFile("two.zip", "w") as archive:
        archive.writestr("first.csv", CSV)
        archive.writestr("second.txt", "a b\n")
    with pytest.raises(gc.InputError, match=r"first.csv, second.txt. Set member"):
        gc.read_graph("two.zip")
    assert list(gc.read_graph("two.zip", member="second.txt")) == ["a", "b"]


def test_a_workbook_of_several_sheets():
    D = gc.datasets.countries()[0]
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame({"node": ["a b", "c"], "group": [1, 1]}).to_excel(book, index=False)
        EDGES.to_excel(book, sheet_name="Ties", index=False)
        pd.DataFrame(D, D.names, D.names).to_excel(book, sheet_name="Countries")
    with pytest.warns(gc.GraphCredalWarning, match="'Ties' is read, and not 'Sheet1'"):
        assert weights(gc.read_graph("book.xlsx")) == weights(G)
    assert gc.read_communities("book.xlsx", sheet=1) == [{"a b", "c"}]
    found = gc.read_matrix("book.xlsx", sheet="Countries")
    assert (found.names, found.tolist()) == (D.names, D.tolist())
    with pytest.raises(gc.InputError, match="there are Sheet1, Ties, Countries"):
        gc.read_graph("book.xlsx", sheet="Nodes")


@pytest.mark.parametrize("command", ["run.py", "run.py data", "run.py a,b;c --to x y"])
def test_the_command_above_an_adjacency_list_is_no_header(command, monkeypatch):
    monkeypatch.setattr("sys.argv", command.split())
    G = nx.gnm_random_graph(400, 4000, seed=1)
    nx.write_adjlist(G, "graph")
    assert nx.utils.edges_equal(nx.relabel_nodes(gc.read_graph("graph"), int).edges, G.edges)
