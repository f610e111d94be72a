"""One table cut into periods, and the timeline that comes of it."""

import csv
import json
import pickle
import random
from datetime import date, datetime, timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

import graphcredal as gc
from benchmarks.through_time import teams_with_turnover
from graphcredal.cli import main
from graphcredal.methods.blockmodel.evidence.previous import Previous
from graphcredal.support.arrays import one_hot

DAYS = [date(2019, 12, 31), date(2020, 1, 2), date(2020, 2, 1), date(2020, 3, 15)]


def command(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["track", "t.csv", *arguments])
    return stop.value.code


def timed(times):
    """A path whose n-th edge has the n-th time."""
    return nx.MultiGraph((n, n + 1, {"when": time}) for n, time in enumerate(times))


def firsts(parts):
    return {period: sorted(min(edge[:2]) for edge in part.edges) for period, part in parts.items()}


@pytest.mark.parametrize("seed", range(10))
def test_windows_hold_what_a_filter_would(seed):
    rng = random.Random(seed)
    years = [rng.randint(1990, 2020) for _ in range(25)]
    window, step = rng.randint(2, 9), rng.randint(1, 9)
    expected, start = {}, min(years)
    while True:
        if own := [n for n, year in enumerate(years) if start <= year < start + window]:
            expected[f"{start}–{start + window - 1}"] = own
        if start + window > max(years):
            break
        start += step
    found = firsts(gc.snapshots(timed(years), "when", window, step))
    assert list(found.items()) == list(expected.items())


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y"),
        *("%Y%m%d", "%Y-%m-%dT23:30:00-05:00", "%a, %d %b %Y 08:00:00 GMT", " %d/%m/%Y 11:05 PM"),
        *("%Y-%m", "%B %Y", lambda day: day, pd.Timestamp, np.datetime64),
        lambda day: int(day.strftime("%Y%m%d")),
    ],
)
def test_dates_as_people_write_them(spelling):
    times = [spelling(day) if callable(spelling) else day.strftime(spelling) for day in DAYS]
    found = firsts(gc.snapshots(timed(times), "When", "2m"))
    assert found == {"2019-12–2020-01": [0, 1], "2020-02–2020-03": [2, 3]}


@pytest.mark.parametrize(
    ("times", "window", "step", "periods"),
    [
        (DAYS, "1y", None, ["2019", "2020"]),
        (DAYS, "10 Years", None, ["2019–2028"]),
        (DAYS[:2], "1w", None, ["2019-12-31–2020-01-06"]),
        (DAYS[:2], "2d", "1d", ["2019-12-31–2020-01-01", "2020-01-01–2020-01-02"]),
        (DAYS[:2], None, None, ["2019-12-31", "2020-01-02"]),
        ([datetime(2020, 1, 1, 9, 59)], "1h", None, ["2020-01-01 09h"]),
        (["1920", 1929.0, np.int64(1930)], "10", None, ["1920–1929", "1930–1939"]),
        ([1920.0, 1930], "10y", None, ["1920–1929", "1930–1939"]),
        ([0.1, 0.3], 0.1, None, ["0.1–0.2", "0.3–0.4"]),
        ([10, 9, 10], None, None, ["9", "10"]),
    ],
)
def test_names_of_periods(times, window, step, periods):
    assert list(gc.snapshots(timed(times), "when", window, step)) == periods


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (["03/04/2020", "05/06/2020"], {"window": "1m"}, "'03/04/2020' could be read two ways"),
        (["13/04/2020", "04/13/2020"], {"window": "1m"}, "day first, and '04/13/2020' its month"),
        (["13/04/20"], {"window": "1m"}, "no year of four digits"),
        (["2020-02-30"], {"window": "1m"}, "'2020-02-30' is no number and no date"),
        (DAYS, {"window": 5}, "needs a unit"),
        ([1.6e9], {"window": "1d"}, "are numbers, such as 1600000000"),
        ([0, 1e15], {"window": 1}, "1,000,000,000,000,001 snapshots"),
        ([date(1950, 1, 1), date(2020, 1, 1)], {"window": "1d"}, "25,568 snapshots"),
        ([DAYS[0] + timedelta(n) for n in range(1001)], {}, "1,001 snapshots.*Give a window"),
        (DAYS, {"window": "1y", "step": "1w"}, "do not go together"),
        ([1, 2], {"step": 1}, "step needs a window"),
        *(([1, 2], {"window": own}, "above 0") for own in (0, -1, "0d", "soon", np.nan, True)),
        ([1, 2], {"time": "year"}, "no edge or group has the attribute 'year'. They have 'when'"),
        (["spring", None], {}, "no numbers or dates.*'spring'"),
        ([[1, 2]], {}, "one time for each edge"),
        ([], {}, "no edges"),
    ],
)
def test_what_cannot_be_cut_names_the_cause(times, options, message):
    with pytest.raises(gc.InputError, match=f"(?i){message}"):
        gc.snapshots(timed(times), **{"time": "when"} | options)


