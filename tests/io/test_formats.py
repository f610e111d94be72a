"""The corners of text formats and workbooks, each with its right value."""

import threading
import warnings
import zipfile
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

from graphcredal import GraphCredalWarning, InputError, read_graph, read_matrix, read_sparse
from tests.samples import SAMPLES

FILES = SAMPLES / "formats"
TREES = ["ash", "birch", "cedar", "dock", "elm", "fern"]
PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]


def tree(names, weight=1):
    return {frozenset((names[u], names[v])): weight for u, v in PAIRS}


def weights(G):
    return {frozenset((u, v)): weight for u, v, weight in G.edges(data="weight")}


def edges(*triples):
    return {frozenset((u, v)): weight for u, v, weight in triples}


def read(text, name="graph", **options):
    Path(name).write_text(text, "utf-8")
    return read_graph(name, **options)


RIGHT = {
    "plain.graph": tree("123456"),
    "weighted.graph": tree("123456", 4) | edges(("3", "4", 1)),
    "vosviewer.json": tree(TREES, 2),
    "route_first.csv": tree(TREES),
    "biogrid_tab3.txt": tree([str(n) for n in range(101, 107)]),
    "infomap_bipartite.net": edges(
        ("ash", "dock", 1), ("birch", "dock", 1), ("birch", "elm", 2), ("cedar", "elm", 1)
    ),
    "textdec.xlsx": edges(("a", "b", 1.5), ("b", "c", 2.345)),
    "numeric.sif": edges(
        ("7157", "4193", 1), ("4193", "1029", 1), ("672", "7157", 1), ("672", "1029", 1)
    ),
    "comma.sif": edges(("1,2-DAG", "PKC", 1), ("PIP2", "1,2-DAG", 1)),
    "strict.dot": edges(("a", "b", 5), ("b", "c", 2)),
    "reopen.dot": edges(("a", "b", 5), ("c", "d", 5)),
    "key.dot": edges(("a", "b", 1), ("b", "c", 1)),
    "lab3.dl": edges(("Big data: x", "b", 1), ("b", "c", 1)),
    "ig.net": edges(('a "q"', "b\\", 1.5), ("b\\", "c\\nd", 1e-7)),
    "nx.net": edges(('a "q"', "b c", 2), ("b c", "d'e\\", 1e-7), ("4", "z", 1)),
}


@pytest.mark.parametrize("name", RIGHT)
def test_the_right_edges(name):
    G = read_graph(FILES / name)
    assert weights(G) == RIGHT[name]
    assert set(G) == set().union(*RIGHT[name])
    if name != "numeric.sif":
        Path("nameless").write_bytes((FILES / name).read_bytes())
        assert (read_sparse("nameless").adjacency != nx.to_scipy_sparse_array(G)).nnz == 0


@pytest.mark.parametrize(
    ("name", "words", "n_edges"),
    [
        ("r_exponent_ids.csv", r"'1e\+05' and '100000' may be one", 4),
        ("formula.xlsx", "2 formulas without a value, first in row 2, column 3", 2),
        ("name.dot", "directed=True", 1),
        ("name2.dot", "directed=True", 2),
        ("rect.mtx", "two kinds of node", 2),
    ],
)
def test_the_right_warning(name, words, n_edges):
    with pytest.warns(GraphCredalWarning, match=words):
        assert read_graph(FILES / name).size() == n_edges


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("err.xlsx", "#N/A stands for a node in 2 rows"),
        ("short.net", "needs 4 rows but has 2"),
        ("two.dl", "more nodes than the limit"),
        ("rect_20M.mtx", "more nodes than the limit"),
    ],
)
def test_the_right_refusal(name, words):
    with pytest.raises(InputError, match=words):
        read_graph(FILES / name)


def test_every_relation_of_a_dl_file_counts():
    with pytest.warns(GraphCredalWarning, match="2 kinds of tie"):
        G = read_graph(FILES / "nm.dl", directed=True, multigraph=True)
    assert sorted(G.edges(data="relation")) == [
        *(("1", "2", "advice"), ("2", "1", "friend"), ("2", "3", "advice"), ("3", "2", "friend"))
    ]
    with pytest.warns(GraphCredalWarning):
        assert weights(read_graph(FILES / "nm.dl")) == edges(("1", "2", 2), ("2", "3", 2))


def test_infomaps_second_mode_is_marked():
    G = read_graph(FILES / "infomap_bipartite.net")
    assert [mode for _, mode in G.nodes(data="bipartite")] == [0, 0, 0, 1, 1]


def test_metis_with_comments_weights_of_nodes_and_a_lone_node():
    G = read("% sizes\n4 2 11 2\n5 6 2 3\n% b\n7 8 1 3 4 9\n0 0\n1 1 2 9\n")
    assert weights(G) == edges(("1", "2", 3), ("2", "4", 9))
    assert G.nodes["2"] == {"weight 1": 7, "weight 2": 8}
    G = read("5 2\n\n3\n2 4\n3\n\n")
    assert (list(G), weights(G)) == (list("12345"), edges(("2", "3", 1), ("3", "4", 1)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("6 7", "6 8", "declares 8 edges but has 7"),
        ("1 2 4", "1 2 9", "line 4: a neighbour is no node"),
        ("1 2 4", "1 2 x", "line 4: there is something other"),
        ("4 5\n", "", "line 5: an edge of this node is not listed alike"),
        ("4 5\n", "4 5\n1\n", "line 8: there are more lines"),
    ],
)
def test_a_damaged_metis_file_is_no_edge_list(old, new, words):
    with pytest.raises(InputError, match=words):
        read((FILES / "plain.graph").read_text().replace(old, new), "damaged.graph")


