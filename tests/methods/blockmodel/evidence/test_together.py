"""Sources together with each other, and with the other options."""

import datetime
import json
import tracemalloc
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.cli import main
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.support.arrays import one_hot
from tests.common import check_whole
from tests.samples import SAMPLES
from tests.zoo import assert_same

pytestmark = pytest.mark.filterwarnings("ignore:No clear community")
KARATE, _ = gc.datasets.karate()


def ring(**edge_attributes):
    G = nx.MultiGraph()
    G.add_edges_from(nx.ring_of_cliques(4, 6).edges, **edge_attributes)
    nx.set_node_attributes(G, {node: f"t{node // 6}" for node in G}, "team")
    return G


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(
            [
                str(SAMPLES / "sources" / a) if (SAMPLES / "sources" / a).exists() else a
                for a in arguments
            ]
        )
    out, err = capsys.readouterr()
    assert stop.value.code == 0, err
    return out


def test_newcomers_who_join_old_members_are_no_birth(capsys):
    found = json.loads(run(capsys, "track", "grow_before.txt", "grow_after.txt", "--json"))
    assert (found["ids"], found["events"]) == ([[0, 1, 2]] * 2, [])


@pytest.mark.parametrize("seed", range(6))
def test_a_community_may_grow_to_three_times_its_size(seed):
    G = nx.planted_partition_graph(3, 30, 0.6, 0.02, seed)
    assert not gc.track_communities([G.subgraph(range(20, 90)), G]).events.records


def test_an_empty_snapshot_lies_between_two_full_ones(capsys):
    nx.write_edgelist(nx.ring_of_cliques(4, 6), "full.txt", data=False)
    Path("none.csv").write_text("source,target\n")
    for count in ([], ["-c", "4"]):
        found = json.loads(
            run(capsys, "track", "full.txt", "none.csv", "full.txt", "--json", *count)
        )
        assert list(map(len, found["communities"])) == [4, 0, 4]
        assert found["communities"][0] == found["communities"][2]


def test_layers_do_not_cancel_each_other(capsys):
    out = run(capsys, "detect", "cancelling_layers.csv", "--signed", "--layers", "kind", "--json")
    assert len(json.loads(out)["communities"]) == 4


