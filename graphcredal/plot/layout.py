"""Layouts that keep communities apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.ties import Ties
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.clearance import is_small, off_the_edges, widest
from graphcredal.plot.geometry import (
    free_spots,
    gathered,
    halo,
    push_apart,
    shelved,
    stress_layout,
    sunflower,
)
from graphcredal.plot.scene import Scene
from graphcredal.support.arrays import Floats, Ints, Node, entry_rows, normalised

#: The most nodes, or communities, that are placed by their distances; the time is quadratic.
MOST_PLACED = 300
_GAP = 2.0


def community_layout(G: Any, partition: CredalPartition) -> dict[Node, tuple[float, float]]:
    """Compute the positions that `draw` uses, to reuse or adjust.

    Up to 300 nodes are placed by path lengths, stretched between communities. In a larger graph
    each community is a disc, and its bridges lie outside it, facing their other communities.
    Small separate components, which `draw` leaves out, lie in rows below the rest.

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
    scene = Scene.of(Ties.for_display(G, partition))
    return {
        node: (x, y) for node, (x, y) in zip(scene.nodes, positions(scene).tolist(), strict=True)
    }


def positions(scene: Scene, others: Sequence[Scene] = ()) -> Floats:
    """Place every node. Outliers that nothing holds in place go around the rest, and crumbs below.

    A small graph leaves room beside its edges, for its marks or else for those of the `others`.
    """
    if scene.is_crumb.any():
        return _with_crumbs_below(scene, others)
    degrees = np.diff(scene.adjacency.indptr)
    is_loose = (scene.counts == 0) & ((degrees == 0) | (len(scene) > MOST_PLACED))
    held, points = scene.part(np.flatnonzero(~is_loose)), np.zeros((len(scene), 2))
    if len(held):
        points[~is_loose] = _by_paths(held) if len(scene) <= MOST_PLACED else _in_discs(held)
    bearings = np.arctan2(*(scene.adjacency[is_loose] @ points).T[::-1])
    points[is_loose] = halo(points[~is_loose], bearings)
    if not is_small(scene):
        return points
    return off_the_edges(points, scene.edges, widest(others or [scene]))


def _with_crumbs_below(scene: Scene, others: Sequence[Scene]) -> Floats:
    rows, crumbs = np.flatnonzero(~scene.is_crumb), np.flatnonzero(scene.is_crumb)
    points = np.zeros((len(scene), 2))
    if len(rows):
        points[rows] = positions(scene.part(rows), [other.part(rows) for other in others])
    components = sparse.csgraph.connected_components(
        scene.adjacency[crumbs][:, crumbs], directed=False
    )[1]
    points[crumbs] = shelved(points[rows], components)
    return points


def discs(scene: Scene, *, holds_groups: bool = True) -> tuple[Floats, Floats]:
    """Give each community a centre and a radius, with related ones side by side."""
    labels = scene.labels if holds_groups else scene.labels[~scene.is_group]
    sizes = np.bincount(labels[labels >= 0], minlength=scene.n_communities)
    return placed_discs(sizes, scene.contacts)


def placed_discs(sizes: Ints, contacts: sparse.csr_array) -> tuple[Floats, Floats]:
    """Give a centre and a radius to discs of these areas, with those in contact side by side."""
    radii = np.sqrt(sizes) + _GAP
    order = np.argsort(-sizes, kind="stable")
    placed, rest = np.split(order, [min(MOST_PLACED, int(np.count_nonzero(sizes)))])
    centres, reach = np.zeros((len(sizes), 2)), 0.0
    if len(placed):
        close = closeness(contacts, placed)
        lengths = np.divide(1, close, out=np.zeros_like(close), where=close > 0)
        points = stress_layout(_path_lengths(np.sqrt(lengths)))
        centres[placed] = push_apart(gathered(points, radii[placed]), radii[placed])
        reach = (np.linalg.norm(centres[placed], axis=1) + radii[placed]).max()
    areas = 2 * radii[rest] ** 2
    centres[rest] = sunflower(reach**2 * 1.1 + np.cumsum(areas), np.arange(len(areas)))
    return centres, radii - _GAP


