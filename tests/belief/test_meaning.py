"""A set means "all of these" or "one of these"."""

import pickle

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.graph.rows import with_nodes
from tests.samples import SAMPLES

SETS = [set(), {0}, {1}, {2}, {0, 1}, {1, 2}, {0, 1, 2}]
MASSES = np.random.default_rng(0).dirichlet(np.full(7, 0.4), 30)
RING = nx.ring_of_cliques(3, 10)


def result_with(meaning):
    masses = np.eye(7)[np.arange(30) // 10 + 1]
    masses[5] = np.eye(7)[4]
    return gc.CredalPartition(range(30), SETS, masses, [0, 10, 20], set_meaning=meaning)


def test_a_sure_bridge_is_decided_as_one():
    found = gc.detect_communities(nx.les_miserables_graph())
    assert found.decide()["Marius"] == found.imprecise["Marius"]
    assert found.together("Marius", "Gillenormand")[0] > 0.8


def test_all_is_a_probability_over_sets():
    result = gc.CredalPartition(range(30), SETS, MASSES, [0, 1, 2], set_meaning="all")
    meets = np.array([[bool(a & b) for a in SETS] for b in SETS])
    for node, own in result.decide().items():
        likely = {k for k in range(3) if MASSES[node] @ meets[k + 1] > 0.5} | {result.labels[node]}
        assert own == (set() if node in result.outliers else likely)
        shared = MASSES[node] @ meets @ MASSES[node - 1]
        assert result.together(node, (node - 1) % 30) == pytest.approx((shared, shared))


@pytest.mark.parametrize(("meaning", "word"), [("all", "and"), ("one", "or")])
def test_words_follow_the_meaning(meaning, word):
    result = result_with(meaning)
    assert f"0 {word} 1." in gc.explain(RING, result, 5).sentence
    assert f"5 in 0 {word} 1" in result._repr_html_()
    table = gc.rank_bridges(RING, result.renamed({0: "red"}))
    assert f"red {word} 1" in repr(table)
    assert table.records[0]["communities"] == (0, 1)


def test_the_meaning_lasts():
    result = result_with("all")
    result.save("result.json")
    copies = [
        gc.CredalPartition.load("result.json"),
        pickle.loads(pickle.dumps(result)),
        result.renamed({0: "red"}),
        with_nodes(result, list(map(str, result.nodes))),
        gc.merge_communities(RING, result, [1, 2]),
        gc.split_community(RING, result, 2, 2),
        gc.combine_results([result, result]),
    ]
    assert {own.set_meaning for own in copies} == {"all"}
    assert result != result_with("one")
    with pytest.raises(gc.InputError, match="set_meaning"):
        result_with("both")


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_it_is_inferred_from_the_method():
    of_blocks = gc.detect_communities(RING)
    results = [of_blocks, gc.soften(RING, of_blocks), gc.detect_communities(RING, 3)]
    assert [own.set_meaning for own in results] == ["all", "all", "one"]
    old = pickle.loads((SAMPLES / "objects_604f1d0.pickle").read_bytes())
    assert (old["result"].set_meaning, old["selection"].partition.set_meaning) == ("all", "one")
    params = {"rule": "average", "methods": ("blockmodel", "soften")}
    fused = gc.CredalPartition("a", [{0}], [[1]], "a", method="combination", params=params)
    assert fused.set_meaning == "all"


def test_combining_both_kinds_warns():
    with pytest.warns(gc.GraphCredalWarning, match="set_meaning"):
        fused = gc.combine_results([result_with("all"), result_with("one")])
    assert (fused.set_meaning, fused.caveats) == ("one", ("mixed_meanings",))
    assert gc.combine_results([result_with("all")] * 2, "dubois_prade").set_meaning == "one"
