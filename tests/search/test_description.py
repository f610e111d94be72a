"""The description length and the map equation, against naive versions."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.search import merging
from graphcredal.search.description import Blocks, renumbered
from graphcredal.search.partition import HardPartition
from tests.zoo import groups, random_state


@pytest.mark.parametrize("seed", range(4))
def test_predicted_changes_equal_recomputed_ones(seed):
    A, labels, _ = random_state(seed, 6)
    nodes = Blocks.of_nodes(sparse.csr_array(A))
    parts = nodes.grouped(labels)
    for small, large, change in zip(*merging._merge_changes(parts, False), strict=True):
        parents = renumbered(np.where(np.arange(6) == small, large, np.arange(6)))
        assert nodes.grouped(parents[labels]).length - parts.length == pytest.approx(change)


@pytest.mark.parametrize("seed", range(4))
def test_the_measures_of_a_level(seed):
    A, labels, _ = random_state(seed, 4)
    G, partition = nx.from_numpy_array(A), HardPartition.of(Edges.of(sparse.csr_array(A)), labels)
    assert partition.length == pytest.approx(
        Blocks.of_nodes(sparse.csr_array(A)).grouped(labels).length
    )
    assert partition.modularity == pytest.approx(nx.community.modularity(G, groups(labels)))


def test_description_length_by_hand():
    G = nx.barbell_graph(4, 0)
    labels = np.arange(8) // 4
    sizes = Counter(labels).values()
    naming = math.log(math.factorial(8) / math.prod(map(math.factorial, sizes)) * 7 / 2)
    counting = math.log(13) + math.log(14)
    poisson = 12 * math.log(6 / 3.25) + math.log(1 / 6.5)
    bernoulli = 15 * math.log(15 / 16) - 15 * math.log(15 / 28)
    found = Blocks.of_nodes(nx.to_scipy_sparse_array(G, dtype=float)).grouped(labels).length
    assert found == pytest.approx(naming + counting - poisson - bernoulli)


def test_halves_of_communities_are_merged():
    G = nx.planted_partition_graph(20, 30, 0.6, 0.01, seed=1)
    halves = Blocks.of_nodes(nx.to_scipy_sparse_array(G, dtype=float)).grouped(np.arange(600) // 15)
    assert merging.merge(halves)[0].tolist() == (np.arange(40) // 2).tolist()


def test_halves_of_cliques_merge_back_among_many_light_links():
    G = nx.caveman_graph(20, 12)
    G.add_edges_from(nx.gnm_random_graph(240, 300, seed=0).edges)
    halves = Blocks.of_nodes(nx.to_scipy_sparse_array(G, dtype=float)).grouped(np.arange(240) // 6)
    assert merging.merge(halves)[0].tolist() == (np.arange(40) // 2).tolist()
