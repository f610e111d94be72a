"""Placing points and discs in the plane."""

import numpy as np
import scipy

from graphcredal.support.arrays import Floats, Ints, rows_by_label

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_LANDSCAPE = np.array([1.15, 0.87])
# Bridges are drawn larger than other nodes, so their spots lie this much further apart.
_SPOT = 1.4


def sunflower(places: Ints | Floats, turns: Ints | None = None) -> Floats:
    """Put points on a spiral that gives each an area of π, so that they lie about 1.8 apart."""
    angles = _GOLDEN_ANGLE * (places if turns is None else turns)
    return np.sqrt(places + 0.5)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def stress_layout(targets: Floats) -> Floats:
    """Place points about `targets` apart, by stress majorisation; the long axis lies flat."""
    size = len(targets)
    if size < 3:
        return np.column_stack([targets[:1].ravel(), np.zeros(size)])
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centring @ targets**2 @ centring / 2)
    # Classical scaling starts it off, and the spiral parts nodes that it puts on one spot.
    points = vectors[:, -2:] * np.sqrt(values[-2:].clip(0))
    points += sunflower(np.arange(size)) * (0.1 * targets[targets > 0].min() / np.sqrt(size))
    weights = np.divide(1, targets**2, out=np.zeros_like(targets), where=targets > 0)
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, rcond=1e-10, hermitian=True)
    for _ in range(150):
        pulls = weights * targets / np.maximum(scipy.spatial.distance.cdist(points, points), 1e-9)
        points = solver @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return points * np.where(points[0] > 0, -1, 1)


def push_apart(centres: Floats, radii: Floats) -> Floats:
    """Move discs until they hardly overlap."""
    centres = centres.copy()
    for _ in range(400 if len(centres) > 1 else 0):
        first, second = (
            scipy.spatial.KDTree(centres).query_pairs(2 * radii.max(), output_type="ndarray").T
        )
        offsets = centres[first] - centres[second] + 1e-6
        distances = np.linalg.norm(offsets, axis=1)
        overlaps = np.maximum(radii[first] + radii[second] - distances, 0)
        if not (overlaps > 0.05 * radii.min()).any():
            break
        # The smaller disc gives way.
        pushes = offsets * (overlaps / distances / (radii[first] + radii[second]))[:, None]
        np.add.at(centres, first, pushes * radii[second, None])
        np.add.at(centres, second, -pushes * radii[first, None])
    return centres


def gathered(centres: Floats, radii: Floats) -> Floats:
    """Keep each disc's bearing and its turn from the middle, but close the space between them."""
    offsets = centres - np.average(centres, axis=0, weights=radii**2)
    distances = np.linalg.norm(offsets, axis=1)
    order = np.argsort(distances, kind="stable")
    inside = np.empty(len(radii))
    inside[order] = np.cumsum(radii[order] ** 2) - radii[order] ** 2 / 2
    return offsets * (np.sqrt(inside) / np.maximum(distances, 1e-9))[:, None] * _LANDSCAPE


def halo(points: Floats, bearings: Floats) -> Floats:
    """Spread further points evenly around some, in the order of the bearings that they prefer."""
    if len(points) < 2:
        return sunflower(np.arange(len(bearings)) + len(points))
    middle, spans = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    shape = np.maximum(spans / spans.max(), 0.3)
    reach = np.linalg.norm((points - middle) / shape, axis=1).max()
    spots = sunflower(np.arange(len(bearings)) + 1.2 * len(points), np.arange(len(bearings)))
    spots *= shape * reach / np.sqrt(len(points))
    spots[np.argsort(bearings, kind="stable")] = spots[np.argsort(np.arctan2(*spots.T[::-1]))]
    return middle + spots


def shelved(points: Floats, labels: Ints) -> Floats:
    """Put further points in rows below some: a disc for each label, the largest first."""
    groups = sorted(rows_by_label(labels), key=len, reverse=True)
    widths = [2 * np.sqrt(len(rows)) + 2 for rows in groups]
    corner, unit, room = np.zeros(2), 1.0, 1.5 * float(np.linalg.norm(widths))
    if len(points) > 1:
        corner, spans = points.min(axis=0), np.ptp(points, axis=0)
        unit = 0.45 * np.sqrt(spans.clip(1).prod() / len(points))
        room = max(room, spans[0] / unit)
    spots, left, top, height = np.empty((len(labels), 2)), 0.0, -2.0, widths[0]
    for rows, width in zip(groups, widths, strict=True):
        if left + width > room:
            left, top, height = 0.0, top - height, width
        spots[rows] = sunflower(np.arange(len(rows))) + np.array(
            [left + width / 2, top - height / 2]
        )
        left += width
    return corner + unit * spots


def free_spots(wishes: Floats, centres: Floats, radii: Floats) -> Floats:
    """Give each wish in turn the nearest spot that is in no disc and not yet taken."""
    reach = (np.linalg.norm(centres, axis=1) + radii).max() + 2 * _SPOT
    spots = _SPOT * sunflower(np.arange(int((reach / _SPOT) ** 2) + len(wishes)))
    tree, is_free = scipy.spatial.KDTree(spots), np.ones(len(spots), bool)
    for covered in tree.query_ball_point(centres, radii + _SPOT):
        is_free[covered] = False
    spots = spots[is_free]
    tree, is_free = scipy.spatial.KDTree(spots), np.ones(len(spots), bool)
    found = np.empty_like(wishes)
    _, firsts, groups = np.unique(wishes, axis=0, return_index=True, return_inverse=True)
    alike = rows_by_label(groups.ravel())
    for group in np.argsort(firsts):
        rows, near, count = alike[group], np.zeros(0, int), 2
        while len(near) < len(rows):
            count = min(4 * count + len(rows), len(spots))
            near = np.atleast_1d(tree.query(wishes[rows[0]], count)[1])
            near = near[is_free[near]][: len(rows)]
        found[rows], is_free[near] = spots[near], False
    return found
