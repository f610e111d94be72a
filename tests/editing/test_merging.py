"""Merging, against sums that are written out."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from tests import common, zoo


@pytest.fixture(scope="module")
def novel():
    G = nx.les_miserables_graph()
    return G, gc.detect_communities(G, 6, method="blockmodel")


@pytest.mark.parametrize("method", ["blockmodel", "affiliation", "ecmdd", "fcmdd", "mecm"])
def test_masses_add_up_and_shares_follow_the_edges(method):
    G = nx.les_miserables_graph()
    result = gc.detect_communities(G, 4, method=method)
    merged, new = gc.merge_communities(G, result, [1, 3]), [0, 1, 2, 1]
    for node in G:
        added = Counter()
        for members, mass in result.mass(node).items():
            added[frozenset(new[k] for k in members)] += mass
        assert merged.mass(node) == pytest.approx(dict(added))
    weights = np.zeros((len(G), 3))
    for row in gc.edge_communities(G, merged):
        for end in ("source", "target"):
            weight = G[row["source"]][row["target"]]["weight"]
            if row[f"for_{end}"] >= 0:
                weights[merged.nodes.index(row[end]), row[f"for_{end}"]] += weight
    np.testing.assert_allclose(
        merged.shares(), weights / weights.sum(axis=1, keepdims=True).clip(1)
    )
    common.check_whole(merged)


def test_a_bridge_between_the_two_becomes_a_plain_member():
    G = zoo.two_cliques(8, 8)
    result = gc.detect_communities(G)
    merged = gc.merge_communities(G, result, [0, 1])
    assert (list(result.imprecise), merged.imprecise, merged.cores) == ([7], {}, [set(G)])


@pytest.mark.parametrize(
    ("parts", "names"),
    [
        ([1, 3], "abcef"),
        ([3, 1], "acedf"),
        (["f", "a"], "bcdef"),
        ([2, 0, 5], "bdce"),
        ({4, 1}, "abcdf"),
    ],
)
def test_the_first_keeps_its_number_and_name(novel, parts, names):
    G, result = novel
    merged = gc.merge_communities(G, result.renamed(dict(enumerate("abcdef"))), parts)
    assert merged.names == list(names)


def test_the_one_name_of_the_parts_is_kept(novel):
    G, result = novel
    assert gc.merge_communities(G, result.renamed({4: "x"}), [0, 4]).names[0] == "x"


def test_nothing_stale_is_said_of_the_merged_community(novel):
    G, result = novel
    merged = gc.merge_communities(G, result, [1, 3])
    for name in ("stability", "p_value"):
        old = result.details[name]
        assert merged.details[name] == [old[0], None, old[2], old[4], old[5]]
    assert "other_levels" not in merged.details
    assert "None" not in repr(gc.describe_communities(G, merged)) + merged._repr_html_()
    assert gc.soften(G, merged).details["stability"][1] > 0


def test_an_outlier_whose_masses_add_up_is_placed():
    masses = [[0, 1, 0], [0.4, 0.3, 0.3], [0, 0, 1]]
    shares, labels = [[1, 0], [0, 0], [0, 1]], [0, -1, 1]
    result = gc.CredalPartition(
        range(3), [(), {0}, {1}], masses, [0, 2], shares=shares, labels=labels
    )
    merged = gc.merge_communities(nx.path_graph(3), result, [0, 1])
    assert (merged.labels[1], merged.shares()[1].tolist()) == (0, [1.0])


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ([1], "two or more"),
        ([1, 1], "twice"),
        ([0, 9], "no community 9"),
        (3, "must list"),
        ("ab", "must list"),
    ],
)
def test_bad_communities_are_refused(novel, parts, message):
    with pytest.raises(gc.InputError, match=message):
        gc.merge_communities(*novel, parts)
