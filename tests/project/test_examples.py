"""Each example runs, and draws the picture that the gallery shows of it."""

import runpy
from pathlib import Path

import pytest
from matplotlib.image import imread

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_runs_and_is_shown(script, capsys):
    if script.stem == "cells":
        pytest.importorskip("anndata")
    runpy.run_path(str(script))
    assert capsys.readouterr().out
    assert imread(f"{script.stem}.png").std() > 0
    gallery = (ROOT / "docs" / "examples.md").read_text("utf-8")
    assert f"../examples/{script.name}" in gallery
    assert f'"{script.stem}.png"' in gallery
    assert (ROOT / "docs" / f"{script.stem}.png").exists()
