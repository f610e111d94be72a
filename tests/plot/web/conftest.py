"""One browser for all tests of the page, with a laptop's tab and a phone's."""

import shutil
from pathlib import Path

import pytest

import graphcredal as gc
from tests.plot.web.driver import Tab
from tests.plot.web.novel import NOVEL, novel_result


@pytest.fixture(scope="package")
def browser():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if path is None:
        pytest.skip("no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="package")
def tabs(browser):
    return Tab(browser, 1366, 650), Tab(browser, 390, 720, has_touch=True, is_mobile=True)


@pytest.fixture(autouse=True)
def _no_errors_and_no_requests(tabs):
    yield
    problems = [tab.problems.pop() for tab in tabs for _ in list(tab.problems)]
    assert not problems


@pytest.fixture(scope="package")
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
    def load(G, result, in_frame=False, on_phone=False):
        page, path = gc.explore(G, result), Path("my graph.html")
        path.write_text(page._repr_html_() if in_frame else page.html, "utf-8")
        return tabs[on_phone].open(path)

    return load
