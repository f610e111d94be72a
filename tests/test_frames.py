"""pandas frames are graphs, by the rules for files."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import graphcredal as gc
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
