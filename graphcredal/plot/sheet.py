"""Writing on a picture where there is room."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from graphcredal.plot.style import INK, PLAIN_TEXT
from graphcredal.support.arrays import Bools, Floats

_SIDES = np.array([[0, -1], [0, 1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]])
# In printer's points: how far a name may move from its node, with a line that leads to it.
_DETOURS = np.array([0, 9, 18, 30, 45, 65])
# In printer's points: a caption lies this far from its own nodes, and likes this much from others.
_GAP, _BERTH = 2.5, 12
_BEARINGS = np.exp(2j * np.pi * np.arange(24) / 24).view(float).reshape(-1, 2)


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

    def is_free(self, point: Floats, half: Floats) -> bool:
        """Tell whether a box would cover nothing that is kept."""
        return not _overlaps(point[None] * self.scale, half, self.kept).any()

    def put(
        self,
        point: Floats,
        radius: float,
        text: str,
        size: float,
        insist: bool,
        *,
        across: bool = False,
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
        blocked |= self._is_off(spots, half)
        if blocked.all():
            return
        costs = covered + detours / 6 + 0.3 * (np.abs(sides).sum(axis=1) > 1)
        costs[-1] -= 3 * across
        best = np.argmin(np.where(blocked, np.inf, costs))
        self.kept = np.vstack([self.kept, [*spots[best], *half]])
        shift = tuple(spots[best] - point * self.scale)
        write(self.ax, point, text, size, shift, va="center", in_layout=False, **look)
        if detours[best]:
            ends = point + np.array([units[best] * radius, anchors[best]]) / self.scale
            self.ax.plot(*ends.T, color=INK, lw=0.5, zorder=4, scalex=False, scaley=False)

    def spot_by(self, is_own: Bools, half: Floats, may_cover: bool) -> Floats | None:
        """Find room for a box at the rim of some nodes, or else on them, but on no other node."""
        own = self.nodes[is_own]
        middle = np.median(own[:, :2], axis=0)
        lengths = np.linalg.norm(own[:, :2] - middle, axis=1)
        # A stray node is no place for the caption of the rest.
        core = own[lengths <= 1.3 * np.quantile(lengths, 0.8)]
        rim = core[np.unique((core[:, :2] @ _BEARINGS.T).argmax(axis=0))]
        beside = rim[:, None, :2] + _SIDES * (rim[:, None, 2:] + half + _GAP)
        spots = np.vstack([beside.reshape(-1, 2), rim[:, :2], middle + _SIDES * half, middle])
        reach = np.abs(spots - middle).max(axis=0) + half + _BERTH + self.nodes[:, 2:]
        others = self.nodes[~is_own & (np.abs(self.nodes[:, :2] - middle) < reach).all(axis=1)]
        to_own, to_other = _gaps(spots, half, own), _gaps(spots, half, others)
        blocked = (to_other <= to_own) | _overlaps(spots, half, self.kept).any(axis=1)
        blocked |= self._is_off(spots, half) | ((to_own == 0) & (not may_cover))
        if blocked.all():
            return None
        covered = (_overlaps(spots, half, own) / np.maximum(4 * own[:, 2] ** 2, 1e-9)).sum(axis=1)
        costs = 8 * np.sqrt(covered) + (_BERTH - to_other).clip(0) + to_own
        costs += 0.1 * np.linalg.norm(spots - middle, axis=1)
        return spots[np.argmin(np.where(blocked, np.inf, costs))]

    def write_at(self, spot: Floats, half: Floats, text: str, size: float, **look: Any) -> None:
        """Write in a box at a spot in printer's points, and let no other text cover it."""
        self.keep(spot / self.scale, half)
        # The room reaches beyond the axes, which shrink to keep their aspect.
        look |= {"va": "center", "in_layout": False, "annotation_clip": False}
        write(self.ax, spot / self.scale, text, size, **look)

    def _is_off(self, spots: Floats, half: Floats) -> Bools:
        return (np.abs(spots - self.middle) + half - self.reach).max(axis=1) > 0


def half_extent(text: str, size: float, **look: Any) -> Floats:
    """Give half the width and half the height of a text, in printer's points."""
    font, lines = FontProperties(size=size, **look), text.split("\n")
    width = max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
    return np.array([0.53 * width + 1, 0.62 * size * len(lines)])


def _overlaps(spots: Floats, half: Floats, boxes: Floats) -> Floats:
    """Give the area that a box at each spot has in common with each of the `boxes`."""
    depths = boxes[:, 2:] + half - np.abs(boxes[:, :2] - spots[:, None])
    return depths.clip(0, 2 * np.minimum(boxes[:, 2:], half)).prod(axis=2)


def _gaps(spots: Floats, half: Floats, boxes: Floats) -> Floats:
    """Give the distance from a box at each spot to the nearest of the `boxes`."""
    gaps = np.abs(boxes[:, :2] - spots[:, None]) - boxes[:, 2:] - half
    return np.linalg.norm(gaps.clip(0), axis=2).min(axis=1, initial=np.inf)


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
