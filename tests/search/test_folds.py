"""The folds, and what they say of each community."""

import json
from contextlib import suppress
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import graphcredal as gc
from graphcredal.cli import main
from graphcredal.graph.edges import Edges
from graphcredal.search.core import Core
from graphcredal.search.folds import PARTS, Folds
from graphcredal.search.runs import Runs
from graphcredal.support.workers import Workers


@pytest.mark.parametrize("seed", range(3))
def test_held_out_modularity_agrees_with_a_naive_count(seed):
    rng = np.random.default_rng(seed)
    G = nx.gnp_random_graph(40, 0.3, seed=seed)
    nx.set_edge_attributes(G, {edge: rng.uniform(0.5, 2) for edge in G.edges}, "weight")
    A, labels, left_out = nx.to_numpy_array(G), rng.permutation(np.arange(40, dtype="i4") % 3), []

    def find(kept, _):
        left_out.append(A - kept.matrix().toarray())
        return labels[None]

    folds = Folds(
        Core.of(Edges.of(nx.to_scipy_sparse_array(G))), Runs(seed, Workers()), range(PARTS)
    )
    tally = folds.tally(folds.grouping(folds.joined(folds.partitions(find)[0])))
    np.testing.assert_allclose(sum(left_out), A)
    assert np.ptp([np.count_nonzero(part) for part in left_out]) <= 2
    degrees, together = A.sum(axis=1), labels[:, None] == labels
    chances = (together @ degrees - degrees) / (degrees.sum() - degrees)
    assert tally.modularity == pytest.approx(((A * together).sum() - degrees @ chances) / A.sum())


@pytest.mark.slow
def test_p_values_of_random_graphs_are_rarely_small():
    graphs = [
        make(seed)
        for seed in range(12)
        for make in (
            lambda seed: nx.gnp_random_graph(200, 0.05, seed),
            lambda seed: nx.gnp_random_graph(60, 0.4, seed),
            lambda seed: nx.barabasi_albert_graph(300, 3, seed),
        )
    ]
    with pytest.warns(gc.GraphCredalWarning, match="No clear"):
        found = [
            gc.detect_communities(G, 6, method="blockmodel").details["p_value"] for G in graphs
        ]
    assert np.mean(np.array(found) < 0.05) <= 0.07


def test_a_planted_group_is_trusted_and_the_noise_beside_it_is_not():
    G = nx.gnp_random_graph(300, 0.04, seed=1)
    G.add_edges_from(combinations(range(25), 2))
    result = gc.detect_communities(G, 5, method="blockmodel")
    stability, p_value = (np.array(result.details[name]) for name in ("stability", "p_value"))
    planted = result.labels[0]
    assert stability[planted] > 0.75 > 0.5 > np.delete(stability, planted).max()
    assert p_value[planted] < 1e-20 < np.delete(p_value, planted).min()


@pytest.mark.parametrize("options", [{}, {"known": {"Valjean": "a", "Myriel": "b"}}])
def test_trust_is_in_the_table(options):
    G = nx.les_miserables_graph()
    result = gc.detect_communities(G, **options)
    for name in ("stability", "p_value"):
        column = [row[name] for row in gc.describe_communities(G, result)]
        assert column == result.details[name]
        assert 0 <= min(column) <= max(column) <= 1


def test_trust_is_in_the_terminal(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    for options in ([], ["--json"]):
        with suppress(SystemExit):
            main(["detect", "karate", *options])
    *text, data = capsys.readouterr().out.splitlines()
    assert "stability  p_value" in "".join(text)
    assert len(json.loads(data)["p_value"]) == 2


def test_a_community_of_nearly_every_node_is_pointed_out():
    G = nx.disjoint_union(nx.complete_graph(60), nx.complete_graph(5))
    G.add_edge(0, 60)
    result = gc.detect_communities(G, 2, method="blockmodel")
    for text in (repr(result), result._repr_html_(), gc.explore(G, result).html):
        assert "One community has 60 of the 65 nodes" in text


@pytest.mark.parametrize("seed", range(3))
def test_a_random_tree_gets_the_warning(seed):
    parents = np.random.default_rng(seed).integers(np.arange(1, 300))
    with pytest.warns(gc.GraphCredalWarning, match="No clear community structure"):
        gc.detect_communities(nx.Graph(enumerate(parents.tolist(), 1)))


def test_the_seed_hardly_matters():
    G = nx.les_miserables_graph()
    labels = [gc.detect_communities(G, seed=seed).label_array() for seed in range(4)]
    assert np.mean([adjusted_rand_score(*pair) for pair in combinations(labels, 2)]) > 0.85
