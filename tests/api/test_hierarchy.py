import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from graphcredal import (
    CredalPartition,
    Hierarchy,
    InputError,
    datasets,
    detect_communities,
    detect_hierarchy,
    detect_many,
)
from graphcredal.metrics import overlapping_nmi
from tests.samples import SAMPLES
from tests.zoo import groups_of_subgroups, hostile_graph


@pytest.mark.parametrize("seed", range(6))
def test_groups_of_subgroups_show_both_levels_and_no_other(seed):
    G = groups_of_subgroups(seed)
    hierarchy = detect_hierarchy(G, seed=seed)
    coarse, fine = hierarchy.levels
    assert overlapping_nmi(coarse, {node: node // 120 for node in G}) > 0.97
    assert overlapping_nmi(fine, {node: node // 20 for node in G}) > 0.95
    assert min(hierarchy.stability) > 0.9
    assert hierarchy.parents(0) == [None] * 4
    assert hierarchy.parents(1) == [coarse.labels[medoid] for medoid in fine.medoids]
    assert hierarchy.best == detect_communities(G, seed=seed)
    other = 28 - hierarchy.best.n_communities
    assert f"strong levels have {other} communities; see detect_hierarchy" in repr(hierarchy.best)


@pytest.mark.parametrize(
    ("size", "chances"), [(12, (0.82, 0.08, 0.002)), (10, (0.75, 0.145, 0.005))]
)
@pytest.mark.parametrize("seed", range(3))
def test_subgroups_are_neither_missed_nor_grouped_by_chance(size, chances, seed):
    own, near, far = chances
    table = far + np.kron(np.eye(4), np.full((6, 6), near)) + own * np.eye(24)
    hierarchy = detect_hierarchy(nx.stochastic_block_model([size] * 24, table, seed=seed))
    assert [level.n_communities for level in hierarchy.levels] == [4, 24]


@pytest.mark.parametrize("seed", range(20))
def test_clear_groups_of_unequal_sizes_are_all_found(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(20, 80, rng.integers(3, 10)).tolist()
    G = nx.random_partition_graph(sizes, 0.45, 0.01, seed=seed)
    found, groups = detect_communities(G), G.graph["partition"]
    # Chance may give a node many neighbours in another group, and make it a bridge.
    plain = {
        node for own in groups for node in own if len(own & set(G[node])) > 0.7 * G.degree(node)
    }
    assert len(plain) > 0.75 * len(G)
    assert sorted(sorted(own & plain) for own in found.communities) == sorted(
        sorted(own & plain) for own in groups
    )


@pytest.mark.parametrize(
    "G", [nx.ring_of_cliques(30, 5), nx.planted_partition_graph(12, 30, 0.4, 0.01, 1)]
)
def test_a_flat_graph_has_one_level_and_no_hint(G):
    hierarchy = detect_hierarchy(G)
    assert len(hierarchy.levels) == 1
    assert "\n" not in repr(hierarchy.best)


@pytest.mark.parametrize(
    "G", [nx.les_miserables_graph(), nx.random_geometric_graph(600, 0.07, seed=1)]
)
@pytest.mark.filterwarnings("ignore:.*scored nearly as well")
def test_levels_nest(G):
    hierarchy = detect_hierarchy(G)
    counts = [level.n_communities for level in hierarchy.levels]
    assert 2 <= len(counts) <= 6
    assert counts == sorted(set(counts)) == [row["communities"] for row in hierarchy]
    for place in range(1, len(counts)):
        above, own = hierarchy.levels[place - 1].communities, hierarchy.levels[place].cores
        pairs = zip(own, hierarchy.parents(place), strict=True)
        assert sum(len(nodes - above[parent]) for nodes, parent in pairs) < 0.1 * len(G)


def test_graphs_without_edges():
    for G in (nx.Graph(), nx.empty_graph(3)):
        hierarchy = detect_hierarchy(G)
        assert hierarchy.levels == [detect_communities(G)]
        assert hierarchy.plot().axes


def test_min_size_reaches_every_level_and_many_graphs():
    G = nx.les_miserables_graph()
    hierarchy = detect_hierarchy(G, min_size=8)
    assert min(len(nodes) for level in hierarchy.levels for nodes in level.communities) >= 8
    assert detect_many([G], min_size=8) == [hierarchy.best]


def test_saving_and_pickling():
    hierarchy = detect_hierarchy(nx.relabel_nodes(nx.les_miserables_graph(), lambda n: (n, 1)))
    hierarchy.save("levels.json")
    loaded = Hierarchy.load("levels.json")
    assert loaded == hierarchy == pickle.loads(pickle.dumps(hierarchy))
    assert (loaded.best, loaded.stability) == (hierarchy.best, hierarchy.stability)
    assert loaded != detect_hierarchy(datasets.karate()[0])


def test_version_one_opens_whole():
    hierarchy = Hierarchy.load(SAMPLES / "hierarchy_v1.json")
    assert [level.communities for level in hierarchy.levels] == [
        [{"a", "b", 3}, {3, (4, "d")}],
        [{"a"}, {"b", 3}, {(4, "d")}],
    ]
    assert (hierarchy.stability, hierarchy.parents(1)) == ([0.9, 0.5], [0, 0, 1])
    assert hierarchy.best is hierarchy.levels[0]
    assert hierarchy.best.mass(3)[frozenset({0, 1})] == 0.75
    assert hierarchy.best.details == {"other_levels": (3,)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "Upgrade"),
        ({"best": 2}, "no level 2"),
        ({"best": "0"}, "by its number"),
        ({"stability": [1]}, "one stability for each"),
        ({"stability": [1, 7]}, "at most 1"),
        ({"stability": 3}, "damaged"),
        ({"levels": [3, 4]}, "not a saved"),
        ({"levels": None}, "damaged"),
    ],
)
def test_a_damaged_file_is_named(change, message):
    document = json.loads((SAMPLES / "hierarchy_v1.json").read_text()) | change
    Path("levels.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=f"levels.json: .*{message}"):
        Hierarchy.load("levels.json")


def test_each_loader_points_to_the_other():
    with pytest.raises(InputError, match="Hierarchy.load"):
        CredalPartition.load(SAMPLES / "hierarchy_v1.json")
    with pytest.raises(InputError, match="CredalPartition.load"):
        Hierarchy.load(SAMPLES / "result_v1.json")


def test_an_unknown_option_gets_the_nearest():
    with pytest.raises(TypeError, match="nearest is 'min_size'"):
        detect_hierarchy(nx.path_graph(3), minsize=2)


def test_the_tree_has_a_bar_under_its_parent_for_each_community():
    hierarchy = detect_hierarchy(groups_of_subgroups())
    tree, curve = hierarchy.plot().axes
    above, below = ([path.get_extents() for path in bars.get_paths()] for bars in tree.collections)
    for bar, parent in zip(below, hierarchy.parents(1), strict=True):
        assert above[parent].x0 - 1e-6 <= bar.x0 < bar.x1 <= above[parent].x1 + 1e-6
    assert curve.lines[0].get_xydata().tolist() == [
        [4, hierarchy.stability[0]],
        [24, hierarchy.stability[1]],
    ]
    detect_hierarchy(hostile_graph()).plot().savefig("names.png")
