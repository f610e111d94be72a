"""The small forms of published files, each with its right value."""

import gzip
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.cli import main
from tests.samples import SAMPLES

CASES = SAMPLES / "cases"
BASE = nx.read_edgelist(CASES / "base.txt")


def is_base(G):
    return set(G) == set(BASE) and nx.utils.edges_equal(G.edges, BASE.edges)


def read(text, name="file", **options):
    Path(name).write_text(text, "utf-8")
    return gc.read_graph(name, **options)


def members(text):
    G = read(text, member_lists="m")
    return {node for node, kind in G.nodes(data="kind") if kind == "member"}


def test_cells_of_several_lines():
    assert is_base(gc.read_graph(CASES / "posts.csv"))
    post = 'He said "no"\n# not so; at all\nand left'
    for delimiter in ",;\t":
        frame = pd.DataFrame(BASE.edges, columns=["from", "to"]).assign(text=post)
        G = read(frame.to_csv(sep=delimiter, index=False))
        assert is_base(G)
        assert {text for *_, text in G.edges(data="text")} == {post}


def test_nodexl_skips_edges_and_vertices():
    with pytest.warns(gc.GraphCredalWarning, match="21 edges and 1 node, as NodeXL"):
        assert is_base(gc.read_graph(CASES / "skipped.xlsx"))
    with pytest.warns(gc.GraphCredalWarning, match="NodeXL"):
        assert gc.read_sparse(CASES / "skipped.xlsx").adjacency.nnz == 2 * 48
    with pytest.warns(gc.GraphCredalWarning, match="1 edge and 1 node"):
        G = read("Vertex 1,Vertex 2,Visibility\nx,a,Skip\na,b,Hide\nb,c,\n")
    assert (list(G), list(G.edges)) == (["a", "b", "c"], [("a", "b"), ("b", "c")])


@pytest.mark.parametrize("name", ["sets.gmt", "sets_no_description.gmt"])
def test_gene_sets_are_groups(name, capsys):
    Path("SETS.GMT.gz").write_bytes(gzip.compress((CASES / name).read_bytes()))
    expected = gc.from_groups({f"set{k}": sorted(BASE)[6 * k : 6 * k + 6] for k in range(3)})
    for G in (
        gc.read_graph(CASES / name),
        gc.read_graph("SETS.GMT.gz"),
        read((CASES / name).read_text(), format="gmt"),
    ):
        assert list(G.nodes(data="kind")) == list(expected.nodes(data="kind"))
        assert list(G.edges) == list(expected.edges)
    with pytest.raises(gc.InputError, match="limit"):
        gc.read_graph("SETS.GMT.gz", max_bytes=(CASES / name).stat().st_size - 1)
    with pytest.raises(gc.InputError, match="Use read_graph"):
        gc.read_sparse("SETS.GMT.gz")
    with pytest.raises(SystemExit) as stop:
        main(["detect", "SETS.GMT.gz"])
    assert not stop.value.code
    assert "GMT: 18 members, 3 groups, 18 memberships" in capsys.readouterr().err


def test_names_beside_their_ids():
    path = CASES / "id_beside_name.tsv"
    for source in (path, pd.read_csv(path, sep="\t")):
        with pytest.warns(match=r"one to one.*columns=\('PersonName', 'ClubName'\)"):
            gc.read_graph(source, multigraph=True)
    assert len(gc.read_graph(path, columns=("PersonName", "PersonID"), multigraph=True)) == 36


@pytest.mark.parametrize(
    ("name", "column"),
    [("two_letter_header.txt", "AU"), ("works.csv", "authors.name"), ("bare_quotes.txt", "AU")],
)
def test_one_message_names_the_column_of_the_authors(name, column):
    with pytest.raises(gc.InputError, match=f"member_lists='{column}'"):
        gc.read_graph(CASES / name)
    G = gc.read_graph(CASES / name, member_lists=column)
    assert (len(G), len(G.edges)) == (63, 180)


def test_bare_quotes_between_tabs_are_text():
    G = read('from\tto\tnote\na\tb\t"One": and "two"\nb\tc\t"x ""y"""\n')
    assert [note for *_, note in G.edges(data="note")] == ['"One": and "two"', 'x "y"']


def test_gdf_values_over_several_lines():
    G = gc.read_graph(CASES / "line_break.gdf")
    assert dict(G.nodes(data="bio")) == {"a": "one\ntwo", "b": "x"}
    rows = "a,'it's\n\n# so, b','x\ny'\n't Hart,,\nc,'z',\n"
    G = read(f"nodedef>name,bio,more\n{rows}edgedef>node1,node2\na,c\n")
    assert dict(G.nodes(data=True)) == {
        "a": {"bio": "it's\n\n# so, b", "more": "x\ny"},
        "'t Hart": {},
        "c": {"bio": "z"},
    }


