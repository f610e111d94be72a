import io
import sys

import networkx as nx
import numpy as np
import pytest

from benchmarks.ablation import faint_groups
from benchmarks.calibration import calibration_error, confidence_and_truth
from graphcredal import (
    GraphCredalWarning,
    datasets,
    detect_communities,
    read_communities,
    read_graph,
)
from graphcredal.metrics import overlap_f1, overlapping_nmi
from tests.zoo import assert_sound, two_cliques

PLANTED, TRUTH = datasets.planted_graph(1500, seed=11)


def assert_unsplit(G):
    with pytest.warns(GraphCredalWarning, match="left as one community"):
        assert detect_communities(G).n_communities == 1


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_counts_of_known_graphs(seed):
    assert detect_communities(datasets.karate()[0], seed=seed).n_communities == 2
    assert detect_communities(nx.karate_club_graph(), seed=seed).n_communities == 2
    assert detect_communities(nx.ring_of_cliques(30, 5), seed=seed).n_communities == 30
    assert detect_communities(nx.ring_of_cliques(300, 4), seed=seed).n_communities == 300
    assert detect_communities(nx.davis_southern_women_graph(), seed=seed).n_communities == 2
    assert_unsplit(nx.gnp_random_graph(1000, 0.01, seed))


@pytest.mark.usefixtures("data")
def test_counts_of_dolphins_and_football():
    assert detect_communities(datasets.dolphins()[0]).n_communities == 2
    assert 11 <= detect_communities(datasets.football()[0]).n_communities <= 13


@pytest.mark.parametrize(
    "sizes", [(4, 4), (5, 5), (6, 6), (10, 10), (40, 40), (5, 7), (6, 10), (8, 20)]
)
def test_two_cliques_share_exactly_their_node(sizes):
    for seed in range(4):
        assert detect_communities(two_cliques(*sizes), seed=seed).imprecise == {
            sizes[0] - 1: {0, 1}
        }


def test_a_node_can_be_in_six_communities():
    G = nx.disjoint_union_all([nx.complete_graph(10)] * 12)
    G.add_edges_from(("hub", node) for node in range(60))
    assert len(detect_communities(G).imprecise["hub"]) == 6


def test_planted_overlap_is_found():
    result = detect_communities(PLANTED)
    assert_sound(result)
    assert result.n_communities == len(TRUTH)
    assert overlapping_nmi(result, TRUTH) > 0.93
    assert overlap_f1(result, TRUTH) > 0.8


@pytest.mark.parametrize("mixing", [0.1, 0.3, 0.4])
def test_masses_are_calibrated(mixing):
    G, truth = datasets.planted_graph(3000, mixing=mixing, overlap=0.2, seed=12)
    assert calibration_error(*confidence_and_truth(detect_communities(G), truth)) < 0.05


@pytest.mark.parametrize("count", [1, 2, 7, len(TRUTH), 60])
def test_exact_counts(count):
    result = detect_communities(PLANTED, count, method="blockmodel")
    assert_sound(result)
    assert result.n_communities == count


def test_resolution_and_overlap_turn_the_right_way():
    counts = [detect_communities(PLANTED, resolution=r).n_communities for r in (0.5, 1, 2)]
    assert counts[0] < counts[1] < counts[2]
    imprecise = [len(detect_communities(PLANTED, overlap=o).imprecise) for o in (0, 0.1, 1, 10)]
    assert 0 == imprecise[0] < imprecise[1] < imprecise[2] < imprecise[3]


def test_weights_alone_can_hold_the_communities():
    G, rng = nx.complete_graph(30), np.random.default_rng(0)
    nx.set_edge_attributes(
        G, {(u, v): rng.uniform(0.5, 1.5) + (u % 3 == v % 3) for u, v in G.edges}, "weight"
    )
    assert sorted(map(sorted, detect_communities(G).communities)) == [
        list(range(k, 30, 3)) for k in range(3)
    ]
    nx.set_edge_attributes(G, {edge: rng.lognormal() for edge in G.edges}, "weight")
    assert_unsplit(G)


