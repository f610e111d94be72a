"""One community has one name, in every picture."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text
from scipy import sparse

import graphcredal as gc
from graphcredal.analysis.community_graph import community_graph
from graphcredal.plot.alluvial import Column, alluvial_diagram
from graphcredal.plot.colouring import result_colours
from tests.plot.test_colours import hard_result
from tests.plot.test_emphasis import marks, names_apart

NAMES = {0: r"$\no$", 1: "_<b>", 2: "007"}
CAVES = nx.ring_of_cliques(9, 4)
PLAIN = hard_result(np.arange(36) // 4)
NAMED = PLAIN.renamed(NAMES)
PICTURES = {
    "nodes": lambda: gc.draw(CAVES, NAMED),
    "map": lambda: gc.draw(CAVES, NAMED, view="map"),
    "masses": lambda: gc.draw_masses(NAMED),
    "matrix": lambda: gc.draw_matrix(1 - np.eye(36), NAMED),
    "overlaps": lambda: gc.draw_overlaps(NAMED),
    "tree": lambda: gc.Hierarchy([NAMED], [1], 0).plot(),
    "timeline": lambda: gc.Timeline([NAMED, NAMED]).plot(),
}


@pytest.fixture(scope="module")
def large():
    """Twenty communities of falling size, with hubs that have many neighbours elsewhere."""
    sizes = list(range(30, 10, -1))
    G = nx.random_partition_graph(sizes, 0.4, 0.005, seed=0)
    result = hard_result(np.repeat(range(20), sizes))
    nx.set_node_attributes(G, {node: f"page {node}" for node in G}, "label")
    return G, result.renamed({19: "the smallest"})


def legend(ax):
    return [text.get_text() for text in ax.get_legend().texts]


@pytest.mark.parametrize("picture", PICTURES)
def test_names_are_shown_as_plain_text(picture):
    figure = PICTURES[picture]().figure
    figure.draw_without_rendering()
    for name in NAMES.values():
        texts = [text for text in figure.findobj(Text) if name in text.get_text()]
        assert texts
        assert not any(text.get_parse_math() for text in texts)


def test_every_picture_has_the_colours_of_draw():
    pos, colours = gc.community_layout(CAVES, NAMED), result_colours(NAMED)
    fills = marks(PICTURES["nodes"]())
    assert [fills[pos[medoid]][1] for medoid in NAMED.medoids] == colours
    assert list(map(to_hex, PICTURES["map"]().collections[-1].get_facecolor())) == colours
    assert [to_hex(own.get_edgecolor()) for own in PICTURES["matrix"]().patches] == colours
    assert [to_hex(own.get_facecolor()) for own in PICTURES["masses"]().patches] == colours
    ax, titles = PICTURES["overlaps"](), [NAMES.get(k, str(k)) for k in range(9)]
    rows = zip(ax.get_yticklabels(), ax.patches, strict=True)
    found = {text.get_text(): to_hex(cell.get_facecolor()) for text, cell in rows}
    assert found == dict(zip(titles, colours, strict=True))
    columns = [Column(title, np.ones(9), titles) for title in ("first", "second")]
    flow = sparse.csr_array(np.roll(np.eye(9), 1, axis=1))
    bars = alluvial_diagram(columns, flow, "node", 1, NAMED).axes[0].patches
    assert [to_hex(bar.get_facecolor()) for bar in bars] == [*colours[1:], colours[0], *colours]


def test_communities_are_chosen_by_name():
    by_number = marks(gc.draw(CAVES, NAMED, communities=[2]))
    assert marks(gc.draw(CAVES, NAMED, communities="007")) == by_number
    with pytest.raises(gc.InputError, match="nearest name is '007'"):
        gc.draw(CAVES, NAMED, communities=["07"])


def test_a_legend_calls_a_community_by_its_medoid_and_by_no_bridge():
    G = nx.les_miserables_graph()
    result = gc.detect_communities(G)
    ax = gc.draw(G, result)
    assert set(result.medoids) <= names_apart(ax)
    for k, medoid in enumerate(result.medoids):
        first, second = legend(ax)[k].removeprefix(f"{k}: ").split(", ")
        assert (first, second in result.cores[k]) == (medoid, True)


def test_a_large_picture_names_the_medoids_of_its_legend(large):
    G, result = large
    ax = gc.draw(G, result)
    assert {f"page {medoid}" for medoid in result.medoids[:12]} <= names_apart(ax)
    assert legend(ax)[12:14] == ["19: the smallest", "7 more"]


def test_the_map_draws_the_community_graph_with_numbers_and_a_key(large):
    G, result = large
    ax, graph = gc.draw(G, result, view="map"), community_graph(G, result)
    links, discs = ax.collections
    areas = np.array([path.get_extents().width ** 2 for path in discs.get_paths()])
    assert areas / areas[0] * 30 == pytest.approx([size for _, size in graph.nodes(data="size")])
    assert len(links.get_segments()) == graph.number_of_edges()
    assert {text.split()[0].rstrip(":") for text in names_apart(ax)} == set(map(str, graph))
    assert min(text.get_size() for text in ax.texts) >= 7
    assert {f"0: {graph.nodes[0]['label']} (30)", "19: the smallest (11)"} <= set(legend(ax))
    ax = gc.draw(G, result, view="map", communities=["the smallest"])
    assert len(ax.collections[-1].get_paths()) == 1 + graph.degree[19]


def test_a_chosen_community_fills_the_picture_among_named_neighbours(large):
    G, result = large
    ax, colour = gc.draw(G, result, communities=[19]), result_colours(result)[19]
    solid = [own for own in ax.collections if own.get_zorder() == 2 and own.get_alpha() == 1]
    members = np.vstack([own.get_offsets() for own in solid])
    assert len(members) == 11
    assert {marks(ax)[tuple(spot)][1] for spot in members} == {colour}
    assert (np.ptp(members, axis=0) > 0.5 * np.ptp(list(marks(ax)), axis=0)).all()
    assert legend(ax)[0] == "19: the smallest"
    neighbours = nx.node_boundary(G, result.communities[19])
    assert {f"page {node}" for node in neighbours} <= names_apart(ax)
