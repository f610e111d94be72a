"""The same communities, in every form and order, get the same answer from every call."""

import json
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import graphcredal as gc

RING = nx.empty_graph(18)
RING.add_edges_from(nx.ring_of_cliques(3, 6).edges)
TEAMS = {node: "abc"[node // 6] for node in RING}
NAMINGS = [lambda v: v, lambda v: v + 1, "n{}".format]


def shuffled(G, rng):
    H = nx.empty_graph(rng.sample(list(G), len(G)))
    H.add_edges_from(G.edges)
    return H


def forms(G, labels, rng):
    """Yield each form's name and value, and whether it needs the graph to be understood."""
    order = rng.sample(list(G), len(G))
    mixed = {node: labels[node] for node in order}
    sets = [[node for node in order if labels[node] == k] for k in range(3)]
    column = [labels[node] for node in G]
    frame = pd.DataFrame({"node": order, "team": list(mixed.values())})
    yield "dict", mixed, False
    yield "dict of lists", {node: [k] for node, k in mixed.items()}, False
    yield "members", dict(enumerate(sets)), False
    yield "sets", list(map(set, sets)), False
    yield "pairs", list(mixed.items()), False
    yield "series", pd.Series(mixed), False
    yield "grouped series", frame.groupby("team")["node"].apply(set), False
    yield "list", column, False
    yield "floats", np.array(column, "float32"), False
    yield "polars series", pl.Series(column), False
    yield "frame", frame, False
    yield "sorted frame", frame.sort_values("team"), False
    yield "indexed frame", frame.set_index("node"), False
    yield "ids as text", frame.astype({"node": str})[["team", "node"]], False
    yield "polars frame", pl.DataFrame(frame.to_dict("list")), False
    nx.set_node_attributes(G, labels, "team")
    yield "attribute", "team", True
    frame.to_csv("labels.csv", index=False)
    yield "file", "labels.csv", False
    frame.rename(columns={"node": "who", "team": "side"}).to_csv("other.tsv", index=False, sep="\t")
    if isinstance(order[0], str):
        yield "file with other headings", Path("other.tsv"), False
    Path("lines.txt").write_text("".join(" ".join(map(str, own)) + "\n" for own in sets))
    yield "lines", Path("lines.txt"), False
    masses = np.eye(3)[list(mixed.values())]
    result = gc.CredalPartition(order, [{0}, {1}, {2}], masses, [own[0] for own in sets])
    yield "result", result, False
    yield "result as a frame", gc.to_frame(result), False
    for name in ("saved.json", "saved.csv"):
        gc.write_result(result, name)
        yield name, name, False
    igraph, cdlib = pytest.importorskip("igraph"), pytest.importorskip("cdlib")
    other = shuffled(G, rng)
    theirs = igraph.Graph.from_networkx(other)
    yield "igraph", igraph.VertexClustering(theirs, [labels[node] for node in other]), False
    bare = igraph.Graph.Adjacency(nx.to_numpy_array(G).tolist(), mode="undirected")
    yield "igraph without names", igraph.VertexClustering(bare, column), False
    yield "cdlib", cdlib.NodeClustering(sets, G, "x"), False


def answers(G, found, given, needs_graph):
    def grouped(result):
        return {frozenset(own) for own in result.communities}

    calls = {
        "soften": grouped(gc.soften(G, given)),
        "known": grouped(gc.detect_communities(G, known=given)),
        "previous": gc.detect_communities(G, previous=given).details["reliability"],
        "truth": gc.sweep(G, 3, given, method="fcmdd").records[0]["RI"],
        "modularity": gc.metrics.modularity(G, given),
        "overlapping": gc.metrics.overlapping_modularity(G, given),
    }
    if not needs_graph:
        calls["moved"] = set(gc.compare_results(found, given).moved)
        calls["moved back"] = set(gc.compare_results(given, found).moved)
        calls["covers"] = gc.metrics.cover_scores(found, given)
        calls["pairs"] = gc.metrics.pair_scores(found, given)
        calls["rand"] = gc.metrics.credal_rand_index(given, found)
    return calls


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_every_form_and_order_gives_the_same_answers(seed):
    rng, name = random.Random(seed), NAMINGS[seed]
    G = shuffled(nx.relabel_nodes(RING, name), rng)
    labels = {name(node): node // 6 for node in RING} | {name(8): 0}
    found = gc.detect_communities(G)
    expected = answers(G, found, labels, False)
    sets = [{node for node in G if labels[node] == k} for k in range(3)]
    assert expected["moved"] == {name(8)}
    assert expected["modularity"] == pytest.approx(nx.community.modularity(G, sets))
    for form, given, needs_graph in forms(G, labels, rng):
        for call, answer in answers(G, found, given, needs_graph).items():
            same = expected[call] if isinstance(answer, set) else pytest.approx(expected[call])
            assert answer == same, (form, call)


@pytest.mark.parametrize(
    "given",
    [
        {node: {node // 6: 1.0} for node in RING},
        list(nx.community.louvain_partitions(RING, seed=0)),
        5,
        object(),
        "no_such.csv",
    ],
)
@pytest.mark.parametrize(
    "call",
    [
        lambda given: gc.soften(RING, given),
        lambda given: gc.detect_communities(RING, known=given),
        lambda given: gc.detect_communities(RING, previous=given),
        lambda given: gc.compare_results(TEAMS, given),
        lambda given: gc.metrics.cover_scores(given, TEAMS),
        lambda given: gc.compare_similarities(RING, 3, given),
    ],
)
def test_another_form_gets_the_list_of_forms(given, call):
    with pytest.raises(gc.InputError, match="must be a CredalPartition, a dict .* igraph or cdlib"):
        call(given)


def test_a_list_of_labels_needs_an_order():
    with pytest.raises(gc.InputError, match=r"dict\(zip"):
        gc.compare_results([{1, 2}, {3}], [0, 0, 1])
    assert gc.metrics.overlapping_nmi([0, 0, 1, 1], ["x", "x", "y", "y"]) == 1
    assert gc.metrics.overlapping_nmi([{"a"}, {"b", "c"}], [0, 1, 1], nodes="abc") == 1


def test_minus_one_is_no_label_unless_it_is_a_sign():
    labels = np.array([0, -1, 0, 0, 0, 0] + [1] * 12, "float32")
    assert gc.soften(RING, labels).names == [None, None]
    signs = {node: -1 if node < 6 else 1 for node in RING}
    assert gc.metrics.overlapping_nmi(signs, [set(range(6)), set(range(6, 18))]) == 1


def test_a_tuple_is_one_label_unless_some_are_shorter():
    keys = {node: (team, 2020) for node, team in TEAMS.items()}
    assert gc.soften(RING, keys).n_communities == 3
    several = {node: (node // 6,) for node in RING} | {0: (0, 1)}
    assert gc.soften(RING, several).imprecise[0] == {0, 1}
    assert gc.detect_communities(RING, known={2: ("a", "b"), 3: "a", 8: "b"}).imprecise[2] == {0, 1}


def test_what_could_be_read_two_ways_is_said():
    found = gc.detect_communities(RING)
    with pytest.warns(gc.GraphCredalWarning, match="keys of second and their values"):
        gc.compare_results(found, {0: [0, 1, 2], 1: [6, 7, 8]})
    with pytest.warns(gc.GraphCredalWarning, match="communities of two nodes"):
        gc.compare_results(found, [(4, 0), (5, 0), (6, 1)])


def test_numbered_rows_go_by_the_edges_or_are_pointed_out():
    G = shuffled(RING, random.Random(0))
    by_number, by_position = (pd.Series([TEAMS[node] for node in own]) for own in (RING, G))
    assert gc.soften(G, by_number) == gc.soften(G, by_position) == gc.soften(G, TEAMS)
    with pytest.warns(gc.GraphCredalWarning, match="Row i is taken for node i"):
        assert gc.metrics.pair_scores(gc.detect_communities(G), by_number)["RI"] == 1
    with pytest.raises(gc.InputError, match="only numbered from 0"):
        gc.detect_communities(nx.relabel_nodes(RING, lambda v: v + 1), previous=by_number)


def test_known_members_of_a_timeline_come_in_any_form():
    graphs = [RING.subgraph(range(12)), RING]
    frame = pd.DataFrame({"node": [1, 7, 13], "team": ["a", "b", "c"]})
    timeline = gc.track_communities(graphs, known=frame)
    assert [sorted(result.names) for result in timeline.results] == [["a", "b"], ["a", "b", "c"]]


def test_a_missing_text_label_is_no_community(run):
    nx.write_edgelist(RING, "edges.txt", data=False)
    rows = "".join(f"{node},{'#N/A' if node == 1 else team}\n" for node, team in TEAMS.items())
    Path("labels.csv").write_text("node,community\n" + rows)
    assert "3 communities" in run("soften edges.txt labels.csv")


@pytest.mark.parametrize("name", ["named.csv", "named.parquet", "named.gexf"])
def test_an_export_keeps_its_names(name, run):
    nx.write_edgelist(RING, "edges.txt", data=False)
    G = gc.read_graph("edges.txt")
    gc.write_result(gc.detect_communities(G).renamed({1: "Sales"}), name, G)
    assert gc.soften(G, name).names == [None, "Sales", None]
    assert "Sales" in run(f"soften edges.txt {name}")


def frame_of_teams():
    frame = pd.DataFrame({"node": list(RING), "team": list(TEAMS.values())})
    return frame.sample(frac=1, random_state=1).reset_index(drop=True)


def top_counts(table):
    rows = gc.profile_communities(RING, gc.detect_communities(RING), table, top=1)
    return [row["count"] for row in rows if row["value"] is not None]


def test_a_profile_takes_a_table_by_its_ids():
    frame = frame_of_teams()
    frame.to_csv("people.csv", index=False)
    for table in (frame.sort_values("team"), frame.astype({"node": str}), "people.csv"):
        assert top_counts(table) == [6, 6, 6]
    frame.loc[0, "node"] = 99
    with pytest.warns(gc.GraphCredalWarning, match="such as 99"):
        assert sorted(top_counts(frame)) == [5, 6, 6]


def test_a_column_called_node_beats_other_numbers():
    frame = frame_of_teams()
    tables = (
        frame.sort_values("team").reset_index(),
        frame.assign(id=range(18))[["id", "node", "team"]],
        frame.rename_axis("row"),
        frame.rename_axis("row").sort_values("team"),
    )
    for table in tables:
        assert gc.compare_results(TEAMS, table).moved == {}


def test_ids_that_fit_worse_than_the_index_are_pointed_out():
    frame = pd.DataFrame({"id": range(1, 19), "team": list(TEAMS.values())})
    with pytest.warns(gc.GraphCredalWarning) as said:
        top_counts(frame)
    assert "column 'id' could name the nodes" in str(said[0].message)
    frame = frame_of_teams().rename(columns={"node": "who"}).assign(id=range(18))
    with pytest.warns(gc.GraphCredalWarning, match="though 'who' could name them too"):
        gc.compare_results(TEAMS, frame)


def test_row_numbers_yield_to_a_column_of_the_nodes_own_type():
    frame = frame_of_teams().astype({"node": str}).rename(columns={"node": "who"})
    teams = {str(node): team for node, team in TEAMS.items()}
    for table in (frame, frame.sort_values("team")):
        assert gc.compare_results(teams, table).moved == {}


def test_what_pandas_makes_of_labels_is_read():
    series = pd.Series(TEAMS)
    members = series.groupby(series).groups, frame_of_teams().groupby("team")["node"].unique()
    for given in (*members, pd.Categorical(series)):
        assert gc.soften(RING, given) == gc.soften(RING, TEAMS)


@pytest.mark.parametrize(
    "given",
    [
        np.eye(3).repeat(6, axis=0).tolist(),
        np.eye(3).repeat(6, axis=1),
        frame_of_teams().to_dict("list"),
        frame_of_teams().to_dict("records"),
        np.array(3),
        RING,
        set(RING),
    ],
)
def test_a_matrix_a_table_or_a_graph_is_not_taken_for_members(given):
    with pytest.raises(gc.InputError, match="must be"):
        gc.soften(RING, given)
    with pytest.raises(gc.InputError, match="must be"):
        gc.metrics.cover_scores(given, TEAMS)


def test_a_clustering_without_a_graph_is_of_numbered_rows():
    G = shuffled(RING, random.Random(0))
    clustering = pytest.importorskip("igraph").Clustering([node // 6 for node in G])
    assert gc.metrics.modularity(G, clustering) == pytest.approx(gc.metrics.modularity(G, TEAMS))


def test_answers_without_a_graph_are_not_mismatched_in_silence():
    with pytest.raises(gc.InputError, match="only numbered from 0"):
        gc.compare_results({1: "a", 2: "a", 3: "b"}, pd.Series(["a", "a", "b"]))
    with pytest.warns(gc.GraphCredalWarning, match="no node in common"):
        gc.metrics.overlapping_nmi(TEAMS, {str(node): team for node, team in TEAMS.items()})


def test_a_node_without_a_label_needs_no_partner():
    assert gc.metrics.credal_rand_index(TEAMS | {99: None}, TEAMS) == 1


@pytest.mark.parametrize("name", NAMINGS)
def test_a_result_of_rows_is_compared_by_rows_or_by_nodes(name):
    result = gc.ecmdd(gc.dissimilarity_matrix(nx.relabel_nodes(RING, name)), 3)
    by_row = TEAMS | {8: "a"}
    by_node = {name(row): team for row, team in by_row.items()}
    for given in (by_row, list(by_row.values())):
        assert list(gc.compare_results(result, given).moved) == [8]
    for given in (by_node, pd.Series(by_node)):
        assert list(gc.compare_results(result, given).moved) == [name(8)]
    frame = pd.DataFrame({"node": list(by_node), "team": list(by_node.values())})
    assert gc.metrics.cover_scores(result, frame) == gc.metrics.cover_scores(result, by_row)


@pytest.mark.parametrize("by_row", [True, False])
@pytest.mark.parametrize("name", NAMINGS)
def test_score_and_diff_take_a_file_of_rows_or_of_nodes(name, by_row, run):
    result = gc.ecmdd(gc.dissimilarity_matrix(nx.relabel_nodes(RING, name)), 3)
    gc.write_result(result, "rows.json")
    rows = "".join(f"{row if by_row else name(row)},{team}\n" for row, team in TEAMS.items())
    Path("labels.csv").write_text("node,community\n" + rows)
    assert "18 nodes that both have, 0 moved" in run("diff rows.json labels.csv")
    assert json.loads(run("score rows.json labels.csv --json"))["RI"] == 1
