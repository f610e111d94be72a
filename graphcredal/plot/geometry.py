"""Placing points and discs in the plane."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from graphcredal.support.arrays import Floats, Ints

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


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
        pulls = weights * targets / np.maximum(cdist(points, points), 1e-9)
        points = solver @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return points * np.where(points[0] > 0, -1, 1)


def push_apart(centres: Floats, radii: Floats) -> Floats:
    """Move discs until they hardly overlap."""
    centres = centres.copy()
    for _ in range(400 if len(centres) > 1 else 0):
        first, second = KDTree(centres).query_pairs(2 * radii.max(), output_type="ndarray").T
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
