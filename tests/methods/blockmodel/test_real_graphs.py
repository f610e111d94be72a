"""Graphs of the kinds that users bring: stars, hubs, similarities, novels and fused nodes."""

import networkx as nx
import numpy as np
import pytest
from sklearn.datasets import make_blobs
from sklearn.neighbors import kneighbors_graph

from benchmarks import folders, replication
from benchmarks.overlap import fused_f1
from graphcredal import GraphCredalWarning, detect_communities, detect_hierarchy, read_graph
from graphcredal.metrics import overlapping_nmi
from tests.methods.blockmodel.test_guarantees import assert_guarantees
from tests.samples import SAMPLES
from tests.zoo import two_cliques

pytestmark = pytest.mark.slow

GRAPH_FILES = SAMPLES / "graphs"
each_seed = pytest.mark.parametrize("seed", range(3))
any_close_call = pytest.mark.filterwarnings("ignore:.* scored nearly as well")


@each_seed
@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("stars.csv", [16] * 6),
        ("hubs_with_triangles.csv", [13] * 6),
        ("dense_weighted.csv", [10] * 4),
    ],
)
def test_sample_graphs(name, sizes, seed):
    result = detect_communities(read_graph(GRAPH_FILES / name), seed=seed)
    assert [len(community) for community in result.communities] == sizes


@each_seed
@pytest.mark.parametrize(
    ("name", "size", "count"), [("mailing_list_hub.txt", 15, 6), ("coexpression_core.txt", 40, 3)]
)
def test_heavy_hubs_do_not_swallow_the_groups(name, size, count, seed):
    G = read_graph(GRAPH_FILES / name)
    result = detect_communities(G, seed=seed)
    groups = [set(map(str, range(k * size, (k + 1) * size))) & set(G) for k in range(count)]
    assert result.n_communities == count + ("list" in G)
    for group in groups:
        assert max(len(group & own) / len(group | own) for own in result.communities) > 0.7


@each_seed
def test_the_node_of_two_triangles_is_left_open(seed):
    with pytest.warns(GraphCredalWarning, match="Chance could explain these"):
        result = detect_communities(two_cliques(3, 3), seed=seed)
    assert sorted(sorted(own - {2}) for own in result.communities) == [[0, 1], [3, 4]]
    assert {*result.doubtful, *result.imprecise} == {2}


@each_seed
@any_close_call
def test_blobs_stay_whole_as_similarities_and_apart_as_neighbours(seed):
    points, blobs = make_blobs(600, centers=[[0, 0], [7, 0], [0, 7], [7, 7]], random_state=seed)
    near = kneighbors_graph(points, 10)
    similar = np.exp(-((points - points[:, None]) ** 2).sum(axis=2) / 8)
    assert overlapping_nmi(detect_communities(similar), dict(enumerate(blobs))) > 0.95
    # A blob that is a component is split as it would be alone.
    communities = detect_communities(near.maximum(near.T)).communities
    assert all(np.bincount(blobs[list(own)]).max() > 0.9 * len(own) for own in communities)


@any_close_call
def test_blobs_that_are_components_are_a_level():
    coarsest = detect_hierarchy(read_graph(GRAPH_FILES / "knn_three_blobs.txt")).levels[0]
    assert [len(community) for community in coarsest.communities] == [150] * 3


def test_separate_components_keep_their_own_communities():
    parts = [nx.planted_partition_graph(8, 40, 0.13, 0.006, seed) for seed in range(2)]
    G = nx.disjoint_union_all(parts)
    assert overlapping_nmi(detect_communities(G), {node: node // 40 for node in G}) > 0.6


def test_true_bridges_are_found_and_few_members_near_a_related_community_seem_so():
    chances = 0.005 + np.kron(np.eye(5), np.full((2, 2), 0.13)) + 0.4 * np.eye(10)
    G = nx.Graph(nx.stochastic_block_model([30] * 10, chances, seed=1).edges)
    bridges = {60 * k for k in range(4)}
    for node in bridges:
        G = nx.contracted_nodes(G, node, node + 61, self_loops=False)
    result = detect_communities(G, 10, method="blockmodel")
    assert bridges <= set(result.imprecise)
    assert {node for node in result.imprecise if max(result.mass(node).values()) > 0.9} <= bridges
    assert len(result.imprecise) < 0.04 * len(G)


@each_seed
def test_jon_snow_is_a_bridge_and_nobody_is_stranded(data, seed):
    G = read_graph(data / "files" / "asoiaf-book1-edges.csv")
    result = detect_communities(G, seed=seed)
    assert "Jon-Snow" in result.imprecise
    assert_guarantees(G, result, {})


@pytest.mark.parametrize(
    ("name", "floor"),
    [
        ("digits_knn", 0.75),
        ("school_high", 0.94),
        ("ppi_krogan_core_w", 0.5),
        ("ppi_gavin", 0.5),
    ],
)
def test_the_scale_of_real_graphs(data, name, floor):
    G, truth = folders.load(data / "graphs" / name)
    result = detect_communities(G)
    assert folders.labelled_nmi(result.communities, truth) > floor
    assert_guarantees(G, result, {})


@pytest.mark.parametrize(
    ("name", "floor"), [("citeseer", 0.15), ("openflights", 0.35), ("email_eu_core", 0.4)]
)
@any_close_call
def test_a_level_is_near_the_known_groups(data, name, floor):
    G, truth = folders.load(data / "graphs" / name)
    levels = detect_hierarchy(G).levels
    assert max(folders.labelled_nmi(partition.communities, truth) for partition in levels) > floor


def test_correlations_need_no_threshold(data):
    truth = folders.load(data / "graphs" / "brain_functional")[1]
    result = detect_communities(np.load(data / "evidence" / "brain_correlations.npy"))
    assert overlapping_nmi(result, [set(map(int, nodes)) for nodes in truth]) > 0.35


@any_close_call
def test_fused_nodes_are_named(data):
    assert np.mean([fused_f1(*folders.load(f), 0) for f in folders.find(data / "fused")]) > 0.62


def test_probabilities_hold_when_edges_are_left_out(data):
    assert replication.error(folders.load(data / "graphs" / "cora")[0], 0) < 0.08
