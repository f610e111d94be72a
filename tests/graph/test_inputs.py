"""One test for each kind of graph and matrix, on every method."""

import copy
import os
import pickle
import random
import subprocess
import sys
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from graphcredal import GraphCredalWarning, InputError, datasets, detect_communities, ecmdd
from graphcredal.graph import ordering
from graphcredal.graph.conversion import as_graph
from graphcredal.graph.ordering import canonical_order
from tests.zoo import ANY_TIES, AWKWARD, METHODS, assert_same, assert_sound, graphs

KARATE = nx.karate_club_graph()


@pytest.fixture(params=METHODS)
def detect(request):
    return lambda G, count=2, **options: detect_communities(
        G, count, method=request.param, **options
    )


def reweighted(change, kind=nx.Graph, G=KARATE):
    result = kind()
    result.add_nodes_from(G)
    result.add_weighted_edges_from((u, v, change(w)) for u, v, w in G.edges(data="weight"))
    return result


def test_any_hashable_nodes(detect):
    kinds = [
        str,
        lambda n: (n, "x"),
        lambda n: frozenset({n}),
        lambda n: n + 0.5,
        lambda _: object(),
    ]
    names = {node: kinds[node % 5](node) for node in KARATE}
    assert_same(detect(KARATE), detect(nx.relabel_nodes(KARATE, names)), names.get)


@ANY_TIES
@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize("method", METHODS)
@given(G=graphs())
def test_order_of_construction_changes_nothing(method, G):
    shuffled = nx.Graph()
    shuffled.add_nodes_from(random.Random(0).sample(list(G), len(G)))
    shuffled.add_edges_from((v, u) for u, v in reversed(list(G.edges)))
    first, second = (detect_communities(graph, 3, method=method) for graph in (G, shuffled))
    assert_sound(first)
    assert_same(first, second)


def test_a_large_graph_has_one_order_with_neighbours_together(monkeypatch):
    monkeypatch.setattr(ordering, "_CACHED_NODES", 0)
    G = nx.planted_partition_graph(200, 10, 0.8, 0.0005, seed=0)
    G.add_node(-1)
    shuffled = nx.empty_graph(random.Random(0).sample(list(G), len(G)))
    shuffled.add_edges_from((v, u) for u, v in reversed(list(G.edges)))
    first, second = ([g.nodes[r] for r in canonical_order(g)] for g in map(as_graph, (G, shuffled)))
    assert first == second
    assert sorted(first) == list(range(2000))
    assert np.median([abs(first.index(u) - first.index(v)) for u, v in G.edges]) < 10


@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize("method", METHODS)
@given(G=graphs(weighted=True))
def test_relabelling_and_rescaling_change_nothing(method, G):
    # The two ends of a lone edge are the only nodes that no weight tells apart.
    G.remove_nodes_from(
        [node for part in nx.connected_components(G) if len(part) == 2 for node in part]
    )
    names = {node: f"n{(7 * node + 3) % 29}" for node in G}
    other = nx.relabel_nodes(reweighted(lambda w: w * 1234.5, G=G), names)
    assert_same(
        detect_communities(G, 2, method=method),
        detect_communities(other, 2, method=method),
        names.get,
    )


@pytest.mark.slow
def test_hash_seed_and_threads_change_nothing():
    program = (
        "import graphcredal as gc, networkx as nx\n"
        "options = {'mean_degree': 40, 'community_sizes': (300, 900), 'sparse': True}\n"
        "G, _ = gc.datasets.planted_graph(20000, **options)\n"
        "H = nx.Graph(set(nx.les_miserables_graph().edges))\n"
        "print(hash(tuple(gc.detect_communities(G).mass_matrix().data)))\n"
        "print([sorted(c) for n in (None, 4) for c in gc.detect_communities(H, n).communities])"
    )
    settings = [{"PYTHONHASHSEED": n, "NUMBA_NUM_THREADS": n, "OMP_NUM_THREADS": n} for n in "12"]
    first, second = (
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | s)
        for s in settings
    )
    assert first == second


@pytest.mark.parametrize(
    "convert", [sparse.csr_array, sparse.coo_matrix, sparse.lil_array, np.asarray, "int64"]
)
def test_adjacency_matrices(detect, convert):
    A = nx.to_numpy_array(KARATE)
    if convert == "int64":
        matrix = sparse.csr_array(A)
        matrix.indices, matrix.indptr = (
            matrix.indices.astype(np.int64),
            matrix.indptr.astype(np.int64),
        )
    else:
        matrix = convert(A)
    assert_same(detect(KARATE), detect(matrix))
    np.testing.assert_array_equal(sparse.csr_array(matrix).toarray(), nx.to_numpy_array(KARATE))


