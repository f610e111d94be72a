"""A name reaches everything that speaks of a community, and lasts."""

import pickle
from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc
from graphcredal.belief.naming import titles
from tests import zoo


@pytest.fixture(scope="module")
def club():
    G = gc.datasets.karate()[0]
    return G, gc.detect_communities(G).renamed({0: "Officers", 1: "Students"})


def test_renaming_makes_a_new_result_that_differs_in_names_alone(club):
    G, named = club
    plain = gc.detect_communities(G)
    assert (plain.names, named.names) == ([None, None], ["Officers", "Students"])
    assert named.renamed({0: None, "Students": None}) == plain
    assert named.renamed({"Officers": "Students", 1: "Officers"}).names == ["Students", "Officers"]
    assert named.renamed({0: 2020}).names[0] == "2020"
    assert pickle.loads(pickle.dumps(named)) == named


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({0: "Students"}, "Communities 0 and 1 .* merge_communities"),
        ({0: "a", 1: "a"}, "merge_communities"),
        ({2: "a"}, "no community 2; the numbers run from 0 to 1"),
        ({"Student": "a"}, "nearest name is 'Students'"),
        ({True: "a"}, "no community True"),
        ({0: "a", "Officers": "b"}, "given twice"),
        ({0: " "}, "cannot be empty"),
        ({0: ["a"]}, "must be text"),
        (["a", "b"], "must be a dict"),
    ],
)
def test_bad_names_are_refused(club, names, message):
    with pytest.raises(gc.InputError, match=message):
        club[1].renamed(names)


def test_names_are_in_every_table_and_sentence(club):
    G, named = club
    shown = [
        gc.describe_communities(G, named),
        gc.describe_nodes(G, named),
        gc.rank_bridges(G, named),
        gc.edge_communities(G, named),
        gc.explain(G, named, 3),
        gc.compare_results(named, dict.fromkeys(G, 0)),
        gc.communities_around(G, 34, levels=named),
        gc.profile_communities(G, named, {"id": {node: node for node in G}}),
    ]
    for table in shown:
        for text in (repr(table), table._repr_html_(), table.to_csv()):
            assert "Officers" in text
    assert "3 in Officers and Students" in named._repr_html_()
    assert "50% in Officers" in repr(gc.rank_bridges(G, named))
    assert "5 in “Students” and 5 in “Officers”" in gc.explain(G, named, 3).sentence
    assert gc.community_graph(G, named).nodes[0]["name"] == "Officers"
    assert "Officers" in set(gc.to_frame(gc.Hierarchy([named], [1], 0))["name"])


@pytest.mark.parametrize("name", zoo.HOSTILE)
def test_names_stay_text_in_every_file(club, name):
    G, named = club[0], club[1].renamed({0: name})
    named.save("r.json")
    assert gc.CredalPartition.load("r.json").names == [name, "Students"]
    for path in ("r.graphml", "r.gexf"):
        gc.write_result(named, path, G)
        assert gc.read_graph(path).nodes["34"]["names"] == name
    gc.write_result(named, "r.csv")
    assert ",=1+1" not in Path("r.csv").read_text("utf-8")
    assert gc.read_communities("r.csv") == [set(map(str, own)) for own in named.communities]
    assert "<b>" not in gc.describe_communities(G, named)._repr_html_()
    assert "\x1b" not in repr(gc.explain(G, named, 3)) + repr(gc.rank_bridges(G, named))


def test_a_name_is_told_from_the_number_of_another():
    assert titles(["1", None, None]) == ["1", "community 1", "2"]


def test_names_last_through_a_split_previous_and_time():
    G = nx.ring_of_cliques(4, 8)
    halves = gc.detect_communities(G, 2, method="blockmodel").renamed({0: "a", 1: "b"})
    assert gc.split_community(G, halves, "a").names == ["a", "b", None]

    first = gc.detect_communities(G)
    first = first.renamed({first.labels[0]: "a", first.labels[24]: "d"})
    later = G.subgraph(range(8, 32)).copy()
    found = gc.detect_communities(later, previous=first)
    assert (found.names[found.labels[24]], found.names.count(None)) == ("d", 2)

    timeline = gc.track_communities([G, later, later], previous=first)
    apart = gc.Timeline([first, *map(gc.detect_communities, [later, later])])
    for own in (timeline, apart):
        assert [result.names[result.labels[24]] for result in own.results] == ["d"] * 3
        assert [(row["event"], row["names"]) for row in own.events] == [("death", "a →")]


def test_a_known_name_comes_before_an_earlier_one():
    G = nx.ring_of_cliques(3, 8)
    first = gc.detect_communities(G)
    first = first.renamed({first.labels[0]: "a", first.labels[8]: "b", first.labels[16]: "c"})
    found = gc.detect_communities(G, previous=first, known={0: "b"})
    assert [found.names[found.labels[node]] for node in (0, 8, 16)] == ["b", None, "c"]


def test_names_reach_anndata():
    anndata = pytest.importorskip("anndata")
    G = nx.relabel_nodes(nx.barbell_graph(6, 0), str)
    adata = anndata.AnnData(nx.to_numpy_array(G))
    adata.obsp["connectivities"] = nx.to_numpy_array(G)
    gc.interop.detect_anndata(adata, previous=gc.detect_communities(G).renamed({0: "1"}))
    assert adata.obs["graphcredal"].value_counts().to_dict() == {"1": 6, "community 1": 6}
