"""The edges, nodes, names and legend of a network picture."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.path import Path

from graphcredal.plot.names import draw_names
from graphcredal.plot.scene import Scene
from graphcredal.plot.style import EDGE, INK, OUTLIER, palette
from graphcredal.support.arrays import Bools, Floats

_IMPRECISE_SCALE = 1.5
_MOST_LEGEND_COLOURS = 12
_FADED = 0.35


def draw_scene(ax: Axes, scene: Scene, points: Floats, inside: Bools, *, labels: bool) -> None:
    """Draw edges, nodes and names; nodes that are not `inside` are faded."""
    scale = frame(ax, points, 0.07)
    area = (np.ptp(points, axis=0) * scale).clip(100).prod()
    diameter = float(np.clip(0.44 * np.sqrt(area / len(scene)), 1.5, 21))
    _draw_edges(ax, scene, points, inside)
    _draw_nodes(ax, scene, points, diameter, np.where(inside, 1, _FADED))
    if labels:
        radii = diameter / 2 * np.where(scene.counts > 1, _IMPRECISE_SCALE, 1)
        draw_names(ax, scene, points, scale, radii, inside)


def frame(ax: Axes, points: Floats, margin: float) -> float:
    """Fit the axes around the points, and give about how many printer's points a unit takes."""
    spans = np.ptp(points, axis=0)
    spans = np.maximum(spans, 0.2 * spans.max() or 1) + 2 * margin * spans.max()
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    box = np.array(ax.get_position(original=True).size) * ax.figure.bbox.size * 72 / ax.figure.dpi
    ax.set(
        xlim=middle[0] + spans[0] * np.array([-0.5, 0.5]),
        ylim=middle[1] + spans[1] * np.array([-0.5, 0.5]),
    )
    ax.set_aspect("equal")
    ax.set_axis_off()
    return float((box / spans).min())


def _draw_edges(ax: Axes, scene: Scene, points: Floats, inside: Bools) -> None:
    edges = scene.edges[inside[scene.edges].any(axis=1)]
    within = np.diff(scene.labels[edges], axis=1).ravel() == 0
    opacity = float(np.clip(12 / np.sqrt(len(edges) + 1), 0.08, 0.7))
    for kept, alpha in ((within, opacity), (~within, opacity * 0.55)):
        lines = LineCollection(
            points[edges[kept]], colors=EDGE, alpha=alpha, linewidths=0.3 + opacity, zorder=1
        )  # type: ignore[arg-type]
        lines.set_rasterized(len(edges) > 5000)
        ax.add_collection(lines, autolim=False)


def _draw_nodes(ax: Axes, scene: Scene, points: Floats, diameter: float, opacity: Floats) -> None:
    # The last colour serves the outliers' label, -1.
    colours = np.array([*palette(scene.n_communities), OUTLIER])
    stroke, firsts = float(np.clip(diameter / 12, 0.3, 1.7)), scene.members.indptr[:-1]

    def scatter(rows: Bools, size: float, layer: int, **look: Any) -> None:
        for alpha in np.unique(opacity[rows]):
            part = rows & (opacity == alpha)
            fill = look["c"][part[rows]] if "c" in look else "none"
            style = {**look, "c": fill, "alpha": alpha, "zorder": layer, "clip_on": False}
            ax.scatter(points[part, 0], points[part, 1], size**2, **style)

    precise = scene.counts == 1
    homes = np.full(len(scene), -1)
    homes[precise] = scene.members.indices[firsts[precise]]
    for rows, marker, size, edge, width in (
        (precise & ~scene.is_medoid, "o", diameter, "white", stroke / 2),
        (scene.counts == 0, "X", diameter * 1.15, EDGE, stroke / 2),
        (precise & scene.is_medoid, "s", diameter * 1.1, INK, stroke),
    ):
        scatter(
            rows, size, 2, c=colours[homes[rows]], marker=marker, edgecolors=edge, linewidths=width
        )
    for count in np.unique(scene.counts[scene.counts > 1]):
        rows = scene.counts == count
        for piece in range(count):
            fill = colours[scene.members.indices[firsts[rows] + piece]]
            scatter(
                rows,
                diameter * _IMPRECISE_SCALE,
                3,
                c=fill,
                marker=_wedge(piece, count),
                linewidths=0,
            )
    scatter(
        scene.counts > 1,
        diameter * _IMPRECISE_SCALE,
        4,
        edgecolors=INK,
        linewidths=stroke * 1.3,
    )


def _wedge(piece: int, count: int) -> Path:
    angles = np.pi / 2 + 2 * np.pi * np.linspace(piece, piece + 1, 24) / count
    rim = np.column_stack([np.cos(angles), np.sin(angles)])
    # Markers are scaled by their extent, so each wedge moves to a corner of the whole circle.
    codes = [Path.MOVETO, Path.MOVETO, *[Path.LINETO] * len(rim), Path.CLOSEPOLY]
    return Path(np.vstack([[1, 1], [0, 0], rim, [0, 0]]), codes)


def swatch(marker: Any, fill: str, edge: str = "white", size: float = 10, **look: Any) -> Line2D:
    """Make one legend marker."""
    return Line2D([], [], linestyle="", marker=marker, markersize=size, mfc=fill, mec=edge, **look)


def legend_entries(scenes: list[Scene], inside: Bools | None = None) -> dict[str, Any]:
    """Explain the marks that occur in any of the scenes."""
    colours = palette(max(2, *(scene.n_communities for scene in scenes)))
    shown = [scene.members if inside is None else scene.members[inside] for scene in scenes]
    present = np.unique(np.concatenate([members.indices for members in shown]))
    if inside is not None and not inside.all():
        present = np.unique(scenes[0].labels[inside & (scenes[0].counts == 1)])
    entries: dict[str, Any] = {}
    if len(present) <= _MOST_LEGEND_COLOURS:
        entries |= {f"Community {k}": swatch("o", colours[k]) for k in present}
    else:
        entries[f"{len(present):,} communities"] = tuple(
            swatch("o", colours[k], size=7) for k in present[:3]
        )
    if any((scene.counts > 1).any() for scene in scenes):
        pie = {"fillstyle": "left", "markerfacecoloralt": colours[1], "markeredgewidth": 1.6}
        entries["Imprecise"] = swatch("o", colours[0], INK, 13, **pie)
    if any(scene.is_medoid.any() for scene in scenes):
        entries["Medoid"] = swatch("s", "white", INK, markeredgewidth=1.4)
    if any((scene.counts == 0).any() for scene in scenes):
        entries["Outlier"] = swatch("X", OUTLIER, EDGE)
    if inside is not None and not inside.all():
        entries["Neighbour"] = swatch("o", EDGE, alpha=_FADED)
    return entries


def add_legend(owner: Any, entries: dict[str, Any]) -> None:
    """Put a legend below some axes, or below a whole figure."""
    inches = owner.bbox.width / owner.figure.dpi
    place = (
        {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
        if isinstance(owner, Axes)
        else {"loc": "outside lower center"}
    )
    owner.legend(
        list(entries.values()),
        list(entries),
        ncols=int(np.clip(inches / 1.25, 2, 7)),
        frameon=False,
        fontsize=9,
        handletextpad=0.3,
        columnspacing=1.2,
        handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
        **place,
    )
