"""The page where names are long or alike, components are many, and room is short."""

import math

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from tests.plot import crumbled
from tests.plot.test_colours import hard_result
from tests.plot.web.novel import NOVEL, novel_result

pytestmark = pytest.mark.slow

_IS_CUT_OFF = """() => [byId("rows"), ...document.querySelectorAll("#table td:not(:first-child)")]
  .some((part) => [part, ...part.querySelectorAll(":scope > span")].some((own) => own.scrollWidth > own.clientWidth))"""  # noqa: E501
_DARKEST_PIXEL = """() => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
  .data.reduce((least, value) => Math.min(least, value))"""


def test_weight_share_and_conductance_are_said_to_be_what_they_are(show):
    G = nx.disjoint_union(nx.complete_graph(8), nx.complete_graph(3))
    G.add_edges_from([(0, 8), (1, 9)])
    tab = show(G, hard_result([0] * 8 + [1] * 3))
    tab.click("#table tbody tr")
    meanings = dict(zip(tab.texts("#community dt"), tab.texts("#community dd"), strict=True))
    assert "smaller side" in meanings[f"Conductance {nx.conductance(G, range(8)):.2f}"]
    tab.find("8")
    meanings = dict(zip(tab.texts("#why dt"), tab.texts("#why dd"), strict=True))
    assert "all its edges" in meanings["weight"]
    assert "Each edge counts once" in meanings["share"]


def test_one_search_follows_another_and_the_keys_work_in_between(laptop):
    laptop.keyboard.type("/Myriel\n")
    zoom = laptop.zoom()
    laptop.keys("+")
    assert laptop.zoom() > zoom
    laptop.keyboard.type("/students\n0")
    assert laptop.has_focus("#community")
    laptop.keyboard.type("/Javert\n")
    assert laptop.input_value("#search") == "Javert"
    assert laptop.inner_text("#why h2").startswith("Javert")


def test_search_tells_names_apart_by_their_signs_and_takes_a_node_by_its_number(show):
    names = ["C#", "C", "C++", "88", "188", "node 7", "7"]
    G = nx.star_graph(names)
    tab = show(G, gc.soften(G, [set(names)]))
    wanted = {"c++": "C++", "c": "C", "c#": "C#", "Node 88": "88", "node 7": "node 7"}
    for query, name in wanted.items():
        tab.find(query)
        assert tab.evaluate("graph.names[view.pinned]") == name


def test_communities_sort_by_name_and_long_names_cut_no_figure_off(show):
    names = ["Workers of the harbour", "Bishops and their households", "Students of the barricade"]
    count = novel_result().n_communities
    renamed = novel_result().renamed({k: f"{names[k % 3]} {k}" for k in range(count)})
    tab = show(NOVEL, renamed)
    assert tab.column("Community") == [f"{k}: {name}" for k, name in enumerate(renamed.names)]
    tab.click("#table th >> text=Community")
    assert [text.split(": ")[1] for text in tab.column("Community")] == sorted(renamed.names)
    tab.click("#tab-bridges")
    assert any(text.count("% in") > 1 for text in tab.column("Shares"))
    assert not tab.evaluate(_IS_CUT_OFF)

    G = gc.from_groups({f"board {k}": range(k // 6 * 5, k // 6 * 5 + 5) for k in range(12)})
    tab = show(G, gc.detect_communities(G))
    assert {"Groups", "p-value"} < set(tab.texts("#table th"))
    assert not tab.evaluate(_IS_CUT_OFF)


def test_the_chosen_node_is_named_in_a_crowd_and_nothing_lies_under_its_ring(show):
    G = nx.gnp_random_graph(150, 0.5, seed=0)
    nx.set_node_attributes(G, {node: f"A rather long name {node}" for node in G}, "label")
    tab = show(G, hard_result(np.arange(150) // 75), on_phone=True)
    seen = tab.evaluate("""everyNode.slice(0, 8).map((node) => {
      goToNode(node);
      return [graph.names[node], ...toScreen(pointOf(node)), radiusOf(node) + HALO, canvas.written];
    })""")
    for name, u, v, radius, written in seen:
        assert name in {text for text, *_ in written}
        for _, x, y, width in written:
            assert math.hypot(max(abs(u - x) - width / 2, 0), max(abs(v - y) - 6, 0)) > radius
            assert width / 2 <= x <= 390 - width / 2


def test_an_edge_is_drawn_with_both_its_ends_off_the_screen(show):
    tab = show(nx.path_graph(2), hard_result([0, 0]))
    tab.evaluate("camera.zoom *= 8; draw()")
    assert not tab.evaluate(
        "everyNode.some((node) => isOnScreen(toScreen(pointOf(node)), camera, 50))"
    )
    assert tab.evaluate(_DARKEST_PIXEL) < 240


def test_small_components_are_counted_apart_and_drawn_when_chosen(show):
    tab = show(crumbled.GRAPH, gc.Hierarchy([crumbled.RESULT] * 2, [1, 1], 0))
    assert crumbled.COUNT in tab.inner_text("#summary")
    assert tab.texts("#level option")[1] == f"Level 1: {crumbled.COUNT}"
    assert tab.inner_text("#caption") == "Not drawn: 15 small separate components"
    assert sorted(tab.evaluate("view.nodes")) == list(crumbled.CORE)
    assert tab.evaluate("view.edges.length") == crumbled.CORE.number_of_edges()
    assert len(tab.column("Community")) == crumbled.N_CLIQUES
    tab.click("#tab-crumbs")
    assert tab.inner_text("#tab-crumbs") == f"Small components {crumbled.N_CRUMBS}"
    assert len(tab.column("Community")) == crumbled.N_CRUMBS + 1
    tab.find("42")
    tab.select_option("#level", index=1)
    assert {text for text, *_ in tab.written()} == {"42", "43", "44"}


def test_the_map_names_the_largest_and_a_saved_legend_repeats_no_colour(show):
    sizes = [20] * 3 + [6] * 45
    G = nx.random_partition_graph(sizes, 0.8, 0.002, seed=0)
    nx.set_node_attributes(G, {node: f"Name {node}" for node in G}, "label")
    result = hard_result(np.repeat(range(len(sizes)), sizes))
    tab = show(G, result, on_phone=True)
    tab.tap("#map")
    assert {f"Name {medoid}" for medoid in result.medoids[:3]} < {
        text for text, *_ in tab.written()
    }
    colours = tab.evaluate("legendEntries(camera).flatMap(([look]) => look?.slices[0][0] ?? [])")
    assert len(set(colours)) == len(colours) > 10
