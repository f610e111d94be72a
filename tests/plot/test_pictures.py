import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import PathCollection
from scipy.spatial.distance import cdist, pdist

import graphcredal as gc
from graphcredal.plot.style import palette, save_figure
from tests.zoo import AWKWARD, hostile_graph

KARATE, FACTIONS = gc.datasets.karate()
RESULT = gc.detect_communities(KARATE, 2)


def pixels(ax):
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())


def markers(ax):
    return [c for c in ax.collections if isinstance(c, PathCollection)]


def test_the_default_picture_is_complete_and_repeatable(monkeypatch):
    monkeypatch.setattr(pyplot, "show", pytest.fail)
    ax = gc.draw(KARATE, RESULT)
    assert {text.get_text() for text in ax.texts} == set(map(str, KARATE))
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "Community 0",
        "Community 1",
        "Bridge",
        "Doubtful",
        "Medoid",
    ]
    np.testing.assert_array_equal(pixels(ax), pixels(gc.draw(KARATE, RESULT)))


def test_the_bridge_is_the_largest_mark_in_given_axes_and_positions():
    ax, pos = pyplot.subplots()[1], nx.circular_layout(KARATE)
    assert gc.draw(KARATE, RESULT, ax=ax, pos=pos) is ax
    largest = max(c.get_sizes()[0] for c in markers(ax))
    spots = [c.get_offsets().tolist() for c in markers(ax) if c.get_sizes()[0] == largest]
    assert spots == [[pos[9].tolist()]] * 3
    with pytest.raises(gc.InputError, match="none for 2"):
        gc.draw(KARATE, RESULT, pos={1: (0, 0)})


def test_a_pie_is_cut_by_the_shares():
    slices = [c.get_paths()[0] for c in markers(gc.draw(KARATE, RESULT)) if c.get_zorder() == 3]
    areas = []
    for x, y in (path.vertices.T for path in slices):
        areas.append((x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2)
    assert np.array(areas) / (np.pi / 4) == pytest.approx([0.6, 0.4], abs=0.01)


@pytest.mark.parametrize("size", [250, 2000])
def test_communities_lie_apart(size):
    G, _ = gc.datasets.planted_graph(size)
    result = gc.detect_communities(G)
    points, labels = (
        np.array(list(gc.community_layout(G, result).values())),
        result.label_array(precise=True),
    )
    centres = [points[labels == k].mean(axis=0) for k in range(result.n_communities)]
    assert (cdist(points, centres).argmin(axis=1) == labels)[labels >= 0].mean() > 0.9
    assert pdist(points).min() > 0


def test_large_results_become_a_map_and_parts_can_be_drawn():
    G, _ = gc.datasets.planted_graph(6000, sparse=True)
    result = gc.detect_communities(G)
    ax = gc.draw(G, result)
    assert not markers(ax)
    assert len(ax.collections[-1].get_paths()) == result.n_communities
    near = np.flatnonzero(G.adjacency[sorted(result.communities[3])].sum(axis=0))
    spots = {
        tuple(spot)
        for c in markers(gc.draw(G, result, communities=[3]))
        for spot in c.get_offsets().tolist()
    }
    assert len(spots) == len({*near, *result.communities[3]})


@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize("view", ["nodes", "map"])
@pytest.mark.parametrize(
    "G", [*AWKWARD.values(), nx.empty_graph(1), nx.empty_graph(400), hostile_graph()]
)
@pytest.mark.slow
def test_awkward_graphs_render(G, view):
    assert pixels(gc.draw(G, gc.detect_communities(G), view=view)).std() > 0


def test_colours_are_distinct():
    assert len(set(palette(300))) == 300


def test_masses_and_matrix_show_the_data():
    ax = gc.draw_masses(RESULT, nodes=[9])
    np.testing.assert_allclose(ax.images[0].get_array().ravel(), RESULT.mass_matrix().toarray()[8])
    D = gc.dissimilarity_matrix(KARATE)
    ax = gc.draw_matrix(D, RESULT)
    order = [int(text.get_text()) for text in ax.get_yticklabels()]
    assert [RESULT.labels[node] for node in order] == sorted(RESULT.labels.values())
    np.testing.assert_array_equal(
        ax.images[0].get_array()[0], D[order[0] - 1, np.subtract(order, 1)]
    )
    assert pixels(gc.draw_masses(gc.detect_communities(hostile_graph(), 2))).std() > 0


def test_comparison_plots():
    table = gc.compare_similarities(KARATE, 2, FACTIONS, similarities=["pan", "signal"])
    assert sorted(bar.get_width() for bar in table.plot().axes[0].patches) == sorted(
        row["P"] for row in table
    )
    layouts = [
        {tuple(p) for c in markers(ax) for p in c.get_offsets().tolist()}
        for ax in table.plot_networks().axes
    ]
    assert len(layouts) == 4
    assert all(layout == layouts[0] for layout in layouts)


@pytest.mark.parametrize("extension", ["svg", "pdf", "png"])
def test_equal_figures_give_equal_files(extension):
    paths = [Path(f"{name}.{extension}") for name in "ab"]
    for path in paths:
        save_figure(gc.draw(KARATE, RESULT).figure, path)
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize("first", [0x4E00, 0x16E40, 0x1E900], ids=["chinese", "rare", "rarer"])
def test_other_scripts_give_at_most_one_warning(first):
    G = nx.relabel_nodes(KARATE, lambda node: chr(first + node) * 2)
    with warnings.catch_warnings(record=True, action="always") as caught:
        pixels(ax := gc.draw(G, gc.detect_communities(G, 2)))
    has_boxes = any("□" in text.get_text() for text in ax.texts)
    assert [warning.category for warning in caught] == [gc.GraphCredalWarning] * has_boxes


def test_labels_are_shown_unless_they_are_classes():
    G = nx.barbell_graph(4, 1)
    result = gc.detect_communities(G, 2)
    nx.set_node_attributes(G, {node: f"person {node}" for node in G}, "label")
    assert "person 4" in [text.get_text() for text in gc.draw(G, result).texts]
    assert "person 4" in gc.explore(G, result).html
    nx.set_node_attributes(G, {node: "ab"[node % 2] for node in G}, "label")
    assert "4" in [text.get_text() for text in gc.draw(G, result).texts]
