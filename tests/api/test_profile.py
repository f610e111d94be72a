"""Profiles, against SciPy's tests one at a time, and on shuffled attributes."""

from datetime import date, datetime
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control, fisher_exact, hypergeom

import graphcredal as gc


@pytest.fixture(scope="module")
def town():
    G, rng = nx.planted_partition_graph(4, 25, 0.6, 0.01, 1), np.random.default_rng(0)
    for node, data in G.nodes(data=True):
        block = data.pop("block")
        data["job"] = "wxyz"[block] if rng.random() < 0.8 else "w"
        data["age"] = float(rng.normal(70 if block == 0 else 35, 5))
        if node % 10 == 0:
            data["job"], data["age"] = None, float("nan")
    return G, gc.detect_communities(G)


def test_categories_agree_with_fisher_and_holm(town):
    G, result = town
    jobs, raw = dict(G.nodes(data="job")), {}
    for k, members in enumerate(result.communities):
        for job in {*jobs.values()}:
            has = {node for node in G if jobs[node] == job}
            cells = [
                [len(members & has), len(members - has)],
                [len(has - members), len(set(G) - has - members)],
            ]
            raw[k, job] = fisher_exact(cells, "greater").pvalue, cells[0][0], len(members), len(has)
    ordered = sorted(p for p, *_ in raw.values())
    table = gc.profile_communities(G, result, "job", top=None)
    assert len(table) == sum(own[1] > 0 for own in raw.values())
    for row in table:
        p, count, size, total = raw[row["community"], row["value"]]
        holm = max(q * (len(raw) - rank) for rank, q in enumerate(ordered) if q <= p)
        assert row["p_value"] == pytest.approx(min(holm, 1))
        assert (row["count"], row["share"]) == (count, count / size)
        assert row["lift"] == pytest.approx(count / size / (total / len(G)))


def test_numbers_give_the_median_and_missing_values_are_counted(town):
    G, result = town
    ages = {node: age for node, age in G.nodes(data="age") if age == age}
    table = gc.profile_communities(G, result, ["age"], top=1)
    for k, members in enumerate(result.communities):
        number, missing = (row for row in table if row["community"] == k)
        own = np.array([ages[node] for node in members if node in ages])
        assert number["value"] == pytest.approx(np.median(own))
        assert number["cut"] == pytest.approx(np.median(list(ages.values())))
        assert number["count"] == (own > number["cut"]).sum()
        assert (missing["value"], missing["count"]) == (None, len(members) - len(own))
        if 1 in members:
            assert number["p_value"] < 0.001 < 1.9 < number["lift"]
    assert "(missing)" in repr(table)


@pytest.mark.slow
def test_shuffled_attributes_seldom_find_anything(town):
    (G, result), rng, found = town, np.random.default_rng(0), 0
    for _ in range(100):
        columns = {
            "few": rng.integers(4, size=100).astype(str),
            "many": rng.integers(40, size=100).astype(str),
            "mostly zero": rng.exponential(size=100) * (rng.random(100) < 0.1),
            "gaps": np.where(rng.random(100) < 0.3, np.nan, rng.random(100)),
        }
        table = gc.profile_communities(G, result, pd.DataFrame(columns))
        found += any(row["p_value"] < 0.05 for row in table)
    assert found <= 5


def test_every_kind_of_table_gives_the_same_profile(town):
    G, result = town
    expected = gc.profile_communities(G, result).records
    frame = pd.DataFrame.from_dict(dict(G.nodes(data=True)), orient="index").iloc[::-1]
    by_column = frame.reset_index(names="id")
    polars = pytest.importorskip("polars").DataFrame(
        {name: [None if pd.isna(c) else c for c in cells] for name, cells in by_column.items()}
    )
    for table in (["job", "age"], frame, by_column, polars, frame.to_dict()):
        assert gc.profile_communities(G, result, table).records == expected


