"""A result of groups counts its members, and says each node's kind."""

import csv
import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from scipy.stats import zscore

import graphcredal as gc
from graphcredal.cli import main
from graphcredal.cli.printing import print_partition
from tests.boards import BOARDS, HOMES, KINDS, RESULT, SEATS, result_of


def column(table, name):
    return [row[name] for row in table]


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    assert stop.value.code == 0
    return capsys.readouterr().out


def test_communities_count_one_kind_and_give_the_other_beside_it():
    members = gc.describe_communities(BOARDS, RESULT, top=9)
    assert members.columns[:5] == ["community", "size", "groups", "core", "shared"]
    assert [list(row.values())[1:5] for row in members] == [[4, 4, 3, 1], [3, 2, 2, 1]]
    groups = gc.describe_communities(BOARDS, RESULT, kind="group")
    assert [(row["size"], row["members"], row["core"]) for row in groups] == [(4, 4, 3), (2, 3, 1)]
    assert column(groups, "top_nodes")[1] == ["choir", "party"]
    for row, nodes in zip(members, RESULT.communities, strict=True):
        people = {node for node in nodes if KINDS[node] == "member"}
        assert set(row["top_nodes"]) == people
        assert row["density"] == pytest.approx(nx.bipartite.density(BOARDS.subgraph(nodes), people))


def test_bridges_are_members_unless_groups_are_asked_for():
    assert column(gc.rank_bridges(BOARDS, RESULT), "node") == ["Eve"]
    assert column(gc.rank_bridges(BOARDS, RESULT, kind="group"), "node") == ["party"]
    assert column(gc.rank_bridges(BOARDS, RESULT, top=99), "kind") == ["member"] * 6


def test_nodes_have_their_kind_and_are_hubs_among_it():
    both = gc.describe_nodes(BOARDS, RESULT)
    assert {row["node"]: row["kind"] for row in both} == KINDS
    groups = gc.describe_nodes(BOARDS, RESULT, kind="group")
    assert groups.records == [row for row in both if row["kind"] == "group"]
    peers = [row for row in groups if row["community"] == 0]
    inside = [sum(RESULT.labels[other] == 0 for other in BOARDS[row["node"]]) for row in peers]
    assert column(peers, "hub_score") == pytest.approx(zscore(inside))


@pytest.mark.parametrize("table_of", [gc.describe_communities, gc.describe_nodes, gc.rank_bridges])
def test_kind_is_refused_by_name(table_of):
    plain = gc.CredalPartition("ab", [{0}], [[1], [1]], "a")
    assert not {"kind", "groups"} & {*table_of(nx.path_graph("ab"), plain).columns}
    with pytest.raises(gc.InputError, match="kind='member' needs a result of members and groups"):
        table_of(nx.path_graph("ab"), plain, kind="member")
    with pytest.raises(gc.InputError, match=r"kind 'groups'.*'group'"):
        table_of(BOARDS, RESULT, kind="groups")


def test_an_edge_goes_from_the_member_to_the_group():
    edges = gc.edge_communities(BOARDS, RESULT)
    assert len(edges) == BOARDS.size()
    for row in edges:
        assert BOARDS.has_edge(row["source"], row["target"])
        assert (KINDS[row["source"]], KINDS[row["target"]]) == ("member", "group")
        assert (row["source_kind"], row["target_kind"]) == ("member", "group")


def test_explanations_speak_of_groups_and_members():
    said = {node: gc.explain(BOARDS, RESULT, node) for node in BOARDS}
    assert "3 of its 3 groups are there." in said["Ann"].sentence
    assert "It is in 2 groups: " in said["Eve"].sentence
    assert "Its one group, choir, is in community 1." in said["Gus"].sentence
    assert said["finance"].sentence.startswith(
        "The group finance belongs to community 0 (Ann, Bob)"
    )
    assert said["vacant"].sentence.endswith("It has no members.")
    assert said["finance"].records[0]["members"] == 4
    assert {node: own.kind for node, own in said.items()} == KINDS
    assert not any("neighbour" in repr(own) + own._repr_html_() for own in said.values())


