"""Other programs' files of communities, in which some cells are no nodes."""

from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc

SETS = [set("abc"), set("def")]
LEAVES = [(f"{k // 3 + 1}:{k % 3 + 1}", name, k + 1) for k, name in enumerate("abcdef")]
TREE = "# path flow name node_id\n" + "".join(f'{p} 0.1 "{n}" {k}\n' for p, n, k in LEAVES)
TABLE = "path,flow,name,node_id\n" + "".join(f'{p},0.1,"{n}",{k}\n' for p, n, k in LEAVES)
PARTITION = "*Vertices 6\n1\n1\n1\n2\n2\n2\n"


def file(text):
    Path("found").write_text(text)
    return "found"


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Modules, 2020\n\n" + TABLE.replace(",", ";").replace("0.1", "0,1").replace("path", "Path"),
        TREE.replace("1:1 ", "1;1; ").replace("2:3 ", "2:3; "),
        "c0\t3\ta b c\nc1\t3\td e f\n",
        "label,size,members\n0,3,a;b;c\n1,3,d;e;f\n",
        "c0 3.0 a b c\nc1 3.0 d e f\n",
    ],
)
def test_only_nodes_are_members(text):
    assert gc.read_communities(file(text)) == SETS


@pytest.mark.parametrize(
    "text",
    ["0 2 1 3\n4 2 5 6\n", "path flow name\nx y z\n", "a 1 b\nc 1 d\n", "a 2 b c\nd 3 e f\n"],
)
def test_lists_that_only_look_like_those(text):
    assert gc.read_communities(file(text)) == [set(line.split()) for line in text.splitlines()]


@pytest.mark.parametrize("size", ["3", "3.00", "3E+00"])
def test_a_size_may_be_spelt_as_any_number(size):
    text = f"c1\t{size}\ta b c\nc2\t{size}\td e f\n"
    assert gc.read_communities(file(text)) == [set("abc"), set("def")]


@pytest.mark.parametrize("form", ["{2}\t{1}\t{0}\n", "{0}\t{1}\t{2}\tchecked\n"])
@pytest.mark.parametrize("second", [("y", 3, "c,d,e"), ("y", 1, "c")])
def test_sized_lists_in_other_columns_are_not_taken_for_nodes(form, second):
    rows = [("name", "size", "members"), ("x", 2, "a,b"), second, ("z", 2, "f,g")]
    text = "".join(form.format(*row) for row in rows)
    with pytest.raises(gc.InputError, match="column 2 counts the names in another"):
        gc.read_communities(file(text))
    assert len(gc.read_communities(file(text), layout="lines")) == 4


def test_a_list_with_a_wrong_size_is_not_dropped():
    with pytest.raises(gc.InputError, match="'c0 NaN x y' does not"):
        gc.read_communities(file("c0\tNaN\tx y\nc1\t3\ta b c\nc2\t3\td e f\n"))


def test_a_table_with_unknown_headings_is_no_list():
    text = TABLE.replace("path", "where")
    with pytest.raises(gc.InputError, match="column 2 holds fractions"):
        gc.read_communities(file(text))
    assert len(gc.read_communities("found", layout="lines")) == 7


def test_infomaps_table_with_a_column_of_modules_is_read_by_that():
    text = "path,flow,name,node_id,module_id\n1:1,0.5,a,1,7\n1:2,0.5,b,2,8\n"
    assert gc.read_communities(file(text)) == [{"1"}, {"2"}]


def test_infomaps_header_is_no_community():
    with pytest.warns(gc.GraphCredalWarning, match="holds no communities"):
        assert gc.read_communities(file("path,flow,name,node_id\n")) == []


def test_pajeks_partition():
    project = '*Network n\n*Vertices 2\n1 "a"\n2 "b"\n*Partition side\n*Vertices 2\n1\n2\n'
    assert gc.read_communities(file(project), attribute="side") == [{"a"}, {"b"}]
    text = "% by hand\n*Partition p\n*vertices  4\n 10\n\n2\n9999998\n10"
    assert gc.read_communities(file(text)) == [{"2"}, {"1", "4"}]
    for damaged, message in [(PARTITION[:-2], "says 6, but 5"), (PARTITION + "x", "line 8")]:
        with pytest.raises(gc.InputError, match=message):
            gc.read_communities(file(damaged))
    by_number = gc.soften(nx.path_graph([3, 4, 1, 2, 5, 6]), file(PARTITION))
    assert [by_number.labels[node] for node in range(1, 7)] == [0, 0, 0, 1, 1, 1]
    with pytest.warns(gc.GraphCredalWarning, match="in the nodes' order, from 'a'"):
        by_place = gc.soften(nx.path_graph("abcdef"), "found")
    assert list(by_place.labels.values()) == [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize("text", [TREE, TABLE])
def test_a_tree_of_other_names_is_not_read_by_its_numbers(text):
    G = nx.path_graph(range(1, 7))
    with pytest.raises(gc.InputError, match=r"names '[a-f]', which is not in the graph"):
        gc.soften(G, file(text))
    with pytest.raises(gc.InputError, match=r"'[a-f]'"):
        gc.detect_communities(G, known="found")
