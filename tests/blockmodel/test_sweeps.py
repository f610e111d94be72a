"""The compiled sweep and the description length, against naive versions."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.special import softmax

from graphcredal.blockmodel import kernels
from graphcredal.blockmodel.sweeps import Sweeper
from graphcredal.structure.description import Blocks, renumbered
from graphcredal.structure.merging import _merge_changes
from graphcredal.structure.splitting import LOCAL_MARGIN, local_split_changes, split_changes
from tests import naive


def random_state(seed, count):
    rng = np.random.default_rng(seed)
    upper = np.triu((rng.random((24, 24)) < 0.3) | np.eye(24, k=1, dtype=bool), 1)
    A = upper * (rng.uniform(0.2, 2, upper.shape) if seed % 2 else 1.0)
    return A + A.T, rng.permutation(np.arange(24) % count), rng


@pytest.mark.parametrize("seed", range(12))
def test_the_compiled_sweep_agrees_with_the_naive_score(seed):
    count = 3 + seed % 6
    A, labels, rng = random_state(seed, count)
    sweeper = Sweeper(sparse.csr_array(A), labels, None, 1)
    sweeper.mixing, sweeper.regularity = rng.uniform(0.05, 0.5), [1.0, 1.0, 2.5][seed % 3]
    sweeper.sweep(np.arange(0, 24, 2), 1, rng)
    u = np.zeros((24, count + 1))
    np.put_along_axis(u, sweeper.shares.communities, sweeper.shares.values, axis=1)
    u, beliefs = u[:, :count], sweeper.beliefs
    np.testing.assert_allclose(sweeper.shares.volumes, A.sum(axis=1) @ u, atol=1e-5)

    kernels.weigh(np.arange(24), sweeper.edges, sweeper.shares, sweeper.model(1), beliefs)
    for node in range(24):
        around = np.flatnonzero(A[node] @ u)
        candidates = [k for k in beliefs.candidates[node] if k >= 0]
        assert len(candidates) == min(len(around), 6)
        live = np.flatnonzero(np.delete(u, node, axis=0).any(axis=0))
        assert set(candidates) <= set(live)
        scores = naive.block_scores(
            A,
            node,
            u,
            candidates,
            sweeper.mixing,
            sweeper.regularity,
            sweeper.size_prior,
            u.sum(axis=0) + 1e-9,
        )
        best = sorted(scores, key=scores.get, reverse=True)[: kernels.KEPT_SETS]
        best = [S for S in best if scores[S] - scores[best[0]] >= math.log(kernels.NEGLIGIBLE)]
        found = {
            tuple(sorted(k for slot, k in enumerate(candidates) if subset >> slot & 1)): mass
            for subset, mass in zip(
                beliefs.subsets[node].tolist(), beliefs.masses[node], strict=True
            )
            if mass
        }
        assert list(found.values()) == pytest.approx(softmax([scores[S] for S in best]), abs=1e-5)
        assert [scores[S] for S in found] == pytest.approx([scores[S] for S in best], abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_predicted_changes_equal_recomputed_ones(seed):
    A, labels, _ = random_state(seed, 6)
    nodes = Blocks.of_nodes(sparse.csr_array(A))
    parts = nodes.grouped(labels)
    for small, large, change in zip(*_merge_changes(parts), strict=True):
        parents = renumbered(np.where(np.arange(6) == small, large, np.arange(6)))
        merged = nodes.grouped(parents[labels])
        assert merged.length - parts.length == pytest.approx(change)
        assert split_changes(merged, parts, parents)[parents[small]] == pytest.approx(-change)


def test_a_local_split_is_judged_as_if_the_community_were_the_graph():
    A = nx.to_scipy_sparse_array(nx.ring_of_cliques(4, 5), dtype=float)
    labels, parents = np.arange(20) // 5, np.array([0, 0, 1, 1])
    parts = Blocks.of_nodes(A).grouped(labels)
    alone = Blocks.of_nodes(A[:10, :10]).grouped(labels[:10])
    assert local_split_changes(parts.grouped(parents), parts, parents)[0] == pytest.approx(
        alone.length + LOCAL_MARGIN
    )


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
