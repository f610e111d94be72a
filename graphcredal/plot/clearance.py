"""Keeping the edges of a small graph from passing behind nodes: by moving those, or by bending."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from graphcredal.plot.geometry import sunflower
from graphcredal.plot.scene import Scene
from graphcredal.support.arrays import Floats, Ints

# A larger graph has no room between its nodes for all its edges.
_MOST_NODES, _MOST_EDGES = 80, 200
#: A mark's usual radius, in the usual distance between nodes.
RADIUS = 0.17
# In the same unit: the room that is wanted beside a mark.
_BESIDE_EDGE, _BESIDE_NODE = 0.09, 0.3
# How far a node looks for a better spot in each round, and what it costs to leave its first one.
_STRIDES, _HOMESICKNESS = np.repeat([2, 1, 0.5, 0.25], 2), 0.03
_MOVES = np.vstack([[0, 0], sunflower(np.arange(48)) / np.sqrt(48)])
# The sideways pulls on a curve's two handles, in the largest node's radii, the gentlest first.
_PULLS = np.array(
    sorted(
        product(np.linspace(-5, 5, 31), repeat=2),
        key=lambda pull: np.hypot(*pull) + abs(pull[0] - pull[1]),
    )
)
_ALONG = np.linspace(0, 1, 25)
_HANDLES = 3 * _ALONG * (1 - _ALONG) * np.array([1 - _ALONG, _ALONG])


def is_small(scene: Scene) -> bool:
    """Tell whether a graph has edges, and few enough to keep them clear of its nodes."""
    return len(scene) <= _MOST_NODES and 0 < len(scene.edges) <= _MOST_EDGES


def widest(scenes: Sequence[Scene]) -> Floats:
    """Give the width of each node's largest mark in some scenes, where 1 is the usual."""
    return np.max([scene.sizes * scene.emphasis * scene.reach for scene in scenes], axis=0)


def off_the_edges(points: Floats, edges: Ints, widths: Floats) -> Floats:
    """Move each node in turn to where it, and its own edges, are least in the way."""
    spacing = np.sqrt(np.ptp(points, axis=0).clip(0.2 * np.ptp(points)).prod() / len(points))
    homes, radii = _complex(points) / spacing, RADIUS * widths
    spots = homes.copy()
    for stride, node in product(_STRIDES, range(len(spots))):
        trials = spots[node] + stride * _complex(_MOVES)
        costs = _crowding(trials, node, spots, edges, radii)
        costs += _HOMESICKNESS * np.abs(trials - homes[node]) ** 2
        spots[node] = trials[costs.round(9).argmin()]
    return spacing * np.column_stack([spots.real, spots.imag])


def _crowding(
    trials: np.ndarray, node: int, spots: np.ndarray, edges: Ints, radii: Floats
) -> Floats:
    """Add up how far edges and nodes intrude on each other, with a node at each of the `trials`."""
    is_own, others = (edges == node).any(axis=1), np.delete(np.arange(len(spots)), node)
    neighbours, trials = edges[is_own].sum(axis=1) - node, trials[:, None]
    on_edges = radii[node] + _BESIDE_EDGE - _distances(trials, *spots[edges[~is_own].T])
    on_nodes = radii[node] + radii[others] + _BESIDE_NODE - np.abs(trials - spots[others])
    passing = _distances(spots[others], trials[:, None], spots[neighbours, None])
    by_own = (radii[others] + _BESIDE_EDGE - passing)[:, neighbours[:, None] != others]
    # Two nodes that touch are worse than an edge, which can still bend.
    return np.hstack([on_edges, by_own, 3 * on_nodes]).clip(0).sum(axis=1)


def routes_around(points: Floats, edges: Ints, radii: Floats) -> list[Floats]:
    """Give each edge's line: straight, or else the gentlest curve that clears the other nodes."""
    spots, routes = _complex(points), list(points[edges])
    for place, ends in enumerate(edges):
        start, end = spots[ends]
        # No curve gets clear of a node that lies on one of its ends.
        can_clear = np.minimum(np.abs(spots - start), np.abs(spots - end)) > radii
        gaps = np.where(can_clear, _distances(spots, start, end) - radii, np.inf)
        if start != end and gaps.min() < 0:
            near = gaps < _PULLS.max() * radii.max()
            curve = _gentlest_curve(start, end, spots[near], radii[near])
            routes[place] = np.column_stack([curve.real, curve.imag])
    return routes


def _gentlest_curve(start: complex, end: complex, spots: np.ndarray, radii: Floats) -> np.ndarray:
    """Find the first cubic that misses some discs, or else the one that cuts least into them."""
    straight, sideways = start + _ALONG * (end - start), 1j * (end - start) / abs(end - start)
    best, least = straight, np.inf
    for pulls in np.array_split(_PULLS, 20):
        curves = straight + sideways * radii.max() * (pulls @ _HANDLES)
        gaps = _distances(spots[:, None, None], curves[:, :-1], curves[:, 1:]).min(axis=2)
        cuts = (radii[:, None] - gaps).clip(0).sum(axis=0)
        if cuts.min() < least:
            best, least = curves[cuts.argmin()], cuts.min()
        if not least:
            break
    return best


def _distances(spots: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Floats:
    """Give the distances from points to line segments, all as complex numbers."""
    offsets, spans = spots - starts, ends - starts
    along = (offsets * spans.conj()).real / np.maximum(np.abs(spans) ** 2, np.finfo(float).tiny)
    return np.abs(offsets - along.clip(0, 1) * spans)


def _complex(points: Floats) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]