@pytest.mark.parametrize("convert", [lambda G: G, nx.to_scipy_sparse_array])
def test_directions_are_added_with_a_warning(detect, convert):
    G = reweighted(lambda w: w - 0.5, nx.DiGraph)
    G.add_weighted_edges_from((v, u, 0.5) for u, v in KARATE.edges)
    with pytest.warns(GraphCredalWarning, match="directed") as caught:
        assert_same(detect(KARATE), detect(convert(G)))
    assert caught[0].filename == __file__


def test_parallel_edges_are_added_and_a_missing_weight_is_one(detect):
    G = reweighted(lambda w: w - 1, nx.MultiGraph)
    G.add_edges_from(KARATE.edges)
    assert_same(detect(KARATE), detect(G))


def test_loops_and_zero_weights_are_ignored(detect):
    G = KARATE.copy()
    G.add_weighted_edges_from([(0, 0, 99), (0, 33, 0)])
    assert_same(detect(KARATE), detect(G))


@pytest.mark.parametrize(
    "change", [str, Decimal, np.float32, np.int8, lambda w: w * 1e307, lambda w: w * 1e-300]
)
def test_kinds_and_units_of_weight(detect, change):
    assert_same(detect(KARATE), detect(reweighted(change)))


@ANY_TIES
@pytest.mark.filterwarnings("ignore:No clear community")
def test_weights_of_very_different_sizes(detect):
    assert_sound(detect(reweighted(lambda w: 10.0 ** (80 * (w - 4)))))


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "heavy", None, [1], 1j])
def test_a_bad_weight_names_its_edge(detect, weight):
    G = KARATE.copy()
    G[2][8]["weight"] = weight
    with pytest.raises(InputError, match=r"Edge \(2, 8\)"):
        detect(G)


def test_a_weight_attribute_that_no_edge_has_warns(detect):
    with pytest.warns(GraphCredalWarning, match="'wieght'"):
        detect(datasets.karate()[0], weight="wieght")


def test_isolated_nodes_and_tiny_components_displace_nothing(detect):
    G = KARATE.copy()
    G.add_node("alone")
    G.add_edges_from([("a", "b"), ("x", "y"), ("y", "z"), ("z", "x")])
    result = detect(G)
    assert result.outliers == {"alone", *"abxyz"}
    assert result.labels["alone"] == -1
    assert result.labels[0] != result.labels[33]


def test_no_mass_reaches_another_component(detect):
    G = nx.disjoint_union(KARATE, KARATE)
    result = detect(G, 4)
    assert not result.outliers
    for node in G:
        assert all(
            (result.medoids[k] < 34) == (node < 34)
            for members in result.mass(node)
            for k in members
        )


def test_graphs_without_edges(detect):
    assert detect(nx.Graph(), None).communities == []
    assert detect(nx.empty_graph(3), None).outliers == {0, 1, 2}
    with pytest.raises(InputError, match="only 0 nodes with an edge"):
        detect(nx.empty_graph(3), 1)


@ANY_TIES
@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.slow
def test_awkward_graphs_at_every_count(detect, name):
    for count in (None, 1, 2, 3, len(AWKWARD[name])):
        result = detect(AWKWARD[name], count)
        assert_sound(result)
        assert count in (None, result.n_communities)


@pytest.mark.parametrize(("size", "degree"), [(40, 6), (100, 2), (150, 8)])
@pytest.mark.slow
def test_a_random_graph_has_one_community_or_a_warning(detect, size, degree, recwarn):
    result = detect(nx.gnp_random_graph(size, degree / size, seed=1), None)
    assert result.n_communities == 1 or "No clear community" in str(
        recwarn.pop(GraphCredalWarning).message
    )


@pytest.mark.parametrize("count", [0, -1, 2.5, "2", True, 35, float("nan")])
def test_bad_counts(detect, count):
    with pytest.raises(InputError, match="n_communities"):
        detect(KARATE, count)


def test_what_cannot_fit_is_refused():
    path = sparse.diags([1.0, 1.0], [-1, 1], shape=(1_000_000,) * 2)
    with pytest.raises(InputError, match=r"memory limit.*blockmodel"):
        detect_communities(path, 2, method="ecmdd", n_medoids=1)
    with pytest.raises(InputError, match=r"limit.*focal_sets"):
        detect_communities(KARATE, 30, focal_sets="full")


