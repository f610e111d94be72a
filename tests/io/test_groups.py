"""Groups as input: in memory, and as a table in text, Excel, Parquet and data frames."""

from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from graphcredal.cli.evidence import load_snapshots, load_with_evidence
from tests.io.carriers import CARRIERS, carried
from tests.samples import SAMPLES

CASES = SAMPLES / "cases"
PAPERS, SEATS = CASES / "papers.csv", CASES / "two_mode_shared_ids.csv"


def sizes(G):
    """Check the marks and the order of the nodes; count members, groups and memberships."""
    kinds = [kind for _, kind in G.nodes(data="kind")]
    assert kinds == sorted(kinds, reverse=True)
    assert [side for _, side in G.nodes(data="bipartite")] == [k == "group" for k in kinds]
    assert all(G.nodes[u]["kind"] != G.nodes[v]["kind"] for u, v in G.edges())
    return Counter(kinds)["member"], Counter(kinds)["group"], G.number_of_edges()


def members(G):
    return {node: list(G[node]) for node, kind in G.nodes(data="kind") if kind == "group"}


def read(text, **options):
    Path("table.csv").write_text(text, "utf-8")
    return gc.read_graph("table.csv", **options)


def test_groups_in_memory():
    G = gc.from_groups({"audit": ["b", "c", "b"], "b": {"a": 2}, 1: np.array([1]), "empty": []})
    assert members(G) == {"audit": ["b", "c"], "group b": ["a"], "group 1": [1], "empty": []}
    assert sizes(G) == (4, 4, 4)
    assert (G["b"]["audit"], G["a"]["group b"]) == ({"weight": 1}, {"weight": 2})
    listed = gc.from_groups(iter([{"b", "a"}, ("group 0",)]))
    assert members(listed) == {"group group 0": ["a", "b"], "group 1": ["group 0"]}
    assert sizes(gc.from_groups([range(50_000)])) == (50_000, 1, 50_000)
    assert len(gc.from_groups({})) == 0


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("seats.csv", "read_graph"),
        (nx.path_graph(3), "got a Graph"),
        ({"a": "finance"}, "must be a list"),
        ([[["a"]]], "cannot be a node"),
        ([["a", float("nan")]], "None or NaN"),
        ({"g": {"a": "much"}}, "not a finite"),
        (pd.DataFrame({"a": [1], "b": [2]}), "member_lists"),
    ],
)
def test_what_is_no_groups_is_refused(data, words):
    with pytest.raises(gc.InputError, match=words):
        gc.from_groups(data)


@pytest.mark.parametrize("carrier", CARRIERS)
def test_ids_that_members_and_groups_share(carrier):
    source = carried(pd.read_csv(SEATS), carrier)
    G = gc.read_graph(source, groups="Board ID")
    assert sizes(G) == (60, 20, 180)
    assert G.nodes["board_id 12"]["kind"] == "group"
    with pytest.warns(gc.GraphCredalWarning, match="one node.*groups='board_id'"):
        gc.read_graph(source)
    assert len(gc.read_graph(source, columns=("person_id", "board_id"))) == 60
    unknown = pd.read_csv(SEATS).set_axis(["bee", "flower"], axis=1)
    with pytest.warns(gc.GraphCredalWarning, match="groups='flower'"):
        gc.read_graph(carried(unknown, carrier))


@pytest.mark.parametrize("carrier", CARRIERS)
def test_papers(carrier):
    source = carried(pd.read_csv(PAPERS), carrier)
    G = gc.read_graph(source, member_lists="Authors")
    assert sizes(G) == (18, 24, 84)
    assert list(G["Study number 0"]) == ["Writer1 X.", "Writer4 X.", "Writer6 X."]
    assert G.nodes["Study number 0"]["Year"] == 2015
    assert sizes(gc.read_graph(source, member_lists="Author(s) ID")) == (18, 24, 84)
    with pytest.raises(gc.InputError, match="member_lists='Authors'"):
        gc.read_graph(source)


@pytest.mark.parametrize("carrier", CARRIERS)
def test_members_in_several_columns(carrier):
    source = carried(pd.read_csv(CASES / "survey.csv"), carrier)
    wanted = ["pupil", "friend1", "friend2", "friend3"]
    with pytest.raises(gc.InputError, match="member_lists=") as error:
        gc.read_graph(source)
    assert repr(wanted) in str(error.value)
    assert sizes(gc.read_graph(source, member_lists=wanted)) == (18, 18, 66)


@pytest.mark.parametrize("carrier", ["parquet", "pandas", "polars", "arrow"])
def test_cells_that_are_lists(carrier):
    frame = pd.DataFrame({"name": ["g", "h"], "who": [["a; b", "c"], ["c"]]})
    G = gc.read_graph(carried(frame, carrier), member_lists="who")
    assert members(G) == {"g": ["a; b", "c"], "h": ["c"]}


