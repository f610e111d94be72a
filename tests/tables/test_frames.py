"""pandas frames are graphs, by the rules for files."""

import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
from graphcredal.graph.conversion import as_graph, as_networkx
from tests.zoo import assert_same

NAMED, NUMBERED = nx.les_miserables_graph(), nx.karate_club_graph()


def saved_and_read(frame, **options):
    return pd.read_csv(io.StringIO(frame.to_csv()), **options)


FORMS = {
    "edges": nx.to_pandas_edgelist,
    "other order": lambda G: nx.to_pandas_edgelist(G, "From", "To").iloc[:, ::-1],
    "no headings": lambda G: pd.DataFrame(list(G.edges(data="weight"))),
    "old index": lambda G: saved_and_read(nx.to_pandas_edgelist(G, "u", "v")),
    "sampled": lambda G: nx.to_pandas_edgelist(G, "u", "v").sample(frac=1, random_state=0),
    "nullable": lambda G: nx.to_pandas_edgelist(G).convert_dtypes(),
    "matrix": nx.to_pandas_adjacency,
    "other columns": lambda G: nx.to_pandas_adjacency(G).iloc[:, ::-1],
    "empty cells": lambda G: nx.to_pandas_adjacency(G).replace(0, np.nan),
    "matrix read again": lambda G: saved_and_read(nx.to_pandas_adjacency(G), index_col=0),
    "names in a column": lambda G: saved_and_read(nx.to_pandas_adjacency(G)),
}


@pytest.mark.parametrize("G", [NAMED, NUMBERED], ids=["named", "numbered"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_graphs_result(form, G):
    frame = FORMS[form](G)
    before = frame.copy()
    assert_same(gc.detect_communities(frame, 3), gc.detect_communities(G, 3))
    assert frame.equals(before)


def test_columns_reach_an_export_and_one_can_be_the_weight():
    frame = nx.to_pandas_edgelist(NAMED).rename(columns={"weight": "scenes"}).assign(book="one")
    with pytest.warns(gc.GraphCredalWarning, match="weight='scenes'"):
        gc.detect_communities(frame, 3)
    result = gc.detect_communities(frame, 3, weight="scenes")
    assert_same(result, gc.detect_communities(NAMED, 3))
    assert gc.annotate(frame, result)["Myriel"]["Valjean"] == {
        "weight": 1,
        "scenes": 5,
        "book": "one",
    }


def test_a_cross_table_has_two_modes():
    G = nx.davis_southern_women_graph()
    pairs = pd.DataFrame(G.edges(G.graph["top"]))
    assert_same(gc.detect_communities(pd.crosstab(pairs[0], pairs[1])), gc.detect_communities(G))


def test_gaps_are_named():
    frame = pd.DataFrame({"from": list("abc"), "to": list("bca"), "weight": [1, None, 2]})
    with pytest.warns(gc.GraphCredalWarning, match="empty in row 1"):
        gc.detect_communities(frame, 1)
    with pytest.raises(gc.InputError, match="Row 1 has 'many' under 'weight'"):
        gc.detect_communities(frame.assign(weight=[1, "many", 2]), 1)
    with pytest.raises(gc.InputError, match="Row 2: an edge needs two nodes"):
        gc.detect_communities(frame.assign(to=["b", "c", None]), 1)


def converted(frame, library):
    module, columns = pytest.importorskip(library), frame.rename(columns=str).to_dict("list")
    # pandas 3 marks a gap among texts as NaN.
    cells = {name: [None if pd.isna(c) else c for c in own] for name, own in columns.items()}
    return module.DataFrame(cells) if library == "polars" else module.table(cells)


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
@pytest.mark.parametrize("G", [NAMED, NUMBERED], ids=["named", "numbered"])
@pytest.mark.parametrize("form", ["edges", "other order", "no headings", "names in a column"])
def test_polars_and_arrow_give_what_pandas_does(form, G, library):
    frame = FORMS[form](G)
    found, expected = as_graph(converted(frame, library)), as_graph(frame)
    assert found.nodes == expected.nodes
    assert (found.adjacency != expected.adjacency).nnz == 0


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_their_gaps_and_pivots(library):
    frame = pd.DataFrame({"from": list("abc"), "to": ["b", "c", None], "weight": [1, -2, 2]})
    with pytest.raises(gc.InputError, match="Row 2: an edge needs two nodes"):
        as_graph(converted(frame, library))
    with pytest.raises(gc.InputError, match="Row 1 has -2 under 'weight'"):
        as_graph(converted(frame[:2], library))
    G = nx.davis_southern_women_graph()
    pairs = pd.DataFrame(G.edges(G.graph["top"]))
    found = as_networkx(converted(pd.crosstab(pairs[0], pairs[1]).reset_index(), library))
    assert set(map(frozenset, found.edges)) == set(map(frozenset, G.edges))


@pytest.mark.parametrize(
    ("library", "kind", "absent"),
    [("polars", "DataFrame", ["pandas", "pyarrow"]), ("pyarrow", "table", ["pandas"])],
)
@pytest.mark.slow
def test_they_need_no_other_library(library, kind, absent):
    pytest.importorskip(library)
    program = f"""
import sys
class Absent:
    def find_spec(name, *_):
        if name in {absent}: raise ModuleNotFoundError(name, name=name)
sys.meta_path.insert(0, Absent)
import {library}
from graphcredal.graph.conversion import as_networkx
table = {library}.{kind}(dict(source=['a'], target=[1], weight=[2], kind=['x']))
print(*as_networkx(table).edges(data=True))"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed == "('a', 1, {'weight': 2.0, 'kind': 'x'})\n"


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_dissimilarities_may_be_a_table_without_an_index(library):
    module = pytest.importorskip(library)
    make = module.DataFrame if library == "polars" else module.table
    columns = {"a": [0, 1, 9], "b": [1, 0, 8], "c": [9, 8, 0]}
    turned = {"": ["c", "b", "a"]} | {name: cells[::-1] for name, cells in columns.items()}
    for table in (columns, turned):
        assert sorted(map(sorted, gc.ecmdd(make(table), 2).communities)) == [["a", "b"], ["c"]]
