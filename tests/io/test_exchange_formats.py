"""GDF, CX, arrays of edges, Parquet and Pajek as programs write them, and formats to refuse."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from tests.samples import SAMPLES

CASES = SAMPLES / "cases"
BASE = nx.read_edgelist(CASES / "edges.txt")


def read(text, **options):
    Path("graph").write_text(text, "utf-8")
    return gc.read_graph("graph", **options)


@pytest.mark.parametrize(
    "name", ["two_columns.gdf", "attributes.gdf", "pathway.cx", "pathway.cx2", "edge_index.npy"]
)
def test_each_gives_the_ring_of_cliques(name):
    G = gc.read_graph(CASES / name)
    assert nx.is_isomorphic(G, BASE)
    assert G.size("weight") == 48


def test_gdf_has_quotes_types_defaults_and_directions():
    G = gc.read_graph(CASES / "gephi.gdf", directed=True)
    assert dict(G.nodes(data=True)) == {
        "007": {"label": "Lee, Ann", "fans": 10, "color": "114,116,177"},
        "b": {"label": "O'Brien, Bo", "fans": 3},
        "c": {"label": "'t Hooft", "fans": 3},
    }
    assert list(G.edges(data="weight")) == [("007", "b", 2.5), ("b", "c", 1), ("c", "b", 1)]
    with pytest.raises(gc.InputError, match="line 2: there are 3 values for 2"):
        read("nodedef>name,label\na,Lee, Ann\nedgedef>node1,node2\n")


@pytest.mark.parametrize("name", ["typed.cx", "aliases.cx2"])
def test_cx_has_fragments_types_and_positions(name):
    G = gc.read_graph(CASES / name)
    assert dict(G.nodes(data=True)) == {
        "A": {"represents": "hgnc:1", "sizes": [1, 2], "x": 1.5, "y": 2},
        "B": {"sizes": [1, 2]},
    }
    assert (G["A"]["B"], G.name) == ({"interaction": "binds", "weight": 2.5}, "demo")
    with pytest.raises(gc.InputError, match="export failed"):
        read((CASES / name).read_text().replace('"success":true', '"success":false'))


def test_an_array_of_edges_may_stand_upright_or_be_a_matrix():
    np.save("edges.npy", np.array(BASE.edges, int))
    assert nx.utils.edges_equal(gc.read_graph("edges.npy").edges, BASE.edges)
    assert len(gc.read_graph("edges.npy", format="incidence")) == 50


@pytest.mark.parametrize("encoding", ["DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_parquet_with_delta_strings_and_in_folders(encoding):
    arrow, parquet = map(pytest.importorskip, ["pyarrow", "pyarrow.parquet"])
    table = arrow.table(dict(zip(["from", "to"], zip(*BASE.edges, strict=True), strict=True)))
    for year, part in enumerate([table[:20], table[20:]]):
        Path(f"edges/year={year}").mkdir(parents=True)
        path = f"edges/year={year}/part.parquet"
        parquet.write_table(part, path, use_dictionary=False, column_encoding=encoding)
    Path("edges/_SUCCESS").touch()
    assert len(gc.read_graph(path).edges) == 28
    G = gc.read_graph("edges")
    assert nx.utils.edges_equal(G.edges, BASE.edges)
    assert G["17"]["18"]["year"] == "1"
    with pytest.raises(gc.InputError, match="limit"):
        gc.read_graph("edges", max_bytes=300)


def test_pajek_as_pajek_reads_it():
    text = 'The "old net\n*Vertices 3\n1 "a" x_fact 3\n*Arcslist\n1 -2 3\n*Arcs\n2 3 h1 0\n'
    G = read(text, directed=True)
    assert G.nodes["a"] == {}
    assert list(G.edges(data="weight")) == [("a", "2", 1), ("a", "3", 1), ("2", "3", 1)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ((CASES / "multiplex.mpx").read_text(), "sections.*'EDGES'"),
        ((CASES / "kumu_project.json").read_text(), "Kumu"),
        ((CASES / "modules.tree").read_text(), "read_communities"),
        ("1 Ann\n2 Bo\n3 Cy\n#\n1 2\n2 3\n", "Trivial Graph Format"),
        ("*Node data\nID age\na 3\n*Tie data\nfrom to\na b\n", "VNA"),
        ("c a graph\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("@article{a,\nauthor={b},\n}\n", "a bibliography"),
        ('<?xml version="1.0"?>\n<gxl><graph/></gxl>', "foreign XML"),
        ("TY  - JOUR\nAU  - Lee\n", "a bibliography"),
        ("#\n@nodes\nlabel\n1\n", "another program's"),
        ("@relation ties\n\n@attribute a string\n", "another program's"),
        ("@prefix x: <urn:x> .\nx:a x:p x:b .\n", "RDF"),
        ((CASES / "blank_nodes.nt").read_text(), "RDF.*save the edges"),
        ((CASES / "lines.json").read_text(), "JSON Lines.*save the edges"),
        ((CASES / "one_table.csv").read_text(), "line 2.*nodes and edges together"),
        ("[people]\na,x\nb,y\n[ties]\na,b\n", "sections"),
        ("# nodes\na,x\nb,y\n# edges\na,b\n", "sections"),
    ],
    ids=lambda value: value[:12],
)
def test_other_formats_are_named(text, words):
    with pytest.raises(gc.InputError, match=words):
        read(text)


def test_comments_are_no_sections():
    assert len(read("# Nodes: 3\n#\n# edges\n1 2\n#\n2 3\n").edges) == 2
