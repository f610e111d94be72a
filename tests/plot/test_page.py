"""The interactive page, driven in headless Chromium."""

import math
import shutil
from functools import cache
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.image import imread

import graphcredal as gc
from graphcredal.plot.colouring import level_colours
from tests import boards
from tests.plot.page_driver import Tab
from tests.zoo import HOSTILE, hostile_graph

pytestmark = pytest.mark.slow

LONG = "Mademoiselle Baptistine Myriel, the sister of the bishop"
SPELT = {"Eponine": "Éponine", "MmeThenardier": "Mme-Thénardier", "MlleBaptistine": LONG}
NOVEL = nx.relabel_nodes(nx.les_miserables_graph(), SPELT)
NOVEL.name = "The novel"
NAME = "<b>Students</b> $x$"


@cache
def novel_result():
    return gc.detect_communities(NOVEL).renamed({students(): NAME})


@cache
def students():
    return gc.detect_communities(NOVEL).labels["Enjolras"]


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def tabs(browser):
    return Tab(browser, 1366, 650), Tab(browser, 390, 720, has_touch=True, is_mobile=True)


@pytest.fixture(autouse=True)
def _no_errors_and_no_requests(tabs):
    yield
    problems = [tab.problems.pop() for tab in tabs for _ in list(tab.problems)]
    assert not problems


@pytest.fixture(scope="module")
def novel_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "novel.html"
    gc.explore(NOVEL, novel_result()).save(path)
    return path


@pytest.fixture
def laptop(tabs, novel_file):
    return tabs[0].open(novel_file)


@pytest.fixture
def phone(tabs, novel_file):
    return tabs[1].open(novel_file)


@pytest.fixture
def show(tabs):
    def load(G, result, in_frame=False):
        page, path = gc.explore(G, result), Path("my graph.html")
        path.write_text(page._repr_html_() if in_frame else page.html, "utf-8")
        return tabs[0].open(path)

    return load


def test_a_merged_community_shows_no_stability(show):
    page = show(NOVEL, gc.merge_communities(NOVEL, novel_result(), [0, 1]))
    assert [text == "–" for text in page.column("Stability")[:2]] == [True, False]


def test_the_table_keeps_its_room_and_its_rows_beside_an_explanation(laptop):
    before = laptop.box("#rows"), laptop.box("#table tbody tr")
    laptop.find("Valjean")
    assert (laptop.box("#rows"), laptop.box("#table tbody tr")) == before
    assert min(laptop.box("#rows")["height"], laptop.box("#why")["height"]) > 180
    assert not laptop.is_visible("#matches")
    assert laptop.evaluate("document.documentElement.scrollHeight") == 650

    laptop.evaluate("byId('why').scrollTop = 150")
    assert laptop.evaluate("byId('why').scrollTop") == 150
    laptop.find("Marius")
    assert laptop.evaluate("byId('why').scrollTop") == 0


def test_an_explanation_has_the_numbers_and_says_what_they_mean(laptop):
    laptop.mouse.click(*laptop.where("Marius"))
    why, text = gc.explain(NOVEL, novel_result(), "Marius"), laptop.inner_text("#why")
    assert why.sentence in text
    for place, name in enumerate(laptop.texts("#why th")[1:5], 2):
        cells = laptop.texts(f"#why td:nth-child({place})")
        assert list(map(float, cells)) == pytest.approx([r[name] for r in why][:6], abs=0.051)
    assert laptop.texts("#why dt") == laptop.texts("#why th")[1:]
    assert "exactly this set of communities" in text
    assert f"{max(novel_result().mass('Marius').values()):.3f} {{" in text
    share = novel_result().shares()[novel_result().nodes.index("Marius"), students()]
    assert f"{share:.0%} in {NAME}" in text
    assert set(laptop.texts("#why .names button")) == set(NOVEL["Marius"])


def test_search_forgives_spelling_and_counts_its_matches(laptop):
    for query, name in {
        "eponine": "Éponine",
        "mme thenardier": "Mme-Thénardier",
        "THÉNARDIER MME": "Mme-Thénardier",
        "mmethenardier": "Mme-Thénardier",
        "thenardier": "Thenardier",
        "students": f"{students()}: {NAME}",
        "community 2": "2: ",
    }.items():
        laptop.fill("#search", query)
        assert laptop.texts("#matches button")[0].startswith(name)
    laptop.fill("#search", "Quasimodo")
    assert laptop.inner_text("#tally") == "No node or community has that name."

    laptop.fill("#search", "e")
    count = int(laptop.inner_text("#tally").split()[0])
    assert count >= sum("e" in name for name in NOVEL) > 20
    laptop.click(f"#matches >> text=Show more ({count - 20} left)")
    assert len(laptop.texts("#matches button")) >= min(count, 60)
    laptop.click("h1")
    assert not laptop.is_visible("#matches")


