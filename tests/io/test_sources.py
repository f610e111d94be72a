"""Tables of nodes, known members and layers, in Python and on the command line."""

import json
import shutil
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import graphcredal as gc
from graphcredal.cli.evidence import load_with_evidence
from tests.samples import SAMPLES

SOURCES = SAMPLES / "sources"
SIDES = list("LLLRRR")


@pytest.fixture(autouse=True)
def _samples(_isolated):
    shutil.copytree(SOURCES, ".", dirs_exist_ok=True)


@pytest.fixture
def run(command):
    def call(line, code=0):
        out, err = command(line, code)
        assert "Warning: The table" not in err
        return err if code else json.loads(out) if "--json" in line else out

    return call


def values(G, name):
    return [value for _, value in G.nodes(data=name)]


def test_layers_keep_the_weight_that_is_asked_for(run):
    found, plain = (
        run(f"detect two_weights.csv --weight calls {more} --json")["communities"]
        for more in ("--layers kind", "")
    )
    assert len(found) == 3
    assert set(map(frozenset, found)) == set(map(frozenset, plain))


def test_layers_need_every_row():
    with pytest.warns(gc.GraphCredalWarning, match="multigraph=True"):
        gc.read_graph("layers.csv")
    result = gc.detect_communities(gc.read_graph("layers.csv", multigraph=True), layers="kind")
    assert list(map(len, result.communities)) == [8] * 5


def test_a_table_adds_no_node_to_a_snapshot(run):
    line = "track four_groups.csv three_groups.csv --nodes region.csv --attributes region --json"
    assert [list(map(len, own)) for own in run(line)["communities"]] == [[6] * 4, [6] * 3]


def test_a_known_member_may_come_late(run):
    Path("last.csv").write_text("name,team\nn19,d\nn20,e\n")
    found = run("track three_groups.csv four_groups.csv --known known_late.csv --json")
    assert [list(map(len, own)) for own in found["communities"]] == [[6] * 3, [6] * 4]
    later = run("track three_groups.csv four_groups.csv --known last.csv --json")["communities"][1]
    assert not any({"n19", "n20"} <= set(own) for own in later)


@pytest.mark.parametrize(
    ("name", "teams"),
    [
        ("known.csv", {"NA": "n1", "EU": "n7"}),
        ("known_dec.csv", {"1.1": "n1", "1.10": "n7", "1.2": "n13"}),
        ("known_note.csv", {"a": "n1", "b": "n7"}),
    ],
)
def test_known_teams_stay_text(run, name, teams):
    for options in (f"--known {name}", f"--nodes {name} --known team"):
        found = run(f"detect four_groups.csv {options} --json")
        members = dict(zip(found["names"], found["communities"], strict=True))
        assert all(node in members[team] for team, node in teams.items())


def test_several_columns_that_could_be_the_community_are_a_question(run):
    Path("two.csv").write_text("name,town,party\nn1,a,x\nn7,b,y\n")
    assert "'town' or 'party'?" in run("detect four_groups.csv --known two.csv", 1)


def test_the_key_among_columns_of_numbers(run):
    loaded, _ = load_with_evidence("numbered.csv", {"nodes": "rank.csv"})
    assert [loaded.graph.nodes[node]["team"] for node in ("15", "1", "8")] == list("cab")
    assert "4 communities" in run("detect numbered.csv --nodes rank.csv --attributes team")
    Path("unclear.csv").write_text(Path("rank.csv").read_text().replace("person", "who"))
    assert "'rank' or 'who'?" in run("detect numbered.csv --nodes unclear.csv", 1)


def test_gephis_labels_are_shown(run):
    assert "birch" in run("detect ids_edges.csv --nodes nodes_capital_label.csv")
    G = gc.read_graph("ids_edges.csv", nodes="nodes_capital_label.csv", node_names="label")
    assert G.has_edge("ash", "birch")


@pytest.mark.parametrize(
    "files",
    [
        "ids_edges.csv --nodes nodes_netz.csv",
        "ids_edges.csv --nodes netz.csv.zip",
        *(f"{name} --nodes {name}" for name in ("two_sheets.xlsx", "netz.csv.zip")),
        *("two_sheets.xlsx", "netz.csv.zip"),
        *("two_sheets.xlsx --nodes Nodes", "netz.csv.zip --nodes nodes.csv"),
    ],
)
def test_the_table_of_nodes_is_found(run, files):
    assert list(run(f"detect {files} --attributes side --json")["reliability"]) == ["side"]
    path, *rest = files.split()
    sides = values(gc.read_graph(path, nodes=rest[1] if rest else None), "side")
    assert sides == SIDES[: len(sides)]


def test_a_sheet_of_nodes_by_any_name_and_one_that_nobody_asked_for():
    book = openpyxl.load_workbook("two_sheets.xlsx")
    book["Nodes"].append(("oak", "R"))
    book.save("more.xlsx")
    with pytest.warns(gc.GraphCredalWarning, match="'oak'. To keep such nodes, set nodes='Nodes'"):
        assert values(gc.read_graph("more.xlsx"), "side") == SIDES
    with pytest.warns(gc.GraphCredalWarning, match="no edge, such as 'oak'"):
        assert gc.read_sparse("more.xlsx", nodes="Nodes").nodes[-1] == "oak"
    book["Nodes"].delete_rows(8)
    book["Nodes"].title = "People"
    book.save("other.xlsx")
    for path in ("other.xlsx", "two_sheets.xlsx"):
        G = gc.read_graph(path, sheet="Edges", nodes="other.xlsx")
        assert values(G, "side") == SIDES
    with pytest.raises(gc.InputError, match="no file Staff, and other.xlsx has only People"):
        gc.read_graph("other.xlsx", nodes="Staff")


@pytest.mark.parametrize(
    "text",
    [
        "5 1 2\n3 4\n",
        "name,team,note\n5,a,\n1,a,new\n2,a,\n3,b,\n4,b,\n",
        "# v2.8\n# node_id module flow\n5 1 0.2\n1 1 0.2\n2 1 0.3\n3 2 0.2\n4 2 0.1\n",
    ],
)
def test_previous_takes_another_tools_communities(text):
    Path("earlier.txt").write_text(text)
    previous = load_with_evidence("karate", {"previous": "earlier.txt"})[1]["previous"]
    assert previous.sets() == [{5, 1, 2}, {3, 4}]


def test_a_table_with_two_groupings_names_the_other():
    Path("truth.csv").write_text("id,team,club\na,1,x\nb,1,y\n")
    with pytest.warns(gc.GraphCredalWarning, match="attribute='club'"):
        assert gc.read_communities("truth.csv") == [{"a", "b"}]
    assert gc.read_communities("truth.csv", attribute="club") == [{"a"}, {"b"}]


def test_directions_reach_the_graph_and_the_options():
    loaded, tuning = load_with_evidence("ids_edges.csv", {"directed": True})
    assert tuning == {"directed": True}
    assert loaded.graph.adjacency[[0, 1]][:, [0, 1]].toarray().tolist() == [[0, 1], [0, 0]]
    loaded, _ = load_with_evidence("layers.csv", {"directed": True, "layers": "kind"})
    assert type(loaded.graph) is nx.MultiDiGraph
    assert load_with_evidence("karate", {"directed": True})[0].graph.is_directed()
