"""Doubt about a node stays with the node, and doubt about a community goes to its row."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import graphcredal as gc
from benchmarks import doubt, folders
from graphcredal.belief.mass_table import MassTable
from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.doubt import border_doubt, with_doubt
from graphcredal.methods.blockmodel.report import joins
from graphcredal.support.arrays import one_hot
from tests import common, naive
from tests.zoo import random_state

LABELS = np.array([0, 0, 1, 1, 1], np.int32)


def test_doubt_moves_mass_but_no_node():
    sure = MassTable(sparse.csr_array(np.eye(3, 2, -1)), sparse.csr_array(np.eye(3)[LABELS + 1]))
    rivals = sparse.csr_array([[0, 1 / 3], [0, 0.9], [0, 0], [0, 0], [0, 0]])
    masses = with_doubt(sure, LABELS, rivals).masses.toarray()
    np.testing.assert_allclose(masses[[0, 2]], [[0, 2 / 3, 1 / 3], [0, 0, 1]])
    assert 0.49 < masses[1, 2] < masses[1, 1]


def test_a_community_joins_the_one_that_it_is_most_often_merged_with():
    folds = [[0, 0, 1, 2]] * 5 + [[0, 1, 1, 2]] * 3 + [[0, 1, 2, 2]] + [[0, 1, 2, 3]] * 7
    matches = np.array(folds) + 4 * np.arange(16)[:, None]
    assert joins(matches, np.array([9, 7, 5, 3])) == [1, 0, 1, None]


def test_joins_follows_the_final_numbers():
    # Modularity is torn between the two small cliques and their union.
    G = nx.disjoint_union_all(map(nx.complete_graph, (7, 14, 7, 16, 12)))
    G.add_edges_from((u, 21 + (u + step) % 7) for u in range(7) for step in (0, 1))
    G.add_edges_from([(7, 28), (29, 44), (8, 45)])
    for options in ({}, {"known": {0: "a", 21: "b"}}):
        result = gc.detect_communities(G, 5, method="blockmodel", **options)
        found = [row["joins"] for row in gc.describe_communities(G, result)]
        first, second = result.labels[0], result.labels[21]
        assert found == [{first: second, second: first}.get(k) for k in range(5)]
        assert not result.doubtful


@pytest.mark.parametrize("seed", range(4))
def test_the_doubt_on_a_border_agrees_with_its_formula(seed):
    A, labels, _ = random_state(seed, 3)
    members, matrix = one_hot(labels, 3), sparse.csr_array(A)
    ties = (matrix @ members).sorted_indices()
    found = border_doubt(Edges.of(matrix), labels.astype(np.int32), ties, members).toarray()
    for node in range(len(A)):
        if expected := naive.border_doubt(A, labels, node):
            rival, mass = expected
            assert found[node] == pytest.approx(mass * np.eye(3)[rival], abs=1e-9)
        else:
            assert found[node].sum() < 0.005


def test_nodes_on_a_smooth_border_are_not_sure():
    misplaced, deep = np.mean([doubt.sure_in_clouds(seed) for seed in (11, 12)], axis=0)
    assert misplaced < 0.4
    assert deep > 0.95


@pytest.mark.filterwarnings("ignore:.* scored nearly as well")
def test_tight_communities_are_not_doubtful_and_doubt_needs_a_tie(data):
    pages = folders.load(data / "graphs" / "facebook_pages")[0]
    assert doubt.tight_but_doubtful(pages).startswith("0 of")
    G = folders.load(data / "graphs" / "cora")[0]
    common.check_explained(G, gc.detect_communities(G))


def test_a_small_graph_keeps_its_count_across_seeds():
    G = nx.les_miserables_graph()
    assert len({gc.detect_communities(G, seed=seed).n_communities for seed in range(6)}) == 1
