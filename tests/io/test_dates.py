"""A column of dates is no end of an edge, and stays on each edge."""

import csv
from datetime import datetime, timedelta

import networkx as nx
import pandas as pd
import pytest

from graphcredal import read_graph

# Every pair meets twice.
PAIRS = [(f"n{u}", f"n{v}") for u, v in nx.ring_of_cliques(3, 4).edges] * 2
DAYS = [datetime(1950, 1, 24, 9) + timedelta(days=17 * k) for k in range(len(PAIRS))]
SPELLINGS = [
    *("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%Y/%m/%d", "%Y-%m", "%Y-%m-%dT%H:%M:%SZ"),
    *(
        "%d %b %Y",
        "%d-%b-%y",
        "%B %d, %Y",
        "%d%b%Y",
        "%d. März %Y",
        "%b %Y",
        "%a, %d %b %Y %H:%M:%S +0000",
    ),
]


def saved(rows, delimiter=","):
    with open("matches.csv", "w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return "matches.csv"


def placed(pair, date, place):
    return [*pair[:place], date, *pair[place:]]


def dated(G, key):
    return sorted((sorted(ends), str(date)) for *ends, date in G.edges(data=key))


def expected(dates):
    return sorted((sorted(pair), str(date)) for pair, date in zip(PAIRS, dates, strict=True))


@pytest.mark.parametrize(("spelling", "place"), [(s, k % 3) for k, s in enumerate(SPELLINGS)])
def test_dates_in_any_spelling_and_place(spelling, place):
    dates = [day.strftime(spelling) for day in DAYS]
    rows = [placed(pair, date, place) for pair, date in zip(PAIRS, dates, strict=True)]
    header = placed(["home", "away"], "played", place)
    for source, key in [
        (lambda: saved([header, *rows]), "played"),
        (lambda: saved([["Results"], header, *rows], ";"), "played"),
        (lambda: saved(rows, "\t"), "date"),
        (lambda: pd.DataFrame(rows, columns=header), "played"),
        (lambda: pd.DataFrame(rows), place),
    ]:
        assert dated(read_graph(source(), multigraph=True), key) == expected(dates)


@pytest.mark.parametrize(("heading", "spelling"), [("Date", "%Y%m%d"), ("match_year", "%Y")])
def test_numbers_are_dates_where_the_heading_says_so(heading, spelling):
    dates = [day.strftime(spelling) for day in DAYS]
    rows = [[date, *pair] for pair, date in zip(PAIRS, dates, strict=True)]
    with pytest.warns(match="is no weight|The ends are read from"):
        G = read_graph(saved([[heading, "home", "away"], *rows]), multigraph=True)
    assert dated(G, heading) == expected(dates)


@pytest.mark.parametrize("span", [("from", "to"), ("start", "end"), ("day1", "day2")])
def test_a_span_of_dates_is_no_edge(span):
    rows = [[day, day + timedelta(17), *pair] for pair, day in zip(PAIRS, DAYS, strict=True)]
    pd.DataFrame(rows, columns=[*span, "home", "away"]).to_csv("indexed.csv")
    assert dated(read_graph("indexed.csv", multigraph=True), span[0]) == expected(DAYS)


def test_a_time_of_day_between_spaces():
    rows = [[*str(day).split(), *pair] for pair, day in zip(PAIRS, DAYS, strict=True)]
    G = read_graph(saved(rows, " "), multigraph=True)
    assert dated(G, "date") == expected(day.date() for day in DAYS)
    assert dated(G, "time") == expected(day.time() for day in DAYS)


def test_a_first_edge_without_a_date_is_no_header():
    dates = ["NA", *DAYS[1:]]
    rows = [[date, *pair] for pair, date in zip(PAIRS, dates, strict=True)]
    assert dated(read_graph(saved(rows), multigraph=True), "date") == expected(dates)


def test_dates_are_nodes_where_nothing_else_can_be_or_where_asked():
    rows = [[u, str(day), 2] for (u, _), day in zip(PAIRS, DAYS, strict=True)]
    assert str(DAYS[0]) in read_graph(saved([["who", "evening", "count"], *rows]))
    rows = [[day, *pair] for pair, day in zip(PAIRS, DAYS, strict=True)]
    assert str(DAYS[0]) in read_graph(saved([["day", "p", "q"], *rows]), columns=("day", "p"))


def test_a_few_dates_may_be_unknown():
    dates = [*DAYS[:-1], "unknown"]
    rows = [[date, *pair] for pair, date in zip(PAIRS, dates, strict=True)]
    G = read_graph(saved([["when", "p", "q"], *rows]), multigraph=True)
    assert dated(G, "when") == expected(dates)


def test_dated_rows_are_no_lists_of_neighbours_and_no_triples():
    pairs = [(u, v) for u, v in nx.karate_club_graph().edges]
    rows = [[DAYS[0].date() + timedelta(k), u, v, 3] for k, (u, v) in enumerate(pairs)]
    assert read_graph(saved(rows, " ")).size("weight") == 3 * len(pairs)
    G = read_graph(saved([[f"n{u}", "2020-01-01", f"n{v}"] for u, v in pairs]))
    assert {date for *_, date in G.edges(data="date")} == {"2020-01-01"}


def test_a_name_and_a_number_beside_dates_are_in_doubt():
    rows = [[day, u, k] for k, ((u, _), day) in enumerate(zip(PAIRS, DAYS, strict=True))]
    with pytest.warns(match="read as nodes|is no weight") as said:
        read_graph(saved([["when", "product", "buyer"], *rows]))
    assert "columns=('product', 'buyer')" in str(said[0].message)
