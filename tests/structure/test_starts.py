from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

from graphcredal.structure import leiden, merging
from graphcredal.structure.description import Blocks
from graphcredal.structure.louvain import louvain_levels


def groups(labels):
    return [set(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels)]


@pytest.mark.parametrize("resolution", [0.5, 1, 3])
def test_louvain_rises_to_the_modularity_of_networkx(resolution):
    G = nx.powerlaw_cluster_graph(600, 3, 0.6, seed=1)
    nodes = Blocks.of_nodes(nx.to_scipy_sparse_array(G, dtype=float))
    found = [groups(labels) for labels, _ in louvain_levels(nodes, resolution)]
    found.append(nx.community.louvain_communities(G, resolution=resolution, seed=0))
    *ours, theirs = [nx.community.modularity(G, f, resolution=resolution) for f in found]
    assert len(ours) > 1
    assert ours == sorted(ours)
    assert ours[-1] > theirs - 0.015


@pytest.mark.parametrize("entries", [1, 150, 10_000])
def test_only_chosen_communities_are_cut_in_batches_of_any_size(entries, monkeypatch):
    monkeypatch.setattr(leiden, "_BATCH_ENTRIES", entries)
    A, rows = nx.to_scipy_sparse_array(nx.ring_of_cliques(12, 5), dtype=float), np.arange(60)
    chosen = np.array([True, False, True, True, False, True])
    with ThreadPoolExecutor(2) as pool:
        (finer,) = leiden.subdivide(A, rows // 10, chosen, [(1.0, 0)], pool)
    expected = np.where(chosen[rows // 10], rows // 5, rows // 10 * 2)
    assert sorted(groups(finer), key=min) == groups(expected)


def test_skipping_weak_links_loses_no_merge(monkeypatch):
    G = nx.planted_partition_graph(20, 30, 0.6, 0.01, seed=1)
    halves = Blocks.of_nodes(nx.to_scipy_sparse_array(G, dtype=float)).grouped(np.arange(600) // 15)
    monkeypatch.setattr(merging, "_MANY_PAIRS", 0)
    assert merging.merge(halves)[0].tolist() == (np.arange(40) // 2).tolist()
