"""Comparisons, the choice of a count, and many runs at once."""

import joblib
import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import graphcredal as gc
from graphcredal.metrics import pair_scores
from tests.zoo import ANY_TIES

KARATE, FACTIONS = gc.datasets.karate()


def untimed(table):
    return [
        {name: value for name, value in record.items() if name != "seconds"} for record in table
    ]


@pytest.mark.parametrize("count", range(2, 11))
@pytest.mark.slow
def test_the_planted_count_is_recovered(count):
    G = nx.planted_partition_graph(count, 25, 0.45, 0.02, seed=count)
    assert gc.select_n_communities(G).n_communities == count


def test_the_search_goes_past_its_first_counts():
    assert gc.detect_communities(nx.ring_of_cliques(23, 6), method="ecmdd").n_communities == 23


@pytest.mark.parametrize("G", [KARATE, nx.karate_club_graph()])
def test_karate_has_two(G):
    assert gc.select_n_communities(G, range(2, 8)).n_communities == 2
    assert gc.detect_communities(G, similarity="signal").n_communities == 2


def test_each_criterion_picks_its_own_best():
    for criterion, pick in [("validity", min), ("evidential_modularity", max), ("silhouette", max)]:
        chosen = gc.select_n_communities(KARATE, range(2, 9), criterion=criterion)
        assert (
            chosen.n_communities
            == pick(chosen, key=lambda r, key=criterion: r[key])["n_communities"]
        )


def test_a_bare_matrix_uses_the_silhouette():
    X = np.random.default_rng(0).normal(size=(80, 4)) + np.repeat(10 * np.eye(4), 20, axis=0)
    chosen = gc.select_n_communities(pdist(X), similarity="precomputed")
    assert (chosen.criterion, chosen.n_communities) == ("silhouette", 4)


@ANY_TIES
def test_rows_are_what_single_runs_give_for_each_form_of_truth():
    sets = [{node for node in KARATE if FACTIONS[node] == name} for name in ("Mr. Hi", "Officer")]
    tables = [
        gc.compare_similarities(KARATE, 2, truth, alpha=0.05)
        for truth in (FACTIONS, sets, "faction")
    ]
    assert untimed(tables[0]) == untimed(tables[1]) == untimed(tables[2])
    for record in tables[0]:
        own = {"alpha": 0.05, "n_medoids": 1} if record["method"] == "ecmdd" else {}
        result = gc.detect_communities(
            KARATE, 2, method=record["method"], similarity=record["similarity"], **own
        )
        assert pair_scores(result, FACTIONS).items() <= record.items()


def test_by_default_each_index_decides_and_a_global_one_wins_on_karate():
    for truth in (FACTIONS, None):
        table = gc.compare_similarities(KARATE, 2, truth)
        scores = {r["similarity"]: r[table.criterion] for r in table if r["method"] == "ecmdd"}
        assert len({round(score, 6) for score in scores.values()}) > 3
        assert table.best == "signal"
        assert scores["signal"] == (max if truth else min)(scores.values())
        assert table.verdict.startswith("Verdict: signal and walk, with ecmdd or fcmdd,")
        assert "choice matters." in table.verdict


def test_the_indices_differ_on_football(data):
    table = gc.compare_similarities(gc.datasets.football()[0], truth=gc.datasets.football()[1])
    assert np.ptp([r["ONMI"] for r in table if r["method"] == "ecmdd"]) > 0.1


def test_a_bridge_costs_an_index_nothing_and_a_verdict_covers_every_method():
    table = gc.compare_similarities(KARATE, 2, FACTIONS, n_medoids="all")
    row = next(r for r in table if (r["similarity"], r["method"]) == ("signal", "ecmdd"))
    assert (row["ONMI"], row["imprecise"]) == pytest.approx((1, 1 / 34))
    assert table.agreement > 0.9
    assert "choice matters." in table.verdict


def test_each_matrix_is_computed_once():
    calls = []

    def adjacent(G):
        calls.append(G)
        return nx.to_numpy_array(G)

    table = gc.compare_similarities(
        KARATE, 2, similarities=[adjacent], methods=["ecmdd", "fcmdd", "mecm"]
    )
    assert (len(calls), len(table)) == (1, 3)
    assert table.columns == [
        "similarity",
        "method",
        "modularity",
        "description_length",
        "imprecise",
        "seconds",
    ]
    assert table.to_pandas().shape == (3, 6)
    assert table._repr_html_().count("<tr>") == len(table.to_csv().splitlines()) == 4


@pytest.mark.slow
def test_one_failure_loses_no_other_result():
    graphs = [
        KARATE,
        nx.Graph([(0, 1, {"weight": -1})]),
        nx.relabel_nodes(KARATE, lambda _: object()),
    ]
    with pytest.warns(gc.GraphCredalWarning, match=r"Graph 1: failed.*Edge \(0, 1\)"):
        first, failure, last = gc.detect_many(graphs, 2, n_jobs=2)
    assert first == gc.detect_communities(KARATE, 2)
    assert failure.position == 1
    assert last.nodes == list(graphs[2])


@pytest.mark.slow
def test_a_dask_cluster_gives_the_serial_results():
    from distributed import Client, LocalCluster

    def run(n_jobs):
        return (
            untimed(gc.compare_similarities(KARATE, 2, FACTIONS, n_jobs=n_jobs)),
            gc.select_n_communities(KARATE, range(2, 6), n_jobs=n_jobs).records,
            gc.detect_many([KARATE, nx.ring_of_cliques(5, 5)], n_jobs=n_jobs),
        )

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as client,
    ):
        with joblib.parallel_config(backend="dask"):
            remote = run(-1)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    assert remote == run(1)
