"""Options of the wrong type, options that a source has no use for, and clashing outputs."""

import os
import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.cli import main
from graphcredal.cli.evidence import load_with_evidence
from graphcredal.cli.sources import load_graph


@pytest.fixture(autouse=True)
def _files(_isolated):
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), str)
    nx.set_edge_attributes(G, 2, "weight")
    nx.write_gml(G, "g.gml")
    nx.write_graphml(G, "g.graphml")
    nx.write_gexf(G, "g.gexf")
    nx.write_pajek(G, "g.net")
    sparse.save_npz("g.npz", nx.to_scipy_sparse_array(G))
    np.save("D.npy", 1 - np.eye(3))
    book = openpyxl.Workbook()
    for row in [("from", "to"), *G.edges]:
        book.active.append(row)
    book.save("g.xlsx")
    Path("g.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in G.edges))
    Path("D.csv").write_text(",a,b\na,0,3\nb,3,0\n")
    Path("teams.csv").write_bytes("id:team\n1:é\n4:b\n".encode("cp850"))
    Path("truth.csv").write_text("node,group\na,left\nb,right\n")
    Path("lines.txt").write_text("a b c\nd e f\n")


def run(line, capsys):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line))
    return stop.value.code, capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("detect karate --weight foo", "no use for weight='foo'"),
        ("detect karate --sheet x", "no use for sheet"),
        ("detect karate --format gml", "no use for format"),
        ("detect karate --encoding cp850", "no use for encoding"),
        ("detect karate --node-names foo", "no node has the attribute 'foo'"),
        ("detect karate --node-names label", "no node has the attribute 'label'"),
        ("cluster countries -c 3 --skip-rows 1", "no use for skip_rows"),
        ("cluster D.npy -c 2 --decimal ,", "no use for decimal"),
        ("compare karate --truth karate --layout lines", "no use for --layout"),
        ("detect g.npz --columns 1 2", "no use for columns"),
        ("detect g.npz --weight foo", "no use for weight"),
        ("detect g.net --weight foo", "no use for weight"),
        ("detect g.gml --header False", "no use for header"),
        ("detect g.xlsx --delimiter ;", "no use for delimiter"),
        ("detect D.csv --format matrix --columns 1 2", "no use for columns"),
        ("detect g.csv --node-names label", "no node has the attribute 'label'"),
        ("detect g.graphml --node-names label", "no node has the attribute 'label'"),
    ],
)
def test_an_option_that_the_source_has_no_use_for_is_refused(line, words, capsys):
    code, message = run(line, capsys)
    assert code != 0
    assert words in message


@pytest.mark.parametrize("source", ["karate", "g.npz", "g.net", "g.gml"])
@pytest.mark.parametrize(
    "reading",
    [{"weight": "weight"}, {"weight": "auto"}, {"weight": None}, {"skip_rows": 0, "signed": True}],
)
def test_defaults_and_general_options_suit_every_source(source, reading):
    assert len(load_graph(source, reading).graph.nodes) == (34 if source == "karate" else 6)


@pytest.mark.parametrize("name", ["g.gml", "g.gexf", "g.net"])
def test_label_names_the_nodes_of_formats_that_go_by_it(name):
    assert list(gc.read_graph(name, node_names="label")) == list("012345")


@pytest.mark.parametrize("source", ["karate", "g.npz"])
@pytest.mark.parametrize("option", ["nodes", "known"])
def test_a_table_uses_the_options_that_the_graph_does_not(source, option):
    given = {option: "teams.csv", "encoding": "cp850", "delimiter": ":", "decimal": ","}
    loaded, tuning = load_with_evidence(source, given)
    teams = tuning.get("known") or nx.get_node_attributes(loaded.graph, "team")
    assert list(teams.values()) == ["é", "b"]


def test_a_built_in_graph_loses_its_weights_and_takes_new_names(monkeypatch):
    G = nx.Graph([(1, 2, {"weight": 5})])
    nx.set_node_attributes(G, {1: "Ann", 2: "Bo"}, "name")
    monkeypatch.setitem(gc.datasets.GRAPHS, "karate", lambda: (G, {1: "x", 2: "y"}))
    loaded, _ = load_with_evidence("karate", {"weight": "none", "node_names": "name"})
    assert list(loaded.graph.edges(data=True)) == [("Ann", "Bo", {})]
    assert loaded.truth == {"Ann": "x", "Bo": "y"}


@pytest.mark.parametrize("name", ["truth.csv", "lines.txt"])
def test_communities_are_not_read_from_another_column_than_the_one_asked_for(name):
    with pytest.raises(gc.InputError, match="attribute='team'"):
        gc.read_communities(name, attribute="team")


PACKING = [("encoding", 8), ("sheet", 1.5), ("member", 3), ("max_bytes", "1"), ("max_bytes", None)]
TEXT = [("delimiter", 9), ("decimal", True), ("skip_rows", "1")]
GRAPH = [
    *[(name, "False") for name in ("directed", "signed", "multigraph", "header", "comments")],
    *[("columns", value) for value in (3, "ab", (1, 2, 3), {1, 2}, (None, 1))],
    *[("weight", True), ("weight", ["w"]), ("nodes", 3), ("node_names", 1), ("format", [])],
]


@pytest.mark.parametrize(
    ("read", "name", "option", "value"),
    [
        *[(gc.read_graph, "g.csv", *case) for case in PACKING + TEXT + GRAPH],
        *[(gc.read_sparse, "g.csv", *case) for case in PACKING + TEXT + GRAPH],
        *[(gc.read_matrix, "D.csv", *case) for case in PACKING + TEXT],
        *[
            (gc.read_communities, "truth.csv", *c)
            for c in [*PACKING, ("attribute", 1), ("layout", 1)]
        ],
    ],
)
def test_an_option_of_the_wrong_type_is_named(read, name, option, value):
    with pytest.raises(gc.InputError, match=f"{option} must be|Unknown {option}"):
        read(name, **{option: value})


def test_numbers_and_flags_of_numpy_are_accepted():
    G = gc.read_graph("g.csv", header=np.False_, columns=np.array([2, 1]), max_bytes=np.inf)
    assert list(G)[:2] == ["to", "from"]


@pytest.mark.parametrize("command", ["track g.csv g.csv --events", "levels g.csv --tree"])
@pytest.mark.parametrize("other", ["o.csv", "./o.csv", "soft.csv", "hard.csv"])
def test_two_outputs_are_not_one_file(command, other, capsys):
    os.symlink("o.csv", "soft.csv")
    if other == "hard.csv":
        Path("o.csv").touch()
        os.link("o.csv", other)
    code, message = run(f"{command} {other} --out o.csv", capsys)
    assert code != 0
    assert "are the same file" in message
    assert "Read " not in message
