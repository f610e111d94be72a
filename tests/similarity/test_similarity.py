import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.spatial.distance import pdist, squareform

from graphcredal import InputError, detect_communities, dissimilarity_matrix
from graphcredal.similarity import INDICES
from tests.zoo import AWKWARD, graphs


def mean_one(G):
    A = nx.to_numpy_array(G)
    return A / A[A > 0].mean()


def assert_index(G, name, similarities, scaled=False, **options):
    S = np.array(similarities, float)
    np.fill_diagonal(S, 0)
    S = S / (S.max() or 1) if scaled else S
    np.fill_diagonal(S, 1)
    np.testing.assert_allclose(dissimilarity_matrix(G, name, **options), 1 - S, atol=2e-7)


@given(graphs())
def test_local_indices_agree_with_networkx(G):
    def matrix(index):
        S = np.zeros((len(G), len(G)))
        for u, v, value in index(G, [(u, v) for u in G for v in G if u != v]):
            S[u, v] = value
        return S

    assert_index(G, "jaccard", matrix(nx.jaccard_coefficient))
    assert_index(G, "zhou", matrix(nx.resource_allocation_index), scaled=True)
    assert_index(G, "pan", matrix(nx.resource_allocation_index) * nx.to_numpy_array(G), scaled=True)
    assert_index(G, "adamic_adar", matrix(nx.adamic_adar_index), scaled=True)


@given(graphs(weighted=True))
def test_weighted_indices_follow_their_formulas(G):
    A = mean_one(G)
    formulas = {
        "jaccard": lambda a, b: np.minimum(a, b).sum() / np.maximum(a, b).sum(),
        "sorensen": lambda a, b: 2 * np.minimum(a, b).sum() / (a + b).sum(),
        "cosine": lambda a, b: a @ b / math.sqrt(a @ a * (b @ b)),
        "zhou": lambda a, b: sum(a[z] * b[z] / A[z].sum() for z in np.flatnonzero(a * b)),
    }
    for name, formula in formulas.items():
        assert_index(
            G, name, [[formula(a, b) if a @ b else 0 for b in A] for a in A], scaled=name == "zhou"
        )


@pytest.mark.parametrize("steps", [1, 3, 5])
@pytest.mark.parametrize("G", [nx.karate_club_graph(), nx.les_miserables_graph()])
def test_global_indices_follow_their_formulas(G, steps):
    def distances(rows):
        return squareform(pdist(rows / np.linalg.norm(rows, axis=1, keepdims=True)))

    M = mean_one(G) + np.eye(len(G))
    degrees = M.sum(axis=1)
    assert_index(G, "signal", 1 - distances(np.linalg.matrix_power(M, steps)) / 2**0.5, steps=steps)
    walks = np.linalg.matrix_power(M / degrees[:, None], steps) - degrees / degrees.sum()
    assert_index(G, "walk", 1 - distances(walks / degrees**0.5) / 2, steps=steps)


@pytest.mark.parametrize("name", INDICES)
@pytest.mark.parametrize("G", [*AWKWARD.values(), nx.empty_graph(3)])
def test_every_index_is_a_dissimilarity(name, G):
    D = dissimilarity_matrix(G, name)
    assert ((D >= 0) & (D <= 1)).all()
    assert not D.diagonal().any()
    np.testing.assert_allclose(D, D.T, atol=1e-14)


@pytest.mark.parametrize("name", ["signal", "walk"])
def test_many_steps_do_not_overflow(name):
    assert np.isfinite(dissimilarity_matrix(nx.karate_club_graph(), name, steps=2000)).all()


def test_own_index_gets_the_graph_and_its_options():
    def closeness(graph, power=1):
        return 1 / (1 + nx.floyd_warshall_numpy(graph)) ** power

    G = nx.barbell_graph(4, 1)
    assert dissimilarity_matrix(G, closeness, power=2)[0, 1] == 0.75
    result = detect_communities(G, 2, similarity=closeness, power=2)
    assert (list(result.imprecise), result.params["similarity"]) == ([4], "closeness")


@pytest.mark.parametrize(
    ("matrix", "message"),
    [(np.ones((2, 2)), "shape"), (np.full((3, 3), 2), r"\[0, 1\]"), (-np.ones((3, 3)), "cell")],
)
def test_a_bad_own_index_is_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        dissimilarity_matrix(nx.path_graph(3), lambda _: matrix)