def test_the_printed_result_counts_members(capsys):
    assert RESULT.summary() == "6 members, 6 groups, 2 communities, 1 bridge, 0 outliers"
    assert "In one of several communities: Eve in 0 or 1." in RESULT._repr_html_()
    print_partition(RESULT, False, BOARDS)
    text = capsys.readouterr().out
    assert "Community 1: 3 members, 2 groups, medoid choir" in text
    assert not any(name in text for name in ("party", "vacant", "finance"))
    print_partition(RESULT, True, BOARDS)
    plain = json.loads(capsys.readouterr().out)
    assert set(plain["groups"]) == {node for node in KINDS if KINDS[node] == "group"}
    assert {row["node"]: row["kind"] for row in plain["imprecise"]} == {
        "Eve": "member",
        "party": "group",
    }


def test_a_giant_has_most_of_the_members():
    homes = {node: (0,) if kind == "member" else (1,) for node, kind in KINDS.items()}
    assert "6 of the 6 members" in repr(result_of(BOARDS, homes, ["Ann", "choir"]))


def test_levels_timelines_and_comparisons_count_members():
    (level,) = gc.Hierarchy([RESULT], [1], 0)
    assert (level["largest"], level["imprecise"]) == (4, 1)
    moved = dict.fromkeys(["finance", "audit", "payroll"], (2,))
    later = result_of(BOARDS, HOMES | moved, ["Ann", "choir", "audit"])
    difference = gc.compare_results(RESULT, later)
    assert (column(difference, "shared"), difference.moved) == ([4, 3], {})
    assert "Of the 6 members" in repr(difference)
    timeline = gc.Timeline([RESULT, later])
    assert column(timeline.events, "event") == ["birth"]
    assert sum(bar.get_height() for bar in timeline.plot().axes[0].containers[0]) == 6


@pytest.mark.parametrize("extension", [".csv", ".parquet", ".graphml", ".gexf"])
def test_exports_have_the_kind_and_read_back(extension):
    if extension == ".parquet":
        pytest.importorskip("pyarrow")
    gc.write_result(RESULT, path := "out" + extension, BOARDS)
    assert gc.read_communities(path) == RESULT.communities
    if extension in (".csv", ".parquet"):
        read = getattr(pd, f"read_{extension[1:]}")
        gc.write_result(gc.Hierarchy([RESULT, RESULT], [1, 1], 0), tree := "tree" + extension)
        assert read(path).set_index("node")["kind"].to_dict() == KINDS
        assert read(tree)["kind"].tolist() == [KINDS[node] for node in read(tree)["node"]]
    else:
        for node, data in getattr(nx, f"read_{extension[1:]}")(path).nodes.items():
            assert BOARDS.nodes[node].items() <= data.items()
            assert "original_kind" not in data


def test_the_frame_has_the_kind():
    assert RESULT.to_pandas()["kind"].to_dict() == KINDS


@pytest.mark.filterwarnings("ignore")
def test_commands(capsys, monkeypatch):
    nx.write_graphml(BOARDS, "boards.graphml")
    RESULT.save("result.json")
    given = ["boards.graphml", "--result", "result.json", "--json"]
    assert column(json.loads(run(capsys, "bridges", *given, "--kind", "group")), "node") == [
        "party"
    ]
    assert column(json.loads(run(capsys, "describe", *given, "--kind", "group")), "size") == [4, 2]
    assert json.loads(run(capsys, "explain", *given, "choir"))["kind"] == "group"
    matches = json.loads(run(capsys, "diff", "result.json", "result.json", "--json"))["matches"]
    assert column(matches, "shared") == [4, 3]
    monkeypatch.setattr("graphcredal.cli.tracking.load_snapshots", lambda *_: ([BOARDS] * 2, {}))
    plain = json.loads(run(capsys, "track", "boards.graphml", "--out", "ids.csv", "--json"))
    assert list(map(set, plain["groups"])) == [set(SEATS)] * 2
    rows = csv.DictReader(Path("ids.csv").read_text().splitlines())
    assert {row["node"]: row["kind"] for row in rows} == KINDS


@pytest.mark.parametrize("width", [60, 80, 100])
def test_a_printed_name_with_a_comma_stays_whole(width, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    G = nx.relabel_nodes(nx.ring_of_cliques(3, 6), "Choir{}, senior voices".format)
    print_partition(gc.detect_communities(G), False, G)
    lines = [line for line in capsys.readouterr().out.splitlines() if '"' in line]
    assert len(lines) == 9
    assert all(line.count('"') % 2 == 0 for line in lines)
