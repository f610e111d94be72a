"""The page of each kind of result."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import graphcredal as gc
from graphcredal.plot.colouring import level_colours
from tests import boards
from tests.plot.web.novel import NOVEL, novel_result

pytestmark = pytest.mark.slow


def test_a_merged_community_shows_no_stability(show):
    page = show(NOVEL, gc.merge_communities(NOVEL, novel_result(), [0, 1]))
    assert [text == "–" for text in page.column("Stability")[:2]] == [True, False]


def test_levels_keep_colours_places_and_the_pin_and_agree_with_the_menu(show):
    hierarchy = gc.detect_hierarchy(NOVEL)
    best = hierarchy.levels.index(hierarchy.best)
    tab, colours = show(NOVEL, hierarchy), level_colours(hierarchy.levels, best)
    assert hierarchy.best.summary() in tab.inner_text("#summary")
    tab.find("Myriel")
    place = tab.where("Gavroche")
    others = [number for number in range(len(hierarchy.levels)) if number != best]
    assert others
    for number in others:
        tab.select_option("#level", index=number)
        dots = tab.locator("#table .dot").evaluate_all(
            "(all) => all.map((d) => d.style.background)"
        )
        channels = np.rint(255 * np.array(list(map(to_rgb, colours[number])))).astype(int)
        assert dots == ["rgb({}, {}, {})".format(*own) for own in channels]
        assert tab.where("Gavroche") == pytest.approx(place)
        assert gc.explain(NOVEL, hierarchy.levels[number], "Myriel").sentence in tab.inner_text(
            "#why"
        )
    tab.goto("about:blank")
    tab.go_back()
    tab.settle()
    assert hierarchy.levels[int(tab.input_value("#level"))].summary() in tab.inner_text("#summary")


def test_a_large_result_starts_from_the_map(show, monkeypatch):
    monkeypatch.setattr("graphcredal.plot.page_data.MOST_NODES_IN_VIEW", 700)
    monkeypatch.setattr("graphcredal.plot.page_data._MOST_EXPLANATIONS", 5)
    G, _ = gc.datasets.planted_graph(800, sparse=True)
    result = gc.detect_communities(G).renamed({2: "Two"})
    tab = show(G, result)
    assert tab.inner_text("h1") == "my graph"
    assert {"2", "Two"} < {text for text, *_ in tab.written()}
    x, y = tab.evaluate("toScreen(discOf(2))")
    tab.mouse.dblclick(x, y + tab.box("#view")["y"])
    assert tab.inner_text("#community h3") == f"{len(result.communities[2])} members"
    tab.click("#community .names button >> nth=20")
    assert "explains only the most important nodes" in tab.inner_text("#why")
    tab.keys("Escape", "Escape")
    assert tab.inner_text("#caption") == f"Map of {result.n_communities} communities"
    tab.find("7")
    assert tab.evaluate("view.community") == result.labels[7]
    tab.click("#all")
    assert tab.evaluate("view.nodes.length") == 800


def test_a_medoid_result_shows_its_masses(show):
    G, _ = gc.datasets.karate()
    result = gc.detect_communities(G, init=[5, 33], alpha=0.05, delta=100)
    tab = show(G, result)
    tab.mouse.move(*tab.where("14"))
    assert f"{result.mass(14)[frozenset({0, 1})]:.3f} {{0, 1}}" in tab.inner_text("#tip")
    tab.click("#tab-bridges")
    for expected in (["3", "14", "20"], ["20", "14", "3"]):
        tab.click("#table th >> text=Node")
        assert tab.column("Node") == expected


def test_an_affiliation_result_lists_its_outliers(show):
    result = gc.detect_communities(NOVEL, method="affiliation")
    tab = show(NOVEL, result)
    tab.click("#tab-outliers")
    assert set(tab.column("Node")) == set(result.outliers) != set()
    tab.click("#table tbody tr")
    assert "∅ (no community)" in tab.inner_text("#why")


def test_a_bridge_shows_its_shares(show):
    G, _ = gc.datasets.karate()
    tab = show(G, gc.detect_communities(G, 2))
    tab.click("#tab-bridges")
    assert tab.column("Shares") == ["60% in 0, 40% in 1"]
    tab.click("#table tbody tr")
    assert "Shares: 60% in 0, 40% in 1" in tab.inner_text("#why")
    assert tab.evaluate("lookOf(view.pinned).slices.map(([, part]) => part)") == [0.6, 0.4]


def test_the_page_tells_groups_from_members(show):
    tab = show(boards.BOARDS, boards.RESULT)
    assert tab.texts("#key span")[:2] == ["member", "group"]
    assert (tab.column("Members"), tab.column("Groups")) == (["4", "3"], ["4", "2"])
    tab.click("#table tbody tr:last-child")
    assert tab.texts("#community h3") == ["3 members", "2 groups"]
    tab.click("#tab-bridges")
    assert tab.column("Member") == ["Eve"]
    for name, kind, others in (("party", "group", "members"), ("Eve", "member", "groups")):
        tab.find(name)
        assert tab.inner_text("#why h2") == f"{name} {kind}, bridge"
        assert tab.texts("#why th")[1] == others


def test_a_result_with_no_community_has_a_page(show):
    G = nx.empty_graph(3)
    tab = show(G, gc.CredalPartition(list(G), [set()], np.ones((3, 1)), []))
    assert tab.inner_text("#rows") == "There are no communities."
    tab.find("1")
    assert tab.inner_text("#caption") == "1 and its 0 neighbours"


def test_a_node_that_only_a_tie_placed_is_unplaced(show):
    G, _ = gc.datasets.karate()
    with pytest.warns(gc.GraphCredalWarning, match="only a tie"):
        tab = show(G, gc.detect_communities(G, 2, similarity="pan", n_medoids=1))
    assert tab.texts("#key span") == ["unplaced (a tie)", "medoid"]
    assert tab.evaluate("lookOf(graph.names.indexOf('17')).slices") == [["#fff", 1]]
    tab.find("17")
    assert tab.inner_text("#why h2") == "17 unplaced"
    assert "only a tie placed it" in tab.inner_text("#why")
