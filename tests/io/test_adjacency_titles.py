"""A title above an adjacency list never becomes a node in silence."""

import warnings

import pytest

import graphcredal as gc

LISTS = "ash,birch,cedar\nbirch,ash,cedar\ncedar,ash,dune\ndune,elm,ash\nelm\n"


@pytest.mark.parametrize("title", ["Trees of the park", "```csv"])
def test_a_title_is_named_and_can_be_skipped(tmp_path, title):
    path = tmp_path / "trees.csv"
    path.write_text(f"{title}\n{LISTS}")
    with pytest.warns(UserWarning, match="If it is a title, set skip_rows"):
        gc.read_graph(path)
    with warnings.catch_warnings(action="error"):
        assert set(gc.read_graph(path, skip_rows=1)) == {"ash", "birch", "cedar", "dune", "elm"}
        assert title in gc.read_graph(path, format="adjlist")
