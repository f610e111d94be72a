"""Communities from elsewhere keep their labels, and get masses that say what the graph thinks."""

import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from tests import common, zoo

G = nx.planted_partition_graph(3, 20, 0.6, 0.02, 1)
TRUE = {node: node // 20 for node in G}
SETS = [set(range(start, start + 20)) for start in (0, 20, 40)]


def test_every_form_of_labels_gives_the_same_result():
    expected, column = gc.soften(G, TRUE), list(TRUE.values())
    assert (expected.labels, expected.names, expected.method) == (TRUE, [None] * 3, "soften")
    series = pd.Series(TRUE)
    for labels in (
        SETS,
        "block",
        column,
        np.array(column),
        series[::-1],
        series * 1.0,
        expected,
        TRUE.values(),
        series.to_frame(),
        series.astype("Int64").array,
    ):
        assert gc.soften(G, labels) == expected


@pytest.mark.slow
def test_clusterings_of_igraph_and_cdlib():
    igraph, cdlib = pytest.importorskip("igraph"), pytest.importorskip("cdlib")
    graph = igraph.Graph(list(G.edges))
    clustering = igraph.VertexClustering(graph, list(TRUE.values()))
    for labels in (clustering, clustering.as_cover(), cdlib.NodeClustering(SETS, G)):
        assert gc.soften(G, labels).labels == TRUE
    assert gc.soften(graph, clustering).labels == TRUE
    backwards = nx.Graph(list(G.edges)[::-1])
    copy = igraph.Graph.from_networkx(backwards)
    clustering = igraph.VertexClustering(copy, [TRUE[node] for node in backwards])
    assert gc.soften(backwards, clustering).labels == TRUE


def test_a_dict_of_members_names_the_communities():
    assert gc.soften(G, dict(zip("xyz", SETS, strict=True))).names == ["x", "y", "z"]


def test_an_earlier_result_brings_its_weights_and_may_have_lost_nodes():
    earlier = gc.soften(G, TRUE, weight=None)
    later = G.subgraph(range(20, 60))
    with pytest.warns(gc.GraphCredalWarning, match="lacks 20 nodes"):
        result = gc.soften(later, earlier.renamed({2: "z"}))
    assert (result.names, result.params["weight"]) == ([None, "z"], None)


def test_directions_are_kept_if_asked_for():
    arcs = nx.DiGraph(list(G.edges))
    result = gc.soften(arcs, TRUE, directed=True)
    assert "edges_in" in gc.describe_communities(arcs, result).columns
    assert gc.soften(arcs, result) == result


def test_a_number_that_is_another_name_is_pointed_out():
    result = gc.soften(G, {node: k + 1 for node, k in TRUE.items()})
    with pytest.warns(gc.GraphCredalWarning, match="not as the name of community"):
        gc.merge_communities(G, result, [1, 2])
    assert gc.merge_communities(G, result, ["1", "2"]).names == ["1", "3"]


@pytest.mark.parametrize(
    ("called", "names"),
    [
        (["b", "a", "c"], ["a", "b", "c"]),
        ([10, 2, 1], ["1", "2", "10"]),
        (["1", "0", "2"], ["0", "1", "2"]),
    ],
)
def test_other_labels_become_names(called, names):
    result = gc.soften(G, {node: called[k] for node, k in TRUE.items()})
    assert result.names == names
    assert all(result.names[result.labels[node]] == str(called[TRUE[node]]) for node in G)


def test_a_wrong_label_is_kept_and_shown():
    result = gc.soften(G, TRUE | {0: 1, 45: 0})
    assert result.labels == TRUE | {0: 1, 45: 0}
    moved = {row["node"]: row["would_move"] for row in gc.describe_nodes(G, result)}
    assert {node: k for node, k in moved.items() if k is not None} == {0: 0, 45: 2}
    torn = {node for node, (first, second) in result.doubtful.items() if not first & second}
    assert torn == {0, 45}
    # By chance, one more node may have enough stray edges to be perhaps a bridge.
    assert len(result.doubtful) <= 3
    assert result.shares()[0, 0] == pytest.approx(np.mean([other < 20 for other in G[0]]))
    assert "its edges speak for community 0" in gc.explain(G, result, 0).sentence
    assert "would move 2 nodes" in repr(result)
    assert gc.to_frame(result).loc[45, "would_move"] == 2
    gc.write_result(result, "nodes.csv")
    assert gc.read_communities("nodes.csv")[1] == set(map(str, SETS[1] | {0}))


def test_a_node_between_two_is_a_bridge_under_its_own_label():
    for label in (0, 1):
        result = gc.soften(zoo.two_cliques(8, 8), [0] * 7 + [label] + [1] * 7)
        assert (result.imprecise, result.labels[7]) == ({7: {0, 1}}, label)


def test_nodes_without_a_label_are_placed():
    H = G.copy()
    nx.add_path(H, [41, "near", "far", "farther"])
    H.add_edge("apart", "too")
    H.add_nodes_from(["lone", "named"])
    labels = {
        node: k if node % 4 == 0 else [None, -1, np.nan, "", pd.NA][node % 5]
        for node, k in TRUE.items()
    }
    result = gc.soften(H, labels | {"named": 3})
    assert {node: result.labels[node] for node in G} == TRUE
    assert (result.labels["farther"], result.labels["named"]) == (2, 3)
    assert result.outliers == {"apart", "too", "lone"}
    assert result.details["stability"][3] is None


def test_a_given_cover_is_kept():
    result = gc.soften(G, [SETS[0] | {25}, *SETS[1:], set(range(5))])
    assert result.imprecise[25] == {0, 1}
    assert result.labels[25] == 1
    assert result.communities[3] >= set(range(5))


def test_stability_tells_true_communities_from_made_up_ones():
    halved = gc.soften(G, TRUE | dict.fromkeys(range(10), 3)).details["stability"]
    assert min(halved[1:3]) > 0.8 > 0.65 > max(halved[0], halved[3])
    shuffled = gc.soften(G, [node % 3 for node in G])
    assert "p_value" not in shuffled.details
    assert max(shuffled.details["stability"]) < 0.4
    assert len(shuffled.doubtful) + len(shuffled.imprecise) > 20


def test_overlap_sets_how_many_bridges_there_are():
    H = zoo.two_cliques(8, 8)
    assert not gc.soften(H, [0] * 8 + [1] * 7, overlap=0).imprecise


def test_groups_follow_their_members():
    rng = random.Random(0)
    teams = {side: [f"{side}{k}" for k in range(12)] for side in "ab"}
    H = gc.from_groups({f"G{s}{k}": rng.sample(teams[s], 5) for s in "ab" for k in range(12)})
    H.add_edge("a0", "Gb0")
    result = gc.soften(H, {node: side for side in "ab" for node in teams[side] if node in H})
    assert all(result.names[result.labels[node]] in node for node in H)
    assert set(result.medoids) <= {*teams["a"], *teams["b"]}


@pytest.mark.parametrize("seed", range(40))
def test_any_labels_are_kept(seed):
    rng = random.Random(seed)
    H = common.draw_graph(rng)
    count, part = rng.choice([1, 2, 3, len(H)]), rng.choice([0.2, 0.8, 1])
    labels = {
        node: f"c{rng.randrange(count)}" for node in rng.sample(list(H), int(part * len(H)) or 1)
    }
    result = gc.soften(H, labels)
    common.check_whole(result)
    assert all(result.names[result.labels[node]] == name for node, name in labels.items())
    reached = set().union(*(nx.node_connected_component(H, node) for node in labels))
    assert result.outliers == set(H) - reached


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"x": 0}, "labels names 'x', which is not in the graph"),
        ([0, 1], "2 labels for 60 nodes"),
        ("blok", "nearest name is 'block'"),
        ({0: None}, "no node a community"),
        ({0: 1, 1: "1"}, "both written '1'"),
        ([{0}] * 61, "no node of their own"),
        (np.eye(60), "one column"),
        (pd.DataFrame({"a": TRUE, "b": TRUE}), "just one of them"),
        (5, "labels must be"),
    ],
)
def test_bad_labels_are_refused(labels, message):
    with pytest.raises(gc.InputError, match=message):
        gc.soften(G, labels)
