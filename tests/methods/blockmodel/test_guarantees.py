"""What the block model promises for every graph and every option's value."""

import warnings
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphcredal import GraphCredalWarning, InputError, detect_communities, detect_hierarchy
from graphcredal.methods.blockmodel.posterior import Sweeper
from tests.zoo import AWKWARD, assert_sound

KINDS = [
    lambda size, seed: nx.gnp_random_graph(size, 2.5 / size, seed),
    lambda size, seed: nx.gnp_random_graph(size, 0.6, seed),
    lambda size, seed: nx.barabasi_albert_graph(size, 1, seed),
    lambda size, seed: nx.powerlaw_cluster_graph(size, 3, 0.8, seed),
    lambda size, seed: nx.random_geometric_graph(size, (2.5 / size) ** 0.5, seed=seed),
    lambda size, seed: nx.Graph(nx.relaxed_caveman_graph(size // 5 + 1, 5, 0.3, seed).edges),
]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "overlap": st.sampled_from([0, 0.1, 10, 1e3, 1e12]),
        "resolution": st.sampled_from([0.01, 0.5, 2, 100]),
        "min_size": st.sampled_from([2, 3, 7, 30]),
        "max_iter": st.sampled_from([0, 1, 3]),
        "seed": st.integers(0, 9),
    },
)


@st.composite
def graphs(draw):
    seed = draw(st.integers(0, 10_000))
    G = draw(st.sampled_from(KINDS))(draw(st.integers(8, 120)), seed)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    G.add_edges_from([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)])
    if draw(st.booleans()):
        weights = np.random.default_rng(seed).lognormal(size=G.size())
        nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    return G


def assert_members_have_neighbours(G, result):
    assert_sound(result)
    for community in result.communities:
        assert all(not community.isdisjoint(G[node]) for node in community)
    assert all(len(members) <= len(G[node]) for node, members in result.imprecise.items())


def assert_guarantees(G, result, options):
    assert_members_have_neighbours(G, result)
    min_size = max(options.get("min_size", 1), 2)
    assert all(nx.is_connected(G.subgraph(community)) for community in result.communities)
    assert all(len(community) >= min_size for community in result.communities)
    small = [nodes for nodes in nx.connected_components(G) if len(nodes) < min_size]
    assert result.outliers == set().union(*small)
    assert options.get("overlap") != 0 or not result.imprecise


def heard(detect, G, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GraphCredalWarning)
        return detect(G, **options), " ".join(str(warning.message) for warning in caught)


@given(graphs(), OPTIONS)
@pytest.mark.slow
def test_every_level_under_every_option(G, options):
    hierarchy, said = heard(detect_hierarchy, G, **options)
    for partition in hierarchy.levels:
        assert_guarantees(G, partition, options)
    assert heard(detect_communities, G, method="blockmodel", **options) == (hierarchy.best, said)
    assert hierarchy.best.n_communities > 1 or said


@pytest.mark.parametrize("overlap", [0, 1, 10])
def test_drained_communities_are_put_back(overlap):
    G, put_back = nx.powerlaw_cluster_graph(300, 3, 0.5, 1), Sweeper.put_back
    with patch.object(Sweeper, "put_back", autospec=True, side_effect=put_back) as spy:
        result, _ = heard(
            detect_communities, G, n_communities=70, method="blockmodel", overlap=overlap
        )
    assert spy.called
    assert result.n_communities == 70
    assert_guarantees(G, result, {"overlap": overlap})


@given(graphs(), st.integers(1, 3), st.sampled_from([0.1, 1, 1e12]), st.integers(0, 9))
def test_a_given_count(G, count, overlap, seed):
    result, _ = heard(
        detect_communities, G, n_communities=count, method="blockmodel", overlap=overlap, seed=seed
    )
    assert result.n_communities == count
    assert_members_have_neighbours(G, result)
    assert not result.outliers & max(nx.connected_components(G), key=len)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_graphs(name):
    result, said = heard(detect_communities, AWKWARD[name])
    assert_guarantees(AWKWARD[name], result, {})
    assert "No clear community structure" in said
    result, _ = heard(detect_communities, AWKWARD[name], n_communities=2, method="blockmodel")
    assert_members_have_neighbours(AWKWARD[name], result)


