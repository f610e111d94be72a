"""Small files in the shapes that people report, each with its right value."""

import warnings
from pathlib import Path

import networkx as nx
import pytest

from graphcredal import GraphCredalWarning, read_graph, read_sparse
from tests.samples import SAMPLES

FILES = SAMPLES / "files"
TREES = ["ash", "birch", "cedar", "dune", "elm", "fern"]
NUMBERS = list("123456")
PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]
#: The files that give a warning, and words of it. Any other warning fails a test.
WARNINGS = {
    "adjlist_names.csv": 'format="adjlist"',
    "adjlist_numbers.txt": 'format="adjlist"',
    "count_line.txt": "numbers of nodes and edges",
    "mtx_no_banner.mtx": "numbers of nodes and edges",
    "time_first.tsv": "columns",
    "time_third.txt": "looks like times. Set weight=None",
    "dyads_two_ties.csv": "'likes', 'helps'",
    "graphml_two.graphml": "2 graphs",
    **dict.fromkeys(
        ["gexf_mixed.gexf", "graphml_mixed.graphml", "pajek_relprefix.net"], "directed"
    ),
}


def read(name):
    if name not in WARNINGS:
        return read_graph(FILES / name)
    with pytest.warns(GraphCredalWarning, match=WARNINGS[name]):
        return read_graph(FILES / name)


def weights(G):
    return {frozenset((u, v)): weight for u, v, weight in G.edges(data="weight")}


def tree(names, weight=1):
    return {frozenset((names[u], names[v])): weight for u, v in PAIRS}


@pytest.mark.parametrize(
    "name",
    [
        *("matrix_named.csv", "matrix_corner.csv", "matrix_header_only.csv"),
        *("adjlist_names.csv", "adjlist_networkx.txt", "sif_tabs.sif", "sif_spaces.sif"),
        *("triples.csv", "edges.xlsx", "edges.csv.zip", "edges.csv.bz2", "graph.dot"),
        *("cytoscape.cyjs", "d3_links_by_index.json", "d3_links_by_name.json"),
        *("gexf_list.gexf", "gexf_mixed.gexf", "gexf_timestamps.gexf", "project.paj"),
    ],
)
def test_the_tree_graph_by_name(name):
    assert (sorted(G := read(name)), weights(G)) == (TREES, tree(TREES))


@pytest.mark.parametrize(
    "name",
    [
        *("matrix_bare.csv", "matrix_bare.txt", "adjlist_numbers.txt", "count_line.txt"),
        *(
            "mtx_no_banner.mtx",
            "mtx_commented_size.mtx",
            "time_first.tsv",
            "ragged.tsv",
            "graph.dl",
        ),
    ],
)
def test_the_tree_graph_by_number(name):
    assert (sorted(G := read(name)), weights(G)) == (NUMBERS, tree(NUMBERS))


@pytest.mark.parametrize(
    ("name", "n_nodes", "expected"),
    [
        ("matrix_gephi.csv", 4, [1] * 3),
        ("graphology.json", 6, [3] * 7),
        ("gml_exponent_plus.gml", 3, [1e-5, 0.5, 2e6]),
        ("igraph_names.gml", 6, [1e-5, 1, 1, 2, 2, 3, 3]),
        ("gml_oneline.gml", 2, [1]),
        ("gml_comment_quote.gml", 2, [1]),
        ("gml_multiline_blank.gml", 2, [1]),
        ("gexf_short.gexf", 2, [1]),
        ("graphml_mixed.graphml", 2, [1]),
        ("graphml_alldefault.graphml", 2, [5]),
        ("graphml_noname.graphml", 2, [3]),
        ("graphml_nested.graphml", 5, [1, 1]),
        ("graphml_two.graphml", 4, [1, 1]),
        ("pajek_relprefix.net", 3, [1, 1]),
        ("pajek_time.net", 3, [1, 1]),
        ("pajek_matrix_then_empty.net", 3, [1, 1]),
    ],
)
def test_nodes_and_weights(name, n_nodes, expected):
    assert (len(G := read(name)), sorted(weights(G).values())) == (n_nodes, expected)


@pytest.mark.parametrize(
    ("name", "size"), [("matrix_incidence.csv", (8, 8)), ("two_mode_matrix.net", (7, 6))]
)
def test_two_modes(name, size):
    G = read(name)
    assert (len(G), G.number_of_edges()) == size
    assert all((u in TREES) != (v in TREES) for u, v in G.edges)
    assert dict(G.nodes(data="bipartite")) == {node: int(node not in TREES) for node in G}


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("d3_names.json", list(range(6))),
        ("igraph_names.gml", list("012345")),
        ("igraph_names.graphml", [f"n{k}" for k in range(6)]),
        ("yed.graphml", [f"n{k}" for k in range(6)]),
    ],
)
def test_ids_stay_and_names_are_labels(name, ids):
    assert list(read(name).nodes(data="label")) == list(zip(ids, TREES, strict=True))
    assert weights(read_graph(FILES / name, node_names="label")).keys() == tree(TREES).keys()


def test_attributes():
    assert read("sif_tabs.sif")["ash"]["birch"]["interaction"] == "pp"
    assert read("triples.csv")["ash"]["birch"]["relation"] == "knows"
    assert dict(read("gexf_default.gexf").nodes(data="club")) == {"a": "B", "b": "A"}
    assert dict(read("graphml_nodedefault.graphml").nodes(data="club")) == {"a": "A", "b": "B"}
    assert [side for _, side in read("project.paj").nodes(data="side")] == [1, 1, 1, 2, 2, 2]


@pytest.mark.parametrize(
    ("name", "option", "weight"),
    [
        ("time_third.txt", {"weight": None}, 1),
        ("time_first.tsv", {"columns": (2, 3)}, 1),
        ("dyads_two_ties.csv", {"weight": "likes"}, 2),
        ("adjlist_numbers.txt", {"format": "adjlist"}, 1),
        ("count_line.txt", {"skip_rows": 1}, 1),
    ],
)
def test_an_option_settles_each_warning(name, option, weight):
    read(name)
    assert weights(read_graph(FILES / name, **option)) == tree(NUMBERS, weight)


@pytest.mark.parametrize("path", sorted(FILES.iterdir()), ids=lambda path: path.name)
def test_the_content_tells_the_format_and_both_forms_agree(path):
    Path("nameless").write_bytes(path.read_bytes())
    G = read(path.name)
    with warnings.catch_warnings(action="ignore"):
        found = read_sparse("nameless")
    assert found.nodes == list(G)
    assert (found.adjacency != nx.to_scipy_sparse_array(G)).nnz == 0
