"""Sets of classes: their coverage, their conditions, and their result."""

import json
import pickle
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import graphcredal as gc
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.classes import conformal, scores
from graphcredal.methods.classes.engine import Known, fit_classes
from graphcredal.support.arrays import one_hot
from tests import common

pytestmark = pytest.mark.filterwarnings("ignore:(Fewer than|The sets hold)")
GRAPH = nx.Graph(nx.planted_partition_graph(3, 40, 0.17, 0.07, seed=1).edges)
GRAPH.add_node(120)
TRUTH = {node: "abc"[node // 40 % 3] for node in GRAPH}
KNOWN = {node: TRUTH[node] for node in random.Random(0).sample(range(120), 40)}
POINTS = np.random.default_rng(0).normal(size=(120, 2)) + 3 * np.eye(3, 2).repeat(40, axis=0)
MATRIX = cdist(POINTS, POINTS)


@pytest.fixture(scope="module")
def found():
    return gc.classify(GRAPH, KNOWN)


@pytest.mark.parametrize(("coverage", "is_random"), [(0.9, True), (0.8, False)])
def test_coverage_holds_over_many_draws(coverage, is_random):
    rng, G, hits = np.random.default_rng(0), GRAPH.copy(), []
    # Noise offers the weights something to overfit.
    for name in "uv":
        nx.set_node_attributes(G, {n: set(map(str, rng.integers(40, size=4))) for n in G}, name)
    graph = PreparedGraph.of(G, None, False, {"attributes": list("uv")})
    shares = one_hot(rng.integers(12, size=len(G)), 12)
    for seed in range(14):
        truth = rng.integers(3, size=len(G)) if is_random else np.array(G) // 40 % 3
        is_told = rng.permutation(len(G)) < 49
        known = Known("abc", np.where(is_told, truth, -1))
        sets = fit_classes(graph, shares, known, coverage, seed).table.members().toarray()
        hits.append(sets[np.arange(len(G)), truth][~is_told].mean())
    assert coverage - 0.03 < np.mean(hits) < coverage + 0.08


def test_a_fold_has_no_say_in_its_own_scores():
    rng, adjacency = np.random.default_rng(0), nx.to_scipy_sparse_array(GRAPH, dtype=float)
    sample = conformal.in_folds(np.arange(0, 120, 2), rng.integers(3, size=60), 0)
    changed = scores.Sample(sample.rows, (sample.classes + (sample.folds == 0)) % 3, sample.folds)

    def without_first(own):
        scorers = [scores.by_prior(own, len(GRAPH)), scores.by_walks(own, adjacency)]
        scorers += [scores.by_communities(own, adjacency), scores.by_tokens(own, *[adjacency] * 2)]
        return conformal.probabilities(own, scorers, np.arange(10) > 0)

    np.testing.assert_array_equal(without_first(sample), without_first(changed))


def test_the_table_and_its_result_agree(found):
    result = found.result
    assert (result.names, result.set_meaning) == (list("abc"), "one")
    assert [row["node"] for row in found] == list(GRAPH)
    assert all(found.labels[node] in own for node, own in found.sets.items())
    assert all(found.sets[node] == {name} for node, name in KNOWN.items())
    assert np.mean([found.labels[node] == TRUTH[node] for node in GRAPH]) > 0.6
    assert {node for node, own in found.sets.items() if len(own) > 1} == set(result.bridges)
    assert f"81 other nodes, {81 - len(result.bridges)} got one" in " ".join(repr(found).split())
    assert " or " in found._repr_html_()
    assert "is undecided" in gc.explain(GRAPH, result, next(iter(result.bridges))).sentence
    assert pickle.loads(pickle.dumps(found)).sets == found.sets
    assert gc.classify(GRAPH, **result.params).result == result


def test_the_result_is_like_any_other(found):
    common.check_whole(found.result)
    common.check_usable(GRAPH, found.result, draws=True)
    common.check_split(GRAPH, found.result, 2)
    common.check_whole(gc.merge_communities(GRAPH, found.result, ["a", "b"]))
    gc.write_result(found.result, "classes.graphml", GRAPH)


def test_neither_order_nor_form_matters(found):
    G = nx.Graph()
    G.add_nodes_from(reversed(list(GRAPH)))
    G.add_edges_from(reversed(list(GRAPH.edges)), strength=7)
    nx.set_node_attributes(G, KNOWN, "team")
    for known in ("team", pd.Series(KNOWN)[::-1]):
        again = gc.classify(G, known, weight="strength")
        assert (again.sets, again.labels) == (found.sets, found.labels)


def test_a_higher_coverage_only_adds_classes(found):
    lower = gc.classify(GRAPH, KNOWN, 0.3)
    assert all(own <= found.sets[node] for node, own in lower.sets.items())
    assert lower.sets != found.sets


def test_a_telling_attribute_shrinks_the_sets(found):
    G = GRAPH.copy()
    nx.set_node_attributes(G, TRUTH, "town")
    assert len(gc.classify(G, KNOWN, attributes=["town"]).result.bridges) < (
        len(found.result.bridges) / 2
    )


def test_a_matrix_in_any_order_and_unit():
    found = gc.classify(MATRIX, KNOWN, similarity="precomputed")
    common.check_whole(found.result)
    assert np.mean([found.labels[node] == TRUTH[node] for node in range(120)]) > 0.8
    backwards = pd.DataFrame(MATRIX * 1000).iloc[::-1, ::-1]
    assert gc.classify(backwards, KNOWN, similarity="precomputed").sets == found.sets


def test_the_rows_of_a_graphs_matrix_line_up():
    G = nx.relabel_nodes(GRAPH, "n{}".format)
    known = {f"n{node}": name for node, name in KNOWN.items()}
    result = gc.classify(gc.dissimilarity_matrix(G), known, similarity="precomputed").result
    rows = {row["node"]: result.names[row["community"]] for row in gc.describe_nodes(G, result)}
    assert known.items() <= rows.items()


def test_groups_and_a_graph_without_edges():
    G = gc.from_groups({f"g{k}": range(k, k + 4) for k in range(37) if not 16 < k < 20})
    known = {node: node // 20 for node in range(0, 40, 2)}
    found = gc.classify(G, known)
    assert (found.labels[1], found.labels["g30"], "kind" in found.columns) == (0, 1, True)
    common.check_whole(found.result)
    assert gc.classify(nx.empty_graph(40), known).sets[1] == {0, 1}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"coverage": 0.99}, "at least 99 known members, and known has 40"),
        ({"known": {}}, "at least 9 known members"),
        ({"coverage": 1}, "above 0 and below 1"),
        ({"coverage": 0}, "above 0 and below 1"),
        ({"coverage": "high"}, "coverage must be a number"),
        ({"known": dict.fromkeys(KNOWN, "a")}, "two classes or more"),
        ({"known": KNOWN | {"x": "a"}}, "'x', which is not in the graph"),
        ({"known": KNOWN | {3: ["a", "b"]}}, "puts 3 in the classes 'a' and 'b'"),
        ({"similarity": "signal"}, "no index"),
        ({"attributes": ["age"]}, "No node has the attribute 'age'"),
        ({"G": MATRIX, "similarity": "precomputed", "attributes": ["age"]}, "attributes needs a"),
        ({"G": MATRIX, "similarity": "precomputed", "weight": "w"}, "weight needs a graph"),
        ({"layers": "kind"}, "no option 'layers'"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(gc.InputError, match=message):
        gc.classify(**{"G": GRAPH, "known": KNOWN} | arguments)


def test_warnings_say_why():
    with pytest.warns(gc.GraphCredalWarning) as said:
        found = gc.classify(GRAPH, KNOWN | {node: f"rare {node}" for node in range(8)})
    assert found.result.caveats[:2] == ("rare_classes", "wide_sets")
    assert "'rare 0'" in str(said[0].message)
    assert "8 of the" in str(said[1].message)
    with pytest.warns(gc.GraphCredalWarning, match="were predicted when left out"):
        gc.classify(GRAPH, {node: node % 3 for node in range(60)}, 0.95)


def test_the_command(run):
    nx.write_edgelist(GRAPH, "edges.txt", data=False)
    Path("known.csv").write_text("node,class\n" + "".join(f"{n},{k}\n" for n, k in KNOWN.items()))
    line = "classify edges.txt --known known.csv"
    assert "coverage of 0.8" in run(f"{line} --coverage 0.8 --table t.csv --out r.json")
    assert Path("t.csv").read_text().startswith("node,label,classes,known")
    assert gc.CredalPartition.load("r.json").names == list("abc")
    assert "is an input" in run(f"{line} --table known.csv", 1)
    assert "--signed" in run(f"{line} --signed", 1)
    np.savetxt("matrix.csv", MATRIX, delimiter=",")
    rows = json.loads(run("classify matrix.csv --known known.csv --similarity precomputed --json"))
    assert sum(row["known"] for row in rows) == len(KNOWN)
