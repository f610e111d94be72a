"""The edges and nodes of a network picture."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.path import Path
from scipy import sparse
from scipy.spatial import KDTree

from graphcredal.plot.clearance import RADIUS, is_small, routes_around, widest
from graphcredal.plot.names import Placed, draw_names
from graphcredal.plot.outlines import draw_outlines
from graphcredal.plot.scene import FEW_NODES, Scene
from graphcredal.plot.sheet import box_size
from graphcredal.plot.style import DASHES, EDGE, FADED, INK, OUTLIER, UNPLACED
from graphcredal.support.arrays import Bools, Floats, entry_rows, row_argmax

# A diamond of this side reaches as far as a circle of diameter one.
_DIAMOND = 0.5**0.5
# In printer's points: an edge leaves this much room beside a node, whose rim takes some.
_EDGE_GAP = 2.0


def draw_scene(
    ax: Axes,
    scene: Scene,
    points: Floats,
    colours: list[str],
    *,
    labels: bool | Mapping[int, Any],
    inside: Bools | None = None,
    diameters: Floats | None = None,
    outlined: Sequence[int] = (),
    others: Sequence[Scene] = (),
) -> None:
    """Draw outlines, edges, nodes and names; nodes that are not `inside` are faded.

    Edges also go around the marks that `others` have on the same spots, so that panels agree.
    """
    inside = np.ones(len(scene), bool) if inside is None else inside
    scale = frame(ax, points, 0.07)
    if diameters is None:
        usual = _usual_diameter(points[inside] * scale, 2 * RADIUS if is_small(scene) else 0.44)
        diameters = usual * scene.sizes * scene.emphasis
        if len(scene) > FEW_NODES and not inside.all():
            diameters[~inside] = diameters[~inside].clip(0, _room_among(points[~inside] * scale))
    else:
        usual = float(np.median(diameters))
    fills = np.array([*colours, OUTLIER])
    if outlined:
        # A square reaches further than a circle of its width.
        radii = diameters * np.where(scene.is_medoid & (scene.counts == 1), 0.7, 0.5)
        draw_outlines(ax, scene, outlined, colours, points=points, scale=scale, radii=radii)
    stroke = float(np.clip(usual / (30 if scene.is_heavy else 12), 0.3, 1.7))
    widths = usual * widest(others) if others else diameters * scene.reach
    keep_out = (widths / 2 + _EDGE_GAP) / scale
    _draw_edges(ax, scene, points, keep_out, inside, fills)
    _draw_nodes(ax, scene, points, diameters, fills, stroke, np.where(inside, 1, FADED))
    if labels:
        placed = Placed(points, scale, diameters / 2, colours, inside)
        draw_names(ax, scene, placed, labels)


def _usual_diameter(points: Floats, share: float) -> float:
    """Take a `share` of the usual distance between the points."""
    area = np.ptp(points, axis=0).clip(100).prod()
    return float(np.clip(share * np.sqrt(area / len(points)), 1.5, 21))


def _room_among(points: Floats) -> float:
    """Give a diameter at which most of some nodes do not touch."""
    return max(0.8 * float(np.median(KDTree(points).query(points, 2)[0][:, 1])), 1.5)


def frame(ax: Axes, points: Floats, margin: float) -> float:
    """Fit the axes around the points, and give about how many printer's points a unit takes."""
    spans = np.ptp(points, axis=0)
    spans = np.maximum(spans, 0.2 * spans.max() or 1) + 2 * margin * spans.max()
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    ax.set(
        xlim=middle[0] + spans[0] * np.array([-0.5, 0.5]),
        ylim=middle[1] + spans[1] * np.array([-0.5, 0.5]),
    )
    ax.set_aspect("equal")
    ax.set_axis_off()
    return float((box_size(ax) / spans).min())


def _draw_edges(
    ax: Axes, scene: Scene, points: Floats, keep_out: Floats, inside: Bools, fills: np.ndarray
) -> None:
    shown = inside[scene.edges].any(axis=1)
    edges, weights = scene.edges[shown], scene.links.data[shown]
    within = np.diff(scene.labels[edges], axis=1).ravel() == 0
    routes = routes_around(points, edges, keep_out) if is_small(scene) else list(points[edges])
    opacity = _opacity(len(edges))
    widths = np.full(len(edges), 0.3 + opacity)
    if len(edges) and np.ptp(weights):
        widths *= 0.4 + 2.6 * np.sqrt(weights / weights.max())
    layers: list[tuple[Bools, Any, float]] = [
        (within, EDGE, opacity),
        # Where few edges join the communities, those are worth seeing.
        (~within, EDGE, 0.55 * _opacity(min(len(edges), 3 * (~within).sum()))),
    ]
    if not inside.all():
        # The edges to neighbours may be far more than those that the picture is about.
        is_inner = inside[edges[:, 0]] & inside[edges[:, 1]]
        layers = [(~is_inner, EDGE, 0.4 * opacity), (is_inner, EDGE, _opacity(is_inner.sum()))]
    if scene.is_heavy:
        # Nodes have several colours, but an edge has one.
        homes = scene.edge_homes[shown]
        within &= homes >= 0
        near, far = fills[homes[within]], fills[homes[~within]]
        layers = [(~within, far, opacity), (within, near, min(2.5 * opacity, 0.8))]
    for kept, colours, alpha in layers:
        lines = LineCollection(
            list(compress(routes, kept)),
            colors=colours,
            alpha=alpha,
            linewidths=widths[kept],
            zorder=1,
        )
        lines.set_rasterized(len(edges) > 5000)
        ax.add_collection(lines, autolim=False)


