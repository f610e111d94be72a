"""Files that could be misread without anyone noticing."""

from pathlib import Path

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
