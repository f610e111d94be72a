"""What the cells say, where headings mislead: ends, keys, ties, distances and rounded ids."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from tests.io.carriers import CARRIERS, carried
from tests.samples import SAMPLES

CASES = SAMPLES / "cases"
BASE = nx.read_edgelist(CASES / "edges.txt")


def is_base(G):
    return {frozenset(map(str, edge)) for edge in G.edges()} == set(map(frozenset, BASE.edges))


def read(text, **options):
    Path("table.csv").write_text(text, "utf-8")
    return gc.read_graph("table.csv", **options)


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize(("name", "delimiter"), [("spells.csv", ","), ("talk_log.txt", " ")])
def test_times_and_rooms_are_no_ends(name, delimiter, carrier):
    assert is_base(gc.read_graph(CASES / name, weight=None, multigraph=True))
    frame = pd.read_csv(CASES / name, sep=delimiter)
    frame = frame.rename(columns={"send_col": "who", "receive_col": "whom"})
    with pytest.warns(gc.GraphCredalWarning, match=r"read from \('who', 'whom'\)"):
        assert is_base(gc.read_graph(carried(frame, carrier), weight=None, multigraph=True))


@pytest.mark.parametrize("second", ["insect", "phenotype"])
def test_two_counts_beside_two_kinds_of_name_are_no_ends(second):
    rows = "".join(f"p{k % 8},i{k % 11},{k % 30},{7 * k % 30}\n" for k in range(60))
    assert len(read(f"plant,{second},visits,hours\n{rows}", weight=None)) == 19


def test_several_candidates_are_named():
    frame = pd.read_csv(CASES / "spells.csv").set_axis(["start_time", "end_time", "p", "q"], axis=1)
    with pytest.raises(gc.InputError, match=r"Set columns.*\('p', 'q'\)"):
        gc.read_graph(frame.assign(r=frame.p[::-1].to_numpy()))


def test_layers_are_no_ends():
    path = CASES / "node_layer_node_layer.edges"
    with pytest.warns(gc.GraphCredalWarning, match=r"columns=\(1, 3\)"):
        gc.read_graph(path)
    G = gc.read_graph(path, columns=(1, 3))
    assert is_base(G)
    assert G["1"]["3"]["weight"] == 3 + 1 + 1
    with pytest.raises(gc.InputError, match="Infomap.*skip_rows and columns"):
        gc.read_graph(CASES / "layer_first.edges")
    assert is_base(gc.read_graph(CASES / "layer_first.edges", skip_rows=2, columns=(2, 3)))


def test_a_long_sorted_file_is_judged_as_a_whole():
    rng = np.random.default_rng(0)
    edges = sorted(map(tuple, rng.integers(1, 3000, (20_000, 2)).tolist()))
    read("".join(f"{u} {v} {rng.integers(1, 9)} {rng.integers(1, 9)}\n" for u, v in edges))
    with pytest.warns(gc.GraphCredalWarning) as caught:
        read("".join(f"{1 + u % 3} {u} {v} 1\n" for u, v in edges))
    assert "columns=(2, 3)" in str(caught[0].message)


@pytest.mark.parametrize("carrier", CARRIERS)
@pytest.mark.parametrize("marks", [(0, 1), (False, True), ("no", "yes")])
def test_where_every_pair_is_listed_a_flag_is_the_tie(marks, carrier):
    frame = pd.read_csv(CASES / "all_dyads.csv")
    frame["advice_tie"] = [marks[tie] for tie in frame.advice_tie]
    assert is_base(gc.read_graph(carried(frame, carrier)))


@pytest.mark.parametrize("carrier", CARRIERS)
def test_elsewhere_it_is_not(carrier):
    frame = pd.DataFrame(BASE.edges, columns=["from", "to"]).assign(old=[0, 1] * 24)
    with pytest.warns(gc.GraphCredalWarning, match="'old' is no weight"):
        assert is_base(gc.read_graph(carried(frame, carrier)))


def test_semicolons_within_cells():
    G = gc.read_graph(CASES / "semicolon_cells.csv")
    assert nx.is_isomorphic(G, BASE)
    assert G["g0"]["g1"]["tags"] == "tag 0; tag 1; tag 2; tag 3"


def test_rounded_ids():
    for source in (CASES / "float_ids.csv", pd.read_csv(CASES / "float_ids.csv")):
        with pytest.warns(gc.GraphCredalWarning, match="long id that was rounded"):
            gc.read_graph(source)


def test_distances_are_told_from_similarities():
    frame = pd.read_csv(CASES / "distances.csv", index_col=0)
    for source in (CASES / "distances.csv", frame):
        with pytest.warns(gc.GraphCredalWarning, match="look like distances.*graphcredal cluster"):
            gc.read_graph(source)
    for similar in (1 / (1 + frame), 40 - frame):
        gc.read_graph(similar * (1 - np.eye(len(frame))))


def test_gaps_and_lookalikes():
    with pytest.warns(gc.GraphCredalWarning, match="empty in line 3"):
        assert read("from,to,weight\na,b,2\nb,c,n/a\n")["b"]["c"]["weight"] == 1
    with pytest.warns(gc.GraphCredalWarning, match="'Cyd' and 'CYD' look alike"):
        read("from,to\nAnn,Cyd\nAnn,CYD\n")
    assert len(read("from,to\na,A\n")) == 2


def with_table(text):
    Path("nodes.csv").write_text(text)
    return read("".join(f"{k} {(k + 1) % 60}\n" for k in range(60)), nodes="nodes.csv")


@pytest.mark.parametrize("header", ["id,age,team", "code,years,team"])
def test_numbers_that_only_coincide_are_no_key(header):
    rows = "".join(f"P{k:03},{20 + k % 30},t{k % 3}\n" for k in range(60))
    with pytest.raises(gc.InputError, match="such as 'P000', do not match"):
        with_table(f"{header}\n{rows}")


@pytest.mark.parametrize("team", ["t{}", "{}"])
def test_ids_written_as_floats_are_joined(team):
    G = with_table("id,team\n" + "".join(f"{k}.0,{team.format(k % 3)}\n" for k in range(60)))
    assert (len(G), str(G.nodes["4"]["team"])) == (60, team.format(1))


@pytest.mark.parametrize("text", ["", "id,team\n"])
def test_an_empty_table_is_called_so(text):
    with pytest.raises(gc.InputError, match="no rows"):
        with_table(text)


def test_a_few_bars_make_no_sets():
    names = ["Ann | Official", "Bo | Official", *(f"page {k}" for k in range(58))]
    G = with_table("id,page\n" + "".join(f"{k},{name}\n" for k, name in enumerate(names)))
    assert [page for _, page in G.nodes(data="page")] == names