@pytest.mark.parametrize("seed", range(4))
def test_a_hub_is_in_the_communities_that_it_touches_most(seed):
    G, rng = nx.planted_partition_graph(12, 20, 0.5, 0.01, seed), np.random.default_rng(seed)
    touched = rng.permutation([20, 18, *[4] * 10])
    G.add_edges_from(("hub", 20 * k + i) for k in range(12) for i in range(touched[k]))
    result = detect_communities(G, seed=seed)
    holding = {result.medoids[k] // 20 for k in result.imprecise["hub"]}
    assert holding >= set(np.flatnonzero(touched > 4))
    G.add_edges_from(("hub", node) for node in range(240))
    result = detect_communities(G, seed=seed)
    assert (result.n_communities, result.outliers) == (12, set())


@pytest.mark.parametrize(
    "make",
    [
        lambda seed: nx.gnp_random_graph(30, 0.2, seed),
        lambda seed: nx.gnp_random_graph(400, 0.005, seed),
        lambda seed: nx.gnp_random_graph(1000, 0.01, seed),
        lambda seed: nx.gnp_random_graph(150, 0.3, seed),
        lambda seed: nx.random_regular_graph(3, 200, seed),
        lambda seed: nx.barabasi_albert_graph(300, 3, seed),
        lambda seed: nx.expected_degree_graph(80 / np.arange(1, 300) ** 0.5, seed, selfloops=False),
    ],
)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_what_chance_explains_is_said(make, seed):
    with pytest.warns(GraphCredalWarning, match="random graphs with the same degrees reach"):
        detect_communities(make(seed), seed=seed)


def test_one_community_comes_with_a_reason_and_a_way_out():
    with pytest.warns(GraphCredalWarning, match="modularity is 0.00.*give n_communities"):
        assert detect_communities(nx.complete_graph(9)).n_communities == 1
    with pytest.warns(GraphCredalWarning, match="Lower min_size"):
        assert detect_communities(nx.barbell_graph(9, 0), min_size=10).n_communities == 1
    with pytest.warns(GraphCredalWarning, match="largest component has 18 nodes"):
        assert len(detect_communities(nx.barbell_graph(9, 0), min_size=19).outliers) == 18


@pytest.mark.filterwarnings("ignore:.*scored nearly as well")
@pytest.mark.parametrize("seed", range(4))
def test_a_sparse_graph_with_weak_but_real_structure_gets_communities(seed):
    G = nx.planted_partition_graph(6, 16, 0.2, 0.01, seed)
    result = detect_communities(G.subgraph(max(nx.connected_components(G), key=len)))
    assert 3 <= result.n_communities <= 14


def test_a_small_community_joins_its_best_neighbour():
    G = nx.disjoint_union_all(map(nx.complete_graph, (12, 12, 5, 4)))
    G.add_edges_from([(0, 12), (24, 1), (25, 13), (26, 14)])
    assert detect_communities(G).n_communities == 4
    result = detect_communities(G, min_size=6)
    assert result.communities == [set(range(12, 29)), set(range(12))]
    assert result.outliers == set(range(29, 33))
    assert detect_communities(G, 2, min_size=6).communities == result.communities
    with pytest.raises(InputError, match="n_communities=5 with min_size=6"):
        detect_communities(G, 5, min_size=6)
    with pytest.raises(InputError, match="No way was found"):
        detect_communities(nx.star_graph(9), 2, min_size=3)
    with pytest.raises(InputError, match="min_size must be at least 1"):
        detect_communities(G, min_size=0)