def test_the_graph_and_the_random_state_are_untouched(detect):
    G = copy.deepcopy(KARATE)
    states = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    detect(G)
    assert nx.utils.graphs_equal(G, KARATE)
    assert states == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002


POINTS = np.random.default_rng(0).normal(size=(9, 2))
D = squareform(pdist(POINTS))


def test_forms_of_a_matrix():
    frozen = D.copy()
    frozen.flags.writeable = False
    for form in (D.tolist(), pdist(POINTS), np.asfortranarray(D), frozen):
        assert ecmdd(form, 2) == ecmdd(D, 2)
    frame = pd.DataFrame(D, list("abcdefghi"), list("abcdefghi"))
    assert_same(ecmdd(D, 2), ecmdd(frame[list("ihgfedcba")], 2), "abcdefghi".__getitem__)


def test_asymmetry_is_averaged_with_a_warning():
    skew = np.triu(D) * 0.1
    with pytest.warns(GraphCredalWarning, match="not symmetric"):
        assert_same(ecmdd(D, 2), ecmdd(D + skew - skew.T, 2))


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        *[([[0, 1], [bad, 0]], r"cell \(1, 0\)") for bad in (np.nan, np.inf, -1)],
        (np.zeros((2, 3)), r"\(2, 3\)"),
        ([1, 2], "condensed"),
        ([[0, 1], [1]], "equal length"),
        ([["a", "b"], ["c", "d"]], "real numbers"),
        (np.exp(-D), "1 - S"),
        (sparse.csr_array(D), "detect_communities"),
    ],
)
def test_bad_matrices(matrix, message):
    with pytest.raises(InputError, match=message):
        ecmdd(matrix, 2)


@pytest.mark.parametrize(
    "option",
    [
        {"alpha": -1},
        {"beta": 1},
        {"delta": 0},
        {"init": [0, 0]},
        {"init": [0, 9]},
        {"init": [1]},
        {"search": "x"},
        {"max_iter": -1},
        {"focal_sets": 3},
    ],
)
def test_bad_parameters_are_named(option):
    with pytest.raises(InputError, match=next(iter(option))):
        ecmdd(D, 2, **option)


@pytest.mark.parametrize("method", METHODS)
def test_a_view_whose_directions_disagree_takes_their_mean(method):
    rng, D = np.random.default_rng(0), nx.DiGraph(nx.karate_club_graph())
    nx.set_edge_attributes(D, {edge: rng.integers(1, 50) for edge in D.edges}, "weight")
    mean = nx.Graph(D)
    for u, v in mean.edges:
        mean[u][v]["weight"] = (D[u][v]["weight"] + D[v][u]["weight"]) / 2
    with pytest.warns(GraphCredalWarning, match="each direction"):
        result = detect_communities(D.to_undirected(as_view=True), 2, method=method)
    assert_same(result, detect_communities(mean, 2, method=method))


@pytest.mark.parametrize(("cell", "change"), [((0, 1), 1e-10 * 2**-4), ((0, 33), 1e-20)])
def test_a_nearly_symmetric_matrix_becomes_exactly_so(cell, change):
    A = nx.to_numpy_array(nx.karate_club_graph())
    A[cell] += change
    clean = as_graph(A).adjacency
    assert (clean != clean.T).nnz == 0


def test_masked_cells_are_no_edges_and_no_dissimilarities():
    A = nx.to_numpy_array(nx.barbell_graph(4, 1))
    masked = np.ma.array(np.where(A, A, 7), mask=A == 0)
    assert detect_communities(masked, 2) == detect_communities(A, 2)
    with pytest.raises(InputError, match=r"\(0, 0\) is masked"):
        ecmdd(masked, 2)


@pytest.mark.parametrize(
    "change",
    [
        copy.copy,
        copy.deepcopy,
        lambda D: D.copy(),
        lambda D: D.astype(np.float32),
        lambda D: D.round(3),
        lambda D: (D.T + D) / 2,
        lambda D: pickle.loads(pickle.dumps(D)),
    ],
)
def test_a_matrix_keeps_its_names(change):
    D = datasets.countries()[0]
    assert ecmdd(change(D), 3).medoids == ecmdd(D, 3).medoids


def test_a_reordered_matrix_never_has_the_wrong_names():
    assert datasets.countries()[0][::-1, ::-1].names is None
