"""Shares against a naive version of their formula, and against counts by hand."""

import warnings

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.shares import model
from tests import common, naive
from tests.zoo import random_state

NOVEL = nx.les_miserables_graph()


def naive_weights(A, members, labels):
    return np.array(naive.edge_weights(A, [set(np.flatnonzero(row)) for row in members], labels))


def edited(name):
    """Give the novel's communities as some method finds them, or after some edit."""
    found = gc.detect_communities(NOVEL)
    return {
        "default": lambda: found,
        "affiliation": lambda: gc.detect_communities(NOVEL, method="affiliation"),
        "count": lambda: gc.detect_communities(NOVEL, 6),
        "merged": lambda: gc.merge_communities(NOVEL, found, [0, 1]),
        "merged with the last": lambda: gc.merge_communities(
            NOVEL, found, [0, found.n_communities - 1]
        ),
        "split": lambda: gc.split_community(NOVEL, found, 0, 2),
        "softened": lambda: gc.soften(NOVEL, nx.community.louvain_communities(NOVEL, seed=0)),
    }[name]()


each_edit = pytest.mark.parametrize(
    "name",
    ["default", "affiliation", "count", "merged", "merged with the last", "split", "softened"],
)


@pytest.mark.parametrize("seed", range(6))
def test_the_division_agrees_with_the_naive_one(seed):
    A, labels, rng = random_state(seed, 4)
    members = np.eye(4, dtype=bool)[labels] | (rng.random((24, 4)) < 0.3)
    division = model.divide_edges(sparse.csr_array(A), sparse.csr_array(members * 1.0))
    found = division.weights(labels).toarray()
    assert len(division.open_entries)
    np.testing.assert_allclose(found, naive_weights(A, members, labels), atol=1e-9)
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


@each_edit
def test_shares_add_up_what_the_edges_count_for(name):
    result = edited(name)
    rows, labels = {node: row for row, node in enumerate(result.nodes)}, result.labels
    # The last column takes the edges that count for nothing.
    summed = np.zeros((len(rows), result.n_communities + 1))
    for edge in gc.edge_communities(NOVEL, result):
        u, v, k = edge["source"], edge["target"], edge["community"]
        both = [c for c, nodes in enumerate(result.communities) if {u, v} <= nodes]
        assert k in (both or [-1])
        if min(labels[u], labels[v]) >= 0:
            expected = (k, k) if both else (labels[v], labels[u])
            assert (edge["for_source"], edge["for_target"]) == expected
        summed[[rows[u], rows[v]], [edge["for_source"], edge["for_target"]]] += NOVEL[u][v][
            "weight"
        ]
    placed = result.label_array() >= 0
    counted = summed[placed, :-1]
    np.testing.assert_allclose(
        result.shares()[placed], counted / counted.sum(axis=1, keepdims=True), atol=1e-9
    )
    assert not result.shares()[~placed].any()


@each_edit
def test_no_share_is_above_the_weight_to_the_members(name):
    result = edited(name)
    A = nx.to_numpy_array(NOVEL, result.nodes) * (result.label_array() >= 0)
    to_members = A @ result.membership_matrix().toarray()
    assert (result.shares() * A.sum(axis=1, keepdims=True) <= to_members + 1e-6).all()


def test_a_hub_that_is_spread_thin_has_no_large_share():
    G = nx.ring_of_cliques(40, 6)
    G.add_edges_from(("hub", node) for node in [*range(6), *range(8, 240, 6)])
    G.update(nx.complete_graph(["hub", "a", "b", "c"]))
    result = gc.detect_communities(G)
    assert G.degree("hub") == 48
    assert result.shares()[result.nodes.index("hub")].max() == pytest.approx(6 / 48)


def test_of_equal_shares_the_more_probable_is_the_label():
    G, factions = gc.datasets.karate()
    result = gc.detect_communities(G)
    assert result.shares()[2] == pytest.approx([0.5, 0.5])
    assert result.labels[3] == result.pignistic()[2].argmax()
    assert gc.metrics.pair_scores(result, factions)["RI"] == 1


def test_an_edge_between_communities_counts_for_the_neighbours():
    result = gc.detect_communities(nx.barbell_graph(6, 0))
    assert sorted(result.shares()[5]) == pytest.approx([1 / 6, 5 / 6])


def test_a_hub_in_thousands_of_communities_keeps_the_shares_sparse():
    count = 3000
    edges = [(2 * k, 2 * k + 1) for k in range(count)] + [(2 * count, n) for n in range(2 * count)]
    A = nx.to_scipy_sparse_array(nx.Graph(edges), range(2 * count + 1), float)
    members = sparse.vstack([sparse.kron(sparse.eye(count), [[1], [1]]), np.ones((1, count))])
    weights = model.divide_edges(A, sparse.csr_array(members)).weights()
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
        weights = naive_weights(
            A.toarray(), result.membership_matrix().toarray() > 0, result.label_array()
        )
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
