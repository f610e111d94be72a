"""The interactive page, driven in headless Chromium."""

import shutil
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.image import imread

import graphcredal as gc
from tests import boards
from tests.zoo import hostile_graph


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


@pytest.fixture
def show(browser):
    page, problems = browser.new_page(), []
    page.on("pageerror", problems.append)
    page.on(
        "request", lambda request: request.url.startswith("file:") or problems.append(request.url)
    )

    def load(html):
        Path("page.html").write_text(html, "utf-8")
        page.goto(Path("page.html").resolve().as_uri())
        return page

    yield load
    page.close()
    assert not problems


def picture(page):
    return page.evaluate("document.getElementById('view').toDataURL()")


def centre(page):
    box = page.locator("#view").bounding_box()
    return box["width"] / 2, box["height"] / 2


def test_search_hover_pan_zoom_isolate_and_sort(show):
    G, _ = gc.datasets.karate()
    result = gc.detect_communities(G, init=[5, 33], alpha=0.05, delta=100)
    page = show(gc.explore(G, result).html)
    assert not page.is_visible("#more")
    page.fill("#search", "14")
    page.press("#search", "Enter")
    page.mouse.move(3, 300)
    page.mouse.move(*centre(page))
    assert "14 imprecise" in page.inner_text("#tip")
    assert f"{result.mass(14)[frozenset({0, 1})]:.3f} {{0, 1}}" in page.inner_text("#tip")

    before = picture(page)
    page.mouse.down()
    page.mouse.move(200, 200)
    page.mouse.up()
    panned = picture(page)
    page.dispatch_event("#view", "wheel", {"deltaY": -300})
    assert len({before, panned, picture(page)}) == 3

    for expected in (["3", "14", "20"], ["20", "14", "3"]):
        page.click("#imprecise th >> text=Node")
        assert page.locator("#imprecise td:first-child").all_inner_texts() == expected
    for shown in (len(result.communities[1]), 34):
        page.click("text=Community 1")
        assert page.get_attribute("#view", "data-shown") == str(shown)


def test_names_stay_text_in_a_notebook_frame(show):
    G = hostile_graph()
    frame = show(gc.explore(G, gc.detect_communities(G, 2))._repr_html_()).frame_locator("iframe")
    frame.locator("#search").fill("script")
    assert frame.locator("#matches button").all_inner_texts() == ["</script><b>"]


def test_a_large_result_starts_from_the_map(show):
    G, _ = gc.datasets.planted_graph(5200, sparse=True)
    result = gc.detect_communities(G)
    page = show(gc.explore(G, result).html)
    assert page.get_attribute("#view", "data-view") == "map"
    page.mouse.click(*page.evaluate("[screenX(data.discs[2][0]), screenY(-data.discs[2][1])]"))
    assert page.get_attribute("#view", "data-shown") == str(len(result.communities[2]))
    page.click("#all")
    assert page.get_attribute("#view", "data-shown") == "5200"


def test_a_click_pins_the_explanation_and_lights_the_edges(show):
    G = nx.les_miserables_graph()
    result = gc.detect_communities(G)
    page = show(gc.explore(G, result).html)
    row = list(G).index("Valjean")
    page.mouse.click(*page.evaluate(f"[screenX(x({row})), screenY(y({row}))]"))
    page.mouse.move(3, 300)
    assert gc.explain(G, result, "Valjean").sentence in page.inner_text("#why")
    assert page.get_attribute("#view", "data-lit") == str(len(G["Valjean"]))
    page.click("#why .close")
    assert not page.is_visible("#why")

    page.click("#communities th >> text=Conductance")
    leaks = sorted(row["conductance"] for row in gc.describe_communities(G, result))
    cells = page.locator("#communities td:nth-child(5)").all_inner_texts()
    assert list(map(float, cells)) == pytest.approx(leaks, abs=0.006)
    page.click("#communities th >> text=Stability")
    cells = page.locator("#communities td:nth-child(7)").all_inner_texts()
    assert list(map(float, cells)) == pytest.approx(sorted(result.details["stability"]), abs=0.006)
    with page.expect_download() as saved:
        page.click("#save")
    saved.value.save_as("view.png")
    assert imread("view.png")[..., :3].std() > 0.05


def test_the_levels_of_a_hierarchy_can_be_switched(show):
    G = nx.les_miserables_graph()
    hierarchy = gc.detect_hierarchy(G)
    page = show(gc.explore(G, hierarchy).html)
    assert hierarchy.best.summary() in page.inner_text("#summary")
    assert len(hierarchy.levels) > 1
    for place, level in enumerate(hierarchy.levels):
        page.select_option("#level", index=place)
        assert page.locator("#communities tbody tr").count() == level.n_communities


def test_a_bridge_shows_its_shares(show):
    G, _ = gc.datasets.karate()
    page = show(gc.explore(G, gc.detect_communities(G, 2)).html)
    page.click("#imprecise td >> text=9")
    assert "60% in 0, 40% in 1" in page.inner_text("#imprecise")
    assert "Shares: 60% in 0, 40% in 1" in page.inner_text("#why")
    assert page.evaluate("Object.values(data.pies)") == [[0.6, 0.4]]


def test_the_page_tells_groups_from_members(show):
    page = show(gc.explore(boards.BOARDS, boards.RESULT).html)
    assert "Diamond: group" in page.inner_text("#key")
    assert page.locator("#communities th").all_inner_texts()[1:3] == ["Members", "Groups"]
    assert page.locator("#communities tr:last-child td").all_inner_texts()[1:3] == ["3", "2"]
    assert page.locator("#imprecise td:first-child").all_inner_texts() == ["Eve"]
    for name, kind, others in (("party", "group", "members"), ("Eve", "member", "groups")):
        page.fill("#search", name)
        page.press("#search", "Enter")
        page.mouse.move(3, 300)
        page.mouse.move(*centre(page))
        assert f"{name} {kind}, imprecise" in page.inner_text("#tip")
        assert page.locator("#why th").all_inner_texts()[1] == others
