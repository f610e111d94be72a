"""The default ECMdd on a graph: who is imprecise, who is a medoid, and what stays connected."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphcredal as gc
from graphcredal.metrics import overlap_f1
from tests.zoo import assert_sound, graphs

NOVEL = nx.les_miserables_graph()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("count", [6, 7, 8])
def test_valjean_lies_between_connected_communities(count, seed):
    result = gc.detect_communities(NOVEL, count, seed=seed)
    assert "Valjean" in result.imprecise
    assert all(nx.is_connected(NOVEL.subgraph(nodes)) for nodes in result.communities)
    assert min(degree for _, degree in NOVEL.degree([*result.imprecise, *result.medoids])) > 2


def test_the_leaders_of_the_karate_club_are_its_medoids():
    assert set(gc.detect_communities(gc.datasets.karate()[0], 2).medoids) == {1, 34}


@pytest.mark.parametrize("size", [5, 12])
def test_one_or_two_edges_leave_a_node_doubtful(size):
    G = nx.disjoint_union(nx.complete_graph(size), nx.complete_graph(size))
    G.add_edges_from([("tied", node) for node in list(G)])
    G.add_edges_from([("loose", 0), ("loose", size), ("leaf", "tied")])
    result = gc.detect_communities(G, 2)
    assert list(result.imprecise) == ["tied"]
    assert {"loose", "leaf"} <= set(result.doubtful)


def test_planted_bridges_are_named():
    G, truth = gc.datasets.planted_graph(600, seed=3)
    assert overlap_f1(gc.detect_communities(G, len(truth)), truth) > 0.6


@pytest.mark.filterwarnings("ignore:No clear community")
@given(G=graphs(weighted=True), count=st.integers(1, 4), index=st.sampled_from(["signal", "pan"]))
def test_communities_are_connected_and_bridges_have_the_edges(G, count, index):
    result = gc.detect_communities(G, count, similarity=index)
    assert_sound(result)
    assert all(nx.is_connected(G.subgraph(nodes)) for nodes in result.communities)
    assert all(len(G[node]) > 2 for node in result.imprecise)


def test_the_summary_names_the_form():
    assert "ecmdd with all members, from the edges:" in repr(gc.detect_communities(NOVEL, 4))
    assert "ecmdd with one medoid:" in repr(gc.detect_communities(NOVEL, 4, n_medoids=1))
