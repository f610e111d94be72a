"""GraphML and GEXF exports keep all that the graph had, in a form that others read."""

import math
import re
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import graphcredal as gc
from graphcredal.cli import main
from graphcredal.io.graphs import read_table
from graphcredal.support.text import from_xml_safe
from graphcredal.tables.options import ReadOptions

THEIRS = {".graphml": nx.read_graphml, ".gexf": nx.read_gexf}
NETWORKX_DROPS_EMPTY_TEXT = not any(
    nx.parse_graphml("".join(nx.generate_graphml(nx.Graph([(0, 1, {"a": ""})]))))["0"].values()
)
BARBELL = nx.relabel_nodes(nx.barbell_graph(3, 0), str)
RESULT = gc.detect_communities(BARBELL, 2)
each_format = pytest.mark.parametrize("extension", THEIRS)

TEXT = st.text(st.characters(exclude_categories=()), max_size=6) | st.just("_x0001_")
VALUES = st.booleans() | st.integers() | st.floats() | TEXT | st.tuples(st.integers(), TEXT)
KEYS = st.sampled_from(["id", "key", "label", "viz", "start", "pid", "mass", "weight"]) | TEXT
RECORDS = st.dictionaries(KEYS, VALUES | st.just(2**70), max_size=3)


def detect(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(["detect", "-c", "2", *arguments])
    assert stop.value.code == 0


def assert_kept(given_data, found, decode):
    found = {decode(k): decode(v) if type(v) is str else v for k, v in found.items()}
    for key, value in given_data.items():
        if value == "" and decode is from_xml_safe and NETWORKX_DROPS_EMPTY_TEXT:
            continue
        places = [
            v for k, v in found.items() if re.fullmatch(rf"(original_)?{re.escape(key)}(_2)?", k)
        ]
        forms = [value, str(value)]
        if key == "weight" and isinstance(value, str | int) and type(found.get(key)) is float:
            forms.append(float(value))
        is_nan = any(form != form for form in forms)
        assert any(v in forms or (is_nan and v != v) for v in places), (key, value, found)


@each_format
@pytest.mark.filterwarnings("ignore:The graph is directed", "ignore:This graph's edges")
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph]),
    st.lists(RECORDS, min_size=4, max_size=4),
    VALUES,
)
def test_any_attributes_come_back(extension, kind, records, key):
    G = kind(BARBELL.edges)
    for node, data in zip("01", records, strict=False):
        G.nodes[node].update(data)
    for pair, data in zip(["04", "15"], records[2:], strict=True):
        G.add_edges_from([(*pair, key, data) if G.is_multigraph() else (*pair, data)])
    G.add_edge("2", "3")
    gc.write_result(RESULT, path := "out" + extension, G)
    ours = read_table(path, ReadOptions(weight=None)).table.as_written()
    for found, decode in ((ours, str), (THEIRS[extension](path), from_xml_safe)):
        assert (list(found), found.size(), type(found)) == (list(G), G.size(), kind)
        for node, data in zip("01", records, strict=False):
            assert_kept(data, {"label": node, **found.nodes[node]}, decode)
        for (u, v), data in zip(["04", "15"], records[2:], strict=True):
            assert_kept(
                data, *(found[u][v].values() if G.is_multigraph() else [found[u][v]]), decode
            )


@each_format
def test_values_are_spelt_as_java_parses_them(extension):
    G = nx.MultiGraph(BARBELL)
    nx.set_node_attributes(G, dict(zip("012", [math.nan, math.inf, -math.inf], strict=True)), "x")
    nx.set_node_attributes(G, 2**63, "huge")
    nx.set_edge_attributes(G, True, "weight")
    gc.write_result(RESULT, path := Path("out" + extension), G)
    text, found = path.read_text(), THEIRS[extension](path)
    assert re.findall(r'[">](NaN|-?Infinity)["<]', text) == ["NaN", "Infinity", "-Infinity"]
    assert found.nodes["0"]["huge"] == str(2**63)
    assert {repr(weight) for *_, weight in found.edges(data="weight")} == {"1.0"}
    assert len(set(re.findall(r'<edge id="(.*?)"', text))) == G.size()


