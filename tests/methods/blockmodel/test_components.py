"""A component gets the communities that it would get alone."""

import networkx as nx
import pytest

import graphcredal as gc
from tests.methods.blockmodel.test_groups import papers
from tests.search.test_race import teams_in_departments

NOVEL = nx.les_miserables_graph()
CRUMBS = nx.disjoint_union_all([nx.path_graph(2), nx.complete_graph(3), nx.path_graph(4)] * 30)
OTHERS = {
    "crumbs": CRUMBS,
    "a larger one": nx.ring_of_cliques(20, 6),
    "both": nx.disjoint_union(CRUMBS, nx.ring_of_cliques(20, 6)),
}


def among(result, nodes):
    return {frozenset(own) for own in result.communities if not own.isdisjoint(nodes)}


def by_members(result, node):
    """Give a node's masses, with each community as the set of its members."""
    named = [frozenset(own) for own in result.communities]
    return {frozenset(named[k] for k in own): mass for own, mass in result.mass(node).items()}


@pytest.mark.parametrize("name", OTHERS)
def test_a_component_keeps_its_masses_beside_others(name):
    alone = gc.detect_communities(NOVEL)
    beside = gc.detect_communities(nx.union(OTHERS[name], NOVEL))
    assert among(beside, NOVEL) == among(alone, NOVEL)
    for node in NOVEL:
        assert by_members(beside, node) == pytest.approx(by_members(alone, node))


def test_a_component_keeps_its_levels_beside_others():
    G = nx.relabel_nodes(teams_in_departments(0.06, 0), str)
    alone, beside = gc.detect_hierarchy(G), gc.detect_hierarchy(nx.union(OTHERS["both"], G))
    assert len(alone.levels) > 1
    assert among(beside.best, G) == among(alone.best, G)
    found, expected = (
        {frozenset(among(level, G)) for level in own.levels} for own in (beside, alone)
    )
    # The coarsest level beside others is that of the whole components.
    assert found - {frozenset([frozenset(G)])} == expected


def test_a_component_of_groups_keeps_its_communities_beside_others():
    own = papers()
    own["joint 1"], own["joint 2"] = ["0-0", "0-1", "1-0"], ["1-1", "1-2", "2-0"]
    crumbs = {f"note {k}": [f"ann {k}", f"bo {k}"] for k in range(100)}
    other = {
        f"old {name}": [f"old {k}" for k in cast] for name, cast in papers(1, 1, 30, 90).items()
    }
    G = gc.from_groups(own)
    alone = gc.detect_communities(G)
    assert (nx.is_connected(G), alone.n_communities) == (True, 3)
    for rest in (crumbs, crumbs | other):
        assert among(gc.detect_communities(gc.from_groups(rest | own)), G) == among(alone, G)


def test_three_copies_have_three_times_the_communities():
    count = gc.detect_communities(NOVEL).n_communities
    assert count > 3
    assert gc.detect_communities(nx.disjoint_union_all([NOVEL] * 3)).n_communities == 3 * count


def test_the_community_around_a_node_ignores_a_copy_of_the_graph():
    both = nx.union(NOVEL, nx.relabel_nodes(NOVEL, "copy of {}".format))
    alone, beside = (gc.communities_around(G, "MmeMagloire").best for G in (NOVEL, both))
    assert beside == alone
