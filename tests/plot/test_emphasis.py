"""What a picture puts first: sizes, names, places and colours."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex
from scipy.spatial.distance import cdist

import graphcredal as gc
from graphcredal.plot.style import colour_differences

NOVEL = nx.les_miserables_graph()


@pytest.fixture(scope="module")
def result():
    return gc.detect_communities(NOVEL)


def marks(ax):
    """Give the area and the fill at each spot."""
    drawn = [c for c in ax.collections if isinstance(c, PathCollection) and len(c.get_facecolor())]
    return {
        tuple(spot): (size, to_hex(fill))
        for c in drawn
        for spot, size, fill in zip(c.get_offsets(), c.get_sizes(), c.get_facecolor(), strict=True)
    }


def names_apart(ax):
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    return {text.get_text() for text in ax.texts}


def leading(G, count):
    return set(sorted(G, key=G.degree(weight="weight").__getitem__)[-count:])


def test_the_leading_characters_are_named(result):
    ax = gc.draw(NOVEL, result)
    assert leading(NOVEL, 15) | set(result.imprecise) <= names_apart(ax)
    assert any("Myriel" in text.get_text() for text in ax.get_legend().texts)
    assert "Doubtful" in [text.get_text() for text in ax.get_legend().texts]


def test_the_leading_characters_of_a_larger_novel_are_named(data):
    G = gc.read_graph(data / "files" / "asoiaf-book1-edges.csv")
    assert leading(G, 15) <= names_apart(gc.draw(G, gc.detect_communities(G)))


def test_listed_nodes_alone_are_named(result):
    assert names_apart(gc.draw(NOVEL, result, labels=["Javert", "Child1"])) == {"Javert", "Child1"}
    assert names_apart(gc.draw(NOVEL, result, labels={"Javert": "Inspector"})) == {"Inspector"}
    assert not gc.draw(NOVEL, result, labels=[]).texts
    with pytest.raises(gc.InputError, match="'Javert'"):
        gc.draw(NOVEL, result, labels=["Javer"])


def test_sizes_follow_the_weighted_degree_or_what_is_given(result):
    G, pos = NOVEL.copy(), gc.community_layout(NOVEL, result)
    plain = [node for node in G if node not in {*result.imprecise, *result.medoids}]
    letters = {node: len(node) for node in G}
    nx.set_node_attributes(G, letters, "letters")

    def areas(**options):
        found = marks(gc.draw(G, result, pos=pos, **options))
        return [found[pos[node]][0] for node in plain]

    for scores, options in ((G.degree(weight="weight"), {}), (letters, {"node_size": "letters"})):
        ranks = np.unique([scores[node] for node in plain], return_inverse=True)[1]
        assert np.unique(areas(**options), return_inverse=True)[1].tolist() == ranks.tolist()
    assert areas(node_size=50) == pytest.approx([50] * len(plain))
    assert areas(node_size=letters) == pytest.approx([letters[node] for node in plain])
    for wrong, cause in (("age", "no node has"), ([1, 2], "2 values"), (-1, "at least 0")):
        with pytest.raises(gc.InputError, match=cause):
            gc.draw(G, result, node_size=wrong)


def test_a_large_picture_is_balanced_and_its_titles_hide_no_medoid():
    G, _ = gc.datasets.planted_graph(1500, overlap=0.05)
    G.add_nodes_from(range(1500, 1600))
    result = gc.detect_communities(G)
    pos, ax = gc.community_layout(G, result), gc.draw(G, result)
    points = np.array(list(pos.values()))
    assert (np.abs(points[1500:].mean(axis=0)) < 0.1 * np.ptp(points, axis=0)).all()

    centres = np.array([pos[medoid] for medoid in result.medoids])
    for node, communities in result.imprecise.items():
        first, second, *_ = centres[list(communities)]
        spans = cdist([pos[node], second], [first, second])
        assert len(communities) > 2 or spans[0].sum() < 1.35 * spans[1, 0]
    assert {f"C{k}" for k in range(result.n_communities)} <= names_apart(ax)
    titles = [text.get_window_extent() for text in ax.texts if text.get_text().startswith("C")]
    assert not any(box.count_contains(ax.transData.transform(centres)) for box in titles)

    fills = marks(ax)
    differences = colour_differences([fills[tuple(centre)][1] for centre in centres])
    nearest = cdist(centres, centres).argsort(axis=1)[:, 1]
    assert differences[np.arange(len(centres)), nearest].min() > 0.2


def legend_of(owner):
    return [text.get_text() for text in owner.texts]


def test_doubt_that_is_the_rule_gets_no_rims():
    G, _ = gc.datasets.karate()
    published = gc.detect_communities(G, 2, init=[5, 33], alpha=0.05, delta=100, n_medoids=1)
    ax = gc.draw(G, published)
    assert not any(dashes for c in ax.collections for _, dashes in c.get_linestyle())
    assert legend_of(ax.get_legend())[2:] == ["Bridge", "Medoid", "20 doubtful, unmarked"]
    pos, found = gc.community_layout(G, published), marks(ax)
    assert set(sorted(G, key=lambda node: found[pos[node]][0])[-3:]) == {3, 14, 20}


@pytest.mark.parametrize("method", ["ecmdd", "mecm"])
@pytest.mark.slow
def test_nodes_that_only_a_tie_placed_are_hollow(method):
    G, _ = gc.datasets.karate()
    table = gc.compare_similarities(G, 2, similarities=["pan"], methods=[method])
    tied, figure = table.partitions["pan", method], table.plot_networks()
    ax = gc.draw(G, tied)
    for axes, legend in ((ax, ax.get_legend()), (figure.axes[0], figure.legends[0])):
        fills = {int(text.get_text()): marks(axes)[text.xy][1] for text in axes.texts}
        assert {node for node in G if fills[node] == "#ffffff"} == set(tied.details["no_evidence"])
        assert "Unplaced (a tie)" in legend_of(legend)
        assert "Outlier" not in legend_of(legend)
    for options in ({"view": "map"}, {"communities": [0]}, {"outlines": True}):
        gc.draw(G, tied, **options).figure.canvas.draw()