def test_a_frame_keeps_the_types_of_its_names():
    frame = pd.DataFrame({"person": [1, 2], "club": ["x", "x"]})
    for source in (frame, frame.set_index("person"), frame.set_index("club")):
        assert members(gc.from_groups(source, groups="club")) == {"x": [1, 2]}


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Lee, Ann; Chen, Bo;", ["Lee, Ann", "Chen, Bo"]),
        ("Lee, Ann|Chen, Bo", ["Lee, Ann", "Chen, Bo"]),
        ("Lee, Ann\nChen, Bo", ["Lee, Ann", "Chen, Bo"]),
        ("Lee, Ann and Chen, Bo", ["Lee, Ann", "Chen, Bo"]),
        ("Lee, A., Chen, B.-C.", ["Lee, A.", "Chen, B.-C."]),
        ("Lee, A., Chen, B., & Dee, C.", ["Lee, A.", "Chen, B.", "Dee, C."]),
        ("Ann Lee, Jr., Bo Chen", ["Ann Lee, Jr.", "Bo Chen"]),
        ("Ann Lee, Bo Chen, and Cy Dee", ["Ann Lee", "Bo Chen", "Cy Dee"]),
        ("Ann (chair, 2020), O'Brien, Cy", ["Ann (chair, 2020)", "O'Brien", "Cy"]),
        ("['Lee, Ann', \"O'Brien\"]", ["Lee, Ann", "O'Brien"]),
        ("Ann & Bo", ["Ann", "Bo"]),
        ("007 12", ["007", "12"]),
    ],
)
def test_separators(cell, names):
    source = carried(pd.DataFrame({"title": ["t"], "who": [cell]}), "text")
    assert members(gc.read_graph(source, member_lists="who")) == {"t": names}


def test_doubts_about_a_cell():
    with pytest.warns(gc.GraphCredalWarning, match="read as one name"):
        assert members(read('title,who\nt,"Lee, Ann"\n', member_lists="who")) == {"t": ["Lee, Ann"]}
    with pytest.warns(gc.GraphCredalWarning, match="'et al.' under 'who' is no member"):
        assert members(read("title,who\nt,a; b; et al.\n", member_lists="who")) == {"t": ["a", "b"]}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Seats, 2020\n\nCommittee;Person\nx;a\n;\nx;b\ny;b\n", {"groups": "committee"}),
        ("# person committee\na x\nb x\nb y\n", {"groups": "committee"}),
        ("a x\nb x\nb y\n", {"groups": 2}),
        ("id,role,person,club\n1,chair,a,x\n2,chair,b,x\n3,guest,b,y\n", {"groups": "club"}),
        ("p,q,club\nu,a,x\nu,b,x\nv,b,y\n", {"groups": "club", "columns": ("q", "club")}),
        ('"person","club"\n"1","a","x"\n"2","b","x"\n"3","b","y"\n', {"groups": "club"}),
        ("club,who\nx,a\nx,a;b\ny,b\n", {"groups": "club", "member_lists": "who"}),
        ("club,first,second\nx,a,b\ny,,b\n", {"member_lists": "first,second"}),
        ("club,one,two\nx,a,b\ny,b,\n```\n", {"member_lists": [2, 3], "header": True}),
        ("x\ta;b\ny\tb\n", {"member_lists": 2, "header": False}),
    ],
)
def test_layouts(text, options):
    assert members(read(text, **options)) == {"x": ["a", "b"], "y": ["b"]}


def test_every_row_is_a_group_of_its_own():
    assert members(read("who\na; b\nb; c\n", member_lists="who")) == {
        "group 1": ["a", "b"],
        "group 2": ["b", "c"],
    }
    rows = "".join(f"{title},a;b\n" for title in "ppqrstuvwx")
    assert list(members(read("title,who\n" + rows, member_lists="who")))[:3] == [
        "p (1)",
        "p (2)",
        "q",
    ]


def test_a_member_may_list_its_groups():
    G = read("person,clubs\na,x;y\nb,y;z\nc,z;x\n", groups="clubs")
    assert members(G) == {"x": ["a", "c"], "y": ["a", "b"], "z": ["b", "c"]}


@pytest.mark.parametrize(
    ("header", "row", "wanted"),
    [
        ("W99,n0", "W{k},n{k};n{j}", "2"),
        ("Authors,Source,End", "n{k};n{j},J,{k}", "'Authors'"),
        ("pupil,friend1,friend2", "{k},{j},{i}", r"\['pupil', 'friend1', 'friend2'\]"),
    ],
)
def test_a_table_that_looks_like_groups_names_the_option(header, row, wanted):
    rows = [row.format(k=k, j=(k + 1) % 12, i=(k + 5) % 12) for k in range(12)]
    with pytest.warns(gc.GraphCredalWarning, match=f"member_lists={wanted}"):
        read("\n".join([header, *rows]), format="edgelist", weight=None)