@pytest.mark.parametrize("blocks", [(10, 40, 0.5, 0.15), (3, 200, 0.2, 0.12), (6, 50, 0.5, 0.2)])
@pytest.mark.filterwarnings("ignore:.* scored nearly as well")
def test_dense_graphs_whose_edges_mostly_cross(blocks):
    G = nx.planted_partition_graph(*blocks, seed=1)
    result = detect_communities(G)
    assert result.n_communities == blocks[0]
    assert overlapping_nmi(result, G.graph["partition"]) > 0.6


@pytest.mark.slow
def test_two_huge_faint_communities():
    G, groups = faint_groups()
    assert overlapping_nmi(detect_communities(G), groups) > 0.7


@pytest.mark.slow
def test_a_large_graph_gives_one_result_at_any_thread_count(monkeypatch):
    G, truth = datasets.planted_graph(20_000, seed=13, sparse=True)
    results = []
    for threads in (1, 3):
        monkeypatch.setattr("graphcredal.support.workers.thread_count", lambda n=threads: n)
        results.append(detect_communities(G))
    assert results[0] == results[1]
    assert overlapping_nmi(results[0], truth) > 0.95


@pytest.mark.parametrize(("size", "density", "count"), [(60, 0.3, 3), (120, 0.4, 4)])
def test_weights_alone_hold_the_communities_of_a_random_graph(size, density, count):
    G = nx.gnp_random_graph(size, density, seed=1)
    nx.set_edge_attributes(G, {e: 1 if (e[0] - e[1]) % count else 10 for e in G.edges}, "weight")
    assert overlapping_nmi(detect_communities(G), {node: node % count for node in G}) > 0.9


@pytest.mark.parametrize("spread", [0.5, 1, 2])
def test_random_weights_make_no_communities(spread):
    G, rng = nx.gnp_random_graph(300, 0.04, seed=1), np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.lognormal(0, spread) for edge in G.edges}, "weight")
    assert_unsplit(G)


@pytest.mark.parametrize("side", [0, 1])
def test_a_bridge_goes_with_its_heavy_edges(side):
    G = nx.disjoint_union(nx.complete_graph(8), nx.complete_graph(8))
    for node in (0, 1, 2, 8, 9, 10):
        G.add_edge("bridge", node, weight=5 if node // 8 == side else 0.2)
    result = detect_communities(G)
    assert result.labels["bridge"] == result.labels[8 * side] != result.labels[8 - 8 * side]


def test_wild_weights_do_not_drown_the_structure():
    G, rng = PLANTED.copy(), np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.lognormal(0, 3) for edge in G.edges}, "weight")
    assert overlapping_nmi(detect_communities(G), TRUTH) > 0.85


def test_the_medoid_has_most_weight_inside_its_core():
    result = detect_communities(PLANTED)
    for medoid, core in zip(result.medoids, result.cores, strict=True):
        degrees = dict(PLANTED.subgraph(core).degree)
        assert degrees[medoid] == max(degrees.values())


def test_progress_is_shown_in_a_terminal_only(monkeypatch, capfd):
    monkeypatch.setattr("graphcredal.support.progress._PATIENCE_SECONDS", 0)
    detect_communities(PLANTED)
    assert capfd.readouterr() == ("", "")
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    detect_communities(PLANTED)
    assert "graphcredal: folds" in terminal.getvalue()


@pytest.mark.parametrize(
    ("folder", "count", "floor"),
    [
        ("lfr/n5000_mu0.3_on500_om4", None, 0.78),
        ("graphs/dolphins", 2, 0.75),
        ("graphs/football", 12, 0.68),
        ("graphs/polblogs", 2, 0.70),
        ("lfr/n1000_mu0.3_on100_om2", "true", 0.90),
    ],
)
def test_quality_floors(data, folder, count, floor):
    G, truth = (
        read_graph(data / folder / "edges.txt"),
        read_communities(data / folder / "communities.txt"),
    )
    assert (
        overlapping_nmi(detect_communities(G, len(truth) if count == "true" else count), truth)
        >= floor
    )