def _opacity(n_edges: int) -> float:
    return float(np.clip(12 / np.sqrt(n_edges + 1), 0.08, 0.7))


def _draw_nodes(
    ax: Axes,
    scene: Scene,
    points: Floats,
    diameters: Floats,
    fills: np.ndarray,
    stroke: float,
    opacity: Floats,
) -> None:
    """Draw the marks; the last of the `fills` is the outliers'."""
    own_fills = np.where(scene.is_unplaced, UNPLACED, fills[row_argmax(scene.members)])
    doubtful = scene.has_rim

    def scatter(rows: Bools, is_filled: bool, layer: int, grow: float = 1, **look: Any) -> None:
        for alpha in np.unique(opacity[rows]):
            part = rows & (opacity == alpha)
            fill: Any = own_fills[part] if is_filled else "none"
            style = {**look, "c": fill, "alpha": alpha, "zorder": layer, "clip_on": False}
            ax.scatter(points[part, 0], points[part, 1], (diameters[part] * grow) ** 2, **style)

    precise, is_diamond = (scene.counts == 1) & ~scene.is_diamond, scene.is_diamond
    whole_diamond = (scene.counts <= 1) & is_diamond & ~scene.is_unplaced
    dashed: dict[str, Any] = {"edgecolors": INK, "linestyles": [DASHES]}
    for rows, marker, grow, edge, width in (
        (precise & ~scene.is_medoid, "o", 1, "white", stroke / 2),
        (scene.is_outlier & ~is_diamond, "X", 1.15, EDGE, stroke / 2),
        (scene.is_unplaced & ~is_diamond, "o", 1, EDGE, stroke * 0.6),
        (scene.is_unplaced & is_diamond, "D", _DIAMOND, EDGE, stroke * 0.6),
        (precise & scene.is_medoid, "s", 1.1, INK, stroke),
        (whole_diamond & ~scene.is_medoid, "D", _DIAMOND, "white", stroke / 2),
        (whole_diamond & scene.is_medoid, "D", 1.1 * _DIAMOND, INK, stroke),
    ):
        scatter(rows & ~doubtful, True, 2, grow, marker=marker, edgecolors=edge, linewidths=width)
        scatter(rows & doubtful, True, 2, grow, marker=marker, linewidths=stroke * 0.8, **dashed)
    _draw_pies(ax, scene, points, diameters, fills, opacity)
    for kind, marker, grow in ((~is_diamond, "o", 1), (is_diamond, "D", _DIAMOND)):
        rows, solid = kind & (scene.counts > 1), {"edgecolors": INK, "linewidths": stroke * 1.3}
        scatter(rows & ~doubtful, False, 4, grow, marker=marker, **solid)
        scatter(rows & doubtful, False, 4, grow, marker=marker, linewidths=stroke, **dashed)


def _draw_pies(
    ax: Axes, scene: Scene, points: Floats, diameters: Floats, fills: np.ndarray, opacity: Floats
) -> None:
    """Give each bridge a slice for each of its communities, as large as its share there."""
    bridges = np.flatnonzero(scene.counts > 1)
    if not len(bridges):
        return
    pies = scene.pies[bridges]
    # What lies in other communities stays white, so that no slice looks larger than it is.
    rest = sparse.csr_array((1 - pies.sum(axis=1)[:, None]).round(9))
    pies = sparse.hstack([pies, rest], format="csr")
    fills = np.append(fills[: scene.n_communities], "#ffffff")
    # Each pie sums to one, so the running sum goes round the circle once for each.
    ends, rows = pies.data.cumsum() - entry_rows(pies), bridges[entry_rows(pies)]
    ranks = np.arange(pies.nnz) - pies.indptr[entry_rows(pies)]
    for rank in range(ranks.max() + 1):
        entries = np.flatnonzero(ranks == rank)
        own, end = rows[entries], ends[entries]
        look: Any = {"c": fills[pies.indices[entries]], "alpha": opacity[own], "linewidths": 0}
        x, y = points[own].T
        slices = ax.scatter(x, y, diameters[own] ** 2, zorder=3, clip_on=False, **look)
        slices.set_paths(list(map(_slice, end - pies.data[entries], end, scene.is_diamond[own])))


def _slice(start: float, end: float, is_diamond: bool) -> Path:
    """Cut a part from a marker's circle or diamond, counting turns anticlockwise from the top."""
    turns = np.clip(np.linspace(0, 1, 5), start, end) if is_diamond else np.linspace(start, end, 24)
    angles = np.pi / 2 + 2 * np.pi * turns
    rim = np.column_stack([np.cos(angles), np.sin(angles)]) / 2
    if is_diamond:
        rim /= 2 * np.abs(rim).sum(axis=1, keepdims=True)
    return Path(np.vstack([[0, 0], rim, [0, 0]]), closed=True)
