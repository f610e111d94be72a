"""A community keeps its place on the page from level to level."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist, squareform

import graphcredal as gc
from graphcredal.analysis.ties import Ties
from graphcredal.plot.page_places import level_points, map_discs
from graphcredal.plot.scene import Scene

G = nx.ring_of_cliques(24, 15)
LABELS = [np.arange(360) // size for size in (180, 90, 45, 15)]
LEVELS = [
    gc.CredalPartition(
        list(G),
        [{k} for k in np.unique(labels).tolist()],
        np.eye(labels.max() + 1)[labels],
        np.unique(labels, return_index=True)[1].tolist(),
    )
    for labels in LABELS
]


@pytest.fixture(scope="module")
def placed():
    scenes = [Scene.of(Ties.for_display(G, level)) for level in LEVELS]
    return scenes, level_points(scenes, 1)


def test_the_default_level_and_the_coarser_lie_where_draw_puts_them(placed):
    for points in placed[1][:2]:
        np.testing.assert_allclose(points, list(gc.community_layout(G, LEVELS[1]).values()))


@pytest.mark.parametrize("finer", [2, 3])
def test_a_finer_level_makes_patches_on_the_spots_of_its_parents(placed, finer):
    before, after = placed[1][finer - 1 : finer + 1]
    for k in np.unique(LABELS[finer - 1]):
        rows = LABELS[finer - 1] == k
        assert set(map(tuple, before[rows])) == set(map(tuple, after[rows]))
    nearest = cdist(after, after).argsort(axis=1)[:, 1]
    assert np.mean(LABELS[finer][nearest] == LABELS[finer]) > 0.7


def test_a_disc_of_the_map_lies_among_its_nodes_and_clear_of_the_others(placed):
    for scene, points, labels in list(zip(*placed, LABELS, strict=True))[1:]:
        discs = map_discs(scene, points)
        centres, radii = discs[:, :2], discs[:, 2]
        assert labels[cdist(centres, points).argmin(axis=1)].tolist() == list(range(len(discs)))
        assert (pdist(centres) > 0.9 * squareform(np.add.outer(radii, radii), checks=False)).all()
