import math
from itertools import product

import joblib
import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.methods.medoids import on_graph

G, FACTIONS = gc.datasets.karate()


def shared_neighbours(G):
    A = nx.to_numpy_array(G) + np.eye(len(G))
    return A @ A / (A @ A).max()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "grid",
    [
        {"alpha": [0, 1], "similarity": ["pan", "signal"]},
        {"n_communities": [4, 2, None], "method": ["ecmdd", "blockmodel"]},
        {"method": ["fcmdd", "mecm", "affiliation"], "n_communities": [None]},
        {"weight": ["weight", None], "seed": [0, 1], "resolution": [2]},
        {"steps": [1, 3], "n_medoids": [1, "all"]},
    ],
    ids=str,
)
def test_each_row_is_a_run_of_its_own(grid):
    weighted = nx.karate_club_graph()
    grid = grid if {"n_communities", "resolution"} & grid.keys() else grid | {"n_communities": [2]}
    table = gc.sweep(weighted, truth="club", **grid)
    assert len(table) == len(table.partitions) == math.prod(map(len, grid.values()))
    for row, values in zip(table, product(*map(grid.get, table.options)), strict=True):
        options = dict(zip(table.options, values, strict=True))
        result = gc.detect_communities(weighted, **options)
        assert table.partitions[values] == result
        scores = gc.metrics.pair_scores(result, dict(weighted.nodes(data="club")))
        assert row.items() >= (options | scores).items()
        assert row["N*"] == gc.metrics.validity_index(result) or result.n_communities < 2
        assert row["n_imprecise"] == len(result.imprecise)
        assert row["n_outliers"] == len(result.outliers)
        modularity = gc.metrics.modularity(weighted, result, weight=result.params["weight"])
        assert row["modularity"] == pytest.approx(modularity)


@pytest.mark.parametrize(("n_jobs", "indices"), [(1, 2), (2, 1), (2, 2)])
def test_each_dissimilarity_is_computed_once(n_jobs, indices, monkeypatch):
    calls, compute = [], on_graph.dissimilarities
    monkeypatch.setattr(on_graph, "dissimilarities", lambda *own: calls.append(1) or compute(*own))
    similarity = [shared_neighbours, "pan"][:indices]
    with joblib.parallel_config(backend="threading"):
        table = gc.sweep(G, [2, 3], alpha=(0, 1), similarity=similarity, n_medoids=1, n_jobs=n_jobs)
    assert (len(calls), len(table.partitions)) == (indices, 4 * indices)
    assert table.records[0]["similarity"] == "shared_neighbours"


@pytest.mark.slow
def test_workers_give_the_same_results():
    serial, parallel = (gc.sweep(G, 2, alpha=[0, 1], n_medoids=1, n_jobs=n) for n in (1, 2))
    assert serial.partitions == parallel.partitions


def test_a_refusal_keeps_the_other_rows():
    with pytest.warns(gc.GraphCredalWarning, match="Refused 3 of 4.*alpha must be"):
        table = gc.sweep(G, [2, 99], FACTIONS, alpha=[-1, 1], n_medoids=1)
    assert list(table.partitions) == [(2, 1)]
    assert [row["EP"] for row in table] == [None, 1, None, None]
    assert table.columns[-1] == "refused"
    assert "only 34 nodes" in table.records[3]["refused"]
    assert table.plot().axes


def test_a_warning_is_given_once():
    with pytest.warns(gc.GraphCredalWarning, match="paper's form") as said:
        gc.sweep(G, 2, alpha=np.linspace(0, 1, 3))
    assert len(said) == 1


def test_values_that_are_lists_or_dicts():
    table = gc.sweep(G, init=[[1, 34], "pam", "pam"], n_communities=2)
    assert list(table.partitions) == ["1, 34", "pam"]
    table = gc.sweep(G, known=[{1: "a", 34: "b"}, {1: "c", 34: "d"}])
    names = {label: set(result.names) for label, result in table.partitions.items()}
    assert names == {"known 1": {"a", "b"}, "known 2": {"c", "d"}}


def test_a_drawn_seed_is_shared():
    table = gc.sweep(G, 2, similarity=["pan", "signal"], seed=np.random.default_rng(0))
    assert len({result.params["seed"] for result in table.partitions.values()}) == 1


def test_a_matrix():
    D, truth = gc.datasets.countries()
    table = gc.sweep(D, 3, truth, similarity="precomputed", alpha=[0, 0.95], search="swap")
    assert table.partitions[0.95] == gc.ecmdd(D, 3, alpha=0.95, search="swap")
    assert table.records[0]["n_imprecise"] > table.records[1]["n_imprecise"]


@pytest.mark.filterwarnings("ignore")
def test_a_graph_of_groups_refuses_the_medoid_methods():
    groups = gc.from_groups({k: [f"m{k // 3}{i}" for i in range(5)] for k in range(6)})
    first, second = gc.sweep(groups, method=["blockmodel", "ecmdd"])
    assert (first["communities"], first["refused"]) == (2, None)
    assert "takes no method='ecmdd'" in second["refused"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpah": [0, 1]}, "nearest is 'alpha'"),
        ({"alpha": []}, "alpha lists no value"),
        ({"n_communities": [98, 99]}, "only 34 nodes"),
        ({"truth": {"x": 0}}, "'x' is not among the nodes"),
        ({"n_jobs": 0}, "n_jobs must be"),
    ],
)
def test_errors(options, message):
    with pytest.raises(gc.InputError, match=message):
        gc.sweep(G, **options)


def test_progress(capsys):
    gc.sweep(G, 2, similarity=["pan"], progress=True)
    assert "sweeping" in capsys.readouterr().err


def test_the_plot_sets_precision_against_imprecision():
    table = gc.sweep(G, 2, FACTIONS, similarity=["pan", "zhou"], alpha=[1, 1e-6], n_medoids=1)
    figure = table.plot()
    points = [[row["n_imprecise"], row["EP"]] for row in table.records[1::-1]]
    assert figure.axes[2].lines[0].get_xydata().tolist() == points
    assert figure.legends[0].texts[1].get_text() == "similarity = zhou"
    assert "1e-06" in repr(table)
    with pytest.raises(gc.InputError, match="Unknown score 'alpha'"):
        table.plot("alpha")
    assert gc.sweep(G, 2).plot().axes[0].get_ylabel() == "N*"
