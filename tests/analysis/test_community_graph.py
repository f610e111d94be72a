"""The graph of the communities, against a loop over the edges."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.analysis.community_graph import community_graph
from graphcredal.api.methods import METHODS
from tests.boards import BOARDS, RESULT
from tests.zoo import HOSTILE

NOVEL = nx.les_miserables_graph()


def check(G, result, **options):
    graph, is_directed = community_graph(G, result, **options), result.params.get("directed")
    members = [
        {node for node in own if G.nodes[node].get("kind") != "group"} for own in result.communities
    ]
    wanted = Counter({(k, k, "size"): len(own) for k, own in enumerate(members)})
    for k, other in (permutations if is_directed else combinations)(range(len(members)), 2):
        wanted[k, other, "shared"] = len(members[k] & members[other])
    for u, v, data in G.edges(data=True):
        ends, value = (
            [result.labels[u], result.labels[v]],
            data.get(options.get("weight", "weight"), 1),
        )
        if min(ends) >= 0 and u != v:
            name = "inner_" * (ends[0] == ends[1]) + "negative_" * (value < 0) + "weight"
            wanted[(*(ends if is_directed else sorted(ends)), name)] += abs(value)
    records = [*graph.edges(data=True), *((k, k, data) for k, data in graph.nodes(data=True))]
    found = {
        (k, other, name): value
        for k, other, data in records
        for name, value in data.items()
        if value and name not in ("label", "name", "groups")
    }
    assert found == pytest.approx(dict(+wanted))
    assert set(graph.edges) == {(k, other) for k, other, _ in +wanted if k != other}
    assert list(graph) == list(range(result.n_communities))
    assert graph.is_directed() == bool(is_directed)
    check_files(graph)
    return graph


def check_files(graph):
    for write, read in ((nx.write_graphml, nx.read_graphml), (nx.write_gexf, nx.read_gexf)):
        write(graph, "communities.xml")
        back = read("communities.xml", node_type=int)
        assert dict(back.nodes(data=True)) == dict(graph.nodes(data=True))
        assert back.number_of_edges() == graph.number_of_edges()
        for *ends, data in graph.edges(data=True):
            assert data.items() <= back.edges[ends].items()


def random_case(seed, kind, **params):
    """Give any weighted graph, and any result with bridges and outliers in another order."""
    rng = np.random.default_rng(seed)
    G = nx.gnp_random_graph(14, 0.2, seed, directed=kind is nx.DiGraph)
    for *_, data in G.edges(data=True):
        data["weight"] = rng.uniform(-2 if params.get("signed") else 0.1, 3)
    sets = [(), {0}, {1}, {2}, {3}, {0, 1}, {1, 2, 3}]
    masses = rng.dirichlet(np.ones(len(sets)), len(G))
    return G, gc.CredalPartition(list(G)[::-1], sets, masses, range(4), params=params)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_any_result_agrees_with_a_loop_over_the_edges(seed, signed, kind):
    G, result = random_case(seed, kind, signed=signed, directed=kind is nx.DiGraph)
    check(G, result)


@pytest.mark.parametrize("method", METHODS)
def test_every_method(method):
    G = nx.ring_of_cliques(3, 8)
    G.add_edges_from(("between", node) for node in range(2, 14))
    check(G, gc.detect_communities(G, 3, method=method))


def test_every_level_has_the_sizes_of_the_table():
    for level in gc.detect_hierarchy(NOVEL).levels:
        sizes = [row["size"] for row in gc.describe_communities(NOVEL, level)]
        assert [size for _, size in check(NOVEL, level).nodes(data="size")] == sizes


def test_weights_can_be_left_out():
    check(*random_case(0, nx.Graph), weight=None)
    check(*random_case(0, nx.DiGraph, signed=True, directed=True), weight=None)


def test_a_layer_of_enmity_cancels_no_friendship():
    G = nx.MultiGraph([(0, 1, {"weight": 3, "tie": "ally"}), (0, 1, {"weight": -1, "tie": "foe"})])
    params = {"signed": True, "layers": "tie"}
    check(G, gc.CredalPartition([0, 1], [{0}, {1}], np.eye(2), [0, 1], params=params))


def test_groups_are_counted_apart():
    graph = check(BOARDS, RESULT)
    assert dict(graph.nodes(data="groups")) == {0: 4, 1: 2}
    assert graph.nodes[0]["label"] == "Ann, Bob"


def test_any_name_becomes_text_that_a_file_can_hold():
    names = ["007", ("a", 1), None, *HOSTILE]
    G, sets = nx.path_graph(len(names)), [{k} for k in range(len(names))]
    graph = check(G, gc.CredalPartition(G, sets, np.eye(len(G)), G, details={"names": names}))
    assert [graph.nodes[k].get("name") for k in range(3)] == ["007", "('a', 1)", None]
    assert graph.nodes[2]["label"] == "2"


def test_no_communities_and_another_graph():
    result = gc.CredalPartition("ab", [()], [[1], [1]], [])
    assert not check(nx.Graph(["ab"]), result)
    with pytest.raises(gc.InputError, match="Napoleon"):
        community_graph(NOVEL, result)
