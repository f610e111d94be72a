"""The paper's three steps on any graph: no row is ever taken for another node."""

import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from graphcredal.similarity import INDICES
from tests.zoo import ANY_TIES

RING = nx.empty_graph(18)
RING.add_edges_from(nx.ring_of_cliques(3, 6).edges)


class Thing:
    """A node that can be neither saved nor told from another by its text."""


def shuffled(G, seed=1):
    H = nx.empty_graph(random.Random(seed).sample(list(G), len(G)))
    H.add_edges_from(G.edges)
    return H


GRAPHS = {
    "shuffled": shuffled(RING),
    "from one": shuffled(nx.relabel_nodes(RING, lambda v: v + 1)),
    "text": shuffled(nx.relabel_nodes(RING, "n{}".format)),
    "mixed": shuffled(nx.relabel_nodes(RING, {1: "0", 2: (2,), 3: frozenset("ab")})),
    "objects": shuffled(nx.relabel_nodes(RING, {node: Thing() for node in RING})),
}
each_graph = pytest.mark.parametrize("G", GRAPHS.values(), ids=GRAPHS)


def cliques(G):
    return {frozenset(own) for own in nx.find_cliques(G) if len(own) == 6}


def grouped(G, result):
    labels = {row["node"]: row["community"] for row in gc.describe_nodes(G, result)}
    return {frozenset(node for node in G if labels[node] == k) for k in set(labels.values())}


@ANY_TIES
@each_graph
@pytest.mark.parametrize("method", [gc.ecmdd, gc.fcmdd, gc.mecm])
def test_rows_and_names_give_the_same_for_every_index(G, method):
    for index in INDICES:
        named = method(gc.dissimilarity_matrix(G, index, named=True), 3)
        rows = method(gc.dissimilarity_matrix(G, index), 3)
        assert (named.nodes, rows.nodes) == (list(G), list(range(18)))
        assert named.medoids == [list(G)[row] for row in rows.medoids]
        assert grouped(G, named) == grouped(G, rows) == cliques(G)


@each_graph
@pytest.mark.filterwarnings("ignore:In some of these results a set means")
def test_every_call_lines_rows_up_with_the_graph(G):
    named = gc.ecmdd(gc.dissimilarity_matrix(G, named=True), 3)
    gc.ecmdd(gc.dissimilarity_matrix(G), 3).save("rows.json")
    rows, node = gc.CredalPartition.load("rows.json"), next(iter(G))
    nx.set_node_attributes(G, named.labels, "team")
    for call in (
        gc.metrics.modularity,
        gc.metrics.evidential_modularity,
        gc.metrics.overlapping_modularity,
        gc.metrics.description_length,
        gc.community_layout,
        gc.soften,
        lambda G, result: gc.describe_communities(G, result).records,
        lambda G, result: gc.edge_communities(G, result).records,
        lambda G, result: gc.explain(G, result, node).sentence,
        lambda G, result: gc.explore(G, result).html,
        lambda G, result: gc.profile_communities(G, result, "team").records,
        lambda G, result: gc.communities_around(G, node, levels=result).members,
        lambda G, result: gc.merge_communities(G, result, [0, 1]).labels,
        lambda G, result: gc.split_community(G, result, 0, 2).labels,
        lambda G, result: dict(gc.annotate(G, result).nodes(data="community")),
        lambda G, result: gc.detect_communities(G, previous=result).details["reliability"],
        lambda G, result: gc.compare_results(gc.detect_communities(G), result).moved,
        lambda G, result: gc.combine_results([result, gc.detect_communities(G)]).labels,
    ):
        assert call(G, rows) == call(G, named)