@each_format
def test_running_on_an_export_again_keeps_the_users_attribute(extension):
    G = BARBELL.copy()
    nx.set_node_attributes(G, "mine", "community")
    nx.write_graphml(G, source := "0.graphml")
    for run in "123":
        detect(source, "--out", source := run + extension)
    found = THEIRS[extension](source)
    assert set(dict(found.nodes(data="original_community")).values()) == {"mine"}
    assert dict(found.nodes(data="community")) == RESULT.labels


def test_gephis_drawing_directions_and_times_survive():
    G = nx.DiGraph([*BARBELL.edges, ("1", "0")], mode="dynamic")
    for node, data in G.nodes.items():
        colour, position = (
            {"r": int(node), "g": 2, "b": 3, "a": 0.5},
            {"x": 1.5, "y": -2.0, "z": 0.0},
        )
        data["viz"] = {"color": colour, "size": 4.0, "position": position}
        data |= {"label": "twin" if node in "01" else f"node {node}", "start": 1.5}
    nx.write_gexf(G, "in.gexf")
    detect("in.gexf", "--out", "once.gexf")
    detect("once.gexf", "--out", "twice.gexf")
    found = nx.read_gexf("twice.gexf")
    assert (type(found), found.size()) == (nx.DiGraph, G.size())
    for before, after in zip(G.nodes.values(), found.nodes.values(), strict=True):
        assert before.items() <= after.items()
    detect("twice.gexf", "--out", "flat.graphml")
    assert {"x": 1.5, "r": 2, "size": 4}.items() <= nx.read_graphml("flat.graphml").nodes[
        "node 2"
    ].items()


def test_a_csv_has_a_byte_order_mark_only_if_excel_needs_it():
    gc.write_result(RESULT, "plain.csv")
    assert Path("plain.csv").read_bytes().startswith(b"node,")
    G = nx.relabel_nodes(BARBELL, {"0": "Zoë", "1": " 北京"})
    gc.write_result(result := gc.detect_communities(G, 2), "out.csv")
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbfnode,")
    assert pd.read_csv("out.csv")["node"].tolist() == list(G)
    assert gc.read_communities("out.csv") == result.communities


#: The attributes and the children that GEXF 1.2's schema allows, of the elements that we write.
GEXF = {
    "gexf": ("version variant", "meta graph"),
    "meta": ("lastmodifieddate", "creator keywords description"),
    "creator": ("", ""),
    "description": ("", ""),
    "graph": ("defaultedgetype idtype mode timeformat start end", "attributes nodes edges"),
    "attributes": ("class mode", "attribute"),
    "attribute": ("id title type", ""),
    "nodes": ("count", "node"),
    "edges": ("count", "edge"),
    "node": ("id label start end", "attvalues spells color position size shape"),
    "edge": ("id type label source target weight start end", "attvalues spells color thickness"),
    "attvalues": ("", "attvalue"),
    "attvalue": ("for value", ""),
    "size": ("value", ""),
}


@pytest.mark.filterwarnings("ignore:This graph's edges")
@pytest.mark.parametrize("name", ["", ' A "<name>"\n\x1b '])
def test_gexf_has_only_what_its_schema_allows_and_keeps_the_name(name):
    G = nx.Graph(BARBELL, name=name, mode="dynamic")
    drawings = [
        {"size": 2},
        {"size": -1},
        {"shape": "star"},
        {"thickness": 1},
        {"color": {"r": 300}},
    ]
    nx.set_node_attributes(G, dict(zip(G, drawings, strict=False)), "viz")
    G.nodes["0"]["start"] = datetime(2020, 1, 2, 3)
    G.edges["0", "1"].update(weight=math.inf, viz={"size": 2})
    gc.write_result(RESULT, "out.gexf", G)
    found = {}
    for element in ElementTree.parse("out.gexf").iter():
        found.setdefault(tag := element.tag.partition("}")[2], []).append(element.attrib)
        attributes, children = (set(names.split()) for names in GEXF[tag])
        assert element.attrib.keys() <= attributes
        assert {child.tag.partition("}")[2] for child in element} <= children
    assert found["size"] == [{"value": "2.0"}]
    assert found["node"][0]["start"] == "2020-01-02T03:00:00"
    assert not any("weight" in edge for edge in found["edge"])
    assert read_table("out.gexf", ReadOptions(weight=None)).table.as_written().name == name
