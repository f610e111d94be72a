"""Writing on a picture where there is room."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from graphcredal.plot.style import INK, PLAIN_TEXT
from graphcredal.support.arrays import Floats

_SIDES = np.array([[0, -1], [0, 1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]])
# In printer's points: how far a name may move from its node, with a line that leads to it.
_DETOURS = np.array([0, 9, 18, 30, 45, 65])


class Sheet:
    """What is on the picture so far, as boxes: x, y, half the width and half the height."""

    def __init__(
        self, ax: Axes, points: Floats, scale: float, radii: Floats, costs: Floats
    ) -> None:
        self.ax, self.scale = ax, scale
        self.nodes = np.column_stack([points * scale, radii, radii])
        # Covering a node costs its share that is covered, times this.
        self.costs = costs
        self.kept = np.zeros((0, 4))
        self.middle = np.array([np.mean(ax.get_xlim()), np.mean(ax.get_ylim())]) * scale
        self.reach = box_size(ax) / 2

    def keep(self, point: Floats, half: Floats) -> None:
        """Let no text cover a box."""
        self.kept = np.vstack([self.kept, [*point * self.scale, *half]])

    def put(
        self,
        point: Floats,
        radius: float,
        text: str,
        size: float,
        insist: bool,
        *,
        across: bool = False,
        tied: bool = True,
        **look: Any,
    ) -> None:
        """Write beside a circle, over nothing that is kept; over other nodes only to `insist`."""
        half = half_extent(text, size, **look)
        detours = np.repeat(_DETOURS if insist else [0], len(_SIDES))
        sides = np.resize(_SIDES, (len(detours), 2))
        if across:
            detours, sides = np.append(detours, 0), np.vstack([sides, [0, 0]])
        units = sides / np.maximum(np.linalg.norm(sides, axis=1), 1)[:, None]
        anchors = units * (radius + detours[:, None] + 0.5)
        spots = point * self.scale + anchors + sides * half
        distances = np.abs(self.nodes[:, :2] - point * self.scale).max(axis=1)
        reach = 2 * half[0] + radius + 2 * _DETOURS[-1] + self.nodes[:, 2]
        near = (distances > 0) & (distances < reach)
        nodes = self.nodes[near]
        shares = _overlaps(spots, half, nodes) / np.maximum(4 * nodes[:, 2] ** 2, 1e-9)
        covered = shares @ self.costs[near]
        blocked = _overlaps(spots, half, self.kept).any(axis=1) | ((covered > 0) & (not insist))
        blocked |= (np.abs(spots - self.middle) + half > self.reach).any(axis=1)
        if blocked.all():
            return
        costs = covered + detours / (6 if tied else 1) + 0.3 * (np.abs(sides).sum(axis=1) > 1)
        costs[-1] -= 3 * across
        best = np.argmin(np.where(blocked, np.inf, costs))
        self.kept = np.vstack([self.kept, [*spots[best], *half]])
        shift = tuple(spots[best] - point * self.scale)
        write(self.ax, point, text, size, shift, va="center", in_layout=False, **look)
        if detours[best]:
            ends = point + np.array([units[best] * radius, anchors[best]]) / self.scale
            self.ax.plot(*ends.T, color=INK, lw=0.5, zorder=4, scalex=False, scaley=False)


def half_extent(text: str, size: float, **look: Any) -> Floats:
    """Give half the width and half the height of a text, in printer's points."""
    font, lines = FontProperties(size=size, **look), text.split("\n")
    width = max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
    return np.array([0.53 * width + 1, 0.62 * size * len(lines)])


def _overlaps(spots: Floats, half: Floats, boxes: Floats) -> Floats:
    """Give the area that a box at each spot has in common with each of the `boxes`."""
    depths = boxes[:, 2:] + half - np.abs(boxes[:, :2] - spots[:, None])
    return depths.clip(0, 2 * np.minimum(boxes[:, 2:], half)).prod(axis=2)


def box_size(ax: Axes) -> Floats:
    """Give the room for some axes in printer's points."""
    return np.array(ax.get_position(original=True).size) * ax.figure.bbox.size * 72 / ax.figure.dpi


def write(
    ax: Axes, point: Floats, text: str, size: float, shift: Any = (0, 0), **look: Any
) -> None:
    """Centre plain text, with a halo, `shift` printer's points away from a point."""
    usual = {"color": INK, "path_effects": [withStroke(linewidth=2, foreground="white")]}
    look = {**usual, "textcoords": "offset points", "ha": "center", "va": "center_baseline"} | look
    ax.annotate(text, tuple(point), shift, size=size, zorder=5, **PLAIN_TEXT, **look)
