import itertools
import tracemalloc
import warnings

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.belief import combination
from graphcredal.belief.combination import RULES
from tests.belief import power_set as naive


def certain(labels, names=None):
    """Make a result from a text with a digit for each node, and a dot for an outlier."""
    count = len(set(labels) - {"."})
    masses = np.eye(count + 1)[[".0123456789".index(label) for label in labels]]
    medoids = [labels.index(str(k)) for k in range(count)]
    result = gc.CredalPartition(range(len(labels)), [(), *zip(range(count))], masses, medoids)
    return result.renamed(names or {})


def shuffled(result, rng):
    """Number the communities and order the nodes anew."""
    numbers, rows = rng.permutation(result.n_communities), rng.permutation(len(result.nodes))
    return gc.CredalPartition(
        [result.nodes[row] for row in rows],
        [numbers[list(own)] for own in result.focal_sets],
        result.mass_matrix()[rows],
        [result.medoids[k] for k in np.argsort(numbers)],
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_rules_agree_with_their_definitions(seed, monkeypatch):
    monkeypatch.setattr(combination, "_PRODUCTS_AT_ONCE", 50 if seed % 3 else 1 << 20)
    rng = np.random.default_rng(seed)
    counts = [1 + seed % 4] * 3 if seed < 8 else rng.integers(1, 4, rng.integers(2, 5)).tolist()
    results = [shuffled(naive.draw_result(rng, count), rng) for count in counts]
    for rule in RULES:
        fused = gc.combine_results(results, rule)
        assert fused.nodes == results[0].nodes
        for node, found in zip(fused.nodes, fused.details["conflict"], strict=True):
            sources = [dict.fromkeys(naive.subsets(counts[0]), 0.0) for _ in results]
            for m, result, images in zip(sources, results, fused.details["matches"], strict=True):
                for A, mass in result.mass(node).items():
                    m[frozenset(k for j in A for k in images[j])] += mass
            expected, conflict = naive.combination(sources, rule, counts[0])
            found_masses = naive.full(fused, node)
            # The medoid of a community that would be left empty is held there.
            is_held = {node} in fused.communities and node in fused.medoids
            assert is_held or found_masses == pytest.approx(expected)
            assert found == pytest.approx(conflict, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_numbers_and_the_order_of_nodes_do_not_matter(seed):
    rng = np.random.default_rng(seed)
    result = naive.draw_result(rng, 2 + seed % 3, 12)
    fused = gc.combine_results([result, shuffled(result, rng)])
    assert fused.medoids == result.medoids
    for node in result.nodes:
        assert fused.mass(node) == pytest.approx(result.mass(node))


@pytest.mark.parametrize("seed", range(8))
def test_no_pairing_shares_more(seed):
    rng = np.random.default_rng(seed)
    first, second = (certain("".join(map(str, rng.permutation(80) % 4))) for _ in range(2))
    alike = [[len(a & b) / len(a | b) for a in first.communities] for b in second.communities]
    best = max(sum(map(list.__getitem__, alike, own)) for own in itertools.permutations(range(4)))
    images = gc.combine_results([first, second]).details["matches"][1]
    assert sum(alike[j][k] for j, (k,) in enumerate(images)) == pytest.approx(best, abs=1e-4)


def test_equal_counts_are_paired_one_to_one():
    fused = gc.combine_results([certain("00001122"), certain("00112222")])
    assert sorted(fused.details["matches"][1]) == [(0,), (1,), (2,)]


def test_different_counts():
    fine, coarse = certain("00112233"), certain("111100..")
    fused = gc.combine_results([fine, coarse], "dempster")
    assert fused.details["matches"][1] == ((2,), (0, 1))
    assert fused.label_array().tolist() == [0, 0, 1, 1, 2, 2, 3, -1]
    assert gc.combine_results([coarse, fine]).details["matches"][1] == ((1,), (1,), (0,), ())


def test_total_conflict_gives_an_outlier_and_moves_a_medoid():
    fused = gc.combine_results([certain("000111"), certain("100111")], "dempster")
    assert (fused.outliers, fused.mass(0)) == ({0}, {frozenset(): 1})
    assert (fused.details["conflict"], fused.medoids) == ((1, 0, 0, 0, 0, 0), [1, 3])


def test_many_results_do_not_underflow():
    first, second = (
        gc.CredalPartition("abcde", [{0}, {1}], [[1, 0], [1, 0], [0, 1], [0, 1], last], "ac")
        for last in ([1, 1e-40], [1e-40, 1])
    )
    fused = gc.combine_results([first, second] * 10, "dempster")
    assert fused.pignistic()[-1] == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize(
    ("first", "labels", "second", "names"),
    [
        ({0: "a"}, "221100", {0: "c", 2: "a"}, ["a", None, "c"]),
        ({0: "a", 1: "b"}, "001122", {0: "x"}, [None, "b", None]),
        ({0: "a"}, "001122", {1: "a"}, [None, None, None]),
        ({1: "b"}, "000011", {0: "both", 1: "c"}, [None, "b", "c"]),
    ],
)
def test_names_last_where_no_result_disagrees(first, labels, second, names):
    assert gc.combine_results([certain("001122", first), certain(labels, second)]).names == names


@pytest.fixture(scope="module")
def runs():
    G = nx.convert_node_labels_to_integers(gc.datasets.karate()[0])
    groups = gc.from_groups({k: [f"m{k // 3}{i}" for i in range(5)] for k in range(6)})
    arcs = nx.DiGraph(nx.ring_of_cliques(3, 5).edges)
    with warnings.catch_warnings(action="ignore"):
        methods = [{"method": name} for name in ("blockmodel", "affiliation", "fcmdd", "mecm")]
        found = [gc.detect_communities(G, 3, n_medoids=1)]
        found += [gc.detect_communities(G, **own) for own in methods]
        found.append(gc.ecmdd(gc.dissimilarity_matrix(G), 2))
        return {
            "methods": (G, found),
            "matrix first": (G, found[::-2]),
            "groups": (groups, [gc.detect_communities(groups, seed=s) for s in (0, 1)]),
            "directed": (arcs, [gc.detect_communities(arcs, directed=True)] * 2),
        }


def check_usable(G, result, *, draws):
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result
    sizes = [row["size"] + row.get("groups", 0) for row in gc.describe_communities(G, result)]
    assert sizes == list(map(len, result.communities))
    assert {row["node"] for row in gc.rank_bridges(G, result)} <= set(result.imprecise)
    assert all(
        row["community"] == result.labels[row["node"]] for row in gc.describe_nodes(G, result)
    )
    assert all(gc.explain(G, result, node).sentence for node in list(G)[::5])
    assert not gc.compare_results(result, result).moved
    if draws:
        assert gc.draw(G, result).has_data()
        assert gc.explore(G, result).html


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", ["methods", "matrix first", "groups", "directed"])
@pytest.mark.filterwarnings("ignore:In some of these results a set means")
def test_a_combination_is_a_result_like_any_other(runs, name, rule):
    G, results = runs[name]
    fused = gc.combine_results(results, rule)
    check_usable(G, fused, draws=rule == "dubois_prade")
    assert len(gc.edge_communities(G, fused)) == G.size()
    assert fused.summary().startswith(results[0].summary().partition("communit")[0])
    for result in (*results, fused):
        assert result.decide("mass") == {node: next(iter(result.mass(node))) for node in G}
        assert all(own <= result.decide()[node] for node, own in result.decide("pignistic").items())


def test_a_community_that_would_lose_every_member_keeps_its_medoid():
    G = nx.path_graph(8)
    fused = gc.combine_results([certain("00001112"), certain("0000111.")], "dempster")
    assert fused.communities[2] == {7}
    check_usable(G, fused, draws=True)


@pytest.mark.parametrize(
    ("results", "message"),
    [
        (certain("01"), "takes a list of results"),
        ([certain("01")], "at least two results, got 1"),
        ([certain("01"), {0: 0, 1: 1}], "Result 1 is a dict"),
        ([certain("01"), certain("011")], "only one has 2"),
        ([certain(".."), certain("01")], "Put result 1 first"),
    ],
)
def test_refusals(results, message):
    with pytest.raises(gc.InputError, match=message):
        gc.combine_results(results)


def test_groups_and_plain_nodes_do_not_mix(runs):
    G, (result, _) = runs["groups"]
    plain = gc.CredalPartition(G, result.focal_sets, result.mass_matrix(), result.medoids)
    with pytest.raises(gc.InputError, match="which nodes are groups"):
        gc.combine_results([plain, result])


def test_too_many_unions_are_refused(monkeypatch):
    monkeypatch.setattr(combination, "_MOST_PRODUCTS", 0)
    result = naive.draw_result(np.random.default_rng(0), 6, 8, density=1)
    with pytest.raises(gc.InputError, match="dubois_prade.*sets for each node"):
        gc.combine_results([result, result], "dubois_prade")


@pytest.mark.parametrize("rule", ["average", "dempster", "dubois_prade"])
def test_fine_with_coarse_takes_memory_in_proportion(rule):
    def peak(count):
        G = nx.ring_of_cliques(count, 5)
        pair = [gc.soften(G, {n: n // size for n in G}) for size in (5, 5 * count // 2)]
        tracemalloc.start()
        gc.combine_results(pair, rule)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(600) < 15 * peak(60)
