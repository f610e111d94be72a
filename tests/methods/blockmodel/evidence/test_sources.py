"""Known members, attributes, layers and signs, on graphs whose groups are planted."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import graphcredal as gc
from benchmarks import evidence, folders
from graphcredal.graph.fingerprint import scaled_parts
from graphcredal.graph.sides import sides_of
from graphcredal.metrics import overlapping_nmi
from tests.samples import SAMPLES
from tests.zoo import assert_same, assert_sound, graphs

pytestmark = pytest.mark.filterwarnings("ignore:No clear community")
TRUTH = {node: node // 75 for node in range(300)}
KINDS = {
    "category": lambda k, rng: "abcd"[k if rng.random() < 0.8 else rng.integers(4)],
    "code": lambda k, rng: int(k if rng.random() < 0.8 else rng.integers(4)),
    "number": lambda k, rng: rng.normal(3 * k),
    "vector": lambda k, rng: rng.normal(3 * (np.arange(20) % 4 == k)),
    "bits": lambda k, rng: (rng.random(40) < 0.05 + 0.4 * (np.arange(40) % 4 == k)).astype(int),
    "tags": lambda k, rng: {f"{k}-{rng.integers(5)}", f"any {rng.integers(9)}"},
}


def planted(inside, outside=0.02):
    return nx.Graph(nx.planted_partition_graph(4, 75, inside, outside, seed=1).edges)


def with_attribute(G, kind, groups):
    rng = np.random.default_rng(0)
    for node in G:
        gap = [None, float("nan"), pd.NA][node % 3]
        G.nodes[node]["a"] = KINDS[kind](groups[node], rng) if node % 10 else gap
    return G


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_an_attribute_lifts_a_weak_graph(kind):
    G = with_attribute(planted(0.08), kind, TRUTH)
    result = gc.detect_communities(G, attributes=["a"])
    assert overlapping_nmi(result, TRUTH) > overlapping_nmi(gc.detect_communities(G), TRUTH) + 0.08
    assert result.details["reliability"]["a"] > 0.5
    assert "The source 'a' speaks" in gc.explain(G, result, 1).sentence


@pytest.mark.parametrize("count", [None, 4])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_a_random_attribute_is_not_trusted_and_changes_nothing(kind, count):
    G = with_attribute(planted(0.15), kind, np.random.default_rng(1).integers(4, size=300))
    result = gc.detect_communities(G, count, attributes="a")
    assert result.details["reliability"] == {"a": 0}
    assert_same(result, gc.detect_communities(G, count, method="blockmodel"))


def test_a_random_layer_is_left_out_and_two_weak_ones_add_up():
    G = nx.MultiGraph()
    for seed in (1, 2):
        G.add_edges_from(nx.planted_partition_graph(4, 75, 0.07, 0.015, seed).edges, kind=seed)
    G.add_edges_from(nx.gnm_random_graph(300, 6000, seed=3).edges, kind="noise")
    result = gc.detect_communities(G, layers="kind")
    trust = result.details["reliability"]
    assert trust["noise"] == 0
    assert min(trust[1], trust[2]) > 0.7
    assert overlapping_nmi(result, TRUTH) > 0.7


@pytest.mark.parametrize("positive", [0, 0.02])
@pytest.mark.slow
def test_groups_in_the_negative_edges_are_found(positive):
    G = planted(positive, positive)
    G.add_edges_from(nx.planted_partition_graph(4, 75, 0.005, 0.1, seed=5).edges, weight=-2)
    with pytest.raises(gc.InputError, match="signed=True"):
        gc.detect_communities(G)
    result = gc.detect_communities(G, signed=True)
    assert overlapping_nmi(result, TRUTH) > 0.9
    assert len(gc.describe_communities(G, result)) == 4
    assert gc.draw(G, result).collections


def test_known_members_name_their_communities_everywhere():
    G = planted(0.2)
    G.add_node("lone")
    known = {0: "sales", 80: "legal", 1: ["sales", "legal"], "lone": "legal"}
    result = gc.detect_communities(G, known=known)
    assert sorted(result.names, key=str) == [None, None, "legal", "sales"]
    members = dict(zip(result.names, result.communities, strict=True))
    assert {80, 1, "lone", 100} <= members["legal"]
    assert {0, 1, 50} <= members["sales"]
    assert [row["name"] for row in gc.describe_communities(G, result)] == result.names
    assert (
        gc.to_frame(result).loc[50, "names"] == gc.annotate(G, result).nodes[50]["names"] == "sales"
    )
    assert "(sales)" in gc.explain(G, result, 50).sentence
    assert "known member" in gc.explain(G, result, 0).sentence
    assert any("sales" in text.get_text() for text in gc.draw(G, result).get_legend().texts)
    gc.write_result(result, "nodes.csv")
    assert len(gc.read_communities("nodes.csv")) == 4
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result
    assert gc.detect_communities(G, **result.params) == result
    assert gc.detect_many([G, G], known=known, n_jobs=2) == [result] * 2


def test_parting_the_signs_leaves_the_graph_alone():
    dense = np.triu(np.random.default_rng(0).integers(-1, 2, (9, 9)), 1).astype(float)
    dense += dense.T
    adjacency = sparse.csr_array(dense)
    friends, enemies = scaled_parts(adjacency)
    assert (friends.toarray() == (dense > 0)).all()
    assert (enemies.toarray() == (dense < 0)).all()
    assert (adjacency.toarray() == dense).all()


def test_an_explanation_counts_no_enemy_as_a_neighbour():
    G = nx.ring_of_cliques(3, 6)
    G.add_edges_from([("loner", 0), ("loner", 7), (2, 8)], weight=-1)
    result = gc.detect_communities(G, signed=True)
    assert "5 of its 5 neighbours" in gc.explain(G, result, 2).sentence
    assert "has no positive edges" in gc.explain(G, result, "loner").sentence


def test_a_saved_result_without_names_has_none():
    result = gc.CredalPartition.load(SAMPLES / "result_v1.json")
    assert result.names == [None] * result.n_communities


@given(graphs(weighted=True), st.randoms(use_true_random=False), st.sampled_from([None, 3, 4]))
@pytest.mark.slow
def test_any_mix_of_sources_gives_a_sound_result_that_keeps_the_known(G, random, count):
    earlier = gc.detect_communities(G.subgraph(list(G)[1:]))
    for node in G:
        G.nodes[node]["a"] = random.choice([node % 2, node % 2, 5])
    for *_, data in G.edges(data=True):
        data.update(kind=random.choice("xy"), signed=data["weight"] * random.choice([1, 1, 1, -1]))
    known = {0: "p", 1: "q", len(G) - 1: ["p", "q"]}
    offers = {"known": known, "attributes": ["a"], "layers": "kind", "previous": earlier}
    options = {name: value for name, value in offers.items() if random.random() < 0.5}
    options |= {"signed": True, "weight": "signed"} if random.random() < 0.3 else {}
    try:
        result = gc.detect_communities(G, count, method="blockmodel", **options)
    except gc.InputError as error:
        assert count is not None, error  # noqa: PT017
        return
    assert_sound(result)
    assert count in (None, result.n_communities)
    assert all(gc.explain(G, result, node).sentence for node in G)
    for node, names in options.get("known", {}).items():
        assert {result.names[k] for k in next(iter(result.mass(node)))} == set(names)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"known": {"Valjan": "a"}}, "'Valjan'.*'Valjean'"),
        ({"known": "teem"}, "No node has the attribute 'teem'.*'team'"),
        ({"attributes": ["team", "empty"]}, "No node has the attribute 'empty'"),
        ({"layers": "kind"}, "No edge has the attribute 'kind'"),
        ({"known": {"Javert": "a", "Cosette": ["b", "c"]}, "n_communities": 2}, "3 names"),
        ({"attributes": ["team"], "method": "ecmdd"}, "need the block model"),
        ({"previous": "result.json"}, "must be a CredalPartition"),
        ({"atributes": ["team"]}, "nearest is 'attributes'"),
    ],
)
def test_errors_name_their_cause(options, cause):
    G = nx.les_miserables_graph()
    G.nodes["Javert"].update(team="police", empty=None)
    with pytest.raises((gc.InputError, TypeError), match=cause):
        gc.detect_communities(G, **options)


@given(graphs(), st.booleans())
def test_two_modes_are_recognised_as_networkx_does(G, is_cut):
    G.remove_edges_from([(u, v) for u, v in G.edges if is_cut and u % 2 == v % 2])
    G.remove_nodes_from(list(nx.isolates(G)))
    A = nx.to_scipy_sparse_array(G, dtype=float)
    sides = sides_of(A)
    assert bool(len(sides)) == (nx.is_bipartite(G) and G.size() >= len(G))
    assert not len(sides) or (sides * (A @ sides) == -A.sum(axis=1)).all()


def test_a_two_mode_graph_is_judged_against_two_mode_chance():
    davis = nx.davis_southern_women_graph()
    for nodes in gc.detect_communities(davis).communities:
        assert {davis.nodes[node]["bipartite"] for node in nodes} == {0, 1}
    with pytest.warns(gc.GraphCredalWarning, match="No clear"):
        assert gc.detect_communities(nx.bipartite.random_graph(200, 30, 0.2, 1)).n_communities == 1


@pytest.mark.slow
def test_cora_gains_from_its_words_and_from_known_papers(data):
    _, G, truth, options = evidence.cora(data, 0)
    assert overlapping_nmi(gc.detect_communities(G, **options), truth) >= 0.42
    ours, theirs = evidence.accuracies(*folders.load(data / "graphs" / "cora"), 0)
    assert ours > theirs - 0.03