def test_gdf_null_and_columns_by_name():
    G = gc.read_graph(CASES / "null.gdf")
    assert (G.nodes["a"], list(G.edges(data="weight"))) == ({}, [("a", "b", 1), ("b", "c", 2)])
    G = read("nodedef>label,name\nA,a\nN,null\nedgedef>weight DOUBLE,node1,node2\n2,a,null\n")
    assert (list(G), list(G.edges(data="weight"))) == (["a", "null"], [("a", "null", 2)])


def test_cx_gives_its_first_network():
    with pytest.warns(gc.GraphCredalWarning, match="2 networks"):
        G = gc.read_graph(CASES / "two_subnetworks.cx")
    assert list(G.edges(data="weight")) == [("a", "b", 2), ("b", "c", 3)]
    document = json.loads((CASES / "two_subnetworks.cx").read_text())
    document[-1]["cySubNetworks"].reverse()
    with pytest.warns(gc.GraphCredalWarning, match="2 networks"):
        G = read(json.dumps(document))
    assert (list(G), list(G.edges(data="weight"))) == (["a", "b"], [("a", "b", 9)])


def test_unused_numbers_on_edges_are_named():
    nx.write_graphml(nx.Graph([("a", "b", {"SUID": 7, "calls": 3.5})]), "calls.graphml")
    for path, key, weight in [
        (CASES / "score.cx", "db::score", 0.9),
        ("calls.graphml", "calls", 3.5),
    ]:
        with pytest.warns(gc.GraphCredalWarning, match=f"set weight='{key}'"):
            gc.read_graph(path)
        assert gc.read_graph(path, weight=key)["a"]["b"]["weight"] == weight


def test_a_benchmarks_folder_is_named():
    with pytest.raises(gc.InputError, match="Open Graph Benchmark.*many graphs"):
        gc.read_graph(CASES / "benchmark_folder.zip")
    assert gc.read_graph(CASES / "benchmark_folder.zip", member="edge.csv.gz").edges


def test_an_incidence_matrix_is_no_list_of_members():
    matrix = np.array([[1, 0, 1, 1], [0, 1, 1, 0], [1, 1, 0, 0]])
    for form in (matrix, matrix.tolist(), matrix > 0, 2.5 * matrix, sparse.csr_array(matrix)):
        with pytest.raises(gc.InputError, match=r"incidence matrix.*lil_array\(matrix\).rows"):
            gc.from_groups(form)
        assert list(gc.from_groups(sparse.lil_array(form).rows)["group 0"]) == [0, 2, 3]
    assert len(gc.from_groups(np.array([[0, 1, 2], [1, 2, 3]]))) == 6


def test_a_suffix_needs_a_name_before_it():
    text = 't,m\nx,"NY, MD, VA"\ny,"MD, Fe, Co"\nz,"VA, Ann Lee, MD, IBM, Inc."\n'
    assert members(text) == {"NY", "MD", "VA", "Fe", "Co", "Ann Lee, MD", "IBM, Inc."}


def test_two_separators_in_a_column():
    with pytest.warns(gc.GraphCredalWarning, match="'Ann,Bo' under 'm' is read as one name"):
        members('t,m\nx,"Ann,Bo"\ny,"Bo,Cy"\nz,"Cy,Di"\nw,Ann;Di\n')
    assert members('t,m\nx,"Lee, Ann"\ny,"Chen, Bo; WHO"\n') == {"Lee, Ann", "Chen, Bo", "WHO"}


def test_one_large_group_in_a_cell():
    assert (
        len(members("t,m\nx," + ";".join(f"a{k}" for k in range(25_000)) + "\ny,a1;a2\n")) == 25_000
    )


def test_each_roster_keeps_its_year():
    text = "year,club,players\n1920,A,p;q\n1921,A,q;r\n"
    years = nx.get_node_attributes(read(text, member_lists="players"), "year")
    assert years == {"group 1": 1920, "group 2": 1921}
    with pytest.warns(gc.GraphCredalWarning, match="the one group 'A'.*leave groups out"):
        read(text, member_lists="players", groups="club")


@pytest.mark.parametrize("cell", ['"open', '"a"b\t"open', '""a"b'])
def test_other_stray_quotes_are_refused_at_their_line(cell):
    with pytest.raises(gc.InputError, match="line 3: a quoted field"):
        read(f'from\tto\tnote\na\tb\t"x" y\nb\tc\t{cell}\nc\td\tz\n')
