"""Shares against a naive version of their formula, and against counts by hand."""

import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.shares import model
from tests import common
from tests.zoo import random_state

NOVEL = nx.les_miserables_graph()


def naive_weights(A, members):
    """Take each edge in turn, with dense rows."""
    activity = np.where(members, 1, 1e-6) / members.sum(axis=0)
    for number in range(5):
        x = np.zeros(members.shape)
        for i, j in zip(*np.nonzero(np.triu(A)), strict=True):
            both = members[i] & members[j]
            odds = activity[i] * activity[j] * (both if both.any() else members[i] | members[j])
            if number == 4 and both.any():
                odds = np.isclose(odds, odds.max(), rtol=1e-10, atol=0) * 1.0
            x[[i, j]] += A[i, j] * odds / odds.sum()
        activity = x / np.sqrt(x.sum(axis=0) * np.sqrt(members.sum(axis=0))) + 1e-100
    return x


@pytest.mark.parametrize("is_halved", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_division_agrees_with_the_naive_one(seed, is_halved, monkeypatch):
    if is_halved:
        monkeypatch.setattr(model, "_ENTRIES_FOR_THREADS", 0)
    A, labels, rng = random_state(seed, 4)
    members = np.eye(4, dtype=bool)[labels] | (rng.random((24, 4)) < 0.2)
    found = model.divided(sparse.csr_array(A), sparse.csr_array(members * 1.0)).weights.toarray()
    np.testing.assert_allclose(found, naive_weights(A, members), atol=1e-9)
    np.testing.assert_allclose(found.sum(axis=1), A.sum(axis=1))


@pytest.mark.parametrize("unit", [1e-300, 1, 1e300])
@pytest.mark.parametrize("options", [{}, {"method": "affiliation"}])
def test_a_share_is_a_part_of_the_users_own_weights(options, unit):
    G = nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(8))
    nx.set_edge_attributes(G, 5 * unit, "weight")
    G.add_weighted_edges_from(("x", node, 3 * unit) for node in range(6))
    G.add_weighted_edges_from(("x", node, 7 * unit) for node in range(9, 15))
    result = gc.detect_communities(G, **options)
    assert result.imprecise == {"x": {0, 1}}
    np.testing.assert_allclose(result.shares()[[0, 9, -1]], [[1, 0], [0, 1], [0.3, 0.7]])
    assert result.labels["x"] == 1


@pytest.mark.parametrize("options", [{}, {"method": "affiliation"}, {"n_communities": 6}])
def test_shares_add_up_the_communities_of_the_edges(options):
    result = gc.detect_communities(NOVEL, **options)
    rows = {node: row for row, node in enumerate(result.nodes)}
    # The last column takes the edges between communities, and those that tie.
    summed = np.zeros((len(rows), result.n_communities + 1))
    for u, v, community, probability in map(dict.values, gc.edge_communities(NOVEL, result)):
        summed[[rows[u], rows[v]], community if probability > 0.5 else -1] += NOVEL[u][v]["weight"]
    summed /= summed.sum(axis=1, keepdims=True)
    shares, placed = result.shares(), result.label_array() >= 0
    assert (summed[:, -1] == 0).sum() > 20
    assert (summed[:, :-1] - 1e-9 <= shares)[placed].all()
    assert (shares <= summed[:, :-1] + summed[:, -1:] + 1e-9)[placed].all()


def test_of_equal_shares_the_more_probable_is_the_label():
    G, factions = gc.datasets.karate()
    result = gc.detect_communities(G)
    assert result.shares()[2] == pytest.approx([0.5, 0.5])
    assert result.labels[3] == result.pignistic()[2].argmax() == result.shares()[2].argmax()
    assert gc.metrics.pair_scores(result, factions)["RI"] == 1


def test_an_edge_between_equals_counts_half_for_each():
    result = gc.detect_communities(nx.barbell_graph(6, 0))
    assert sorted(result.shares()[5]) == pytest.approx([0.5 / 6, 5.5 / 6])


def test_a_hub_in_thousands_of_communities_keeps_the_shares_sparse():
    count = 3000
    edges = [(2 * k, 2 * k + 1) for k in range(count)] + [(2 * count, n) for n in range(2 * count)]
    A = nx.to_scipy_sparse_array(nx.Graph(edges), range(2 * count + 1), float)
    members = sparse.vstack([sparse.kron(sparse.eye(count), [[1], [1]]), np.ones((1, count))])
    weights = model.divided(A, sparse.csr_array(members)).weights
    assert weights.nnz < 5 * A.nnz
    np.testing.assert_allclose(weights[[2 * count]].toarray(), 2)


def test_layers_count_with_the_users_weights_and_enemies_not_at_all():
    G = nx.MultiGraph()
    cliques = nx.disjoint_union(nx.complete_graph(10), nx.complete_graph(9)).edges
    G.add_edges_from(cliques, kind="a")
    G.add_edges_from((("x", node) for node in range(6)), kind="a")
    G.add_edges_from((("x", node) for node in range(10, 16)), kind="b", weight=4)
    G.add_edges_from(cliques, kind="b", weight=4)
    G.add_edge("x", "foe", kind="c", weight=-50)
    result = gc.detect_communities(G, layers="kind", signed=True)
    assert result.shares()[result.nodes.index("x")] == pytest.approx([0.2, 0.8])
    common.check_whole(result)


def test_a_known_member_keeps_its_label_and_its_true_shares():
    G = nx.barbell_graph(8, 0)
    known = dict.fromkeys([0, 1, 2, 3, 15], "left") | dict.fromkeys(range(11, 15), "right")
    result = gc.detect_communities(G, known=known)
    assert result.names[result.labels[15]] == "left"
    assert result.shares()[15, result.labels[14]] > 0.9


def test_a_level_and_a_split_have_their_own_shares():
    with warnings.catch_warnings(action="ignore"):
        levels = gc.detect_hierarchy(NOVEL).levels
        results = [*levels, gc.split_community(NOVEL, levels[0], 0, 2)]
    for result in results:
        A = nx.to_scipy_sparse_array(NOVEL, dtype=float)
        weights = naive_weights(A.toarray(), result.membership_matrix().toarray() > 0)
        np.testing.assert_allclose(result.shares(), weights / A.sum(axis=1)[:, None], atol=1e-6)


def test_shares_reach_the_exports():
    result = gc.detect_communities(NOVEL)
    row, label = result.nodes.index("Marius"), result.labels["Marius"]
    shares = {k: share for k, share in enumerate(result.shares()[row]) if share}
    record = gc.to_frame(result).loc["Marius"]
    assert (record["share"], record["shares"]) == (shares[label], shares)
    text = gc.annotate(NOVEL, result).nodes["Marius"]["shares"]
    written = {int(k): float(share) for k, share in (part.split("=") for part in text.split("|"))}
    assert next(iter(written)) == label
    assert written == pytest.approx({k: shares[k] for k in written}, abs=1e-4)
    assert sum(written.values()) == pytest.approx(1, abs=1e-3)