def test_tables_as_they_come():
    G = read("club,one,two\nx,1,2.0\ny,2,\n", member_lists=["one", "two"])
    assert members(G) == {"x": ["1", "2"], "y": ["2"]}
    with pytest.raises(gc.InputError, match="header=True"):
        read("Werk,Autoren\nx,a;b\ny,b;c\n", member_lists=2)
    with pytest.raises(gc.InputError, match="no column of members"):
        read("person,club,weight\n,x,1\n,y,2\n", groups="club")


def test_weights_and_other_columns():
    text = "person;club;weight;role\na;x;1,5;chair\na;x;1;guest\nb;x;0;guest\n"
    G = read(text, groups="club", multigraph=True)
    assert [(d["weight"], d["role"]) for *_, d in G.edges(data=True)] == [
        (1.5, "chair"),
        (1, "guest"),
    ]
    G = read("title,who,cited\nt,a;b,3\n", member_lists="who", weight="cited")
    assert [weight for *_, weight in G.edges(data="weight")] == [3, 3]


def test_a_table_of_nodes_leaves_the_kinds_alone():
    Path("people.csv").write_text("id,kind\na,cat\nz,dog\n")
    with pytest.warns(gc.GraphCredalWarning, match="no edge"):
        G = read("person,club\na,x\nb,x\n", groups="club", nodes="people.csv")
    assert sizes(G) == (3, 1, 2)
    assert (G.nodes["a"]["own_kind"], members(G)) == ("cat", {"x": ["a", "b"]})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"groups": "team"}, "no header with 'team'.*p, q, club"),
        ({"groups": "club"}, "which column holds the members, 'p' or 'q'"),
        ({"groups": "club", "columns": ("p", "q")}, "columns must name"),
        ({"groups": "club", "directed": True}, "no use for directed"),
        ({"groups": "club", "format": "matrix"}, "no use for groups"),
        ({"groups": "club", "header": False}, "Give its number"),
        ({"groups": ["club"]}, "groups must be"),
        ({"member_lists": []}, "member_lists must be"),
        ({"member_lists": "p", "columns": (1, 2)}, "no use for columns"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(gc.InputError, match=words):
        read("p,q,club\nu,a,x\nv,b,x\nu,b,y\nv,a,y\n", **options)


@pytest.mark.parametrize("option", ["groups", "member_lists"])
def test_sources_without_groups_refuse_the_options(option):
    with pytest.raises(gc.InputError, match=f"no use for {option}"):
        gc.read_sparse(PAPERS, **{option: "Authors"})
    with pytest.raises(gc.InputError, match=f"no use for {option}"):
        gc.read_graph(CASES / "attributes.gdf", **{option: "Authors"})
    with pytest.raises(gc.InputError, match=f"no use for {option}"):
        load_with_evidence("karate", {option: "Authors"})


def test_a_header_of_two_kinds():
    with pytest.warns(gc.GraphCredalWarning, match="groups='committee'"):
        assert list(read("person,committee\nAnn,audit\nBo,audit\nBo,pay\n"))[:2] == ["Ann", "audit"]
    assert len(read("person,committee\nperson,people\npeople,crowd\n").edges) == 3


def test_hif():
    assert sizes(gc.read_graph(CASES / "groups.hif.json")) == (18, 24, 84)
    G = gc.read_graph(CASES / "weighted.hif.json")
    assert sizes(G) == (3, 2, 3)
    assert list(G.edges(data="weight")) == [(1, "group 1", 3), (2, "group 1", 2), (2, "e", 1)]
    assert (G.nodes["group 1"]["year"], G[2]["e"]["role"]) == (2020, "chair")


def test_the_command_line_keeps_the_kinds():
    G = gc.read_graph(SEATS, groups="board_id")
    nx.write_graphml(G, "seats.graphml")
    for source, given in [(str(SEATS), {"groups": "board_id"}), ("seats.graphml", {})]:
        assert sizes(load_with_evidence(source, given)[0].graph) == (60, 20, 180)
        assert sizes(load_snapshots([source], given)[0][0]) == (60, 20, 180)
    Path("known.csv").write_text("id,team\n1,a\nnew,b\n")
    with pytest.warns(gc.GraphCredalWarning, match="no edge"):
        loaded, _ = load_with_evidence("seats.graphml", {"known": "known.csv"})
    assert loaded.for_export().nodes["new"]["kind"] == "member"
