"""The tables, the search and the details of the page."""

import pytest

import graphcredal as gc
from tests.plot.web.novel import NAME, NOVEL, novel_result, students
from tests.zoo import HOSTILE, hostile_graph

pytestmark = pytest.mark.slow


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