def test_rows_with_no_time_are_counted():
    G = timed([2000, None, "", float("nan"), "in press", pd.NaT, 2001])
    with pytest.warns(gc.GraphCredalWarning, match="5 edges with no time.*'in press'"):
        assert firsts(gc.snapshots(G, "when")) == {"2000": [0], "2001": [6]}


def test_a_snapshot_is_a_copy_with_the_kind_and_attributes_of_its_graph():
    G = nx.DiGraph([("a", "b", {"year": 1, "weight": 3}), ("c", "a", {"year": 2})])
    G.nodes["a"]["team"] = "red"
    first = gc.snapshots(G, "year")["1"]
    assert nx.utils.graphs_equal(first, G.subgraph("ab"))
    first["a"]["b"]["weight"] = 0
    assert (first.is_directed(), G["a"]["b"]["weight"]) == (True, 3)


def test_times_that_were_read_as_weights_or_merged_away(tmp_path):
    (path := tmp_path / "calls.txt").write_text("a b 1999\nb c 2005\na b 2005\n")
    G = gc.read_graph(path, multigraph=True)
    with pytest.raises(gc.InputError, match="give 'weight' as the time"):
        gc.snapshots(G, "year")
    assert gc.snapshots(G, "weight")["2005"].size("weight") == 2
    path.write_text("from,to,kind,day\na,b,x,2020-01-31\nb,a,y,2021-01-31\n")
    with pytest.warns(gc.GraphCredalWarning, match="multigraph=True"):
        G = gc.read_graph(path)
    with pytest.raises(gc.InputError, match="multigraph=True"):
        gc.snapshots(G.copy(), "day", "1y")


def test_groups_have_the_time_of_their_row_or_of_each_membership(tmp_path):
    (path := tmp_path / "papers.csv").write_text("year,authors\n2000,a;b\n,b;c\n2003,a;c;d\n")
    with pytest.warns(gc.GraphCredalWarning, match="1 group with no time"):
        parts = gc.snapshots(gc.read_graph(path, member_lists="authors"), "year", 2)
    assert [sorted(part) for part in parts.values()] == [
        ["a", "b", "group 1"],
        ["a", "c", "d", "group 3"],
    ]
    path.write_text("person,board,day\na,x,2000-01-31\nb,x,2000-01-31\na,x,2001-01-31\n")
    parts = gc.snapshots(gc.read_graph(path, groups="board", multigraph=True), "day", "1y")
    assert [sorted(part) for part in parts.values()] == [["a", "b", "x"], ["a", "x"]]


def test_turnover_is_not_death():
    timeline = gc.track_communities(teams_with_turnover(0, steps=3))
    assert not timeline.events.records
    assert [row["periods"] for row in timeline.describe()] == [3] * 8


