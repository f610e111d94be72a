"""The keyboard, the mouse and the fingers on the page, and what its picture shows."""

import math
from itertools import combinations

import pytest
from matplotlib.colors import to_hex
from matplotlib.image import imread

from graphcredal.plot.colouring import level_colours
from tests.plot.web.novel import LONG, NAME, NOVEL, novel_result, students

pytestmark = pytest.mark.slow


def test_the_keyboard_alone_reaches_everything(laptop):
    laptop.keys("/", "m", "a", "r", "ArrowDown")
    first = laptop.focused_text()
    laptop.keys("ArrowDown")
    assert laptop.texts("#matches button")[:2] == [first, laptop.focused_text()]
    laptop.keys("Escape")
    assert not laptop.is_visible("#matches")
    laptop.keys("ArrowDown", "i", "u", "Enter")
    assert laptop.inner_text("#why h2").startswith("Marius")
    assert laptop.has_focus("#why")

    laptop.keys("/", "Shift+Tab")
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
    assert laptop.has_focus("#view")

    laptop.keys("/", *["Tab"] * 3, "ArrowDown", "Enter")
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
