"""Dissimilarities work wherever an index does, and are never taken for weights in silence."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import graphcredal as gc
from graphcredal.similarity import INDICES

D, TRUTH = gc.datasets.countries()
POINTS = np.random.default_rng(0).normal(size=(40, 3)) + 3 * (np.arange(40) % 2)[:, None]


@pytest.mark.parametrize("method", ["ecmdd", "fcmdd", "mecm"])
def test_every_call_gives_what_the_method_does(method):
    expected, own = getattr(gc, method)(D, 3), {"similarity": "precomputed", "method": method}
    found = gc.detect_communities(D, 3, **own)
    assert gc.detect_communities(D, **{"method": found.method, **found.params}) == found
    compared = gc.compare_similarities(D, truth=TRUTH, similarities="precomputed", methods=method)
    for result in (
        found,
        gc.detect_many([D], 3, **own)[0],
        gc.select_n_communities(D, [3], **own).partition,
        gc.sweep(D, 3, similarity=["precomputed"], method=method).partitions["precomputed"],
        compared.partitions["precomputed", method],
    ):
        assert result.medoids == expected.medoids
        assert (result.mass_matrix() != expected.mass_matrix()).nnz == 0


def test_the_count_may_be_left_open():
    distances = pdist(POINTS)
    assert gc.detect_communities(distances, similarity="precomputed").n_communities == 2
    table = gc.compare_similarities(distances, similarities=["precomputed"])
    assert table.criterion == "silhouette"
    assert table.plot().axes
    np.testing.assert_array_equal(
        gc.dissimilarity_matrix(distances, "precomputed"), squareform(distances)
    )


@pytest.mark.parametrize(
    "option",
    [
        {"method": "blockmodel"},
        {"reach": 0.5},
        {"steps": 2},
        {"init": "edges"},
        {"known": TRUTH},
        {"max_size": 5},
        {"weight": "length"},
    ],
)
def test_what_needs_a_graph_is_refused_by_name(option):
    with pytest.raises(gc.InputError, match=f"{next(iter(option))}.* needs a graph"):
        gc.detect_communities(D, 3, similarity="precomputed", **option)


def test_a_graph_is_no_matrix_of_dissimilarities():
    with pytest.raises(gc.InputError, match="got a graph"):
        gc.detect_communities(nx.path_graph(4), 2, similarity="precomputed")
    with pytest.raises(gc.InputError, match="Run it apart"):
        gc.compare_similarities(D, 3, similarities=["precomputed", "pan"])


def test_the_commands_take_dissimilarities(run):
    found = json.loads(run("detect countries -c 3 --similarity precomputed --json --plot m.png"))
    assert list(map(set, found["communities"])) == gc.ecmdd(D, 3).communities
    assert "ONMI" in run("compare countries --similarity precomputed")
    assert "ONMI" in run("sweep countries -c 2,3 --similarity precomputed")
    assert "needs a graph" in run("describe countries --similarity precomputed", 1)


def distances():
    yield from (gc.dissimilarity_matrix(gc.datasets.karate()[0], index) for index in INDICES)
    yield from (squareform(pdist(POINTS, own)) for own in ("euclidean", "sqeuclidean", "cosine"))
    yield from (np.asarray(D), pd.DataFrame(D, D.names, D.names))


@pytest.mark.parametrize("matrix", list(distances()))
def test_distances_are_not_taken_for_weights_in_silence(matrix):
    with pytest.warns(gc.GraphCredalWarning) as said:
        gc.detect_communities(matrix)
    assert any('similarity="precomputed"' in str(own.message) for own in said)


def test_similarities_for_all_pairs_are_weights():
    for weights in (np.exp(-pdist(POINTS)), 1 / (1 + pdist(POINTS))):
        assert gc.detect_communities(squareform(weights), 2).caveats == ()