@pytest.mark.parametrize(("stay", "events"), [([0], ["death", "birth"]), ([0, 1], [])])
def test_it_takes_two_nodes_to_hand_an_id_on(stay, events):
    teams = [range(8), [*stay, *range(20, 27)]]
    graphs = [nx.compose(nx.complete_graph(own), nx.complete_graph(range(8, 16))) for own in teams]
    assert [row["event"] for row in gc.track_communities(graphs).events] == events


def test_a_community_between_two_others_joins_only_one():
    sizes, chances = [40, 10, 14], [[0.5, 0.25, 0.02], [0.25, 0.5, 0.35], [0.02, 0.35, 0.9]]
    adjacency = nx.to_scipy_sparse_array(nx.stochastic_block_model(sizes, chances, seed=0))
    labels = np.repeat(range(3), sizes)
    previous = Previous(one_hot(labels, 3), labels)
    assert len(set(previous.updated(adjacency * 1.0, 0 * labels)[[0, -1]])) == 2


def test_small_separate_components_are_counted_apart():
    years = {year: nx.ring_of_cliques(6, 6) for year in ("2000", "2001")}
    for year, G in years.items():
        G.add_edges_from((f"{year} a{n}", f"{year} b{n}") for n in range(20))
    timeline = gc.track_communities(years)
    assert repr(timeline).splitlines() == [
        "2 snapshots, 2000 to 2001, with 6, 6 communities; 0 events",
        "Apart from those: up to 20 small separate components in a snapshot, with 40 events",
    ]
    assert len(timeline.describe()) == len(timeline.plot().axes[0].get_yticks()) == 6
    assert repr(pickle.loads(pickle.dumps(timeline)).describe()) == repr(timeline.describe())


def test_the_picture_names_a_dozen_by_their_members_and_greys_the_rest():
    G = nx.ring_of_cliques(15, 5)
    nx.set_node_attributes(G, {node: f"${node}$" for node in G}, "label")
    timeline = gc.track_communities({"May": G, "June": G}, n_communities=15)
    (ax,) = timeline.plot().axes
    assert [text.get_text() for text in ax.get_xticklabels()] == ["May", "June"]
    *titles, rest = ax.get_yticklabels()
    assert rest.get_text().startswith("3 more")
    for title, row in zip(titles, timeline.describe(top=3), strict=False):
        assert title.get_text() == f"{row['id']}: " + ", ".join(f"${n}$" for n in row["top_nodes"])
        assert not title.get_parse_math()
    assert len({to_hex(bar.get_facecolor()) for bar in ax.patches}) == len(titles) + 1 == 13


def test_a_timeline_without_communities_can_be_drawn():
    timeline = gc.track_communities([nx.empty_graph(3)] * 2)
    assert not timeline.describe().records
    assert not timeline.plot().axes[0].patches


def test_the_command_cuts_one_file_and_its_exports_carry_the_periods(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [
        f"{year};n{u};n{v}"
        for year, count in [(2000, 3), (2001, 3), (2002, 4)]
        for u, v in nx.ring_of_cliques(count, 6).edges
    ]
    (tmp_path / "t.csv").write_text("\n".join(["Year;source;target", *rows]))
    outputs = ["--out", "ids.csv", "--events", "events.csv", "--plot", "t.png", "--json"]
    assert command("--time", "year", "--window", "2", *outputs) == 0
    printed = capsys.readouterr()
    assert "weight=" not in printed.err
    assert json.loads(printed.out)["periods"] == ["2000–2001", "2002–2003"]
    for name, periods in {"ids": {"2000–2001", "2002–2003"}, "events": {"2002–2003"}}.items():
        with open(f"{name}.csv", encoding="utf-8-sig") as stream:
            assert {row["period"] for row in csv.DictReader(stream)} == periods
    for wrong, message in [
        (["--window", "2"], "need --time"),
        (["t.csv", "--time", "x"], "one file"),
    ]:
        assert command(*wrong) != 0
        assert message in capsys.readouterr().err
