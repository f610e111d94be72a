"""The race among the scales, and what is said of a close one."""

from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.search import race


def teams_in_departments(between_teams, seed):
    """Three departments of three teams of 14."""
    chances = 0.004 + np.kron(np.eye(3), np.full((3, 3), between_teams)) + 0.55 * np.eye(9)
    return nx.Graph(nx.stochastic_block_model([14] * 9, chances, seed=seed).edges)


@pytest.fixture
def heats():
    with patch.object(race, "_heat", side_effect=race._heat) as spy:
        yield spy


def test_a_score_is_modularity_times_agreement_and_is_shared_with_the_next_coarser():
    modularity, agreement = np.random.default_rng(0).random((2, 4, 8))
    flow, fine, middle, coarse = modularity.mean(axis=1) * agreement.mean(axis=1)
    expected = [1.05 * flow, (fine + middle) / 2, (middle + coarse) / 2, coarse]
    assert race.fold_scores(modularity, agreement).mean(axis=1) == pytest.approx(expected)


def test_a_clear_winner_gets_no_further_heats(heats):
    result = gc.detect_communities(nx.planted_partition_graph(6, 30, 0.5, 0.01, seed=1))
    assert result.n_communities == 6
    assert not heats.called
    assert "close_call" not in {*result.details, *result.caveats}


def test_a_close_call_is_raced_on_and_names_its_rival_and_the_ways_to_it(heats):
    G = teams_in_departments(0.07, 1)
    with pytest.warns(gc.GraphCredalWarning, match="scored nearly as well") as said:
        result = gc.detect_communities(G)
    rival, message = result.details["close_call"], str(said[0].message)
    assert {result.n_communities, rival} == {3, 9}
    assert "close_call" in result.caveats
    assert f"about {rival} communities instead of {result.n_communities}" in message

    # Each heat doubles the folds, and is only for the scales that are left.
    numbers = [call.args[0].numbers for call in heats.call_args_list]
    assert numbers == [range(16, 32), range(32, 64)]
    assert not heats.call_args.args[2].all()

    assert f'n_communities={rival} with method="blockmodel"' in message
    size = len(G) // rival
    planted = {frozenset(range(size * k, size * (k + 1))) for k in range(rival)}
    given = gc.detect_communities(G, n_communities=rival, method="blockmodel")
    assert "close_call" not in given.caveats
    assert "detect_hierarchy" in message
    with pytest.warns(gc.GraphCredalWarning, match="scored nearly as well"):
        levels = gc.detect_hierarchy(G).levels
    (level,) = (level for level in levels if level.n_communities == rival)
    for found in (given, level):
        assert gc.metrics.overlapping_nmi(found, planted) > 0.9


def test_the_rival_counts_the_other_components_too():
    G = teams_in_departments(0.07, 1)
    G.update(nx.complete_graph(range(200, 204)))
    with pytest.warns(gc.GraphCredalWarning, match="its level from detect_hierarchy.$"):
        hierarchy = gc.detect_hierarchy(G)
    counts = {hierarchy.best.n_communities, hierarchy.best.details["close_call"]}
    assert counts == {4, 10}
    assert counts <= {level.n_communities for level in hierarchy.levels}
