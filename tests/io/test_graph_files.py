import gzip
import io
import json
import sys
from pathlib import Path

import networkx as nx
import pytest
import scipy.io

from graphcredal import GraphCredalWarning, InputError, read_graph, read_matrix, read_sparse

EDGES = {("007", "NA"): 1.5, ("NA", "1e3"): 2.0, ("1e3", "Zoë"): 0.25, ("Zoë", "007"): 3.0}
BODY = "007,NA,1.5\nNA,1e3,2\n1e3,Zoë,0.25\nZoë,007,3\n"
CLEAN = "source,target,weight\n" + BODY


def read(content, **options):
    Path("graph").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_graph("graph", **options)


def weights(G):
    return {frozenset((u, v)): w for u, v, w in G.edges(data="weight")}


def each_row(change, text=CLEAN):
    return "".join(change(*line.split(",")) + "\n" for line in text.splitlines())


FORMS = {
    "clean": CLEAN,
    "no header": BODY,
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": BODY.replace(",", "  "),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "cr": CLEAN.replace("\n", "\r"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": BODY.replace(",", " ").replace(".", ","),
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "quotes": each_row(lambda *fields: ",".join(f'"{field}"' for field in fields)),
    "quotes and spaces": each_row(lambda *fields: " , ".join(f'"{field}"' for field in fields)),
    "column order": each_row(lambda s, t, w: f"{w},{t},{s}")
    .replace("source", "From")
    .replace("target", "TO"),
    "extra columns": each_row(lambda s, t, w: f"id,{s},{t},note,{w}"),
    "row names from R": '"source","target","weight"\n'
    + "".join(f'"{n}",{r}\n' for n, r in enumerate(BODY.split(), 1)),
    "filtered rows from R": '"source" "target" "weight"\n'
    + "".join(f'"{7 * n}" {r.replace(",", " ")}\n' for n, r in enumerate(BODY.split(), 1)),
    "stray spaces": each_row(lambda s, t, w: f" {s} , {t},{w} "),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Friendships, 2020\nWave two\n\n" + CLEAN,
    "other words": "who,whom,weight\n" + BODY,
    "repeated header": CLEAN.replace("NA,1e3", "source,target,weight\nNA,1e3"),
    "snap": "# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\tWeight\n" + BODY.replace(",", "\t"),
    "konect": "% sym weighted\n% 4 4 4\n" + each_row(lambda s, t, w: f"{s} {t} {w} 99", BODY),
    "networkx": each_row(lambda s, t, w: f"{s} {t} {{'color': 'red', 'weight': {w}}}", BODY),
    "remarks": each_row(lambda s, t, w: f"# next\n{s} {t} {w} # an edge", BODY),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form):
    assert weights(read(FORMS[form])) == {frozenset(edge): w for edge, w in EDGES.items()}


WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
    "json": lambda G, path: Path(path).write_text(
        json.dumps(
            {
                "nodes": [{"id": n} for n in G],
                "links": [{"source": u, "target": v, **d} for u, v, d in G.edges(data=True)],
            }
        )
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(
    "change", [bytes, gzip.compress, lambda data: data.decode().encode("utf-16")]
)
def test_every_format(kind, change):
    G = nx.Graph([(u, v, {"weight": w}) for (u, v), w in EDGES.items()])
    G.add_node("all alone")
    WRITERS[kind](G, "written")
    found = read(change(Path("written").read_bytes()))
    assert (list(found), weights(found)) == (list(G), weights(G))
    assert (read_sparse("graph").adjacency != nx.to_scipy_sparse_array(G)).nnz == 0


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("convert", [nx.to_scipy_sparse_array, nx.to_numpy_array])
def test_matrix_market(symmetry, convert):
    G = nx.karate_club_graph()
    scipy.io.mmwrite("graph.mtx", convert(G), symmetry=symmetry)
    assert weights(read_graph("graph.mtx")) == weights(
        nx.relabel_nodes(G, lambda node: str(node + 1))
    )


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a b\nb c\n", ["ab", "bc"]),
        ("a b\nc d\nd e\ne c\n", ["ab", "cd", "de", "ec"]),
        ("u v\n1 2\n2 3\n", ["12", "23"]),
        ("u,v\nann,bo\n", [("ann", "bo")]),
        ("u,v\nw,x\n", ["uv", "wx"]),
        ("person1,person2\na,b\n", ["ab"]),
        ("node1 node2\nnode2 node3\n", [("node1", "node2"), ("node2", "node3")]),
        ("source,target\n#a,#b\n", [("#a", "#b")]),
        ('"Ann Lee" Bo\n', [("Ann Lee", "Bo")]),
        ('from,to\n"Lee, Ann",Bo\n', [("Lee, Ann", "Bo")]),
        ("a,b,friend\nb,c,foe\n", ["ab", "bc"]),
        ("*Vertices 3\n*Edgeslist\n1 2 3\n", ["12", "13"]),
        ("*Vertices 2\n*Matrix\n0 1\n1 0\n", ["12"]),
        (
            "graph [ node [ id 0 label 007 ] node [ id 1 ] edge [ source 0 target 1 ] ]",
            [("007", "1")],
        ),
    ],
)
def test_headers_and_first_edges(text, edges):
    assert weights(read(text)) == dict.fromkeys(map(frozenset, edges), 1)


