"""ECMdd with every member as a prototype, against plain geometry and against the dense path."""

import subprocess
import sys
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy.spatial.distance import cdist, squareform

import graphcredal as gc
from graphcredal.metrics import modularity, overlapping_nmi
from graphcredal.similarity import INDICES
from tests.zoo import ANY_TIES, assert_same, assert_sound, graphs

KARATE, FACTIONS = gc.datasets.karate()
ANY_COMMUNITIES = pytest.mark.filterwarnings("ignore:No clear community")


def test_points_get_the_masses_of_their_distances_to_the_means():
    X = np.random.default_rng(0).normal(size=(60, 3)) + np.repeat(3 * np.eye(3), 20, axis=0)
    result = gc.ecmdd(cdist(X, X), 3, n_medoids="all", beta=2, delta=5, gamma=0.5)
    labels = result.belief().argmax(axis=1)
    means = np.array([X[labels == k].mean(axis=0) for k in range(3)])
    squares = cdist(X, means, "sqeuclidean")
    assert result.objective == pytest.approx(squares.min(axis=1).sum())
    costs = [np.full(60, 25.0)]
    for members in map(sorted, result.focal_sets[1:]):
        to_middle = ((X - means[members].mean(axis=0)) ** 2).sum(axis=1)
        costs.append(len(members) ** 0.2 * (to_middle + 0.5 * squares[:, members].mean(1)) / 1.5)
    expected = 1 / np.array(costs).T
    expected /= expected.sum(axis=1, keepdims=True)
    expected[result.medoids] = np.eye(3, 8, 1)
    np.testing.assert_allclose(result.mass_matrix().toarray(), expected, atol=1e-9)


@pytest.mark.parametrize("euclidean", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_the_objective_does_not_rise(seed, euclidean):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(50, 2))
    D = cdist(X, X) if euclidean else squareform(rng.random(50 * 49 // 2) ** 3)
    runs = [gc.ecmdd(D, 4, n_medoids="all", init="random", max_iter=n) for n in range(8)]
    assert all(after.objective <= before.objective for before, after in pairwise(runs))
    assert runs[-1].objective < runs[0].objective or not euclidean
    assert_sound(runs[-1])
    assert_same(runs[-1], gc.ecmdd(1e6 * D, 4, n_medoids="all", init="random", max_iter=7))


@ANY_TIES
@ANY_COMMUNITIES
@pytest.mark.parametrize("name", INDICES)
@settings(max_examples=8)
@given(G=graphs(weighted=True))
@pytest.mark.slow
def test_no_matrix_gives_the_masses_of_the_matrix(name, G):
    G.remove_nodes_from(list(nx.isolates(G)))
    options = {"steps": 2} if name in ("signal", "walk") else {}

    def dense(graph):
        return 1 - gc.dissimilarity_matrix(graph, name, **options)

    for start in ("edges", [0, 3]):
        lean = gc.detect_communities(G, 2, similarity=name, n_medoids="all", init=start, **options)
        assert_sound(lean)
        assert_same(
            lean, gc.detect_communities(G, 2, similarity=dense, n_medoids="all", init=start)
        )


def test_the_default_is_recorded_and_the_papers_parameters_keep_one_medoid():
    result = gc.detect_communities(KARATE, 2)
    assert list(result.imprecise) == [9]
    assert {"n_medoids": "all", "init": "edges", "alpha": 0.2}.items() <= result.params.items()
    assert gc.detect_communities(KARATE, method="ecmdd", **result.params) == result
    for option in ({"alpha": 0.2}, {"eta": 1}):
        with pytest.warns(gc.GraphCredalWarning, match="n_medoids"):
            assert gc.detect_communities(KARATE, 2, **option).medoids == [15, 18]
    for option in ({"init": "pam"}, {"n_medoids": 1}):
        assert gc.detect_communities(KARATE, 2, **option).medoids == [15, 18]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n_medoids": "every"}, "nearest is 'all'"),
        ({"n_medoids": "all", "search": "swap"}, "picks none"),
        ({"n_medoids": 1, "reach": 0.5}, "reach needs"),
        ({"reach": 2}, "at most 1"),
        ({"init": "edge"}, "nearest is 'edges'"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, cause):
    with pytest.raises(gc.InputError, match=cause):
        gc.detect_communities(KARATE, 2, **options)


@pytest.mark.filterwarnings("ignore:No clear community structure")
def test_two_mode_graphs_get_communities_of_both_kinds():
    davis = nx.davis_southern_women_graph()
    assert modularity(davis, gc.detect_communities(davis, 2)) > 0.25
    with pytest.warns(gc.GraphCredalWarning, match="than chance.*count alone"):
        gc.detect_communities(davis, 2, n_medoids=1)
    chances = np.kron([[0, 1], [1, 0]], 0.02 + 0.25 * np.eye(3))
    G = nx.stochastic_block_model([40] * 3 + [15] * 3, chances, seed=1)
    truth = {node: G.nodes[node]["block"] % 3 for node in G}
    assert overlapping_nmi(gc.detect_communities(G, 3), truth) > 0.8


@pytest.mark.slow
def test_a_large_graph_needs_no_matrix_and_says_what_is_estimated(monkeypatch):
    monkeypatch.setattr("graphcredal.methods.medoids.on_graph.dissimilarities", None)
    G, truth = gc.datasets.planted_graph(11_000, community_sizes=(900, 1300), overlap=0.02)
    table = gc.compare_similarities(G, truth=truth, similarities=["zhou", "signal"])
    for key in [("zhou", "ecmdd"), ("signal", "ecmdd"), ("signal", "fcmdd")]:
        assert overlapping_nmi(table.partitions[key], truth) > 0.85
    assert "estimated" not in table.partitions["zhou", "ecmdd"].details
    estimated = table.partitions["signal", "fcmdd"].details["estimated"]
    assert estimated == ("profile lengths", "medoids")


@pytest.mark.slow
def test_a_small_graph_compiles_nothing(monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "empty")
    program = (
        "import sys, graphcredal as gc; G, truth = gc.datasets.planted_graph(1000);"
        "gc.detect_communities(G, len(truth)); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_a_comparison_ends_with_a_verdict():
    table = gc.compare_similarities(KARATE, 2, FACTIONS, methods=["ecmdd"], n_medoids=1)
    assert (table.best, table.criterion) == ("signal", "ONMI")
    assert repr(table).replace("\n", " ").endswith(table.verdict)
    table = gc.compare_similarities(KARATE, 2, similarities=["pan", "walk"], n_medoids=1)
    lengths = {key: gc.metrics.description_length(KARATE, p) for key, p in table.partitions.items()}
    assert lengths[table.best, "ecmdd"] == min(lengths.values())
    assert table.agreement == overlapping_nmi(
        *(table.partitions[i, "ecmdd"] for i in ("pan", "walk"))
    )


@pytest.mark.parametrize("size", [3, 4, 8])
def test_a_node_that_two_cliques_share_is_in_both_and_no_medoid(size):
    G = nx.compose(nx.complete_graph(size), nx.complete_graph(range(size - 1, 2 * size - 1)))
    result = gc.detect_communities(G, 2)
    assert result.imprecise == {size - 1: {0, 1}}
    assert size - 1 not in result.medoids
