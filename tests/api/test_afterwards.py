"""After the first answer: a cap on size, splits, comparisons, directions and provenance."""

import inspect
import json
import shlex
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from benchmarks import folders
from graphcredal.api.methods import MEDOID_METHODS
from graphcredal.api.options import Options, options_of
from graphcredal.cli import main
from graphcredal.cli.detecting import detect
from graphcredal.graph.edges import Edges
from graphcredal.search.partition import HardPartition
from graphcredal.support.checks import option_names
from tests.common import check_whole
from tests.samples import SAMPLES
from tests.zoo import assert_same

KARATE, FACTIONS = gc.datasets.karate()
CHANCES = 0.003 + np.kron(np.eye(3), np.full((4, 4), 0.1)) + 0.6 * np.eye(12)
#: Three groups, node // 60, of four subgroups, node // 15.
NESTED = nx.Graph(nx.stochastic_block_model([15] * 12, CHANCES, seed=1).edges)


def sizes(result):
    return list(map(len, result.communities))


def run(capsys, line):
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(line))
    out, err = capsys.readouterr()
    assert stop.value.code == 0, err
    return out


@pytest.mark.parametrize("options", [{"max_size": 50}, {"resolution": 2}])
def test_a_large_community_is_cut_into_sizeable_parts(options):
    result = gc.detect_communities(gc.read_graph(SAMPLES / "graphs" / "max_size.txt"), **options)
    assert 15 <= min(sizes(result)) <= max(sizes(result)) <= options.get("max_size", 100)


