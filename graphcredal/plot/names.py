"""Names on a network picture, wherever they have room."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from graphcredal.plot.layout import MOST_PLACED
from graphcredal.plot.lettering import lettered, width_of
from graphcredal.plot.scene import Scene
from graphcredal.plot.style import INK, ink_on, palette
from graphcredal.support.arrays import Bools, Floats

_MOST_COMMUNITY_NAMES = 150
_FEW_NODES = 60


def draw_names(
    ax: Axes, scene: Scene, points: Floats, scale: float, radii: Floats, inside: Bools
) -> None:
    """Name nodes, or in a large graph communities; `radii` are in printer's points."""
    if len(scene) > MOST_PLACED:
        for community in np.unique(scene.labels[scene.labels >= 0])[:_MOST_COMMUNITY_NAMES]:
            middle = np.median(points[scene.labels == community], axis=0)
            write(ax, middle, f"C{community}", 7, weight="bold")
        return
    (names, family), colours = lettered(scene.names), palette(scene.n_communities)
    lengths = np.array([width_of(name) for name in names])
    size = min(2 * radii.min() / (0.45 * lengths[lengths <= 3].max(initial=1) + 1.05), 10)
    within = (lengths <= 3) & (size >= 5) & ((lengths <= 3).mean() > 0.5)
    for row in np.flatnonzero(within):
        look: dict[str, Any] = {}
        if scene.counts[row] == 1:
            look = {"color": ink_on(colours[scene.labels[row]]), "path_effects": []}
        write(ax, points[row], names[row], size, family=family, **look)

    special = scene.is_medoid | (scene.counts > 1)
    size = 8.0 if len(scene) <= _FEW_NODES else 7.0
    # Boxes are x, y, half the width and half the height.
    nodes = np.column_stack([points * scale, 0.85 * radii, 0.85 * radii])
    texts = np.zeros((0, 4))
    order = np.lexsort((-np.diff(scene.adjacency.indptr), ~special, ~scene.is_medoid, ~inside))
    for row in order[~within[order]]:
        half = np.array([0.31 * size * lengths[row], 0.55 * size])
        shifts = (radii[row] + half + 1.5) * np.array([[0, -1], [0, 1], [1, 0], [-1, 0]])
        # Where every name is expected, one may lie over an ordinary node as a last resort.
        insistent = special[row] or len(scene) <= _FEW_NODES
        for obstacles in [nodes, nodes[special]] if insistent else [nodes]:
            boxes = np.vstack([obstacles, texts])
            gaps = np.abs(boxes[:, :2] - (nodes[row, :2] + shifts)[:, None]) - boxes[:, 2:] - half
            if len(free := shifts[(gaps > 0).any(axis=2).all(axis=1)]):
                texts = np.vstack([texts, [*(nodes[row, :2] + free[0]), *half]])
                look = {"weight": "bold" if special[row] else "normal", "family": family}
                write(ax, points[row], names[row], size, tuple(free[0]), **look)
                break


def write(
    ax: Axes, point: Floats, text: str, size: float, shift: Any = (0, 0), **look: Any
) -> None:
    """Centre plain text, with a halo, `shift` printer's points away from a point."""
    look = {"color": INK, "path_effects": [withStroke(linewidth=2, foreground="white")], **look}
    look |= {"textcoords": "offset points", "ha": "center", "va": "center_baseline"}
    ax.annotate(
        text, tuple(point), shift, size=size, zorder=5, parse_math=False, usetex=False, **look
    )
