"""Nodes that only a tie placed."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import graphcredal as gc

KARATE = gc.datasets.karate()[0]
LINE = pdist([[0], [1], [2], [6], [10], [11], [12]])
PAPER_FORMS = [{"n_medoids": 1}, {"method": "fcmdd"}, {"method": "mecm"}]


def tied(call, *arguments, **options):
    with pytest.warns(gc.GraphCredalWarning, match="only a tie placed") as caught:
        result = call(*arguments, **options)
    assert len(caught) == 1
    return result


def two_groups_and_a_stranger():
    D = np.ones((9, 9))
    D[:4, :4] = D[4:8, 4:8] = 0.2
    np.fill_diagonal(D, 0)
    return D


@pytest.mark.usefixtures("data")
def test_nodes_with_no_evidence_are_named():
    G = gc.datasets.dolphins()[0]
    found = tied(gc.detect_communities, G, 2, similarity="pan", n_medoids=1)
    assert "no_evidence" in found.caveats


@pytest.mark.parametrize("options", PAPER_FORMS)
def test_they_are_those_with_nothing_in_common_with_a_medoid(options):
    with pytest.warns(gc.GraphCredalWarning, match="5 nodes .*: 10, 12, 17 and 2 more.*Try"):
        found = gc.detect_communities(KARATE, similarity="pan", init=[1, 34], max_iter=0, **options)
    D = gc.dissimilarity_matrix(KARATE, "pan")
    strangers = tuple(node for row, node in enumerate(KARATE) if D[row, 0] == D[row, 33] == 1)
    assert found.details["no_evidence"] == strangers
    assert "only a tie placed it" in gc.explain(KARATE, found, 17).sentence
    assert "tie placed" not in gc.explain(KARATE, found, 2).sentence
    found.save("found.json")
    loaded = gc.CredalPartition.load("found.json")
    assert loaded.details["no_evidence"] == strangers
    assert "no_evidence" in loaded.caveats


@pytest.mark.parametrize(
    ("method", "options"),
    [
        (gc.ecmdd, {}),
        (gc.ecmdd, {"n_medoids": 3, "init": [0, 4], "alpha": 2}),
        (gc.ecmdd, {"n_medoids": "all"}),
        (gc.fcmdd, {}),
        (gc.mecm, {}),
    ],
)
def test_a_stranger_in_a_matrix(method, options):
    found = tied(method, two_groups_and_a_stranger(), 2, **options)
    assert found.details["no_evidence"] == (8,)


def test_a_bridge_midway_is_no_tie_but_a_fuzzy_label_is():
    for method in (gc.ecmdd, gc.mecm):
        found = method(LINE, 2, init=[1, 5], max_iter=0)
        assert found.imprecise == {3: {0, 1}}
        assert "no_evidence" not in [*found.caveats, *found.details]
    assert tied(gc.fcmdd, LINE, 2, init=[1, 5], max_iter=0).details["no_evidence"] == (3,)


def test_a_stranger_that_is_close_to_a_true_bridge_has_evidence():
    D = squareform([1, 0.4, 1, 0.4, 1, 0.1])
    assert list(gc.ecmdd(D, 2, init=[0, 1], max_iter=0).imprecise) == [2, 3]


def test_one_cluster_outliers_and_the_edges_leave_no_tie():
    D = two_groups_and_a_stranger()
    far = gc.ecmdd(D, 2, delta=0.6)
    assert far.outliers == {8}
    for found in (far, gc.ecmdd(D, 1), gc.detect_communities(KARATE, 2, similarity="pan")):
        assert "no_evidence" not in found.details


def test_only_the_medoids_of_a_nodes_component_count():
    G = nx.union(KARATE, nx.path_graph("abcdefg"))
    options = {"similarity": "pan", "init": [1, 34, "a"], "max_iter": 0, "method": "fcmdd"}
    assert tied(gc.detect_communities, G, **options).details["no_evidence"] == (10, 12, 17, 25, 26)


def test_editing_keeps_only_what_is_still_true():
    options = {"similarity": "pan", "init": [1, 34, 6], "max_iter": 0, "method": "fcmdd"}
    found = tied(gc.detect_communities, KARATE, **options)
    merged = gc.merge_communities(KARATE, found, [0, 2])
    assert merged.details["no_evidence"] == found.details["no_evidence"]
    for edited in (
        gc.merge_communities(KARATE, found, [0, 1, 2]),
        gc.split_community(KARATE, found, 0, 2),
    ):
        assert "no_evidence" not in [*edited.caveats, *edited.details]


def test_calls_of_many_runs_say_it_once():
    D = two_groups_and_a_stranger()
    table = gc.compare_similarities(KARATE, 2, similarities=["pan", "signal"])
    assert "Only a tie placed some nodes: up to 5 with pan." in table.verdict
    assert "no_evidence" in table.partitions["pan", "ecmdd"].caveats
    for table in (
        gc.sweep(KARATE, [2, 3], similarity="pan", method="fcmdd"),
        gc.sweep(D, 2, similarity="precomputed", alpha=[1, 2]),
    ):
        assert "In 2 of 2 rows, only a tie placed" in repr(table)
        assert all("no_evidence" in found.caveats for found in table.partitions.values())
    for chosen in (
        tied(gc.select_n_communities, KARATE, [2, 3], similarity="pan", method="fcmdd"),
        tied(gc.select_n_communities, D, [2], similarity="precomputed"),
    ):
        assert chosen.partition.details["no_evidence"]