def test_a_cut_follows_the_subgroups_and_a_loose_cap_changes_nothing():
    result = gc.detect_communities(NESTED, resolution=0.25, max_size=25, overlap=0)
    assert gc.metrics.overlapping_nmi(result, {node: node // 15 for node in NESTED}) > 0.95
    assert_same(gc.detect_communities(KARATE, max_size=30), gc.detect_communities(KARATE))


@pytest.mark.filterwarnings("ignore:No clear community")
def test_a_clique_is_cut_and_a_star_keeps_its_leaves():
    assert sum(sizes(gc.detect_communities(nx.complete_graph(30), max_size=8, overlap=0))) == 30
    assert sizes(gc.detect_communities(nx.star_graph(30), max_size=8)) == [8, 8, 8, 7]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.* scored nearly as well")
def test_most_pages_stay_in_sizeable_communities(data):
    G, _ = folders.load(data / "graphs" / "facebook_pages")
    found = gc.detect_communities(G, max_size=100).communities
    assert max(map(len, found)) <= 100
    assert len(set().union(*(own for own in found if len(own) >= 10))) > 0.8 * len(G)


def test_the_leaves_of_a_tree_fit_and_are_one_table(capsys):
    hierarchy = gc.detect_hierarchy(NESTED, max_size=10)
    assert max(sizes(hierarchy.levels[-1])) <= 10 < max(sizes(hierarchy.levels[-2]))
    frame = gc.to_frame(hierarchy)
    assert list(frame) == ["node", "level", "community", "parent"]
    for (level, k), rows in frame.groupby(["level", "community"]):
        assert set(rows.node) == hierarchy.levels[level].communities[k]
        assert set(rows.parent.dropna()) == {hierarchy.parents(level)[k]} - {None}
    nx.write_edgelist(NESTED, "edges.txt", data=False)
    run(capsys, "levels edges.txt --max-size 10 --tree tree.csv")
    saved = pd.read_csv("tree.csv")
    assert saved[saved.level == saved.level.max()].community.value_counts().max() <= 10


def test_a_group_splits_into_its_subgroups_and_the_others_stay():
    groups = gc.detect_communities(NESTED, 3, known={0: "first", 60: "second"})
    number = groups.names.index("second")
    finer = gc.split_community(NESTED, groups, "second")
    check_whole(finer)
    assert finer.names == [*groups.names, None, None, None]
    parts = [finer.cores[k] for k in (number, 3, 4, 5)]
    assert gc.metrics.overlapping_nmi(parts, {node: node // 15 for node in range(60, 120)}) > 0.9
    assert all(finer.cores[k] == groups.cores[k] for k in {0, 1, 2} - {number})
    with pytest.warns(gc.GraphCredalWarning, match="inside community 3, so it stays whole"):
        assert gc.split_community(NESTED, finer, 3) == finer
    assert gc.split_community(NESTED, finer, 3, 2).details["splits"] == ((number, 3, 4, 5), (3, 6))
    with pytest.raises(gc.InputError, match="no community 7; the numbers run from 0 to 2"):
        gc.split_community(NESTED, groups, 7)


def test_two_results_are_matched_on_their_common_nodes():
    first = {"a": "x", "b": "x", "c": "x", "d": "y", "e": "y", "f": None, "gone": "y"}
    table = gc.compare_results(first, [{"c", "d", "e"}, {"a", "b"}, {"f", "new"}])
    assert [tuple(row.values()) for row in table] == [
        ("x", 1, 2, 2 / 3),
        ("y", 0, 2, 2 / 3),
        (None, 2, 0, 0),
    ]
    assert table.moved == {"c": (("x",), (0,)), "f": ((), (2,))}
    sets = [set("abc"), set("de")], [set("cde"), set("ab"), {"f"}]
    assert table.scores == gc.metrics.cover_scores(*sets)
    assert len(table.plot().axes[0].patches) == 5
    with pytest.raises(gc.InputError, match="no node in common.*'1' and 1"):
        gc.compare_results({"1": 0}, {1: 0})


def test_another_tools_labels_are_a_start_and_keep_their_numbers():
    G = nx.ring_of_cliques(4, 6)
    labels = {node: (node // 6 + 2) % 4 for node in G}
    assert gc.detect_communities(G, previous=labels).labels == labels
    sets = [{node for node in G if labels[node] == k} for k in range(4)]
    assert gc.detect_communities(G, previous=sets).labels == labels


def test_the_commands_split_and_compare(capsys):
    nx.write_edgelist(NESTED, "edges.txt", data=False)
    run(capsys, "detect edges.txt -c 3 --method blockmodel --out groups.json")
    assert "6 communities" in run(capsys, "split edges.txt groups.json 1 --out finer.json")
    found = json.loads(run(capsys, "diff groups.json finer.json --json --plot change.png"))
    assert sorted(row["second"] for row in found["matches"] if row["first"] == 1) == [1, 3, 4, 5]
    assert {tuple(row["first"]) for row in found["moved"]} == {(1,)}
    Path("labels.csv").write_text("node,side\n" + "".join(f"{n},g{n // 60}\n" for n in NESTED))
    out = run(capsys, "diff labels.csv groups.json")
    assert "0 moved" in out
    assert [line.split()[0] for line in out.splitlines()[1:4]] == ["g0", "g1", "g2"]


def test_a_result_is_written_as_parquet_and_read_back():
    result = gc.detect_communities(KARATE, 2)
    gc.write_result(result, "nodes.parquet")
    frame = pd.read_parquet("nodes.parquet")
    assert (frame.node.tolist(), frame.community.tolist()) == (
        list(KARATE),
        [*result.labels.values()],
    )
    assert gc.read_communities("nodes.parquet") == [set(map(str, c)) for c in result.communities]


def arcs(seed):
    D = nx.DiGraph(nx.planted_partition_graph(3, 20, 0.3, 0.03, seed, directed=True).edges)
    rng = np.random.default_rng(seed)
    nx.set_edge_attributes(D, {edge: int(rng.integers(1, 4)) for edge in D.edges}, "weight")
    return D


@pytest.mark.parametrize("seed", range(3))
def test_directed_modularity_is_that_of_networkx_and_the_optimisers(seed):
    D = arcs(seed)
    result = gc.detect_communities(D, directed=True)
    expected = nx.community.modularity(D, result.hard_partition())
    assert gc.metrics.modularity(D, result, directed=True) == pytest.approx(expected)
    A = nx.to_scipy_sparse_array(D, dtype=float)
    edges = Edges.of((A + A.T).tocsr(), (A - A.T).sum(axis=1) / (A + A.T).sum(axis=1))
    assert HardPartition(edges, result.label_array()).modularity == pytest.approx(expected)
    for other in (gc.SparseGraph(list(D), A), nx.to_pandas_edgelist(D), nx.to_pandas_adjacency(D)):
        assert gc.detect_communities(other, directed=True).labels == result.labels


def test_directed_tables_count_edges_in_and_out():
    D = arcs(0)
    result = gc.detect_communities(D, directed=True)
    for row in gc.describe_communities(D, result):
        own = result.communities[row["community"]]
        assert row["edges_out"] == len(list(nx.edge_boundary(D, own)))
        assert row["edges_in"] == len(list(nx.edge_boundary(D.reverse(), own)))
    for row in gc.explain(D, result, 5):
        own = result.communities[row["community"]]
        assert (row["edges_in"], row["edges_out"]) == (len(own & {*D.pred[5]}), len(own & {*D[5]}))
    with pytest.warns(gc.GraphCredalWarning, match="changes nothing"):
        gc.detect_communities(KARATE, directed=True)
    with pytest.raises(gc.InputError, match="'directed'.*blockmodel"):
        gc.detect_communities(D, 3, method="ecmdd", directed=True)


def test_a_result_knows_its_graph():
    G = nx.les_miserables_graph()
    result = gc.detect_communities(G)
    D, _ = gc.datasets.countries()
    for found in (result, gc.fcmdd(D, 3), gc.ecmdd(D, 3, n_medoids="all"), gc.ecm([[0], [5]], 2)):
        assert found.details["version"] == gc.__version__
    same = nx.Graph([(v, u, {"weight": w / 7}) for u, v, w in [*G.edges(data="weight")][::-1]])
    assert gc.detect_communities(same, 3).details["graph"] == result.details["graph"]
    gc.describe_communities(same, result, weight=None)
    heavier, rewired = G.copy(), G.copy()
    heavier["Valjean"]["Javert"]["weight"] += 1
    rewired.add_edge("Javert", "Napoleon")
    for changed in (heavier, rewired):
        for use in (gc.describe_communities, gc.draw):
            with pytest.warns(gc.GraphCredalWarning, match="differ from those"):
                use(changed, result)


@pytest.mark.parametrize("options", [{}, {"n_communities": 3, "init": "random"}])
def test_a_drawn_seed_is_recorded_and_repeats_the_run(options):
    seeds = set()
    for seed in (None, None, np.random.default_rng(5), np.random.default_rng(5)):
        result = gc.detect_communities(NESTED, seed=seed, **options)
        assert gc.detect_communities(NESTED, seed=result.params["seed"], **options) == result
        seeds.add(result.params["seed"])
    assert len(seeds) == 3
    with pytest.raises(TypeError, match="'random_state'. The nearest is 'seed'"):
        gc.detect_communities(KARATE, random_state=0, **options)


def test_a_result_of_an_earlier_release_works_with_all_of_this():
    old = gc.CredalPartition.load(SAMPLES / "karate_a4929c3.json")
    finer = gc.split_community(KARATE, old, 0, 2)
    assert set(gc.compare_results(old, finer).moved) <= old.communities[0]
    assert gc.explain(KARATE, old, 3).records[1]["membership"] > 0.5
    assert gc.detect_communities(KARATE, previous=old, max_size=12).n_communities > 2


def test_the_signature_the_help_and_the_flags_have_every_option():
    flags = {parameter.name for parameter in detect.params}
    for name, option in options_of(Options).items():
        assert name in inspect.signature(gc.detect_communities).parameters.keys() & flags
        assert option.meaning in gc.detect_communities.__doc__
    for name, method in MEDOID_METHODS.items():
        own = {
            k: default for k, default in method.defaults.items() if k not in ("reach", "progress")
        }
        parameters = inspect.signature(getattr(gc, name)).parameters
        assert own | {"seed": 0} == {
            k: parameters[k].default for k in option_names(getattr(gc, name))
        }
