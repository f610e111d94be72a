import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from graphcredal import CredalPartition, InputError, detect_communities, ecm, ecmdd
from tests.samples import SAMPLES

NODES = [7, "7", (1, ("a", 2)), 2.5]
SETS = [{0, 1}, set(), {0}, {1}]
MASSES = [[0, 0, 1, 0], [0.5, 0.1, 0.1, 0.3], [0, 0, 0, 1], [0, 0.75, 0.25, 0]]
RECORD = {
    "method": "ecmdd",
    "params": {"alpha": 0.2, "init": [7, (1, ("a", 2))]},
    "objective": 1.5,
    "n_iter": 2,
}
DIVIDED = {"shares": [[0.9, 0.1], [0.7, 0.3], [0, 1], [0, 0]], "labels": [0, 0, 1, -1]}


@pytest.fixture
def partition():
    return CredalPartition(NODES, SETS, MASSES, [7, NODES[2]], **RECORD)


def test_members(partition):
    assert partition.communities == [{7, "7"}, {"7", NODES[2]}]
    assert partition.cores == [{7}, {NODES[2]}]
    assert partition.imprecise == {"7": {0, 1}}
    assert partition.outliers == {2.5}
    assert list(partition.labels.values()) == [0, 1, 1, -1]
    assert partition.mass(2.5) == {frozenset(): 0.75, frozenset({0}): 0.25}
    assert "4 nodes, 2 communities, 1 bridge, 1 outlier>" in repr(partition)
    np.testing.assert_allclose(partition.belief()[1], [0.1, 0.3])
    np.testing.assert_allclose(partition.plausibility(sparse=True).toarray()[1], [0.6, 0.8])
    np.testing.assert_allclose(partition.pignistic()[1], [0.35 / 0.9, 0.55 / 0.9])


def test_a_smaller_set_wins_a_tie():
    assert CredalPartition("ab", [{0, 1}, {1}], [[0.5, 0.5]] * 2, "ab").imprecise == {}


def test_it_cannot_be_changed(partition):
    changes = [
        lambda: partition.communities[0].add(1),
        lambda: partition.labels.pop(7),
        lambda: partition.params["init"].append(1),
        lambda: setattr(partition, "method", "x"),
    ]
    for change in changes:
        with pytest.raises((TypeError, AttributeError), match="cannot be changed"):
            change()
    partition.mass_matrix().data[:] = 0
    assert partition.mass(7)[frozenset({0})] == 1


def test_an_unknown_node_is_named(partition):
    with pytest.raises(KeyError, match="8 is not a node"):
        partition.mass(8)


def test_every_format_version_still_opens(partition):
    from graphcredal.belief.saved_form import VERSION

    shared = CredalPartition(NODES, SETS, MASSES, partition.medoids, **RECORD, **DIVIDED)
    in_all = CredalPartition(NODES, SETS, MASSES, [7, None], **RECORD, set_meaning="all")
    loaded = [CredalPartition.load(SAMPLES / f"result_v{n + 1}.json") for n in range(VERSION)]
    assert loaded == [partition, partition, shared, shared, in_all]
    assert [own.caveats for own in loaded] == [(), (), (), ("no_structure",), ()]
    assert shared != partition
    np.testing.assert_array_equal(loaded[2].shares(), DIVIDED["shares"])
    assert loaded[2].labels["7"] == 0 != loaded[1].labels["7"]


def test_without_a_graph_the_shares_are_the_probabilities(partition):
    np.testing.assert_allclose(partition.shares(), [*partition.pignistic()[:3], [0, 0]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"shares": np.eye(4)}, "Shares must have shape"),
        ({"shares": [[1, 0], [0.7, 0.7], [0, 1], [0, 0]]}, "sum to one"),
        ({"shares": [[1, 0], [1.5, -0.5], [0, 1], [0, 0]]}, "must lie in"),
        ({"shares": [[1, 0], [1, 0], [0, 1], [1, 0]]}, "an outlier's to zero"),
        ({"labels": [0, 0, 1]}, "4 whole numbers"),
        ({"labels": [0, 0, 2, -1]}, "from -1 to 1"),
        ({"labels": [1, 0, 1, -1]}, "one of its communities"),
        ({"labels": [0, 0, 1, 0]}, "an outlier's -1"),
    ],
)
def test_shares_and_labels_that_do_not_fit_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        CredalPartition(NODES, SETS, MASSES, [7, NODES[2]], **change)


def test_every_result_survives_saving_and_pickling(partition):
    odd = nx.relabel_nodes(
        nx.barbell_graph(4, 1), {0: frozenset({1, "a"}), 1: b"x", 2: np.int64(20), 3: "\ud800"}
    )
    results = [
        partition,
        detect_communities(odd, 2, n_medoids=2, focal_sets=[(0, 1)]),
        detect_communities(nx.karate_club_graph()),
        detect_communities(nx.Graph()),
        ecm([[0], [1], [5]], 2),
        ecmdd([1, 2, 3], 2, init=np.array([0, 1])),
    ]
    for result in results:
        result.save("result.json")
        assert CredalPartition.load("result.json") == result == pickle.loads(pickle.dumps(result))


def test_a_newer_version_is_refused(partition):
    partition.save("result.json")
    Path("new.json").write_text(
        json.dumps(json.loads(Path("result.json").read_text()) | {"version": 99})
    )
    with pytest.raises(InputError, match=r"version 99.*Upgrade"):
        CredalPartition.load("new.json")


def test_a_failed_save_keeps_the_old_file():
    Path("result.json").write_text("old")
    with pytest.raises(TypeError, match="relabel"):
        CredalPartition([len], [{0}], [[1]], [len]).save("result.json")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_focal_sets_are_sorted_whether_listed_or_sparse():
    sets, masses = [[2, 0], [], [1], [1, 0], [0]], [[0.4, 0.1, 0.2, 0.25, 0.05]] * 3
    listed = CredalPartition("abc", sets, masses, "abc")
    assert list(map(sorted, listed.focal_sets)) == [[], [0], [1], [0, 1], [0, 2]]
    assert listed.mass("a") == dict(zip(map(frozenset, sets), masses[0], strict=True))
    members = sparse.csr_array([[k in own for k in range(3)] for own in sets])
    assert CredalPartition("abc", members, masses, "abc") == listed


@pytest.mark.parametrize(
    ("sets", "cause"),
    [
        ([[0, 1], [1, 0]], "distinct"),
        ([[], []], "distinct"),
        ([[0], [1, 1]], "each community once"),
        ([[0], [2]], "0 to 1"),
        (sparse.csr_array(np.eye(2, 3)), "2 columns"),
    ],
)
def test_wrong_focal_sets_are_refused(sets, cause):
    with pytest.raises(InputError, match=cause):
        CredalPartition("ab", sets, np.eye(2), "ab")
