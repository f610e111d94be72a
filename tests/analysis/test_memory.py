"""Shared work is done once, and again after any change to the graph."""

import gc as garbage
from itertools import count

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from graphcredal.analysis import memory


def counter(G):
    remembered, numbers = memory.GraphMemory(), count()
    return lambda: remembered.recall(G, "weight", "key", lambda: next(numbers))


CHANGES = [
    lambda G: G.add_edge(5, 20),
    lambda G: G.remove_node(9),
    lambda G: G.add_node("new"),
    lambda G: nx.set_edge_attributes(G, 2, "weight"),
    lambda G: nx.set_node_attributes(G, {7: "x"}, "label"),
    lambda G: G.edges[list(G.edges)[17]].update(weight=3),
    lambda G: G.nodes[29].update(label="x"),
    lambda G: G.nodes[3].update(place=np.ones(2)),
]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_each_change_of_a_network_is_seen(kind):
    for change in CHANGES:
        G = nx.path_graph(30, kind)
        G.nodes[3]["place"] = np.zeros(2)
        recalls = [counter(G), counter(nx.subgraph_view(G))]
        assert [recall() for recall in recalls * 2] == [0] * 4
        change(G)
        assert [recall() for recall in recalls * 2] == [1] * 4


def test_changes_of_arrays_and_tables_are_seen():
    matrix = nx.to_scipy_sparse_array(nx.path_graph(5), dtype=float)
    dense, frame = matrix.toarray(), pd.DataFrame({"source": [0, 1], "target": [1, 2]})
    recalls = list(map(counter, (matrix, gc.SparseGraph(range(5), matrix), dense, frame)))
    assert [recall() for recall in recalls * 2] == [0] * 8
    matrix.data[0], dense[0, 4], frame.loc[0, "target"] = 2, 1, 2
    assert [recall() for recall in recalls] == [1] * 4


def test_nothing_is_kept_of_a_graph_that_is_gone():
    remembered = memory.GraphMemory()
    remembered.recall(nx.path_graph(3), None, "key", list)
    garbage.collect()
    assert not remembered._entries


def test_explanations_follow_the_graph_and_the_result():
    G = nx.barbell_graph(6, 0)
    result = gc.detect_communities(G)
    assert "5 of its 6" in gc.explain(G, result, 5).sentence
    assert "left" in gc.explain(G, result.renamed({result.labels[5]: "left"}), 5).sentence
    gc.explain(G, result, 5)
    G.add_edge(5, 7)
    for _ in range(2):
        with pytest.warns(gc.GraphCredalWarning, match="differ from those"):
            assert "5 of its 7" in gc.explain(G, result, 5).sentence
