import math
from collections import Counter
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score, rand_score

from graphcredal import InputError, detect_communities, ecmdd, metrics

KARATE = nx.karate_club_graph()


def random_partition(seed, size=12):
    rng = np.random.default_rng(seed)
    return ecmdd(rng.uniform(0.1, 1, size * (size - 1) // 2), 3, alpha=0, delta=0.6, init="random")


def random_cover(seed, size=40):
    rng = np.random.default_rng(seed)
    cover = [set(rng.choice(size, rng.integers(1, 32), replace=False).tolist()) for _ in range(4)]
    return [*cover, set(range(size)).difference(*cover) or {0}]


@pytest.mark.parametrize("seed", range(6))
def test_pair_scores_by_counting_pairs(seed):
    result, truth = random_partition(seed, 25), {node: node % 3 for node in range(25)}
    pairs = list(combinations(range(25), 2))
    relevant = {(a, b) for a, b in pairs if truth[a] == truth[b]}
    likeliest = np.where(result.label_array() < 0, -1, result.pignistic().argmax(axis=1))
    hard = {(a, b) for a, b in pairs if likeliest[a] == likeliest[b] >= 0}
    credal = {(a, b) for a, b in pairs if any({a, b} <= core for core in result.cores)}
    expected = [
        value
        for found in (hard, credal)
        for value in (
            len(found & relevant) / len(found),
            len(found & relevant) / len(relevant),
            1 - len(found ^ relevant) / len(pairs),
        )
    ]
    assert list(metrics.pair_scores(result, truth).values()) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_cover_scores_agree_with_cdlib(seed):
    cdlib = pytest.importorskip("cdlib")
    from cdlib import evaluation

    first, second = random_cover(seed), random_cover(seed + 100)
    peers = [
        cdlib.NodeClustering([list(c) for c in cover], nx.empty_graph(40))
        for cover in (first, second)
    ]
    nmi = evaluation.overlapping_normalized_mutual_information_MGH(*peers).score
    assert metrics.overlapping_nmi(first, second) == pytest.approx(nmi)
    assert metrics.omega_index(first, second) == pytest.approx(evaluation.omega(*peers).score)


@pytest.mark.parametrize("seed", range(4))
def test_best_match_f1_agrees_with_networkit(seed):
    networkit = pytest.importorskip("networkit")
    sides, covers = [random_cover(seed), random_cover(seed + 100)], []
    for side in sides:
        covers.append(networkit.Cover(40))
        covers[-1].setUpperBound(len(side))
        for number, node in ((k, node) for k, community in enumerate(side) for node in community):
            covers[-1].addToSubset(number, node)
    ways = [
        networkit.community.CoverF1Similarity(networkit.Graph(40), *pair)
        for pair in (covers, covers[::-1])
    ]
    assert metrics.best_match_f1(*sides) == pytest.approx(
        np.mean([way.run().getUnweightedAverage() for way in ways])
    )


@pytest.mark.parametrize("seed", range(4))
def test_omega_by_counting_pairs(seed):
    covers = random_cover(seed)[:3], random_cover(seed + 50)
    shared = [
        [sum({a, b} <= c for c in cover) for a, b in combinations(range(45), 2)] for cover in covers
    ]
    chance = (
        sum(Counter(shared[0])[k] * Counter(shared[1])[k] for k in range(6)) / len(shared[0]) ** 2
    )
    expected = (np.equal(*shared).mean() - chance) / (1 - chance)
    assert metrics.omega_index(*covers, nodes=range(45)) == pytest.approx(expected)


def test_hard_partitions_give_the_classic_scores():
    first, second = np.random.default_rng(0).integers(4, size=(2, 50))
    sides = dict(enumerate(first)), dict(enumerate(second))
    assert metrics.omega_index(*sides) == pytest.approx(adjusted_rand_score(first, second))
    for kind in ("distance", "conflict"):
        assert metrics.credal_rand_index(*sides, kind=kind) == pytest.approx(
            rand_score(first, second)
        )


def test_credal_rand_index_by_its_definition():
    results, frame = (random_partition(1), random_partition(2)), [set(), {"s"}, {"d"}, {"s", "d"}]

    def pair_mass(result, a, b):
        mass = np.zeros(4)
        for (A, x), (B, y) in product(result.mass(a).items(), result.mass(b).items()):
            mass[0 if not (A and B) else 2 if not A & B else 1 if len(A | B) == 1 else 3] += x * y
        return mass

    jaccard = np.array([[len(A & B) / len(A | B) if A | B else 1 for B in frame] for A in frame])
    pairs = [[pair_mass(result, a, b) for result in results] for a, b in combinations(range(12), 2)]
    distance = np.mean([math.sqrt((p - q) @ jaccard @ (p - q) / 2) for p, q in pairs])
    conflict = np.mean(
        [p @ (np.array([[not A & B for B in frame] for A in frame])) @ q for p, q in pairs]
    )
    assert metrics.credal_rand_index(*results) == pytest.approx(1 - distance)
    assert metrics.credal_rand_index(*results, kind="conflict") == pytest.approx(1 - conflict)
    assert metrics.credal_rand_index(results[0], results[0]) == 1


def test_modularities_and_validity_by_their_definitions():
    G = KARATE.copy()
    G.add_node("alone")
    result, A = detect_communities(G, 3), nx.to_numpy_array(G)
    B = (A - np.outer(A.sum(axis=0), A.sum(axis=0)) / A.sum()) / A.sum()
    assert metrics.modularity(G, result) == pytest.approx(
        nx.community.modularity(G, result.hard_partition())
    )
    pl = result.plausibility()
    assert metrics.evidential_modularity(G, result) == pytest.approx(np.trace(pl.T @ B @ pl))
    shares = np.array(
        [
            [(node in c) / len(result.imprecise.get(node, "1")) for c in result.communities]
            for node in G
        ]
    )
    assert metrics.overlapping_modularity(G, result) == pytest.approx(
        np.trace(shares.T @ B @ shares)
    )
    bits = sum(m * math.log2(len(s) or 3) for node in G for s, m in result.mass(node).items())
    assert metrics.validity_index(result) == pytest.approx(bits / 35 / math.log2(3))


def test_empty_covers():
    assert set(metrics.cover_scores([], []).values()) == {1}
    assert metrics.overlapping_nmi([], [{1}, {2}]) == metrics.best_match_f1([], [{1}]) == 0


@pytest.mark.parametrize(
    ("truth", "message"), [({"0": 1}, "'0' is not among"), ([0, 1], "dict\\(zip")]
)
def test_a_bad_truth_is_explained(truth, message):
    with pytest.raises(InputError, match=message):
        metrics.pair_scores(random_partition(0), truth)