@pytest.mark.parametrize(
    ("text", "option", "n_edges"),
    [
        ("person,friend\nAnn,Bo\nBo,Cy\n", {"header": True}, 2),
        ("source,target\nsource,a\na,target\n", {"header": False}, 3),
        ('a,b,"1,234"\n', {"decimal": "."}, 1),
        ("#a b\nb c\n", {"comments": False}, 2),
        ("Friends\na,b\nb,c\n", {"skip_rows": 1}, 2),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, n_edges):
    with pytest.raises(InputError, match=next(iter(option))):
        read(text)
    assert read(text, **option).number_of_edges() == n_edges


@pytest.mark.parametrize(
    "row", ["lonely", "a,b,heavy", "a,b,-1", "a,b,nan", "a,b,1,5", ",b,1", '"a,b,1']
)
@pytest.mark.parametrize("before", [1, 3000])
def test_a_malformed_row_has_its_line_number(row, before):
    with pytest.raises(InputError, match=f"graph: line {4 * before + 2}:"):
        read(CLEAN + BODY * (before - 1) + row + "\n" + BODY)


def test_directions_and_repeats_are_added():
    with pytest.warns(GraphCredalWarning, match="directed"):
        assert read("% asym\na b 1\nb a 2\na b 4\n")["a"]["b"]["weight"] == 7


def test_choosing_columns():
    text = "x,y,z,cost\na,b,c,2\n"
    assert weights(read(text, columns=("x", "z"), weight="cost")) == {frozenset("ac"): 2}
    assert weights(read(CLEAN, weight=None)) == dict.fromkeys(map(frozenset, EDGES), 1)
    with pytest.warns(GraphCredalWarning, match="weight='year'"):
        read("from,to,year\na,b,1999\n")


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode()))))
    assert len(read_graph("-")) == 4


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "weighted"),
    [
        ("football_multigraph.gml", 115, 613, True),
        ("polbooks.gml", 105, 441, False),
        ("lesmis.gml", 77, 254, True),
        ("LesMiserables.gexf", 77, 254, False),
        ("out.moreno_lesmis", 77, 254, True),
        ("dolphins.net", 62, 159, False),
        ("chesapeake.mtx", 39, 170, False),
        ("asoiaf-book1-edges.csv", 187, 684, True),
    ],
)
def test_published_files(data, name, nodes, edges, weighted):
    G = read_graph(data / "files" / name)
    assert (len(G), G.number_of_edges(), G.size("weight") > edges) == (nodes, edges, weighted)
    assert ("Valjean" in G) == name.lower().startswith("lesmis")


def test_a_published_matrix_that_lost_a_column(data):
    with pytest.raises(InputError, match="213 rows and 212 columns"):
        read_matrix(data / "files" / "protein_missing_column.csv")


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("weight", [None, "3", "0.25"])
def test_long_numeric_lists_keep_their_names_in_order(delimiter, weight):
    edges = [(str(node), str(node * 7919 % 9_999_991)) for node in range(1, 4000)]
    edges[2000:2000] = [("007", "7"), ("x", "123456789012"), ("0", "3999")]
    G = read("".join(delimiter.join(filter(None, [*edge, weight])) + "\n" for edge in edges))
    assert list(G) == list(dict.fromkeys(name for edge in edges for name in edge))
    assert weights(G) == dict.fromkeys(map(frozenset, edges), float(weight or 1))
