import csv
from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc
from graphcredal.io.exports import EXTENSIONS
from tests.zoo import hostile_graph


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("G", [hostile_graph(), nx.Graph(["ab", "cd"])], ids=["hostile", "pairs"])
def test_every_export_reads_back(extension, G):
    G.add_node("outlier", label="other", tags=["a", 1], community="old")
    result = gc.detect_communities(G, 2)
    if extension == ".gmt" and " padded " in G:
        with pytest.raises(gc.InputError, match="GMT cannot hold the name ' padded '"):
            gc.write_result(result, "out.gmt", G)
        return
    gc.write_result(result, "out" + extension, G)
    assert gc.read_communities("out" + extension) == result.communities
    if extension in (".graphml", ".gexf"):
        back = gc.read_graph("out" + extension)
        assert nx.utils.edges_equal(back.edges, G.edges)
        assert dict(back.nodes(data="community")) == result.labels
        assert back.nodes["outlier"]["original_community"] == "old"


def test_no_csv_cell_is_a_formula():
    gc.write_result(gc.detect_communities(hostile_graph(), 2), "out.csv")
    with open("out.csv", newline="", encoding="utf-8-sig") as stream:
        assert {"'=1+1", "''=2", "-5"} <= {row[0] for row in csv.reader(stream)}


def test_names_that_collide_as_text_are_refused():
    with pytest.raises(gc.InputError, match="both written '1'"):
        gc.write_result(gc.detect_communities(nx.Graph([(1, "1")]), 1), "out.csv")


def test_frame_and_annotated_copy():
    G = nx.grid_2d_graph(3, 5)
    with pytest.warns(gc.GraphCredalWarning, match="No clear"):
        result = gc.detect_communities(G, 2, n_medoids=1)
    frame, annotated = gc.to_frame(result), gc.annotate(G, result, prefix="gc_")
    assert (
        frame["community"].to_dict() == dict(annotated.nodes(data="gc_community")) == result.labels
    )
    assert set(frame.index[frame["status"] == "imprecise"]) == set(result.imprecise) != set()
    assert frame["mass"].tolist() == [max(result.mass(node).values()) for node in G]
    assert not any(G.nodes.values())


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n3 4\n",
        "1,2,3\n3,4\n",
        "# two circles\n1\t2\t3\n3\t4\n",
        "1 x\n2 x\n3 x\n3 y\n4 y\n",
        "who,side\n1,x\n2,x\n3,x\n3,y\n4,y\n",
        "Circles\nGroup;Node\nx;1\nx;2\nx;3\ny;3\ny;4\n",
    ],
)
def test_forms_of_a_truth(text):
    Path("truth").write_text(text)
    assert gc.read_communities("truth") == [{"1", "2", "3"}, {"3", "4"}]


def test_an_ambiguous_truth_names_its_option():
    Path("truth").write_text("1 2\n3 4\n")
    with pytest.raises(gc.InputError, match="layout"):
        gc.read_communities("truth")
    assert gc.read_communities("truth", layout="lines") == [{"1", "2"}, {"3", "4"}]
