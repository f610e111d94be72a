import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphcredal as gc
from benchmarks import folders
from benchmarks.calibration import calibration_error, confidence_and_truth
from graphcredal.metrics import overlapping_nmi
from graphcredal.support import compiled
from tests.zoo import affiliation_graph, graphs

PLANTED, TRUTH = affiliation_graph(400, 40, 25, 0.45, 1)


def detect(G, *count, **options):
    return gc.detect_communities(G, *count, method="affiliation", **options)


def shuffled(G, seed):
    edges, rng = list(G.edges(data=True)), np.random.default_rng(seed)
    return nx.Graph(edges[place] for place in rng.permutation(len(edges)))


def test_planted_affiliations_are_found_with_calibrated_masses():
    result = detect(PLANTED)
    assert overlapping_nmi(result, TRUTH) > 0.93
    assert calibration_error(*confidence_and_truth(result, TRUTH)) < 0.05


@pytest.mark.parametrize(
    "G",
    [
        *(nx.gnp_random_graph(*shape, 1) for shape in ((500, 0.02), (100, 0.3), (40, 0.15))),
        nx.barabasi_albert_graph(500, 5, 1),
    ],
)
def test_a_random_graph_has_no_community(G):
    with pytest.warns(gc.GraphCredalWarning, match="No clear community structure"):
        result = detect(G)
    assert (result.n_communities, result.outliers) == (0, set(G))


def test_order_threads_and_compiling_change_nothing(monkeypatch):
    G, found = nx.les_miserables_graph(), []
    monkeypatch.setattr("graphcredal.support.workers._LEAST_ENTRIES", 0)
    for threads, is_on in ((1, True), (3, True), (1, False)):
        monkeypatch.setattr("graphcredal.support.workers.thread_count", lambda n=threads: n)
        monkeypatch.setattr(compiled.kernel, "forced", is_on)
        result = detect(shuffled(G, len(found)))
        found.append({node: result.mass(node) for node in G})
    assert found[0] == found[1] == found[2]


def test_a_node_of_many_communities_has_few_sets():
    G = nx.windmill_graph(40, 9)
    result = detect(G)
    assert len(result.imprecise[0]) == result.n_communities == 40
    assert len(result.focal_sets) < 100


@pytest.mark.parametrize("count", [1, 7, 40, 55])
@pytest.mark.slow
def test_a_count_is_met(count):
    result = detect(PLANTED, count, min_size=4)
    assert result.n_communities == count
    assert min(map(len, result.communities)) >= 4
    assert gc.detect_communities(PLANTED, **result.params) == result


def test_weights_alone_can_hold_the_communities():
    G, groups = nx.gnp_random_graph(100, 0.45, 1), [set(range(k, k + 28)) for k in range(0, 80, 24)]
    for u, v, data in G.edges(data=True):
        data["weight"] = 20 if any({u, v} <= group for group in groups) else 0.2
    assert overlapping_nmi(detect(G), groups) > 0.8


@pytest.mark.parametrize(
    "option",
    [{"resolution": 2}, {"overlap": 0}, {"similarity": "pan"}, {"alpha": 1}, {"known": {0: "a"}}],
)
def test_other_options_are_refused_by_name(option):
    with pytest.raises(gc.InputError, match=next(iter(option))):
        detect(PLANTED, **option)


def test_many_graphs():
    G = nx.les_miserables_graph()
    assert gc.detect_many([G], method="affiliation", min_size=6) == [detect(G, min_size=6)]


@pytest.mark.filterwarnings("ignore::graphcredal.GraphCredalWarning")
@given(graphs() | graphs(weighted=True), st.none() | st.integers(1, 4), st.integers(1, 5))
def test_every_result_is_whole(G, count, min_size):
    try:
        result = detect(G, count, min_size=min_size)
    except gc.InputError as error:
        assert "n_communities" in str(error)  # noqa: PT017
        return
    assert count in (None, result.n_communities)
    for medoid, members in zip(result.medoids, result.communities, strict=True):
        assert medoid in members
        assert len(members) >= min_size
    assert len(gc.describe_communities(G, result)) == result.n_communities
    assert all(gc.explain(G, result, node).sentence for node in G)
    for row in gc.edge_communities(G, result):
        shared = [
            k for k, c in enumerate(result.communities) if {row["source"], row["target"]} <= c
        ]
        assert row["community"] in (shared or [-1])
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result
    assert gc.explore(G, result).html


@pytest.mark.parametrize("n_communities", [None, 3])
@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.slow
def test_pictures(n_communities):
    for G in (PLANTED, nx.gnp_random_graph(60, 0.2, 1)):
        result = detect(G, n_communities)
        assert gc.draw(G, result).collections
        assert gc.draw(G, result, view="map").figure
        assert gc.draw_masses(result).figure
        cells = [int(text.get_text()) for text in gc.draw_overlaps(result).texts]
        assert sum(cells) == sum(len(a & b) for a in result.communities for b in result.communities)


def test_an_edge_goes_to_the_team_and_not_to_its_department():
    G = nx.planted_partition_graph(2, 40, 0.3, 0.01, seed=2)
    G.update(nx.complete_graph(12))
    result = detect(G)
    assert result.communities[2] == set(range(12))
    assert sum(not patch.get_fill() for patch in gc.draw_overlaps(result).patches) == 1
    gc.write_result(result, "graph.graphml", G)
    written = nx.read_graphml("graph.graphml", int)
    for row in gc.edge_communities(G, result):
        u, v, community, probability, *_ = row.values()
        assert community == (2 if max(u, v) < 12 else -1 if u < 40 <= v else result.labels[v])
        assert probability > 0.6
        assert written[u][v] == {"community": community, "probability": probability}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("size", "shared"), [(10, 5), (12, 6), (20, 8)])
def test_the_default_finds_a_shared_group(size, shared, seed):
    G = nx.compose(*(nx.complete_graph(range(k, k + size)) for k in (0, size - shared)))
    result = gc.detect_communities(shuffled(G, seed), seed=seed)
    assert result.imprecise == {node: {0, 1} for node in range(size - shared, size)}


def test_the_default_suggests_the_method_for_heavy_overlap_only():
    hint = 'try method="affiliation"'
    assert hint in repr(gc.detect_communities(affiliation_graph(500, 150, 10, 0.9, 1)[0]))
    for G in (gc.datasets.karate()[0], gc.datasets.planted_graph(1000)[0]):
        assert hint not in repr(gc.detect_communities(G))


@pytest.mark.parametrize(
    ("name", "speaks"),
    [
        ("affiliations/house_committees", True),
        ("affiliations/planted_teams", True),
        ("affiliations/planted_rows_columns", True),
        ("graphs/football", False),
        ("lfr/n5000_mu0.3_on1500_om2", False),
    ],
)
def test_the_suggestion_on_known_graphs(data, name, speaks):
    assert ("affiliation" in repr(gc.detect_communities(folders.load(data / name)[0]))) == speaks


@pytest.mark.parametrize(("name", "floor"), [("scenes", 0.7), ("house_committees", 0.75)])
@pytest.mark.slow
def test_real_memberships(data, name, floor):
    G, truth = folders.load(data / "affiliations" / name)
    assert folders.labelled_nmi(detect(G).communities, truth) > floor
