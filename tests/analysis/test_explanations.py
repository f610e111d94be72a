"""No explanation contradicts its own table, or the result."""

import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import graphcredal as gc
from graphcredal.graph.conversion import as_graph
from graphcredal.search.cross_validation import best_reading
from graphcredal.search.runs import Runs
from graphcredal.search.weights import as_read, reading_of
from graphcredal.support.workers import Workers
from tests.zoo import graphs

pytestmark = pytest.mark.filterwarnings("ignore:No clear community")
NOVEL = nx.les_miserables_graph()
RUNS = {
    "blockmodel": {},
    "affiliation": {"method": "affiliation"},
    "ecmdd": {"n_communities": 3},
    "one medoid": {"n_communities": 3, "n_medoids": 1, "alpha": 0.05, "delta": 0.7},
    "fcmdd": {"n_communities": 4, "method": "fcmdd"},
    "mecm": {"n_communities": 3, "method": "mecm"},
    "known": {"known": {0: "a", 3: "b"}},
}


def numbers_in(text):
    return [int(number) for number in re.findall(r"\d+", text)]


def assert_consistent(G, result):
    plausibility = dict(zip(result.nodes, result.plausibility(), strict=True))
    for node in G:
        table = gc.explain(G, result, node)
        rows = {row["community"]: row for row in table}
        own = {k for k, members in enumerate(result.communities) if node in members}
        verdict, *others = table.sentence.removeprefix(f"Node {node} ").split(". ")
        claim, rest = re.split(", but|, with|, though|$", verdict, maxsplit=1)[0], " ".join(others)
        assert set(numbers_in(claim)) == own or "others" in claim
        assert set(list(rows)[: len(own)]) == own
        assert ("is doubtful" in verdict) == (node in result.doubtful)
        for k, row in rows.items():
            assert row["membership"] == pytest.approx(plausibility[node][k])
            if "belongs" in claim and "may well" not in verdict:
                assert row["membership"] >= 0.5 if k in own else row["membership"] <= 0.5
        for count, k in re.findall(r"(\d+) in community (\d+)", rest):
            assert (
                int(count)
                == rows[int(k)]["neighbours"]
                == len(result.communities[int(k)] & set(G[node]))
            )
        if there := re.search(r"(\d+) of its (\d+) neighbours", rest):
            assert numbers_in(there[0]) == [rows[min(own)]["neighbours"], len(G[node])]
        if lifts := re.search("ties there are (.*) times", rest):
            said = [float(lift) for lift in re.findall(r"\d+\.\d+", lifts[1])]
            assert said == pytest.approx(
                [row["lift"] for row in rows.values()][: len(said)], abs=0.051
            )
            assert min(rows[k]["lift"] for k in own) > 1
        assert ("Its one neighbour" in rest) == (len(G[node]) == 1)


@pytest.mark.parametrize("options", RUNS.values(), ids=RUNS)
@settings(max_examples=10)
@given(G=graphs(weighted=True))
def test_on_random_graphs(options, G):
    assert_consistent(G, gc.detect_communities(G, **options))


@pytest.mark.parametrize("options", RUNS.values(), ids=RUNS)
def test_on_a_novel(options):
    G = nx.convert_node_labels_to_integers(NOVEL)
    assert_consistent(G, gc.detect_communities(G, **options))


def test_a_bridge_is_a_member_of_each_of_its_communities():
    result = gc.detect_communities(NOVEL)
    own = gc.explain(NOVEL, result, "Marius").records[: len(result.imprecise["Marius"])]
    assert min(row["membership"] for row in own) > 0.8
    assert max(row["probability"] for row in own) < 0.6


def test_the_lift_is_a_share_over_that_of_the_non_members():
    G = nx.barbell_graph(5, 0)
    rows = gc.explain(G, gc.detect_communities(G, 2), 4).records
    assert [row["lift"] for row in rows] == pytest.approx(np.array([4 / 5, 1 / 5]) / (1.5 / 22))


@pytest.mark.parametrize("is_dense", [False, True])
def test_a_result_can_say_how_its_weights_were_read(is_dense):
    points = np.random.default_rng(0).normal(size=(40, 2)) + np.repeat(3 * np.eye(2), 20, axis=0)
    alike = np.exp(-np.linalg.norm(points[:, None] - points, axis=2))
    A = as_graph(alike if is_dense else NOVEL).adjacency
    read = best_reading(A, Runs(0, Workers())).matrix()
    again = as_read(A, reading_of(A, read))
    assert (again.nnz < A.nnz) == is_dense
    np.testing.assert_allclose(again.toarray(), read.toarray() / read.data.mean(), rtol=1e-4)


def test_the_legend_names_a_community_as_sentences_do():
    result = gc.detect_communities(NOVEL)
    legend = " ".join(text.get_text() for text in gc.draw(NOVEL, result).get_legend().get_texts())
    for row in gc.describe_communities(NOVEL, result, top=len(NOVEL)):
        k, medoid = row["community"], result.medoids[row["community"]]
        second = next(node for node in row["top_nodes"] if node in result.cores[k] - {medoid})
        assert f"{k}: {medoid}, {second}" in legend
        assert f"{k} ({medoid}, {second})" in gc.explain(NOVEL, result, medoid).sentence
