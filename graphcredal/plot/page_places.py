"""Where the page puts nodes and discs, so that a community keeps its place from level to level."""

import numpy as np

from graphcredal.plot.geometry import push_apart
from graphcredal.plot.layout import MOST_PLACED, positions
from graphcredal.plot.scene import Scene
from graphcredal.support.arrays import Floats, Ints, normalised, one_hot, rows_by_label


def level_points(scenes: list[Scene], best: int) -> list[Floats]:
    """Place the nodes of every level on the spots that `draw` gives those of the default one.

    In a large graph the order within a disc means nothing, so each finer level deals the spots of
    a community out again, to make one patch of each of its parts.
    """
    points = [positions(scenes[best])] * len(scenes)
    if len(scenes[best]) > MOST_PLACED:
        for place in range(best + 1, len(scenes)):
            points[place] = _dealt(points[place - 1], scenes[place - 1], scenes[place].labels)
    return points


def map_discs(scene: Scene, points: Floats) -> Floats:
    """Give each community's x, y and radius: a disc where its nodes lie, sized by its members."""
    homes = one_hot(scene.labels, scene.n_communities)
    # A community that is nobody's label lies among its members.
    centres = normalised((homes + 1e-3 * scene.members).T.tocsr()) @ points
    is_member = ~scene.is_group
    radii = np.sqrt(np.maximum(homes.T @ is_member, 1) * len(scene) / max(is_member.sum(), 1))
    largest = np.argsort(-radii, kind="stable")[:MOST_PLACED]
    centres[largest] = push_apart(centres[largest], radii[largest])
    return np.column_stack([centres, radii])


def _dealt(points: Floats, coarse: Scene, labels: Ints) -> Floats:
    # Bridges lie outside the discs, and stay there.
    in_discs = np.flatnonzero((coarse.counts > 0) & ((coarse.counts == 1) | coarse.is_heavy))
    dealt = points.copy()
    for places in rows_by_label(coarse.labels[in_discs]):
        rows = in_discs[places]
        rows = rows[np.argsort(-coarse.importance[rows], kind="stable")]
        names, parts = np.unique(labels[rows], return_inverse=True)
        if len(names) > 1:
            patches = _patches(points[rows], np.bincount(parts))
            dealt[rows[np.argsort(parts, kind="stable")]] = np.vstack(patches)
    return dealt


def _patches(spots: Floats, sizes: Ints) -> list[Floats]:
    """Cut some spots into compact patches of these sizes, each listed from its middle outwards."""
    if len(sizes) == 1:
        return [spots[np.argsort(np.linalg.norm(spots - spots.mean(axis=0), axis=1))]]
    spots = spots[np.argsort(spots[:, np.ptp(spots, axis=0).argmax()], kind="stable")]
    ends = np.cumsum(sizes[:-1])
    half = int(np.abs(ends - len(spots) / 2).argmin())
    first, second = np.split(spots, [ends[half]])
    return _patches(first, sizes[: half + 1]) + _patches(second, sizes[half + 1 :])