def test_codes_flags_and_lists_are_categories(town):
    G, result = town
    codes = {node: node // 25 for node in G}

    def values(table, **options):
        return {row["value"] for row in gc.profile_communities(G, result, table, top=1, **options)}

    many = {node: node // 5 for node in G}
    assert "cut" in gc.profile_communities(G, result, {"c": many}).columns
    for found in (
        gc.profile_communities(G, result, {"c": many}, categories=["c"]),
        gc.profile_communities(G, result, pd.Series(many, dtype="category")),
        gc.profile_communities(G, result, {"c": {node: node < 50 for node in G}}),
    ):
        assert "cut" not in found.columns
    assert values({"tags": {node: ["all", f"t{k}"] for node, k in codes.items()}}) == {
        "t0",
        "t1",
        "t2",
        "t3",
    }


def test_few_whole_numbers_are_tested_both_ways(town):
    table = gc.profile_communities(*town, {"c": {node: node // 25 for node in town[0]}})
    assert (
        sorted(row["cut"] is None for row in table if row["p_value"] < 0.01)
        == [False] * 4 + [True] * 4
    )


@pytest.mark.parametrize(
    "start", [np.datetime64("2000-01-01", "ns"), pd.Timestamp("2000-01-01"), pd.Timedelta(0)]
)
def test_times_are_measurements(town, start):
    G, result = town
    joined = {node: start + np.timedelta64(node, "D") for node in G} | {99: pd.NaT}
    table = gc.profile_communities(G, result, {"joined": joined})
    first = next(row for row in table if row["community"] == result.labels[0])
    assert (first["value"], first["count"]) == (pd.Series([joined[12]])[0], 0)
    assert first["p_value"] < 0.001
    assert [row["count"] for row in table if row["value"] is None] == [1]
    assert "median" in repr(table)


def test_a_word_among_numbers_is_pointed_out(town):
    with pytest.warns(gc.GraphCredalWarning, match="'n/a' among its numbers"):
        gc.profile_communities(*town, {"age": {node: node or "n/a" for node in town[0]}})


def test_bad_input_is_named(town):
    G, result = town
    for attributes, options, message in [
        (["jobs"], {}, "No node has the attribute 'jobs'. The nearest name is 'job'"),
        (["job"], {"categories": ["age"]}, "categories names 'age'"),
        (["job"], {"top": 0}, "top must be at least 1"),
        (["job"], {"kind": "group"}, "kind='group'"),
        ({"a": {"x": 1}}, {}, "names no node of the graph"),
        ({"a": [1, 2]}, {}, "must be a dict from node to value"),
        (pd.DataFrame({"a": ["x", "y"]}, index=[1, 1]), {}, "several rows for 1"),
        (pd.DataFrame({"rank": range(99, -1, -1), "a": "x"}), {}, "column 'rank' could name"),
        (pd.DataFrame([["x", "y"]], columns=["a", "a"]), {}, "two columns called 'a'"),
        ({}, {}, "attributes must name"),
        (3, {}, "attributes must name"),
    ]:
        with pytest.raises(gc.InputError, match=message):
            gc.profile_communities(G, result, attributes, **options)
    with pytest.raises(gc.InputError, match="another graph"):
        gc.profile_communities(nx.path_graph(3), result)
    with pytest.warns(gc.GraphCredalWarning, match="1 row for nodes that are not in the graph"):
        gc.profile_communities(G, result, {"a": {0: "x", "stranger": "y"}})


def test_the_picture_has_a_dot_for_each_row_and_the_names(town):
    G, result = town
    table = gc.profile_communities(G, result.renamed({0: "$x^$"}))
    figure = table.plot()
    figure.savefig("profile.png", dpi=30)
    assert len(figure.axes[0].collections[0].get_offsets()) == len(
        gc.profile_communities(G, result, top=None)
    )
    assert figure.axes[0].get_xticklabels()[0].get_text() == "$x^$"


@pytest.mark.parametrize("correction", ["fdr", "holm"])
def test_sets_agree_with_scipy(town, correction):
    (G, result), rng = town, np.random.default_rng(1)
    sets = {f"s{k}": {*rng.integers(3 * k, 3 * k + 20, k % 9 + 1).tolist()} for k in range(30)}
    inside = {name: own & set(G) for name, own in sets.items() if own & set(G)}
    raw = {
        (k, name): hypergeom.sf(len(members & own) - 1, len(G), len(own), len(members))
        for k, members in enumerate(result.communities)
        for name, own in inside.items()
    }
    ordered = sorted(raw.values())
    holm = [max(q * (len(raw) - i) for i, q in enumerate(ordered) if q <= p) for p in raw.values()]
    corrected = false_discovery_control([*raw.values()]) if correction == "fdr" else holm
    expected = dict(zip(raw, np.minimum(corrected, 1), strict=True))
    sets["elsewhere"] = {"x"}
    table = gc.profile_communities(G, result, sets=sets, correction=correction, top=None)
    found = {(row["community"], row["value"]): row["p_value"] for row in table}
    overlapping = [(k, name) for k, name in raw if result.communities[k] & inside[name]]
    assert len(overlapping) < len(raw) / 2
    assert found == pytest.approx({pair: expected[pair] for pair in overlapping}, rel=1e-9)
    members = set().union(*sets.values())
    line = f"Found {len(members & set(G))} of the sets' {len(members)} members, in {len(inside)} of"
    assert line in repr(table)
    assert "background is the graph&#x27;s 100 nodes" in table._repr_html_()


def test_sets_from_a_file_and_beside_attributes(town):
    G, result = town
    sets = {"low": [*range(30), 0], "high": range(30, 100)}
    lines = ("\t".join(map(str, [name, "", *own])) + "\n" for name, own in sets.items())
    Path("sets.txt").write_text("".join(lines))
    column = {"set": {node: "low" if node < 30 else "high" for node in G}}
    expected = gc.profile_communities(G, result, column).records
    for given in (sets, "sets.txt", pd.Series(sets)):
        assert gc.profile_communities(G, result, sets=given).records == expected
    both = gc.profile_communities(G, result, column, sets=sets, correction="fdr", top=1)
    assert [row["attribute"] for row in both] == ["set", "given set"] * 4


def test_bad_sets_are_named(town):
    G, result = town
    for options, message in [
        ({"sets": {"s": ["TP53"]}}, "like 'TP53', and the nodes like 0"),
        ({"sets": {"s": "TP53"}}, "must list its members"),
        ({"sets": {"s": [[1]]}}, "cannot be a node"),
        ({"sets": {None: [1]}}, "Give it a name"),
        ({"sets": {}}, "no set with a member"),
        ({"sets": [{1}]}, "a GMT file, or a dict"),
        ({"sets": {"s": [1]}, "categories": ["age"]}, "not being profiled"),
        ({"correction": "bh"}, "fdr"),
    ]:
        with pytest.raises(gc.InputError, match=message):
            gc.profile_communities(G, result, **options)
    H = nx.path_graph(["EGFR", "GRB2"])
    whole = gc.CredalPartition(list(H), [{0}], [[1], [1]], ["EGFR"])
    with pytest.raises(gc.InputError, match="'Grb2' and 'GRB2' differ only in case"):
        gc.profile_communities(H, whole, sets={"s": ["Sos1", "Grb2"]})


def test_names_are_cut_only_to_fit_a_terminal(town, monkeypatch):
    name = "regulation of " * 6 + "growth"
    table = gc.profile_communities(town[0], town[1].renamed({0: name}), sets={name: range(100)})
    monkeypatch.setenv("COLUMNS", "250")
    assert repr(table).splitlines()[1].count(name) == 2
    monkeypatch.setenv("COLUMNS", "100")
    assert 98 < max(map(len, repr(table).splitlines())) <= 100
    assert all(
        text.count(name) == 5 for text in (table.to_markdown(), table.to_latex(), table.to_csv())
    )
    assert table.plot().axes[0].get_yticklabels()[0].get_text() == f"set: {name}"


@pytest.mark.parametrize("mark", ["; ", "|", ", "])
def test_keywords_in_a_cell(town, mark):
    G, result = town
    lists = {node: [f"t{node // 25}", f"t{node % 7}", "all"][: 3 - node % 2] for node in range(99)}
    texts = {"keys": {node: mark.join(own) for node, own in lists.items()}}
    expected = gc.profile_communities(G, result, {"keys": lists}).records
    assert gc.profile_communities(G, result, texts).records == expected
    whole = gc.profile_communities(G, result, texts, categories=["keys"])
    assert all(mark in row["value"] for row in whole if row["value"])


def test_a_comma_within_a_name_parts_nothing(town):
    places = {node: ["Paris, France", "Paris, Texas", "Rome, Italy"][node % 3] for node in town[0]}
    table = gc.profile_communities(*town, {"place": places})
    assert {row["value"] for row in table} == set(places.values())


def test_dates_as_text(town):
    def profile(cells):
        return gc.profile_communities(*town, {"joined": dict(enumerate(cells))}).records

    days = [date(2020, 1 + node // 25, 1 + node % 25) for node in range(99)]
    assert profile([*map(str, days), "NA"]) == profile(days)
    assert profile(f"{day.year}/{day.month}/{day.day}" for day in days) == profile(days)
    assert profile(f"{day} 10:30" for day in days)[0]["cut"] == datetime(2020, 2, 25, 10, 30)
    with pytest.warns(gc.GraphCredalWarning, match="Write dates as 2020-01-31"):
        profile(f"{day:%d/%m/%Y}" for day in days)


def test_what_only_groups_have():
    G = gc.from_groups({f"g{k}": [f"{k // 3}{own}" for own in "abcd"] for k in range(6)})
    nx.set_node_attributes(G, {f"g{k}": "xy"[k // 3] for k in range(6)}, "venue")
    result = gc.detect_communities(G)
    with pytest.raises(gc.InputError, match=r"Only groups have 'venue'.*kind=\"group\""):
        gc.profile_communities(G, result, ["venue"])
    assert [row["count"] for row in gc.profile_communities(G, result, kind="group")] == [3, 3]
    G.nodes["0a"]["town"] = "Rome"
    with pytest.warns(gc.GraphCredalWarning, match='kind="group"'):
        assert {row["attribute"] for row in gc.profile_communities(G, result)} == {"town"}
    table = gc.profile_communities(G, result, sets={"s": ["0a", "0b", "g0"]})
    assert [(row["count"], row["lift"]) for row in table] == [(2, 2)]