def test_a_name_reaches_every_place_as_text(laptop):
    assert f"{students()}: {NAME}" in laptop.column("Community")
    laptop.click("#tab-bridges")
    marius = laptop.column("Node").index("Marius")
    assert NAME in laptop.column("In")[marius]
    assert NAME in laptop.column("Shares")[marius]
    laptop.mouse.move(*laptop.where("Enjolras"))
    assert NAME in laptop.inner_text("#tip")
    laptop.find("students")
    assert NAME in laptop.inner_text("#community h2")
    assert NAME in laptop.inner_text("#caption")


def test_the_tables_sort_and_are_copied(laptop):
    table = gc.describe_communities(NOVEL, novel_result())
    for heading, falls in (("Conductance", False), ("Stability", False), ("Stability", True)):
        laptop.click(f"#table th >> text={heading}")
        expected = sorted((row[heading.lower()] for row in table), reverse=falls)
        assert list(map(float, laptop.column(heading))) == pytest.approx(expected, abs=0.006)
    assert "comes back in other runs" in laptop.inner_text("#sorting")

    laptop.click("#tab-outliers")
    assert laptop.inner_text("#rows") == "There are no outliers."
    laptop.click("#tab-doubtful")
    assert set(laptop.column("Node")) == set(novel_result().doubtful)
    laptop.click("#tab-bridges")
    laptop.click("text=Copy table")
    rows = [line.split("\t") for line in laptop.pasted().splitlines()]
    assert rows[0] == laptop.texts("#table th")
    bridges = gc.rank_bridges(NOVEL, novel_result())
    assert [row[0] for row in rows[1:]] == [row["node"] for row in bridges]


def test_an_isolated_community_lists_its_members_and_keeps_all_edges_of_a_bridge(laptop):
    members = novel_result().communities[students()]
    # Any cell takes the click, and a double click counts once.
    laptop.dblclick(f"#table tbody tr:nth-child({students() + 1}) td:last-child")
    assert set(laptop.texts("#community .names button")) == members
    laptop.mouse.click(*laptop.where("Marius"))
    outside = len(set(NOVEL["Marius"]) - members)
    expected = f"its {len(NOVEL['Marius'])} neighbours, {outside} of them outside"
    assert expected in laptop.inner_text("#caption")
    box = laptop.box("#view")
    for x, y in map(laptop.where, NOVEL["Marius"]):
        assert 0 < x < box["width"]
        assert 0 < y - box["y"] < box["height"]

    laptop.click("#why .close")
    laptop.click("#community >> text=Copy names")
    assert sorted(laptop.pasted().splitlines()) == sorted(members)
    laptop.click("#community .close")
    assert laptop.evaluate("view.nodes.length") == len(NOVEL)


def test_the_keyboard_alone_reaches_everything(laptop):
    laptop.keys("/", "m", "a", "r", "ArrowDown")
    first = laptop.focused_text()
    laptop.keys("ArrowDown")
    assert laptop.texts("#matches button")[:2] == [first, laptop.focused_text()]
    laptop.keys("Escape")
    assert not laptop.is_visible("#matches")
    laptop.keys("ArrowDown", "i", "u", "Enter")
    assert laptop.inner_text("#why h2").startswith("Marius")
    assert laptop.has_focus("#search")

    laptop.keys("Shift+Tab")
    assert laptop.has_focus("#view")
    (x, y), zoom = laptop.where("Marius"), laptop.zoom()
    laptop.keys("+")
    assert laptop.zoom() > zoom
    laptop.keys("ArrowLeft", "ArrowDown")
    assert laptop.where("Marius") == pytest.approx([x + 60, y - 60])
    # The tabs, the headings and the rows are one stop each.
    laptop.keys("/", *["Tab"] * 5)
    assert laptop.has_focus("#why")
    laptop.keys("Escape")
    assert not laptop.is_visible("#why")
    assert laptop.has_focus("#search")

    laptop.keys(*["Tab"] * 3, "ArrowDown", "Enter")
    assert laptop.inner_text("#community h2").startswith("1: ")
    assert laptop.has_focus("#table tbody tr:nth-child(2) button")
    laptop.keys(*["Tab"] * 5, "ArrowRight")
    member = laptop.focused_text()
    laptop.keys("Enter")
    assert laptop.inner_text("#why h2").startswith(member)
    laptop.keys("Escape")
    assert laptop.focused_text() == member

    # Leaving the community fills the table of bridges anew, under the focus.
    laptop.keys("/", "Tab", "ArrowRight", "Enter", "Tab", "Tab", "Escape")
    assert laptop.has_focus("#tab-bridges")


def test_the_mouse_pans_and_zooms_within_limits(laptop):
    (x, y), whole = laptop.where("Javert"), laptop.zoom()
    laptop.mouse.move(x, y)
    assert laptop.inner_text("#tip").startswith("Javert in community")
    laptop.mouse.move(1200, 300)
    assert not laptop.is_visible("#tip")
    laptop.mouse.click(x, y)
    laptop.mouse.click(20, 200, button="right")
    laptop.mouse.move(x, y)
    laptop.mouse.down()
    laptop.mouse.move(x + 30, y + 20)
    laptop.mouse.up()
    assert laptop.where("Javert") == pytest.approx([x + 30, y + 20], abs=1)
    assert laptop.is_visible("#why")

    turn = "(deltaY) => { for (let i = 0; i < 20; i++) canvas.dispatchEvent(new WheelEvent('wheel', { deltaY })) }"  # noqa: E501
    laptop.evaluate(turn, 300)
    assert laptop.zoom() == pytest.approx(whole / 2)
    laptop.evaluate(turn, -300)
    assert 2 * whole < laptop.zoom() < 20 * whole
    laptop.click("#fit")
    assert laptop.where("Javert") == pytest.approx([x, y])


