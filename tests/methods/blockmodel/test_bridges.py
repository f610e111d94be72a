"""Real bridges: uneven splits, with no more edges than other nodes have."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import graphcredal as gc
from benchmarks import contexts, folders
from graphcredal.methods.blockmodel.bridges import joining_chances
from graphcredal.methods.blockmodel.state import SLOTS
from tests import naive
from tests.zoo import random_state


@pytest.mark.parametrize("seed", range(4))
def test_the_chance_to_join_agrees_with_its_formula(seed):
    A, labels, rng = random_state(seed, SLOTS)
    shares = A @ np.eye(SLOTS)[labels] / A.sum(axis=1, keepdims=True)
    usual = np.array([shares[labels == k].mean(axis=0) for k in range(SLOTS)])
    candidates = np.array([rng.permutation(SLOTS) for _ in A])
    mains = (candidates == labels[:, None]).argmax(axis=1)[:, None]
    by_slot = np.take_along_axis(shares, candidates, 1)
    found = joining_chances(
        by_slot, mains, sparse.csr_array(usual), candidates, sparse.csr_array(A)
    )
    assert found.max() > 0.5
    for node, home in enumerate(labels):
        weights, own = A[node, A[node] > 0], shares[node]
        expected = [
            (k != home) * naive.joining_chance(weights, own[k], own[home], usual[home, k])
            for k in candidates[node]
        ]
        assert found[node] == pytest.approx(expected, abs=1e-9)


def related_groups(seed):
    """Five pairs of groups, whose stray edges mostly go to the other one of the pair."""
    chances = 0.002 + np.kron(np.eye(5), np.full((2, 2), 0.06)) + 0.6 * np.eye(10)
    return nx.Graph(nx.stochastic_block_model([30] * 10, chances, seed=seed).edges)


@pytest.mark.parametrize("seed", range(3))
def test_a_split_of_70_to_30_is_a_bridge_and_one_of_90_to_10_is_none(seed):
    G = related_groups(seed)
    G.add_edges_from(("seventy", node) for node in [*range(14), *range(60, 66)])
    G.add_edges_from(("ninety", node) for node in [*range(120, 138), 180, 181])
    result = gc.detect_communities(G)
    assert result.details["locality"] > 0
    assert result.imprecise["seventy"] == {result.labels[20], result.labels[80]}
    assert "ninety" not in result.imprecise
    assert len(result.imprecise) <= 3
    assert result.shares()[-2, result.labels["seventy"]] == pytest.approx(0.7)
    assert not gc.detect_communities(G, overlap=0).imprecise


@pytest.mark.filterwarnings("ignore:.* scored nearly as well")
def test_the_x_men_are_with_the_x_men(data):
    G = gc.read_graph(data / "files" / "marvel-unimodal-edges.csv")
    result = gc.detect_communities(G)
    named = {node.split(" / ")[0]: node for node in G}
    labels = {name: result.labels[node] for name, node in named.items()}
    for name in ("Cyclops", "Storm", "Wolverine", "Beast"):
        assert labels[name] == labels["Professor X"] != labels["Captain America"]
    # He was an Avenger too.
    assert result.imprecise[named["Beast"]] == {labels["Beast"], labels["Captain America"]}


def test_the_travellers_of_a_novel_come_nearest_to_being_bridges(data):
    G = gc.read_graph(data / "files" / "asoiaf-book1-edges.csv")
    table = gc.rank_bridges(G, gc.detect_communities(G), top=15)
    assert {"Tyrion", "Bran", "Tywin", "Benjen"} <= {row["node"].split("-")[0] for row in table}


def test_players_of_several_clubs_are_found(data):
    (folder,) = folders.find(data / "contexts", "baseball*")
    _, bridges, ranking, shares = contexts.our_scores(contexts.load(folder), 0)
    assert bridges > 0.6
    assert min(ranking, shares) > 0.88
