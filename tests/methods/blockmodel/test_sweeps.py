"""The compiled sweep against a naive version, and the record of the sweeps."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.special import softmax

import graphcredal as gc
from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel import kernels
from graphcredal.methods.blockmodel.locality import local_prior_of
from graphcredal.methods.blockmodel.posterior import Sweeper
from graphcredal.search.partition import HardPartition
from graphcredal.support.workers import Workers
from tests import naive
from tests.zoo import random_state


@pytest.mark.parametrize("seed", range(12))
def test_the_compiled_sweep_agrees_with_the_naive_score(seed, monkeypatch):
    count = 3 + seed % 5
    locality, regularity = [(0.0, 1.0), (0.8, 1.0), (0.0, 2.5)][seed % 3]
    monkeypatch.setattr("graphcredal.methods.blockmodel.locality.locality_of", lambda *_: locality)
    A, labels, rng = random_state(seed, count)
    partition = HardPartition.of(Edges.of(sparse.csr_array(A)), labels)
    sweeper = Sweeper(partition, local_prior_of(partition), Workers(None, 1, lambda _: None))
    sweeper.mixing, sweeper.regularity = rng.uniform(0.05, 0.5), regularity
    sweeper.e_step(np.arange(0, 24, 4), 1)
    u = np.zeros((24, count + 1))
    np.put_along_axis(u, sweeper.memberships.communities, sweeper.memberships.values, axis=1)
    u, beliefs = u[:, :count], sweeper.beliefs
    np.testing.assert_allclose(sweeper.memberships.volumes, A.sum(axis=1) @ u, atol=1e-5)

    state = sweeper.memberships, sweeper.local_prior, sweeper.model(1), beliefs
    kernels.weigh(sweeper.edges, np.arange(24), *state)
    model, missed = (sweeper.mixing, regularity, sweeper.size_prior), []
    for node in range(24):
        candidates = [k for k in beliefs.candidates[node] if k >= 0]
        assert len(candidates) == min(np.count_nonzero(A[node] @ u), 6)
        scores = naive.block_scores(
            A, node, u, labels, candidates, model, locality, partition.mixing
        )
        found = {
            tuple(sorted(k for slot, k in enumerate(candidates) if subset >> slot & 1)): mass
            for subset, mass in zip(
                beliefs.subsets[node].tolist(), beliefs.masses[node], strict=True
            )
            if mass
        }
        assert list(found.values()) == pytest.approx(softmax([scores[S] for S in found]), abs=1e-5)
        heaviest = sorted(scores.values())[-len(found) :]
        missed.append(1 - np.exp([scores[S] for S in found]).sum() / np.exp(heaviest).sum())
    # Sets are only tried next to a likely smaller one.
    assert max(missed) < 0.01


def test_the_sweeps_stop_at_rest_or_at_the_limit_and_say_which():
    G = gc.datasets.planted_graph(400, mixing=0.3, overlap=0.2, seed=1)[0]
    rested = gc.detect_communities(G, max_iter=200)
    assert rested.converged
    assert 2 < rested.n_iter < 200
    for limit in (0, 1, rested.n_iter - 1):
        cut_short = gc.detect_communities(G, max_iter=limit)
        assert (cut_short.n_iter, cut_short.converged) == (limit, False)
    just_enough = gc.detect_communities(G, max_iter=rested.n_iter)
    assert (just_enough.n_iter, just_enough.converged) == (rested.n_iter, True)
    assert (just_enough.mass_matrix() != rested.mass_matrix()).nnz == 0


def test_a_dense_college_is_not_at_rest_after_two_sweeps(data):
    G = nx.read_edgelist(data / "graphs" / "fb100_reed" / "edges.txt")
    result = gc.detect_communities(G, max_iter=2)
    assert (result.n_iter, result.converged) == (2, False)