def test_a_new_size_of_the_window_keeps_the_view(laptop):
    laptop.find("Myriel")
    laptop.dblclick("#closer")
    before = laptop.evaluate("camera")
    laptop.set_viewport_size({"width": 1000, "height": 600})
    laptop.wait_for_function(f"() => camera.width < {before['width']}")
    after = laptop.evaluate("camera")
    assert (after["x"], after["y"]) == (before["x"], before["y"])
    assert 0.6 < after["zoom"] / before["zoom"] < 1
    assert laptop.is_visible("#why")


def test_names_cover_no_other_node_and_no_other_name(laptop):
    written, box = laptop.written(), laptop.box("#view")
    discs = laptop.evaluate("everyNode.map((node) => [...toScreen(pointOf(node)), radiusOf(node)])")
    assert {"Valjean", "Marius", "Myriel"} < {text for text, *_ in written}
    for text, x, y, width in written:
        assert width / 2 <= x <= box["width"] - width / 2
        assert 6 <= y <= box["height"] - 6
        for node, (u, v, radius) in zip(NOVEL, discs, strict=True):
            gap = math.hypot(max(abs(u - x) - width / 2, 0), max(abs(v - y) - 5, 0))
            assert gap > radius or node == text
    for (_, x, y, width), (_, u, v, other) in combinations(written, 2):
        assert abs(x - u) > (width + other) / 2 or abs(y - v) > 12
    assert laptop.box("#key")["y"] >= box["y"] + box["height"]
    laptop.find("baptistine")
    cut = laptop.written()[0][0]
    assert cut.endswith("…")
    assert LONG.startswith(cut[:-1])


def test_a_phone_has_one_column_and_takes_taps_and_pinches(phone):
    x, y = phone.where("Valjean")
    phone.touchscreen.tap(x, y)
    phone.wait_for_selector("#why h2")
    picture, why = phone.box("#view"), phone.box("#why")
    assert picture["width"] == why["width"] == phone.box("#rows")["width"] == 390
    assert picture["y"] + picture["height"] < why["y"] < 620
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    assert phone.inner_text("#why h2").startswith("Valjean")
    assert max(row.bounding_box()["height"] for row in phone.locator("#why tr").all()) < 30
    assert not phone.is_visible("#tip")

    zoom = phone.zoom()
    phone.touch(*([(x - gap, y), (x + gap, y)] for gap in (30, 50, 75)))
    assert phone.zoom() == pytest.approx(2.5 * zoom, rel=0.02)
    assert phone.where("Valjean") == pytest.approx([x, y], abs=2)
    phone.touch([(x, y)], [(x, y + 25)], [(x, y + 50)])
    assert phone.where("Valjean") == pytest.approx([x, y + 50], abs=2)
    assert phone.inner_text("#why h2").startswith("Valjean")

    # A row lies far below the picture, which comes back into sight with the row's details.
    phone.tap("#table tbody tr:last-child")
    phone.wait_for_selector("#community")
    assert phone.box("#view")["y"] > 0
    assert phone.box("#community")["y"] < 600


def test_a_saved_image_has_a_title_a_legend_and_print_resolution(laptop):
    with laptop.expect_download() as saved:
        laptop.click("#save")
    assert saved.value.suggested_filename == "The novel.png"
    written = laptop.evaluate("lastWritten")
    expected = {"The novel", "Valjean", f"{students()}: {NAME}", "bridge, cut by its shares"}
    assert expected < {text for text, *_ in written}
    saved.value.save_as("view.png")
    image = imread("view.png")
    assert image.shape[1] == 3000
    _, x, y, _ = next(entry for entry in written if NAME in entry[0])
    colour = level_colours([novel_result()], 0)[0][students()]
    assert to_hex(image[round(3 * y), round(3 * (x - 12))]) == colour


def test_a_notebook_frame_has_room_and_keeps_names_as_text(show):
    G = hostile_graph()
    tab = show(G, gc.detect_communities(G, 2), in_frame=True)
    tab.set_viewport_size({"width": 800, "height": 700})
    frame = tab.frame_locator("iframe")
    for query, name in (("script", "</script><b>"), ("^$", "$x^$")):
        frame.locator("#search").fill(query)
        frame.locator("#search").press("Enter")
        assert frame.locator("#why h2").inner_text().startswith(name)
    assert min(frame.locator(part).bounding_box()["height"] for part in ("#rows", "#why")) > 150
    frame.locator("#why >> text=Copy names").click()
    pasted = tab.pasted().splitlines()
    assert {"</script><b>", "'=1+1", "007", "-5"} < set(pasted)
    assert len(pasted) == len(G[HOSTILE[0]])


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
