"""Set-up that the tests and the docstring examples share."""

import gc
import os
from collections import Counter
from importlib.util import find_spec
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

from graphcredal.support import compiled

matplotlib.use("agg")
# The tests together are work enough to compile for.
compiled.kernel.forced = True
_EXAMPLES = int(os.environ.get("GRAPHCREDAL_EXAMPLES", "12"))
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=_EXAMPLES, database=None
)
settings.load_profile("seeded")

_QUICK_CASES = 2
_DATA = os.environ.get("GRAPHCREDAL_TEST_DATA")
_DATA_FOLDER = Path(_DATA).resolve() if _DATA else None
_NO_DATA = "GRAPHCREDAL_TEST_DATA does not name the folder of third-party data"


@pytest.fixture
def data():
    """Give the folder of third-party data, or skip."""
    return _DATA_FOLDER or pytest.skip(_NO_DATA)


@pytest.fixture(autouse=True)
def _isolated(request, tmp_path, monkeypatch):
    """Run in an empty folder, with downloads pointed at a path that no request can follow."""
    if ".downloads." in request.node.name and not _DATA:
        pytest.skip(_NO_DATA)
    for function, package in {".to_cdlib": "cdlib", ".detect_anndata": "anndata"}.items():
        if request.node.name.endswith(function) and not find_spec(package):
            pytest.skip(f"{package} is not installed")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GRAPHCREDAL_DATA", str(_DATA_FOLDER / "downloads" if _DATA else tmp_path))
    monkeypatch.setattr("graphcredal.datasets.downloads._HOST", "offline://nowhere")
    yield
    from matplotlib import pyplot

    pyplot.close("all")


def pytest_addoption(parser):
    """Offer a run for use between commits."""
    parser.addoption("--quick", action="store_true", help="No slow tests, and few cases of each.")


def pytest_collection_finish():
    """Spare the collector the millions of objects that the imports have made."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_collection_modifyitems(config, items):
    """Let the example of `reproduce` skip the data that is not there, and shorten a quick run."""
    for item in items:
        if item.name.endswith("report.reproduce"):
            item.add_marker(pytest.mark.filterwarnings("ignore:Skipped"))
            item.add_marker(pytest.mark.slow)
    if config.getoption("quick"):
        seen, kept = Counter(), []
        for item in items:
            seen[test := item.nodeid.partition("[")[0]] += 1
            if seen[test] <= _QUICK_CASES and not item.get_closest_marker("slow"):
                kept.append(item)
        items[:] = kept
