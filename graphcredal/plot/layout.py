"""Layouts that keep communities apart."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.geometry import push_apart, stress_layout, sunflower
from graphcredal.plot.scene import Scene
from graphcredal.support.arrays import Floats, Node, one_hot

#: The most nodes, or communities, that are placed by their distances; the time is quadratic.
MOST_PLACED = 300
_GAP = 2.0


def community_layout(G: Any, partition: CredalPartition) -> dict[Node, tuple[float, float]]:
    """Compute the positions that `draw` uses, to reuse or adjust.

    Up to 300 nodes are placed by path lengths, stretched between communities. In a larger graph
    each community is a disc, with its imprecise nodes on the rim, facing their other communities.

    Parameters
    ----------
    G : graph
    partition : CredalPartition

    Returns
    -------
    dict
        From node to (x, y).

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> len(community_layout(G, detect_communities(G, 2)))
    34
    """
    scene = Scene.of(G, partition)
    return {
        node: (x, y) for node, (x, y) in zip(scene.nodes, positions(scene).tolist(), strict=True)
    }


def positions(scene: Scene) -> Floats:
    """Place every node."""
    if not len(scene):
        return np.zeros((0, 2))
    return _by_paths(scene) if len(scene) <= MOST_PLACED else _in_discs(scene)


def discs(scene: Scene) -> tuple[Floats, Floats]:
    """Give each community a centre and a radius; one more disc, the last, holds the outliers."""
    homes = np.where(scene.labels < 0, scene.n_communities, scene.labels)
    sizes = np.bincount(homes, minlength=scene.n_communities + 1)
    radii = np.sqrt(sizes) + _GAP
    order = np.argsort(-sizes[:-1], kind="stable")
    placed = order[: min(MOST_PLACED, np.count_nonzero(sizes[:-1]))]
    rest = np.append(order[len(placed) :], scene.n_communities)
    centres, reach = np.zeros((len(sizes), 2)), 0.0
    if len(placed):
        shared = sparse.csr_array(scene.shared_nodes())
        links = (scene.edges_between() + 3 * (shared + shared.T))[placed][:, placed].toarray()
        np.fill_diagonal(links, 0)
        strengths = np.sqrt(links.sum(axis=1) + 1)
        lengths = np.divide(
            np.outer(strengths, strengths), links, out=np.zeros_like(links), where=links > 0
        )
        points = stress_layout(_path_lengths(np.sqrt(lengths)))
        # Start a little too tight, so that pushing apart packs the discs.
        points *= np.sqrt((radii[placed] ** 2).sum() / 2 / ((points**2).sum(axis=1).mean() or 1))
        centres[placed] = push_apart(points, radii[placed])
        reach = (np.linalg.norm(centres[placed], axis=1) + radii[placed]).max()
    areas = 2 * radii[rest[:-1]] ** 2
    centres[rest[:-1]] = sunflower(reach**2 * 1.1 + np.cumsum(areas), np.arange(len(areas)))
    centres[-1] = (centres[:-1, 0] + radii[:-1]).max(initial=0) + radii[-1], 0
    return centres, radii - _GAP


def _path_lengths(lengths: Any) -> Floats:
    """Find shortest paths, with unconnected points as far apart as the farthest connected ones."""
    paths = shortest_path(lengths, directed=False)
    return np.where(np.isfinite(paths), paths, max(paths[np.isfinite(paths)].max(), 1))


def _by_paths(scene: Scene) -> Floats:
    shares = scene.members.toarray() / np.maximum(scene.counts, 1)[:, None]
    apart = np.abs(shares[:, None] - shares).sum(axis=2) / 2
    targets = _path_lengths(scene.adjacency.toarray())
    points = stress_layout(
        targets + apart * 0.5 * np.sqrt(scene.n_communities) * max(targets.mean(), 1)
    )
    room = 0.3 * np.sqrt(np.ptp(points, axis=0).clip(1).prod() / len(points))
    return push_apart(points, room * np.where((scene.counts > 1) | scene.is_medoid, 1.4, 1))


def _in_discs(scene: Scene) -> Floats:
    centres, _ = discs(scene)
    homes = np.where(scene.labels < 0, scene.n_communities, scene.labels)
    imprecise = scene.counts > 1
    order = np.lexsort((-np.diff(scene.adjacency.indptr), ~scene.is_medoid, imprecise, homes))
    places = np.empty(len(scene), np.int64)
    places[order] = np.arange(len(scene)) - np.searchsorted(homes[order], homes[order])
    offsets = sunflower(places)
    # The imprecise nodes of a disc trade their places on the rim, in the order of their bearings.
    others = (
        scene.members @ centres[:-1]
        - one_hot(homes, len(centres)) @ centres * scene.counts[:, None]
    )
    rows = np.flatnonzero(imprecise)
    by_wish, by_place = (
        rows[np.lexsort((np.arctan2(*v[rows].T), homes[rows]))] for v in (others, offsets)
    )
    offsets[by_wish] = offsets[by_place]
    return centres[homes] + offsets
