"""Pictures tell groups from members."""

import networkx as nx
import numpy as np
from matplotlib.collections import PathCollection

import graphcredal as gc
from tests.boards import BOARDS, KINDS, RESULT


def diamonds(ax):
    """Give the x of each diamond."""
    found = set()
    for marks in ax.collections:
        if isinstance(marks, PathCollection):
            corners = marks.get_paths()[0].vertices
            if len(corners) == 5 and np.allclose(corners.prod(axis=1), 0):
                found |= {int(x) for x, _ in marks.get_offsets()}
    return found


def test_the_groups_and_only_they_are_diamonds():
    ax = gc.draw(BOARDS, RESULT, pos={node: (x, x % 3) for x, node in enumerate(BOARDS)})
    assert diamonds(ax) == {x for x, node in enumerate(BOARDS) if KINDS[node] == "group"}
    legend = {text.get_text() for text in ax.get_legend().texts}
    assert {"0: Ann, Bob", "Member", "Group", "Medoid group", "Outlier group"} <= legend


def test_the_map_and_the_overlaps_count_members():
    ax = gc.draw(BOARDS, RESULT, view="map")
    assert ax.get_title() == "6 members and 6 groups in 2 communities, 0 outliers"
    assert "Shared members (up to 1)" in [text.get_text() for text in ax.get_legend().texts]
    assert [text.get_text() for text in gc.draw_overlaps(RESULT).texts] == ["4", "1", "1", "3"]


def test_the_second_kind_of_a_two_mode_graph_is_a_diamond():
    G = nx.complete_bipartite_graph(3, 2)
    result = gc.CredalPartition(G, [{0}], np.ones((5, 1)), [0])
    ax = gc.draw(G, result, pos={node: (node, node % 3) for node in G})
    assert diamonds(ax) == {3, 4}
    assert {"bipartite 0", "bipartite 1"} <= {text.get_text() for text in ax.get_legend().texts}