def test_an_edge_list_is_no_metis_file_whatever_it_is_called():
    assert read("3 2\n1 2\n2 4\n4 1\n", "edges.graph").size() == 4


def test_xgmml_has_names_attributes_and_groups():
    G = read(
        '<?xml version="1.0"?><!DOCTYPE graph SYSTEM "xgmml.dtd"><graph label="g" directed="1">'
        '<node id="71" label="ash"><att name="age" type="integer" value="3"/>'
        '<att name="tags" type="list"><att value="x"/><att value="y"/></att>'
        '<graphics x="1.5" y="2"><att name="NODE_SHAPE" value="box"/></graphics></node>'
        '<node id="72" label="group"><att><graph><node xlink:href="#71"/>'
        '<node id="73"><att name="name" value="elm"/></node></graph></att></node>'
        '<edge source="71" target="72" weight="2" cy:directed="0"/>'
        '<edge source="72" target="73"><att name="weight" type="real" value="0.5"/></edge></graph>',
        directed=True,
    )
    assert G.nodes["ash"] == {"age": 3, "tags": ["x", "y"], "x": 1.5, "y": 2}
    assert sorted(G.edges(data="weight")) == [
        *(("ash", "group", 2), ("group", "ash", 2), ("group", "elm", 0.5))
    ]


def listed(header, row):
    rows = (row.format(k=k + 1, u=TREES[u], v=TREES[v]) for k, (u, v) in enumerate(PAIRS))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("line,Origin airport,Destination airport", "L,{u},{v}"),
        ("line,from_stop,to_stop", "L,{u},{v}"),
        ("study,gene1_id,gene2_id", "S,{u},{v}"),
        ("kingdom A,kingdom B,plant A,plant B", "K,K,{u},{v}"),
        ("edge id,person,friend", "{k},{u},{v}"),
        ("person,friend,from_date,to_date", "{u},{v},May,June"),
    ],
)
def test_headings_tell_the_ends(header, row):
    assert weights(read(listed(header, row), header=True)) == tree(TREES)


def test_ids_of_rows_are_never_nodes_in_silence():
    for header in ("id,person,friend", "tie,person,friend"):
        with pytest.warns(GraphCredalWarning, match="looks like ids of rows, so the ends"):
            assert weights(read(listed(header, "t{k},{u},{v}"), header=True)) == tree(TREES)
    with pytest.warns(GraphCredalWarning, match=r"columns=\('person', 'club'\)"):
        read(listed("id,person,club", "{k},{u},the {v}"))
    with pytest.warns(GraphCredalWarning, match=r"counts the rows.*columns=\(2, 3\)"):
        read("".join(f"{k + 1} {u + 1} {v + 1}\n" for k, (u, v) in enumerate(PAIRS)))
    with pytest.warns(GraphCredalWarning, match=r"columns=\('person', 'friend'\)"):
        read(listed("message,person,friend,weight", "m{k}{k},{u},{v},2"))
    G = read("id,boss,team\na,c,x\nb,c,x\nc,e,y\nd,e,y\n", header=True)
    assert set(G) == set("abcde")


def test_twins_that_only_describe_the_ends_are_not_the_ends():
    with pytest.warns(GraphCredalWarning, match="set columns=.*origin_land"):
        G = read(listed("user,friend,origin_land,destination_land", "{u},{v},X,Y"))
    assert weights(G) == tree(TREES)


def test_a_finer_pair_of_ends_and_a_dash_for_a_node_are_named():
    with pytest.warns(GraphCredalWarning, match=r"columns=\('town A', 'town B'\)"):
        read(listed("land A,land B,town A,town B", "X,Y,{u},{v}"), multigraph=True)
    with pytest.warns(GraphCredalWarning, match="The mark - stands for a node in 1 row"):
        read("source,target\na,b\nb,-\n")


def test_a_numeric_cell_keeps_its_value_in_any_table():
    book = openpyxl.Workbook()
    for row in [
        (None, "a", "b", "c"),
        ("a", 0, "1,5", 2.345),
        ("b", 1.5, 0, 1),
        ("c", 2.345, 1, 0),
    ]:
        book.active.append(row)
    book.save("matrix.xlsx")
    assert read_matrix("matrix.xlsx")[0].tolist() == [0, 1.5, 2.345]
    assert read_graph("matrix.xlsx", decimal=",")["a"]["c"]["weight"] == 2.345


def test_excel_in_threads_is_quiet_and_leaves_the_warning_filters_alone():
    changes = {
        b"</worksheet>": b'<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst>',
        b"<cellStyle ": b"<!-- ",
        b"</cellStyles>": b"-->",
    }
    with zipfile.ZipFile(FILES / "textdec.xlsx") as old, zipfile.ZipFile("odd.xlsx", "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for tag, text in changes.items():
                part = part.replace(tag, text + tag * tag.startswith(b"</"))
            new.writestr(name, part)
    with pytest.warns(UserWarning, match="no default style"):
        openpyxl.load_workbook("odd.xlsx", read_only=True).close()
    sizes = []

    def work():
        sizes.extend(read_graph("odd.xlsx").size() for _ in range(5))

    with warnings.catch_warnings(action="error"):
        before, threads = list(warnings.filters), [threading.Thread(target=work) for _ in range(4)]
        for thread in threads:
            thread.start()
        while any(thread.is_alive() for thread in threads):
            assert warnings.filters == before
            threads[-1].join(0.001)
    assert sizes == [2] * 20
