"""In a small graph, no edge passes behind a node. All is measured on the finished picture."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import LineCollection, PathCollection

import graphcredal as gc
from graphcredal.paper.karate import karate_parts
from graphcredal.paper.parts import Picture

KARATE = gc.datasets.karate()[0]


def lines_of(ax):
    return [
        line for c in ax.collections if isinstance(c, LineCollection) for line in c.get_segments()
    ]


def hidden_edges(ax):
    """Count the pairs of an edge and a mark, other than its ends', that covers a part of it."""
    ax.figure.draw_without_rendering()
    spots, radii = [], []
    for marks in (c for c in ax.collections if isinstance(c, PathCollection)):
        corners = marks.get_paths()[0].to_polygons()[0]
        spots += list(ax.transData.transform(marks.get_offsets()))
        radii += list(np.hypot(*corners.T).max() * np.sqrt(marks.get_sizes()) * ax.figure.dpi / 72)
    count = 0
    for line in map(ax.transData.transform, lines_of(ax)):
        samples = np.linspace(line[:-1], line[1:], 400 // len(line)).reshape(-1, 2)
        distances = np.linalg.norm(samples[:, None] - spots, axis=2).min(axis=0)
        is_end = np.linalg.norm(line[[0, -1], None] - spots, axis=2).min(axis=0) < 1e-6
        count += ((distances < radii) & ~is_end).sum()
    return count


@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize(
    "G",
    [
        KARATE,
        nx.florentine_families_graph(),
        nx.davis_southern_women_graph(),
        nx.ring_of_cliques(4, 6),
        nx.barbell_graph(7, 3),
        nx.grid_2d_graph(5, 6),
        nx.complete_graph(9),
        nx.powerlaw_cluster_graph(50, 2, 0.5, seed=1),
    ],
    ids=lambda G: f"{len(G)} nodes",
)
@pytest.mark.filterwarnings("ignore:.* scored nearly as well")
def test_no_edge_passes_behind_a_node(G):
    ax = gc.draw(G, gc.detect_communities(G))
    assert len(lines_of(ax)) == G.number_of_edges()
    assert not hidden_edges(ax)


@pytest.mark.slow
def test_nor_in_the_papers_figures():
    published = gc.detect_communities(KARATE, 2, init=[5, 33], alpha=0.05, delta=100, n_medoids=1)
    figures = [part.figure for part in karate_parts() if isinstance(part, Picture)]
    for ax in [gc.draw(KARATE, published), *(ax for figure in figures for ax in figure.axes)]:
        assert not hidden_edges(ax)


def test_given_positions_stay_and_only_the_edges_in_the_way_bend():
    G = nx.barbell_graph(4, 0)
    ax = gc.draw(G, gc.detect_communities(G, 2), pos={node: (node, 0) for node in G})
    assert not hidden_edges(ax)
    for line in lines_of(ax):
        assert not line[[0, -1], 1].any()
        assert (len(line) == 2) == (abs(line[0, 0] - line[-1, 0]) == 1)


def test_nodes_on_one_spot_leave_the_edges_straight():
    ax = gc.draw(KARATE, gc.detect_communities(KARATE, 2), pos=dict.fromkeys(KARATE, (0, 0)))
    assert {len(line) for line in lines_of(ax)} == {2}
