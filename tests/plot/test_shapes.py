"""Pictures tell groups from members."""

import numpy as np
from matplotlib.collections import PathCollection

import graphcredal as gc
from tests.boards import BOARDS, KINDS, RESULT


def test_the_groups_and_only_they_are_diamonds():
    places = {node: (x, x % 3) for x, node in enumerate(BOARDS)}
    ax, diamonds = gc.draw(BOARDS, RESULT, pos=places), set()
    for marks in ax.collections:
        if isinstance(marks, PathCollection):
            corners = marks.get_paths()[0].vertices
            if len(corners) == 5 and np.allclose(corners.prod(axis=1), 0):
                diamonds |= {list(BOARDS)[int(x)] for x, _ in marks.get_offsets()}
    assert diamonds == {node for node in KINDS if KINDS[node] == "group"}
    legend = {text.get_text() for text in ax.get_legend().texts}
    assert {"0: Ann, Bob", "Member", "Group", "Medoid group", "Outlier group"} <= legend


def test_the_map_and_the_overlaps_count_members():
    ax = gc.draw(BOARDS, RESULT, view="map")
    assert ax.get_title() == "6 members and 6 groups in 2 communities, 0 outliers"
    assert "Shared members (up to 1)" in [text.get_text() for text in ax.get_legend().texts]
    assert [text.get_text() for text in gc.draw_overlaps(RESULT).texts] == ["4", "1", "1", "3"]
