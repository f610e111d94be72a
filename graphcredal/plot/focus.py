"""A close view of some communities of a large graph, with their neighbours in a ring around."""

from dataclasses import replace

import numpy as np

from graphcredal.plot.layout import MOST_PLACED, positions
from graphcredal.plot.scene import FEW_NODES, Scene
from graphcredal.support.arrays import Bools, Floats, Ints, row_argmax

# In radii of the members' room: where the ring starts, and the most that it may be thick.
_RING_START, _THICKEST = 1.15, 0.25
# The part of the ring that is left free between the communities.
_GAPS = 0.2
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def with_small_neighbours(scene: Scene, inside: Bools) -> Scene:
    """Let no hub among the neighbours dwarf the members."""
    most = np.median(scene.importance[inside])
    return replace(
        scene, importance=np.where(inside, scene.importance, scene.importance.clip(0, most))
    )


def focused_positions(scene: Scene, chosen: list[int], inside: Bools) -> Floats:
    """Lay the members out as if they were alone, and give each other community an arc."""
    own = scene.part(np.flatnonzero(inside))
    members, shares = own.members[:, chosen], own.shares[:, chosen]
    alone = replace(
        own, members=members, shares=shares, labels=row_argmax(members * shares + members)
    )
    inner = positions(alone)
    if FEW_NODES < len(inner) <= MOST_PLACED:
        inner = _without_stragglers(inner)
    inner -= (inner.min(axis=0) + inner.max(axis=0)) / 2
    spans = np.ptp(inner, axis=0)
    shape = np.maximum(spans / spans.max(), 0.5) if spans.any() else np.ones(2)
    reach = np.linalg.norm(inner / shape, axis=1).max() or 1
    points = np.zeros((len(scene), 2))
    points[inside] = inner
    if not inside.all():
        pulls = scene.adjacency[~inside] @ (points / shape)
        points[~inside] = _ring(scene.labels[~inside], pulls) * shape * reach
    return points


def _without_stragglers(points: Floats) -> Floats:
    """Draw the outermost few points in, so that they leave the room to the rest."""
    points = points - np.median(points, axis=0)
    lengths = np.linalg.norm(points, axis=1)
    beyond = (lengths - np.quantile(lengths, 0.85)).clip(0)
    return points * (1 - 0.6 * beyond / np.maximum(lengths, 1e-9))[:, None]


def _ring(labels: Ints, pulls: Floats) -> Floats:
    """Put nodes around the unit circle, by community, and near where their edges pull them."""
    groups = np.unique(labels, return_inverse=True)[1]
    bearings = np.arctan2(*(np.bincount(groups, pulls[:, axis]) for axis in (1, 0)))
    wishes = np.arctan2(pulls[:, 1], pulls[:, 0])
    turns = (wishes - bearings[groups] + np.pi) % (2 * np.pi)
    order = np.lexsort((turns, groups, bearings[groups]))
    gaps = np.cumsum(np.diff(groups[order], prepend=-1) != 0) / len(bearings)
    places = np.arange(len(labels))
    angles = 2 * np.pi * ((1 - _GAPS) * places / len(labels) + _GAPS * gaps)
    angles += np.angle(np.exp(1j * (wishes[order] - angles)).sum())
    radii = _RING_START + min(len(labels) / 1000, _THICKEST) * (places * _GOLDEN_RATIO % 1)
    points = np.empty_like(pulls)
    points[order] = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return points
