"""The paper's values."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from graphcredal import (
    GraphCredalWarning,
    datasets,
    detect_communities,
    dissimilarity_matrix,
    ecmdd,
    fcmdd,
)
from graphcredal.metrics import pair_scores
from graphcredal.paper import published, reproduce, verdicts
from graphcredal.paper.karate import coinciding_fcmdd
from tests.zoo import ANY_TIES

G, FACTIONS = datasets.karate()
D, GROUPS = datasets.countries()
STARTS = [["Israel", "India", "USSR"], ["Belgium", "France", "Cuba"]]


def scores(result, truth=FACTIONS):
    return [round(value, 4) for value in pair_scores(result, truth).values()]


def table(method, start):
    return [published.COUNTRIES[method][name][start] for name in D.names]


def test_signal_dissimilarities():
    matrix = dissimilarity_matrix(G)
    assert matrix[[0, 0, 4], [1, 33, 32]] == pytest.approx([0.132464, 0.613373, 0.783575], abs=1e-6)


def test_karate_fcmdd():
    result = detect_communities(G, 2, method="fcmdd", init=[5, 29])
    assert result.medoids == [5, 29]
    assert {node for node in G if result.labels[node] != (FACTIONS[node] == "Officer")} == {
        3,
        14,
        20,
    }
    assert scores(result) == [0.8125, 0.8571, 0.8342] * 2


@pytest.mark.parametrize(
    ("options", "medoids", "imprecise", "recall", "rand"),
    [
        ({"init": [5, 33]}, [5, 15], [3, 14, 20], 0.8462, 0.9251),
        ({"init": [5, 26], "max_iter": 0}, [5, 26], [3, 9, 10, 14, 20, 29, 31], 0.6190, 0.8146),
        ({}, [15, 18], [9], 0.9377, 0.9697),
    ],
)
def test_karate_ecmdd(options, medoids, imprecise, recall, rand):
    result = detect_communities(G, 2, alpha=0.05, delta=100, n_medoids=1, **options)
    assert (result.medoids, list(result.imprecise)) == (medoids, imprecise)
    assert scores(result) == [1, 1, 1, 1, recall, rand]


def test_the_papers_mecm_nodes():
    result = detect_communities(G, 2, method="mecm", delta=100, init=[5, 26])
    assert list(result.imprecise) == published.KARATE_IMPRECISE["mecm"]


@ANY_TIES
def test_the_papers_jaccard_row_for_fcmdd():
    result = detect_communities(G, 2, method="fcmdd", similarity="jaccard", init=[1, 9])
    assert tuple(scores(result)) == published.KARATE_SCORES["fcmdd"]["jaccard"]


def test_the_papers_medoids_hold_at_six_steps():
    assert detect_communities(G, 2, alpha=0.05, delta=100, init=[5, 33], steps=6).medoids == [5, 33]


@ANY_TIES
@pytest.mark.parametrize("index", ["pan", "zhou"])
def test_the_papers_pan_and_zhou_rows_need_medoids_that_coincide(index):
    row = published.KARATE_SCORES["fcmdd"][index]
    assert tuple(scores(coinciding_fcmdd(G, index, [5, 29]))) == row
    ordinary = detect_communities(G, 2, method="fcmdd", similarity=index, init=[5, 29])
    assert len(set(ordinary.medoids)) == 2


@pytest.mark.parametrize("start", [0, 1])
def test_countries_fcmdd(start):
    result = fcmdd(D, 3, init=STARTS[start])
    np.testing.assert_allclose(result.pignistic(), table("fcmdd", start), atol=5.1e-5)


def test_countries_ecmdd():
    result = ecmdd(D, 3, alpha=0.95, init=["Belgium", "Brazil", "China"])
    np.testing.assert_allclose(result.pignistic(), table("ecmdd", 1), atol=1e-4)
    assert result.imprecise == {"Egypt": {0, 1}}


@ANY_TIES
@pytest.mark.parametrize("start", STARTS)
def test_countries_only_the_swap_search_leaves_its_start(start):
    assert ecmdd(D, 3, alpha=0.95, init=start).medoids == start
    result = ecmdd(D, 3, alpha=0.95, init=start, search="swap")
    assert set(result.medoids) == {"Belgium", "Brazil", "Cuba"}
    assert result.imprecise == {"Egypt": {result.labels["USA"], result.labels["Zaire"]}}
    assert pair_scores(result, GROUPS)["EP"] == 1
    every = [
        ecmdd(D, 3, alpha=0.95, init=rows, max_iter=0).objective
        for rows in combinations(range(12), 3)
    ]
    assert result.objective == pytest.approx(min(every))


@ANY_TIES
@pytest.mark.usefixtures("data")
@pytest.mark.parametrize(
    ("load", "target"), [(datasets.protein, 0.92), (datasets.cat_cortex, 0.80)]
)
def test_relational_data_and_several_medoids(load, target):
    matrix, truth = load()
    one, *several = (
        pair_scores(ecmdd(matrix, 4, alpha=0.05, n_medoids=q), truth)["RI"] for q in (1, 2, 3, 5, 8)
    )
    assert one >= target
    assert min(several) > one


@pytest.mark.slow
def test_reproduce_names_what_it_skips_and_does_the_rest(monkeypatch):
    monkeypatch.setenv("GRAPHCREDAL_DATA", "empty")
    with pytest.warns(GraphCredalWarning, match="Skipped"):
        written = reproduce("out")
    report = Path("out/report.md").read_text("utf-8")
    assert "Skipped: Protein" in report
    assert "| ECMdd | 5, 15 | 3, 14, 20 |" in report
    assert {"karate.png", "karate.pdf"} <= {path.name for path in written if path.stat().st_size}
    tables = [block.splitlines() for block in report.split("\n\n") if block.startswith("|")]
    assert all(table[0].endswith("| verdict |") for table in tables)
    assert all(row.split("|")[-2].strip() for table in tables for row in table)
    assert "| same bridges; 1 of the paper's 2 medoids |" in report
    assert report.count("| not reproduced |") == 3


def test_verdicts_follow_the_numbers():
    assert verdicts.on_numbers([0.12344, 1], [0.1234, 1]) == "matches"
    assert verdicts.on_numbers([0.12346, 0.5], [0.1234, 0.5]) == "differs by up to 0.0001"
    assert verdicts.on_nodes("bridges", [9, 3], [3, 9]) == "same bridges"
    assert verdicts.on_nodes("bridges", [3, 9], [3]) == "1 of the paper's 1 bridges, and 1 more"
    assert verdicts.on_rank("RI", 0.8, 0.9) == "RI 0.1000 below the best"
