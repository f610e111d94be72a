import math
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import graphcredal as gc
from graphcredal.interop import to_evclust
from tests.belief import power_set as naive


@pytest.fixture(scope="module", params=range(12))
def result(request):
    return naive.draw_result(np.random.default_rng(request.param), 1 + request.param % 4, 8)


def test_belief_and_plausibility_of_every_set(result):
    masses = [naive.full(result, node) for node in result.nodes]
    placed = np.array([1 - m[naive.EMPTY] or 1 for m in masses])
    for A in naive.subsets(result.n_communities):
        for ours, theirs in (
            (result.belief, naive.belief),
            (result.plausibility, naive.plausibility),
        ):
            expected = np.array([theirs(m, A) for m in masses])
            np.testing.assert_allclose(ours(of=A), expected)
            np.testing.assert_allclose(ours(of=A, normalized=True), expected / placed)


def test_nonspecificity(result):
    count = result.n_communities
    expected = [
        sum(mass * math.log2(len(A) or count) for A, mass in naive.full(result, node).items())
        for node in result.nodes
    ]
    np.testing.assert_allclose(result.nonspecificity(), expected)
    if count > 1:
        mean = np.mean(expected) / math.log2(count)
        assert gc.metrics.validity_index(result) == pytest.approx(mean)


def test_together(result):
    for u in result.nodes[1:]:
        first, second = naive.full(result, u), naive.full(result, u - 1)
        pairs = [(A, B, first[A] * second[B]) for A in first for B in second]
        sure = sum(mass for A, B, mass in pairs if A == B and len(A) == 1)
        possible = sum(mass for A, B, mass in pairs if A & B)
        assert result.together(u, u - 1) == pytest.approx((sure, possible))
        assert result.together(u, u) == pytest.approx([1 - first[naive.EMPTY]] * 2)


def test_decisions(result):
    cautious, by_mass, by_chance = map(result.decide, ("interval_dominance", "mass", "pignistic"))
    singles = [frozenset([k]) for k in range(result.n_communities)]
    for node in result.nodes:
        m = naive.full(result, node)
        assert by_mass[node] == max(m, key=m.get)
        if not by_mass[node]:
            assert cautious[node] == by_chance[node] == naive.EMPTY
            continue
        highest = max(naive.belief(m, A) for A in singles)
        kept = [A for A in singles if naive.plausibility(m, A) >= max(highest, 1e-300)]
        assert cautious[node] == frozenset().union(*kept)
        chances = {A: round(sum(m[B] / len(B) for B in m if A <= B), 12) for A in singles}
        assert by_chance[node] == max(chances, key=chances.get) <= cautious[node]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("count", [2, 3, 4])
def test_evclust_agrees(count):
    utils, metrics = (pytest.importorskip(f"evclust.{name}") for name in ("utils", "metrics"))
    result = naive.draw_result(np.random.default_rng(count), count, 30, density=1)
    mass, F = to_evclust(result)
    theirs = utils.extractMass(mass, F)
    for k in range(count):
        np.testing.assert_allclose(result.belief(of={k}), theirs["bel"][:, k])
        np.testing.assert_allclose(result.plausibility(of={k}), theirs["pl"][:, k])
    assert result.nonspecificity().mean() / math.log2(count) == pytest.approx(theirs["N"])
    # evclust decides for outliers too, and lists them apart.
    assert result.outliers == set(theirs["outlier"])
    for rule, key in {"mass": "Y", "interval_dominance": "Ynd"}.items():
        for node, own in result.decide(rule).items():
            assert own == set(np.flatnonzero(theirs[key][node])) or node in result.outliers
    matrices = metrics.build_matrices(F)
    same, apart = (mass @ matrices[name] @ mass.T for name in "SC")
    for node in range(1, 30):
        assert result.together(0, node) == pytest.approx((same[0, node], 1 - apart[0, node]))


def test_a_community_without_plausibility_is_never_decided_for():
    result = gc.CredalPartition("abc", [{0}, {0, 1}, {2}], np.eye(3), "abc")
    assert result.decide()["b"] == {0, 1}


def test_communities_go_by_number_or_name():
    result = naive.draw_result(np.random.default_rng(0), 3).renamed({0: "ab", 2: "1"})
    for of in (["ab", "1"], ("ab", 2), np.array([0, 2]), iter([0, 0, 2])):
        np.testing.assert_array_equal(result.belief(of=of), result.belief(of={0, 2}))
    np.testing.assert_array_equal(result.plausibility(of="ab"), result.plausibility()[:, 0])
    np.testing.assert_array_equal(result.belief(of=0), result.belief()[:, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.belief(of={2}), "no community 2"),
        (lambda r: r.belief(of=[-1]), "no community -1"),
        (lambda r: r.plausibility(of="x"), "no community 'x'"),
        (lambda r: r.belief(of={0}, sparse=True), "Leave sparse out"),
        (lambda r: r.together(0, "0"), "'0' is not a node"),
        (lambda r: r.together([0], 1), r"\[0\] is not a node"),
        (lambda r: r.decide("dominance"), "nearest is 'interval_dominance'"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(gc.InputError, match=message):
        call(naive.draw_result(np.random.default_rng(0), 2))


def test_a_result_without_communities():
    result = gc.CredalPartition("ab", [()], [[1], [1]], [])
    for rule in ("interval_dominance", "mass", "pignistic"):
        assert result.decide(rule) == dict.fromkeys("ab", frozenset())
    assert result.together("a", "b") == (0, 0)
    assert result.nonspecificity().tolist() == result.belief(of=()).tolist() == [0, 0]
    for rule in ("average", "dempster", "dubois_prade"):
        assert gc.combine_results([result, result], rule).outliers == {"a", "b"}


def test_mass_on_all_of_many_communities_stays_sparse():
    size = 1500
    masses = sparse.hstack([0.6 * sparse.eye_array(size), np.full((size, 1), 0.4)])
    result = gc.CredalPartition(range(size), [*zip(range(size)), range(size)], masses, range(size))
    tracemalloc.start()
    try:
        assert result.decide()[7] == result.decide("pignistic")[7] == {7}
        fused = gc.combine_results([result, result], "dempster")
        assert tracemalloc.get_traced_memory()[1] < 4 * size * size
    finally:
        tracemalloc.stop()
    assert list(fused.mass(7).values()) == pytest.approx([0.84, 0.16, 0])
