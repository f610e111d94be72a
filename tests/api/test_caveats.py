"""What a run has to say reaches a person as a warning, and a program as a code."""

import pickle
import re
import warnings

import networkx as nx
import pytest

import graphcredal as gc
from tests.samples import SAMPLES
from tests.zoo import groups_of_subgroups

RING, RANDOM = nx.ring_of_cliques(3, 6), nx.gnm_random_graph(120, 600, 1)


def detected(G, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = gc.detect_communities(G, **options)
    assert all((own.category, own.filename) == (gc.GraphCredalWarning, __file__) for own in caught)
    return result, [str(own.message) for own in caught]


@pytest.mark.parametrize(
    ("G", "options", "code"),
    [
        (RANDOM, {}, "no_structure"),
        (RING.to_directed(), {}, "made_undirected"),
        (RING.to_directed(), {"directed": True}, "no_directions"),
        (RING, {"weight": "length"}, "no_weights"),
        (RING, {"min_size": 10}, "one_community"),
        (RING, {"min_size": 30}, "all_outliers"),
        (RING, {"resolution": 9}, "resolution_missed"),
        (RING, {"previous": {"a": 0}}, "previous_unrelated"),
        (RING, {"n_communities": 3, "beta": 3}, "paper_form"),
    ],
)
def test_each_warning_has_a_code_that_is_saved(G, options, code):
    result, messages = detected(G, **options)
    assert (result.caveats[0], len(messages)) == (code, 1)
    result.save("result.json")
    assert gc.CredalPartition.load("result.json").caveats == result.caveats
    assert pickle.loads(pickle.dumps(result)).caveats == result.caveats


def test_a_clear_result_has_none_and_a_printed_note_has_one():
    assert gc.detect_communities(RING).caveats == ()
    giant = gc.detect_communities(nx.disjoint_union(nx.complete_graph(30), nx.complete_graph(6)), 2)
    assert giant.caveats == ("giant",)
    assert "One community has 30 of the 36" in repr(giant)


def test_a_matrix_has_caveats_too():
    with pytest.warns(gc.GraphCredalWarning, match="not symmetric"):
        assert gc.ecmdd([[0, 1, 4], [2, 0, 4], [4, 4, 0]], 2).caveats == ("asymmetric",)


def test_each_result_of_a_batch_has_its_own():
    with pytest.warns(gc.GraphCredalWarning, match="Graph 1: No clear"):
        assert [own.caveats for own in gc.detect_many([RING, RANDOM])] == [(), ("no_structure",)]


@pytest.mark.parametrize(
    "options",
    [
        {"n_communities": 3},
        {"n_communities": 3, "method": "blockmodel"},
        {"n_communities": 3, "method": "fcmdd"},
        {"n_communities": 3, "n_medoids": 1},
        {"n_communities": 3, "method": "mecm", "init": "edges"},
        {"previous": {node: node % 3 for node in RANDOM}},
        {"previous": nx.community.louvain_communities(RANDOM, seed=0)},
    ],
)
def test_a_random_graph_is_told_however_it_is_split(options):
    result, (message,) = detected(RANDOM, **options)
    assert "no_structure" in result.caveats
    assert message.startswith("No clear community structure was found")


def test_heavy_modules_that_predict_nothing_are_a_level_that_the_warning_names():
    G = gc.read_graph(SAMPLES / "graphs" / "weighted_web.csv")
    _, (message,) = detected(G)
    assert re.search("show 4 communities.*level 1 of detect_hierarchy", message)
    with pytest.warns(gc.GraphCredalWarning, match="level 1"):
        level = gc.detect_hierarchy(G).levels[1]
    modules = [{node for node in G if node[-2] == digit} for digit in "0123"]
    assert sorted(map(sorted, level.communities)) == sorted(map(sorted, modules))


def test_a_node_that_no_source_speaks_of_is_an_outlier():
    G = gc.read_graph(SAMPLES / "graphs" / "signed_with_isolates.csv", signed=True)
    assert gc.detect_communities(G, signed=True).outliers == {f"lone{n}" for n in range(6)}
    G = RING.copy()
    nx.set_node_attributes(G, {node: f"town {node // 6}" for node in G}, "town")
    G.add_nodes_from(["mute", ("told", {"town": "town 0"})])
    assert gc.detect_communities(G, attributes=["town"]).outliers == {"mute"}


@pytest.mark.parametrize("options", [{}, {"min_size": 3}, {"resolution": 2}, {"seed": 1}])
def test_the_levels_that_a_result_names_are_those_of_the_hierarchy(options):
    G = nx.disjoint_union_all([groups_of_subgroups(), *[nx.complete_graph(3)] * 5])
    result, hierarchy = gc.detect_communities(G, **options), gc.detect_hierarchy(G, **options)
    named = result.details["other_levels"]
    assert set() < set(named) < {level.n_communities for level in hierarchy.levels}
    assert "other_levels" in result.caveats
    assert f"{named[-1] - 5} without 5 small components" in repr(result)


def test_levels_that_are_not_counted_get_no_number():
    text = repr(gc.detect_communities(groups_of_subgroups(), max_size=200))
    assert "The graph has other strong levels; see detect_hierarchy." in text