@pytest.mark.parametrize("G", list(GRAPHS.values())[:4], ids=list(GRAPHS)[:4])
def test_rows_follow_a_graph_that_is_rebuilt_cut_or_numbered(G):
    D = pickle.loads(pickle.dumps(gc.dissimilarity_matrix(G) ** 2))
    rows = gc.ecmdd(D, 3)
    for H in (shuffled(G, 2), nx.convert_node_labels_to_integers(G)):
        assert grouped(H, rows) == cliques(H)
    part = G.subgraph(next(iter(cliques(G))))
    assert len({label for _, label in gc.annotate(part, rows).nodes(data="community")}) == 1
    other = gc.ecmdd(gc.dissimilarity_matrix(shuffled(G, 2)), 3)
    assert not gc.compare_results(rows, other).moved
    assert gc.metrics.medoid_silhouette(D, other) == pytest.approx(
        gc.metrics.medoid_silhouette(D, rows)
    )


def test_a_plain_array_goes_by_position_or_by_number_as_the_edges_say():
    for G in GRAPHS.values():
        assert grouped(G, gc.ecmdd(np.asarray(gc.dissimilarity_matrix(G)), 3)) == cliques(G)
    by_number = gc.ecmdd(np.asarray(gc.dissimilarity_matrix(RING)), 3)
    assert grouped(GRAPHS["shuffled"], by_number) == cliques(RING)
    unrelated = gc.ecm(np.random.default_rng(0).normal(size=(18, 2)), 2)
    with pytest.warns(gc.GraphCredalWarning, match="Row i is taken for node i.*named=True"):
        gc.metrics.modularity(GRAPHS["shuffled"], unrelated)


def test_a_truth_meets_rows_by_name_by_position_or_with_a_word():
    for G in (GRAPHS["from one"], GRAPHS["text"]):
        rows = gc.ecmdd(gc.dissimilarity_matrix(G), 3)
        truth = {node: k for k, own in enumerate(cliques(G)) for node in own}
        in_order = [truth[node] for node in G]
        for given in (truth, in_order, np.array(in_order), dict(enumerate(in_order))):
            assert gc.metrics.pair_scores(rows, given)["RI"] == 1
    G = GRAPHS["shuffled"]
    rows = gc.ecmdd(gc.dissimilarity_matrix(G), 3)
    assert gc.metrics.pair_scores(rows, {node: node // 6 for node in G})["RI"] == 1
    with pytest.warns(gc.GraphCredalWarning, match="taken as rows"):
        assert gc.metrics.pair_scores(rows, dict(enumerate(node // 6 for node in G)))["RI"] == 1


def test_the_karate_club_by_name():
    D = gc.dissimilarity_matrix(gc.datasets.karate()[0], "signal", named=True)
    result = gc.ecmdd(D, 2, init=[5, 33], alpha=0.05, delta=100)
    assert list(result.imprecise) == [3, 14, 20]
    assert gc.ecmdd(D, **result.params) == result
    with pytest.raises(gc.InputError, match="the node 0, which is not in the graph"):
        gc.ecmdd(D, 2, init=[0, 33])


def test_whole_numbers_in_a_frame_stay_rows_with_a_word():
    G = GRAPHS["shuffled"]
    frame = pd.DataFrame(gc.dissimilarity_matrix(G), list(G), list(G))
    with pytest.warns(gc.GraphCredalWarning, match="in init is taken as a row|only a tie"):
        result = gc.ecmdd(frame, 2, init=[0, 1], max_iter=0)
    assert "init_rows" in result.caveats
    assert result.medoids == list(G)[:2]


def test_unplaced_rows_are_named_by_the_graph():
    G = shuffled(gc.datasets.karate()[0])
    with pytest.warns(gc.GraphCredalWarning, match="only a tie"):
        rows, named = (
            gc.ecmdd(gc.dissimilarity_matrix(G, "pan", named=n), 2) for n in (False, True)
        )
    assert gc.explore(G, rows).html == gc.explore(G, named).html


def test_a_timeline_of_unlike_rows_is_pointed_out():
    results = [gc.ecmdd(gc.dissimilarity_matrix(shuffled(RING, seed)), 3) for seed in (1, 2)]
    with pytest.warns(gc.GraphCredalWarning, match="stand for other nodes"):
        gc.Timeline(results)
