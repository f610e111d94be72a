"""Communities from files and objects that have levels, or that number their nodes."""

from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.api.plan import Call
from graphcredal.api.steps import convert
from graphcredal.cli.evidence import load_with_evidence
from graphcredal.given.communities import read_cover
from tests.samples import SAMPLES


def partition(nodes, labels):
    medoids = [nodes[labels.index(k)] for k in range(max(labels) + 1)]
    sets = [{k} for k in range(len(medoids))]
    return gc.CredalPartition(nodes, sets, np.eye(len(sets))[labels], medoids)


COARSE, FINE = partition("abcd", [0, 0, 1, 1]), partition("abcd", [0, 1, 2, 2])
HIERARCHY = gc.Hierarchy([COARSE, FINE], [1, 1], 1)


def test_infomaps_tree():
    found = gc.read_communities(SAMPLES / "cases" / "modules.tree")
    assert found == [{str(k) for k in range(start, start + 6)} for start in (1, 7, 13)]
    Path("f.ftree").write_text(
        '# v2\n# path flow name state_id node_id\n1:1:1 0.5 "say "hi"" 1 1\n1:2:1 1e-3 "b c" 2 2\n'
        '2:1 0.2 "b c" 3 2\n*Links directed\n*Links root 0 0 1 2\n1 2 0.1\n'
    )
    with pytest.warns(gc.GraphCredalWarning, match="level 0 is read"):
        assert gc.read_communities("f.ftree") == [{'say "hi"', "b c"}, {"b c"}]
    assert gc.read_communities("f.ftree", level=1) == [{'say "hi"'}, {"b c"}, {"b c"}]


@pytest.mark.parametrize("name", ["tree.csv", "tree.parquet", "levels.json"])
def test_one_level_of_a_saved_hierarchy_is_read(name):
    if name.endswith(".json"):
        HIERARCHY.save(name)
    else:
        gc.write_result(HIERARCHY, name)
    with pytest.warns(gc.GraphCredalWarning, match="level 1 is read"):
        assert gc.read_communities(name) == FINE.communities
    assert gc.read_communities(name, level=0) == COARSE.communities
    with pytest.raises(gc.InputError, match="no level 2"):
        gc.read_communities(name, level=2)


@pytest.mark.parametrize("name", ["tree.csv", "levels.json"])
def test_previous_is_one_level(name):
    HIERARCHY.save("levels.json")
    gc.write_result(HIERARCHY, "tree.csv")
    Path("edges.txt").write_text("a b\nb c\nc d\n")
    with pytest.warns(gc.GraphCredalWarning, match=r"level 1|levels\[1\]"):
        previous = load_with_evidence("edges.txt", {"previous": name})[1]["previous"]
    assert read_cover(previous, "previous").sets() == FINE.communities


def test_a_hierarchy_stands_for_its_default_level():
    with pytest.warns(gc.GraphCredalWarning, match=r"levels\[1\]"):
        assert gc.compare_results(HIERARCHY, FINE).records == gc.compare_results(FINE, FINE).records
    with pytest.warns(gc.GraphCredalWarning, match=r"levels\[1\]"):
        convert(nx.path_graph("abcd"), Call.of(previous=HIERARCHY))


def test_names_with_quotes_read_back():
    result = partition(['"q"', 'a "b', "c", "d", "e"], [0, 0, 0, 1, 1])
    gc.write_result(result, "found.txt")
    assert gc.read_communities("found.txt") == result.communities


def test_an_igraph_clustering_goes_by_its_names():
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph(4, vertex_attrs={"name": [3, 0, 2, 1]})
    clustering = igraph.VertexClustering(graph, [0, 0, 1, 1])
    assert not gc.compare_results(clustering, [{0, 3}, {1, 2}]).moved