def test_a_partial_truth_is_scored_on_its_nodes(capsys):
    run(capsys, "detect", "partial_graph.txt", "--out", "result.json")
    lines = run(capsys, "score", "result.json", "partial_truth.csv").splitlines()
    assert ["ONMI", "1.0000"] in [line.split() for line in lines]
    assert lines[-1].startswith("The truth labels 40 of the ")
    result, truth = gc.detect_communities(ring()), {0: "a", 1: "a", 7: "b", 8: "b"}
    with pytest.warns(gc.GraphCredalWarning, match="labels 4 of the 24 nodes"):
        assert gc.metrics.overlapping_nmi(result, truth) == 1
    whole = {node: node // 6 if node < 12 else node % 2 + 2 for node in range(24)}
    assert set(gc.metrics.cover_scores(result, whole, nodes=range(12)).values()) == {1}
    assert gc.metrics.cover_scores(result, whole)["ONMI"] < 0.6
    assert "labels 4 of the 24" in gc.compare_similarities(ring(), 4, truth).verdict


def test_an_earlier_result_overrules_no_option():
    earlier = gc.detect_communities(KARATE, 8, method="blockmodel")
    sizes = list(
        map(len, gc.detect_communities(KARATE, 8, min_size=3, previous=earlier).communities)
    )
    assert (len(sizes), min(sizes) >= 3) == (8, True)
    G = nx.ring_of_cliques(8, 6)
    earlier = gc.detect_communities(G)
    assert gc.detect_communities(G, resolution=0.25, previous=earlier).n_communities == 2
    for seed in range(4):
        check_whole(
            gc.detect_communities(
                KARATE, previous=gc.detect_communities(KARATE), overlap=1000, seed=seed
            )
        )


def test_a_signed_star_has_no_empty_community():
    G = nx.star_graph(12)
    G.add_edges_from([(0, 1), (0, 2), (3, 4), (5, 6)], weight=-1)
    check_whole(result := gc.detect_communities(G, 3, signed=True))
    assert result.n_communities == 3


def test_untrusted_edges_still_place_a_node_in_doubt():
    G = ring(kind="friends")
    G.add_edges_from(nx.gnm_random_graph(24, 120, seed=1).edges, kind="noise")
    G.add_edges_from([("guest", node) for node in range(6)], kind="noise")
    result = gc.detect_communities(G, layers="kind")
    assert result.details["reliability"]["noise"] == 0
    assert result.labels["guest"] == result.labels[0]
    assert "guest" in result.doubtful


def test_each_layer_has_its_own_unit_whatever_its_sign():
    results = []
    for unit in (1, 1000):
        G = ring(kind="likes", weight=1)
        G.add_edges_from([(0, 1), (2, 9), (3, 14), (8, 20)], kind="fights", weight=-unit)
        results.append(gc.detect_communities(G, signed=True, layers="kind"))
        assert gc.explain(G, results[-1], 0).records[0]["neighbours"] == 5
    assert_same(*results)


def test_signed_weights_may_differ_by_any_factor():
    G = ring(weight=1e200)
    G.add_weighted_edges_from([(0, 30, 1e-200), (30, 31, 1e-200), (2, 9, -1e200), (3, 9, -1e-200)])
    check_whole(gc.detect_communities(G, signed=True))


def test_threads_leave_the_warning_filters_alone(monkeypatch):
    gc.detect_communities(ring(), attributes=["team"])
    before = list(warnings.filters)
    # It swaps the filters of the whole process, so no thread may enter it.
    monkeypatch.setattr(warnings.catch_warnings, "__enter__", None)
    with ThreadPoolExecutor(4) as pool:
        list(
            pool.map(
                lambda seed: gc.detect_communities(ring(), attributes=["team"], seed=seed), range(4)
            )
        )
    monkeypatch.undo()
    assert warnings.filters == before


def test_memory_does_not_grow_with_the_number_of_names():
    A = nx.to_scipy_sparse_array(nx.ring_of_cliques(640, 4), dtype=float)
    peaks = []
    for count in (64, 640):
        members = one_hot(
            np.where(np.arange(2560) % 4 == 0, np.arange(2560) // 4 % count, -1), count
        )
        tracemalloc.start()
        known = Known(members, list(range(count)), A)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert (known.favourites(members)[2::4] == np.arange(640) % count).all()
    assert peaks[1] < 1.5 * peaks[0]


def test_a_snapshot_may_lack_what_the_sources_name():
    first, second = ring(), ring()
    for node in second:
        del second.nodes[node]["team"]
    timeline = gc.track_communities([first, second], known="team", attributes=["team"])
    assert [result.n_communities for result in timeline.results] == [4, 4]
    with pytest.raises(gc.InputError, match="'teem', which is in no snapshot"):
        gc.track_communities([first, second], known="teem")
    A = nx.to_numpy_array(first)
    A[0, 8] = A[8, 0] = -1
    assert "a" in gc.track_communities([A, A], signed=True, known={0: "a"}).results[1].names


def test_known_members_of_any_form():
    check_whole(gc.detect_communities(nx.star_graph(14), 2, known={1: "a"}))
    result = gc.detect_communities(ring(), known={0: np.array(["a", "b"]), 1: "a", 7: np.str_("b")})
    assert {result.names[k] for k in result.imprecise[0]} == {"a", "b"}


def test_dates_are_saved():
    day = datetime.date(2020, 1, 2)
    result = gc.detect_communities(ring(day=day), layers="day")
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result
    assert json.loads(Path("result.json").read_text())["version"] == 3
    nodes = gc.CredalPartition.load(SAMPLES / "result_v2_dates.json").nodes
    assert nodes == [day, datetime.datetime(2020, 1, 2, 3, 4)]


def test_sources_of_one_name_keep_their_own_reliability():
    result = gc.detect_communities(ring(kind="team"), attributes=["team"], layers="kind")
    assert set(result.details["reliability"]) == {"team", "team (layer)"}


@pytest.mark.parametrize("name", ["<img src=x>", "[a](b)", "*a* `b` &amp;", "_a_"])
def test_a_name_stays_text_in_markdown(name):
    from html import unescape

    G = nx.relabel_nodes(nx.Graph(ring()), {0: name})
    cell = gc.describe_communities(G, gc.detect_communities(G), top=6).to_markdown()
    assert name not in cell
    assert name in unescape(cell)
