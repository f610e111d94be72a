"""Files that could be misread without anyone noticing."""

import random
import re
from pathlib import Path

import networkx as nx
import pytest

from graphcredal import GraphCredalWarning, InputError, read_communities, read_graph


def saved(content):
    Path("file").write_bytes(content.encode() if isinstance(content, str) else content)
    return "file"


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("北京", "gbk")])
def test_another_code_page_is_noticed(name, encoding):
    path = saved(f"{name},a\na,b\n".encode(encoding))
    with pytest.warns(GraphCredalWarning, match="set encoding"):
        read_graph(path)
    assert list(read_graph(path, encoding=encoding)) == [name, "a", "b"]


def test_a_stray_byte_in_utf8_is_noticed_and_western_text_is_not():
    with pytest.warns(GraphCredalWarning, match="Ã©"):
        read_graph(saved("José,a\n".encode() + b"a,b\xe9\n"))
    assert list(read_graph(saved("Conceição,Größe\n".encode("cp1252")))) == ["Conceição", "Größe"]


@pytest.mark.parametrize("names", [("Ann Lee", "Ann\xa0Lee"), ("Zo\xeb", "Zoe\u0308")])
def test_names_that_look_alike_stay_apart_with_a_warning(names):
    with pytest.warns(GraphCredalWarning, match="look alike"):
        G = read_graph(saved("{},a\n{},a\n".format(*names)))
    assert set(G) == {*names, "a"}


def test_labels_that_differ_in_case_stay_apart_with_a_warning():
    with pytest.warns(GraphCredalWarning, match="'left' and 'Left'"):
        assert read_communities(saved("node,group\na,left\nb,Left\n")) == [{"a"}, {"b"}]


@pytest.mark.parametrize("content", ["", "source,target\n"])
def test_an_empty_export_is_noticed(content):
    with pytest.warns(GraphCredalWarning, match="no nodes"):
        assert len(read_graph(saved(content))) == 0


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_graph, "source,weight\na,1.5\nb,2\n", "no two ends"),
        (read_graph, '// exported\n{"nodes": [], "links": []}', "not valid JSON"),
        (read_communities, "node,group\na,left\n,right\n", "line 3: there is a label, but no node"),
    ],
)
def test_the_cause_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


def test_a_weight_column_is_never_an_end_but_a_node_may_be_called_weight():
    G = read_graph(saved("weight,u,v\n1.5,a,b\n2,b,c\n"))
    assert list(G.edges(data="weight")) == [("a", "b", 1.5), ("b", "c", 2)]
    assert read_graph(saved("weight,height\nheight,age\n")).number_of_edges() == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,weight\na,b,2\nb,c,\nc,a,NA\n", "empty in line 3, and 1 more"),
        ("a b 2\n" * 3000 + "b c\n", "empty in line 3001;"),
        ("0 1 2 1 0 2\n1 0 0 2 1 1\n2 1 0 0 1 2\n" * 3, 'Only 3 nodes .* format="matrix"'),
        ("".join(f"2020,{k},n{k}\n" for k in range(6)), "'2020' is in every row"),
        ("".join(f"{90 + k} {k % 5} {(k + 1) % 5}\n" for k in range(9)), r"columns=\(2, 3\)"),
        ("1 2 3\n2 3\n3 4 1\n4 1\n", 'format="adjlist"'),
        ("c,b,a\nc,a,b\nd,a,c\nf,e,d\n", 'format="adjlist"'),
        ('{"links": [{"source": 1, "target": 2, "weight": null}]}', "empty in edge 1"),
        ("# a\nb 1\n# b\nc 2\n# c\nd 1\n# d\na 2\n", "LGL"),
        ("4 3\n1 2\n2 3\n1 3\n", "read as an edge. To drop it, set skip_rows=1"),
        (",a,b,c\na,0,1,1\nb,1,0,1\n", "ends before the row of 'c'"),
        ('{"links": [{"source": 1, "target": 2, "count": 3}]}', "weight='count'"),
    ],
)
def test_a_reading_that_looks_wrong_names_the_likelier_one(content, message):
    with pytest.warns(GraphCredalWarning) as caught:
        read_graph(saved(content))
    assert any(re.search(message, str(warning.message)) for warning in caught)


@pytest.mark.parametrize("content", ["", "node,group\n"])
def test_an_empty_file_of_communities_is_noticed(content):
    with pytest.warns(GraphCredalWarning, match="no communities"):
        assert read_communities(saved(content)) == []


@pytest.mark.parametrize("seed", range(30))
def test_plain_edge_lists_are_never_taken_for_another_shape(seed):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(size := rng.randint(8, 60), rng.randint(size, 3 * size), seed=seed)
    name, weight = rng.choice([str, "n{}".format]), rng.choice([1, 3, size])
    edges = [(name(u), name(v), rng.randint(1, weight)) for u, v in G.edges]
    found = read_graph(saved("".join(f"{u},{v},{w}\n" for u, v, w in edges)))
    assert [found[u][v]["weight"] for u, v, _ in edges] == [w for *_, w in edges]
