"""The communities around one node."""

from itertools import pairwise

import networkx as nx
import pytest

import graphcredal as gc
from graphcredal.api import around

G = nx.les_miserables_graph()


def test_rows_nest_and_agree_with_networkx():
    default = gc.detect_communities(G)
    for node in G:
        table = gc.communities_around(G, node)
        assert 1 <= len(table) <= 8
        assert node in table.members[0]
        assert all(small < large for small, large in pairwise(table.members))
        assert default.communities[default.labels[node]] in table.members
        for row, members in zip(table, table.members, strict=True):
            assert row["size"] == len(members)
            assert row["conductance"] == pytest.approx(nx.conductance(G, members, weight="weight"))
            assert set(row["top_nodes"]) <= members
            assert (row["best"] == "yes") == (members == table.best)


def test_a_tight_circle_is_found_inside_a_given_community():
    H = nx.ring_of_cliques(12, 6)
    table = gc.communities_around(H, 14, levels=gc.soften(H, [node // 18 for node in H]))
    assert set(range(12, 18)) in table.members
    assert table.members[-1] == set(range(18))


def test_many_nodes_share_one_search_until_the_graph_changes(monkeypatch):
    searches, H = [], nx.ring_of_cliques(4, 6)

    def counted(*arguments, **options):
        searches.append(options)
        return gc.detect_hierarchy(*arguments, **options)

    monkeypatch.setattr(around, "detect_hierarchy", counted)
    assert all(len(gc.communities_around(H, node).best) == 6 for node in H)
    assert len(searches) == 1
    H.add_edges_from(("new", node) for node in range(6))
    assert "new" in gc.communities_around(H, 3).best
    gc.communities_around(H, 3, seed=1)
    assert len(searches) == 3


def test_a_node_without_edges_is_alone():
    H = nx.union(G, nx.empty_graph(["lone"]))
    assert gc.communities_around(H, "lone").members == [{"lone"}]


def test_bad_input_is_named():
    with pytest.raises(gc.InputError, match="nearest name is 'Valjean'"):
        gc.communities_around(G, "Valjeen")
    with pytest.raises(gc.InputError, match="levels must be a Hierarchy"):
        gc.communities_around(G, "Valjean", levels=[set(G)])
    with pytest.raises(gc.InputError, match="another graph"):
        gc.communities_around(G, "Valjean", levels=gc.detect_communities(nx.barbell_graph(6, 0)))
