"""The engines against transcriptions of their equations, and against peers."""

from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from graphcredal import ecm, ecmdd, fcmdd, mecm
from graphcredal.methods.medoids.pam import pam
from tests import naive
from tests.zoo import ANY_TIES, assert_same, assert_sound


def random_case(seed):
    rng = np.random.default_rng(seed)
    size, count = rng.integers(8, 16), int(rng.integers(2, 6))
    D = squareform(rng.uniform(0.1, 3, size * (size - 1) // 2))
    names, ranges = (
        ["alpha", "beta", "delta", "eta", "gamma"],
        [(0, 2), (1.2, 3), (0.5, 3), (0.1, 2), (0.01, 1)],
    )
    params = {name: rng.uniform(*bounds) for name, bounds in zip(names, ranges, strict=True)}
    return D, rng.choice(size, count, replace=False).tolist(), params


def assert_masses(result, costs, p):
    expected = naive.masses(costs, p["alpha"], p["beta"], p["delta"])
    for node, masses in enumerate(expected):
        found = result.mass(node)
        assert {A: found.get(frozenset(A), 0) for A in masses} == pytest.approx(masses)
    assert result.objective == pytest.approx(
        naive.objective(costs, expected, p["alpha"], p["beta"], p["delta"])
    )


@pytest.mark.parametrize("seed", range(24))
def test_ecmdd_follows_algorithm_one(seed):
    D, medoids, p = random_case(seed)
    count, spread = len(medoids), ["difference", "variance"][seed % 2]
    family, sizes = [("full", range(9)), ("pairs", (1, 2, count)), ("simple", (1, count))][seed % 3]
    sets = [A for A in naive.power_set(count) if len(A) in sizes]
    result = ecmdd(D, count, init=medoids, focal_sets=family, spread=spread, **p)
    for _ in range(result.n_iter):
        costs = naive.ecmdd_costs(D, medoids, sets, p["eta"], p["gamma"], spread)
        masses = naive.masses(costs, p["alpha"], p["beta"], p["delta"])
        medoids = naive.next_medoids(D, medoids, masses, p["beta"])
    assert result.converged
    assert result.medoids == medoids
    assert_masses(result, costs, p)


@pytest.mark.parametrize("seed", range(8))
def test_mecm_moves_each_medoid_to_the_least_objective(seed):
    D, medoids, p = random_case(seed)
    medoids, sets = medoids[:3], naive.power_set(len(medoids[:3]))

    def costs(at):
        return naive.mecm_costs(D, at, sets, p["eta"], p["gamma"])

    result = mecm(D, len(medoids), init=medoids, max_iter=1, **p)
    fixed = naive.masses(costs(medoids), p["alpha"], p["beta"], p["delta"])
    for k in range(len(medoids)):
        trials = [
            [*medoids[:k], j, *medoids[k + 1 :]]
            for j in range(len(D))
            if j == medoids[k] or j not in medoids
        ]
        medoids = min(
            trials,
            key=lambda at: naive.objective(costs(at), fixed, p["alpha"], p["beta"], p["delta"]),
        )
    assert result.medoids == medoids
    assert_masses(result, costs(medoids), p)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_ecm_agrees_with_evclust(seed):
    peer = pytest.importorskip("evclust.ecm")
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(60, 2)) + np.repeat([[0, 0], [5, 0], [0, 5]], 20, axis=0)
    start = X[[0, 20, 40]] + 0.1
    theirs = peer.ecm(X, 3, g0=start.copy(), alpha=1.5, delta=6, epsi=1e-12, disp=False)
    ours = ecm(X, 3, init=start, alpha=1.5, delta=6, tol=1e-10)
    np.testing.assert_allclose(ours.details["centers"], theirs["g"], atol=1e-5)
    columns = [ours.focal_sets.index(frozenset(np.flatnonzero(row))) for row in theirs["F"]]
    np.testing.assert_allclose(ours.mass_matrix().toarray()[:, columns], theirs["mass"], atol=1e-5)


def test_ecm_lowers_its_objective_at_every_step():
    X = np.random.default_rng(0).normal(size=(40, 3))
    values = [ecm(X, 3, max_iter=steps).objective for steps in range(6)]
    assert (np.diff(values) < 0).all()


@pytest.mark.parametrize("seed", range(6))
def test_no_swap_improves_pam(seed):
    D = squareform(pdist(np.random.default_rng(seed).normal(size=([30, 300][seed % 2], 2))))
    medoids = pam(D, 2 + seed)
    loss = D[medoids].min(axis=0).sum()
    for others in combinations(medoids, len(medoids) - 1):
        assert np.minimum(D, D[list(others)].min(axis=0)).sum(axis=1).min() >= loss - 1e-9


def test_farthest_start_is_the_papers():
    D, *_ = random_case(1)
    first, second, third = ecmdd(D, 3, init="farthest", max_iter=0).medoids
    assert second == D[first].argmax()
    assert third == D[[first, second]].min(axis=0).argmax()


@pytest.mark.parametrize("method", [ecmdd, fcmdd, mecm])
@pytest.mark.parametrize("unit", [1e-9, 7, 1e12])
@pytest.mark.parametrize("init", ["pam", "farthest", "random"])
def test_unit_changes_nothing(method, unit, init):
    D, *_ = random_case(3)
    assert_same(method(D, 3, init=init), method(D * unit, 3, init=init))


@ANY_TIES
@pytest.mark.parametrize("method", [ecmdd, fcmdd, mecm])
@pytest.mark.parametrize("init", ["pam", "farthest", "random"])
def test_medoids_are_twins_only_when_they_must_be(method, init):
    points = np.repeat([[0], [1], [5]], 4, axis=0)
    assert {points[m, 0] for m in method(pdist(points), 3, init=init).medoids} == {0, 1, 5}
    assert_sound(method(pdist(points), 5, init=init))
    assert_sound(method(np.zeros((4, 4)), 2, init=init))


def test_a_far_object_is_an_outlier_and_others_are_not():
    points = np.append(np.random.default_rng(0).normal(size=60) + np.repeat([0, 10], 30), 150)
    assert ecmdd(pdist(points[:, None]), 2).outliers == {60}


def test_beta_near_one_does_not_overflow():
    assert_sound(ecmdd(random_case(0)[0] * 1e-6, 3, beta=1.0001))


def test_listed_focal_sets_are_the_only_imprecise_ones():
    result = ecmdd(random_case(0)[0], 3, focal_sets=[{2, 0}])
    assert result.focal_sets == [set(), {0}, {1}, {2}, {0, 2}]


@pytest.mark.parametrize("method", [ecmdd, fcmdd, mecm, ecm])
def test_params_repeat_the_run(method):
    D, *_ = random_case(5)
    result = method(D, 3, init="random", seed=4)
    assert method(D, **result.params) == result


def test_several_medoids_cost_their_weighted_mean():
    D = squareform(pdist(np.random.default_rng(2).normal(size=(40, 2))))
    result = ecmdd(D, 2, n_medoids=3)
    assert_sound(result)
    costs = [sum(weight * D[node] for node, weight in own) for own in result.details["prototypes"]]
    others = np.setdiff1d(range(40), result.medoids)
    belief = result.belief()[others]
    np.testing.assert_allclose(belief[:, 0] / belief[:, 1], (costs[1] / costs[0])[others])
    assert [len(own) for own in result.details["prototypes"]] == [3, 3]
