"""Outlines hold every member of a community, and no other node."""

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.path import Path

import graphcredal as gc
from tests.boards import BOARDS, RESULT
from tests.plot.test_emphasis import marks

NOVEL = nx.les_miserables_graph()


@pytest.fixture(scope="module")
def result():
    return gc.detect_communities(NOVEL)


def outlines(ax):
    drawn = (own for own in ax.collections if own.get_gid())
    return {int(own.get_gid().removeprefix("outline-")): own for own in drawn}


def rings(outline):
    # Matplotlib would simplify them as if a unit were a pixel.
    path = outline.get_paths()[0]
    starts = np.flatnonzero(path.codes == Path.MOVETO)
    return [Path(corners) for corners in np.split(path.vertices, starts[1:])]


def enclosed(ax, pos):
    """Give the nodes in each outline: those inside an odd number of its rings."""
    points, found = np.array(list(pos.values())), {}
    for community, outline in outlines(ax).items():
        is_inside = sum(ring.contains_points(points) for ring in rings(outline)) % 2
        found[community] = {node for node, inside in zip(pos, is_inside, strict=True) if inside}
    return found


def test_each_outline_holds_its_members_alone_in_one_piece_and_in_its_colour(result):
    ax, pos = gc.draw(NOVEL, result, outlines=True), gc.community_layout(NOVEL, result)
    assert result.imprecise
    assert enclosed(ax, pos) == dict(enumerate(result.communities))
    for community, outline in outlines(ax).items():
        assert len(rings(outline)) == 1
        assert to_hex(outline.get_facecolor()[0]) == marks(ax)[pos[result.medoids[community]]][1]
    assert not outlines(gc.draw(NOVEL, result))


@pytest.mark.parametrize("seed", range(4))
def test_any_memberships_in_any_positions(seed):
    rng, G = np.random.default_rng(seed), nx.cycle_graph(40)
    sets = [(), {0}, {1}, {2}, {0, 1}, {0, 1, 2}]
    result = gc.CredalPartition(G, sets, np.eye(6)[rng.integers(6, size=40)], range(3))
    spots = np.array(np.divmod(rng.permutation(64)[:40], 8)).T + rng.uniform(0, 0.5, (40, 2))
    pos = dict(enumerate(spots * 10.0 ** (4 * seed - 6)))
    options = {"node_size": [None, 0, 30, rng.uniform(1, 300, 40)][seed], "legend": seed % 2}
    ax = gc.draw(
        G, result, ax=pyplot.subplots()[1], pos=pos, outlines=True, labels=False, **options
    )
    assert enclosed(ax, pos) == dict(enumerate(result.communities))


def test_only_the_chosen_communities_are_outlined(result):
    pos, named = gc.community_layout(NOVEL, result), result.renamed({1: "barricade"})
    ax = gc.draw(NOVEL, named, pos=pos, communities=["barricade", 2], outlines=True)
    shown = {node: spot for node, spot in pos.items() if spot in marks(ax)}
    assert enclosed(ax, shown) == {k: result.communities[k] for k in (1, 2)}


def test_groups_are_enclosed_with_their_members():
    ax = gc.draw(BOARDS, RESULT, outlines=True, view="nodes", labels=["Eve"])
    assert enclosed(ax, gc.community_layout(BOARDS, RESULT)) == dict(enumerate(RESULT.communities))


@pytest.mark.parametrize("node_size", [None, 1e9])
def test_on_one_spot_the_members_count(node_size):
    G, pos = nx.path_graph(2), dict.fromkeys(range(2), (0, 0))
    result = gc.CredalPartition(G, [{0}, {1}], np.eye(2), G)
    ax = gc.draw(G, result, pos=pos, outlines=True, node_size=node_size)
    assert enclosed(ax, pos) == {0: {0, 1}, 1: {0, 1}}


def test_outlines_need_nodes_so_the_map_is_refused_and_never_chosen(result, monkeypatch):
    with pytest.raises(gc.InputError, match=r'outlines=True.*view="map"'):
        gc.draw(NOVEL, result, outlines=True, view="map")
    monkeypatch.setattr("graphcredal.plot.network.MOST_NODES_IN_VIEW", 5)
    assert not marks(gc.draw(BOARDS, RESULT))
    assert len(outlines(gc.draw(BOARDS, RESULT, outlines=True))) == 2
