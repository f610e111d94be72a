"""The optimiser and its tools, against NetworkX, igraph and naive versions."""

import random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import best_matches, components, contracted
from graphcredal.search.leiden import leiden, resolution_path, resolutions_for
from graphcredal.search.objective import MAP_EQUATION, Objective
from graphcredal.search.weights import backbones
from graphcredal.support.arrays import by_group
from tests import naive
from tests.zoo import groups, random_state

G = nx.powerlaw_cluster_graph(600, 3, 0.6, seed=1)
EDGES = Edges.of(nx.to_scipy_sparse_array(G, dtype=float))


def twice(objective):
    rng = np.random.default_rng(0)
    first = leiden(EDGES, objective, rng)
    found = [groups(first), groups(leiden(EDGES, objective, rng, first))]
    assert all(nx.is_connected(G.subgraph(nodes)) for nodes in found[0] + found[1])
    return found


@pytest.mark.parametrize("resolution", [0.5, 1, 3])
def test_leiden_rises_to_the_modularity_of_networkx(resolution):
    found = [
        *twice(Objective(resolution)),
        nx.community.louvain_communities(G, resolution=resolution, seed=0),
    ]
    first, second, theirs = [nx.community.modularity(G, f, resolution=resolution) for f in found]
    assert first <= second
    assert second > theirs - 0.005


def test_each_step_of_a_path_is_near_a_run_of_its_own():
    steps = resolutions_for(EDGES)
    for step, labels in zip(
        steps, resolution_path(EDGES, steps, np.random.default_rng(0)), strict=True
    ):
        assert np.bincount(labels).min() > 0
        found = groups(labels), nx.community.louvain_communities(G, resolution=step, seed=0)
        ours, theirs = (nx.community.modularity(G, f, resolution=step) for f in found)
        assert ours > theirs - 0.02


@pytest.mark.parametrize("seed", range(3))
def test_components_are_those_of_networkx(seed):
    H = nx.gnm_random_graph(80, 50, seed)
    found = groups(components(Edges.of(nx.to_scipy_sparse_array(H, dtype=float))))
    assert sorted(map(sorted, found)) == sorted(map(sorted, nx.connected_components(H)))


def test_leiden_falls_to_the_map_equation_of_igraph():
    igraph = pytest.importorskip("igraph")
    random.seed(0)
    found = [*twice(MAP_EQUATION), list(igraph.Graph(list(G.edges)).community_infomap(trials=1))]
    first, second, theirs = [naive.map_equation(G, f) for f in found]
    assert second <= first
    assert second < theirs + 0.01


@pytest.mark.parametrize("seed", range(4))
def test_contracting_and_matching(seed):
    A, labels, rng = random_state(seed, 5)
    labels, others = labels.astype(np.int32), rng.integers(4, size=24, dtype=np.int32)
    joined, members = contracted(Edges.of(sparse.csr_array(A)), labels), np.eye(5)[labels]
    np.testing.assert_allclose(joined.matrix().toarray(), members.T @ A @ members * (1 - np.eye(5)))
    np.testing.assert_allclose(joined.degrees, A.sum(axis=1) @ members)
    table, matches = members.T @ np.eye(4)[others], best_matches(labels, others)
    assert table[range(5), matches].tolist() == table.max(axis=1).tolist()


def test_grouping_sorts_labels_beyond_sixteen_bits():
    labels = np.random.default_rng(0).integers(200_000, size=1000, dtype=np.int32)
    assert by_group(labels).tolist() == np.argsort(labels, kind="stable").tolist()


def test_a_backbone_keeps_the_heaviest_edges_and_stays_connected():
    points = np.random.default_rng(0).normal(size=60) + 9 * (np.arange(60) % 2)
    A = np.exp(-abs(points - points[:, None])) * (1 - np.eye(60))
    for backbone in backbones(sparse.csr_array(A)):
        kept = backbone.toarray()
        assert nx.is_connected(nx.from_numpy_array(kept))
        assert backbone.nnz < A.size / 2
        assert (kept == np.where(kept.T > 0, A, 0)).all()
        assert (kept.argmax(axis=1) == A.argmax(axis=1)).all()