def closeness(contacts: sparse.csr_array, communities: Ints) -> Floats:
    """Scale the contacts among some communities to lie from 0 to 1."""
    links = contacts[communities][:, communities].toarray()
    np.fill_diagonal(links, 0)
    strengths = np.sqrt(links.sum(axis=1) + 1)
    return links / np.outer(strengths, strengths)


def _path_lengths(lengths: Any) -> Floats:
    """Find shortest paths, with unconnected points as far apart as the farthest connected ones."""
    paths = sparse.csgraph.shortest_path(lengths, directed=False)
    return np.where(np.isfinite(paths), paths, max(paths[np.isfinite(paths)].max(), 1))


def _by_paths(scene: Scene) -> Floats:
    shares = normalised(scene.members).toarray()
    apart = np.abs(shares[:, None] - shares).sum(axis=2) / 2
    if scene.is_heavy:
        # Otherwise all nodes are about equally far apart, and make one ball.
        apart += scene.labels[:, None] != scene.labels
    # Only its edges say where an unplaced node lies.
    apart *= np.outer(~scene.is_unplaced, ~scene.is_unplaced)
    targets = _path_lengths(scene.adjacency.sign().toarray())
    count = len(np.unique(scene.members.indices))
    points = stress_layout(targets + apart * 0.5 * np.sqrt(count) * max(targets.mean(), 1))
    room = 0.3 * np.sqrt(np.ptp(points, axis=0).clip(1).prod() / len(points)) * scene.sizes
    return push_apart(points, room * np.where((scene.counts > 1) | scene.is_medoid, 1.4, 1))


def _in_discs(scene: Scene) -> Floats:
    """Fill each disc from its medoid outwards, and put the bridges in the gaps."""
    centres, radii = discs(scene)
    is_outside = (scene.counts > 1) & (not scene.is_heavy)
    rows = np.flatnonzero((scene.counts > 0) & ~is_outside)
    rows = rows[np.lexsort((-scene.importance[rows], ~scene.is_medoid[rows], scene.labels[rows]))]
    homes, areas = scene.labels[rows], scene.sizes[rows] ** 2
    # The discs keep their radii, so hubs get their room from the rest of their own.
    areas *= (np.bincount(homes) / np.maximum(np.bincount(homes, areas), 1e-9))[homes]
    firsts, before = np.searchsorted(homes, homes), np.cumsum(areas) - areas
    turns = np.arange(len(rows)) - firsts
    points = np.zeros((len(scene), 2))
    points[rows] = centres[homes] + sunflower(before - before[firsts] + (areas - 1) / 2, turns)
    bridges = np.flatnonzero(is_outside)
    if len(bridges):
        bridges = bridges[np.argsort(-scene.bridging[bridges], kind="stable")]
        cores = np.sqrt(np.bincount(homes, minlength=len(radii)))
        wishes = _between(scene.members[bridges], scene.labels[bridges], centres, radii)
        points[bridges] = free_spots(wishes, centres, cores)
    return points


def _between(members: sparse.csr_array, homes: Ints, centres: Floats, radii: Floats) -> Floats:
    """Find the point just outside each node's own disc that faces its other communities."""
    owners = entry_rows(members)
    offsets = centres[members.indices] - centres[homes[owners]]
    offsets /= np.maximum(np.linalg.norm(offsets, axis=1), 1e-9)[:, None]
    angles = np.arctan2(*(np.bincount(owners, offsets[:, axis]) for axis in (1, 0)))
    facing = np.column_stack([np.cos(angles), np.sin(angles)])
    return centres[homes] + (radii[homes, None] + _GAP) * facing
