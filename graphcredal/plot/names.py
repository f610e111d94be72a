"""Which names a network picture shows, and where each has room."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from graphcredal.plot.layout import MOST_PLACED
from graphcredal.plot.legend import MOST_LEGEND_COLOURS
from graphcredal.plot.lettering import lettered
from graphcredal.plot.scene import FEW_NODES, Scene
from graphcredal.plot.style import INK, ink_on
from graphcredal.support.arrays import Bools, Floats, Ints
from graphcredal.support.text import width_of

_MOST_TITLES, _LEADING_NAMES = 40, 20
# A node under this share of the greatest importance is a walk-on part.
_LEAST_IMPORTANCE = 0.04
_SIDES = np.array([[0, -1], [0, 1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]])
# In printer's points: how far a name may move from its node, with a line that leads to it.
_DETOURS = np.array([0, 9, 18, 30, 45, 65])


class Placed(NamedTuple):
    """Nodes as they were drawn; `scale` is printer's points to a unit, which `radii` are in."""

    points: Floats
    scale: float
    radii: Floats
    fills: np.ndarray
    inside: Bools


def draw_names(ax: Axes, scene: Scene, placed: Placed, labels: bool | Mapping[int, Any]) -> None:
    """Write the names that `labels` has for some rows, or else those that matter most."""
    sheet, rows = _Sheet(ax, scene, placed), scene.ranking
    if isinstance(labels, Mapping):
        rows, names, leading = np.array(list(labels)), list(labels.values()), len(labels)
    else:
        rows, leading = _worth_naming(scene, rows[np.argsort(~placed.inside[rows], kind="stable")])
        names = [scene.names[row] for row in rows]
    texts, family = lettered(names)
    within = _write_within(ax, scene, placed, rows, texts, family)
    if labels is True and (len(scene) > MOST_PLACED or scene.n_communities > MOST_LEGEND_COLOURS):
        _write_titles(sheet, scene, placed)
    for place in np.flatnonzero(~within).tolist():
        row, leads = rows[place], place < leading
        is_bold = scene.is_medoid[row] or scene.counts[row] > 1
        look: dict[str, Any] = {
            "family": family,
            "weight": "bold" if is_bold and leads else "normal",
        }
        size = 8.0 if leads and len(scene) <= MOST_PLACED else 6.5
        # In a crowd, only a name that lies across its node is clearly that node's.
        across = leads and not is_bold and len(scene) > FEW_NODES and placed.radii[row] > size
        radius = placed.radii[row] * (1.1 if scene.is_medoid[row] else 1)
        sheet.put(placed.points[row], radius, texts[place], size, leads, across=across, **look)


def _worth_naming(scene: Scene, rows: Ints) -> tuple[Ints, int]:
    """Pick from the ranked rows, and count the first ones that are named even without room."""
    if len(scene) <= FEW_NODES:
        return rows, len(rows)
    if len(scene) > MOST_PLACED:
        return rows[:_LEADING_NAMES], _LEADING_NAMES
    leads = scene.is_medoid[rows] | (np.arange(len(rows)) < _LEADING_NAMES)
    is_known = scene.importance >= _LEAST_IMPORTANCE * scene.importance.max()
    rest = rows[~leads & (is_known | (scene.counts > 1))[rows]]
    return np.concatenate([rows[leads], rest]), int(leads.sum())


def _write_within(
    ax: Axes, scene: Scene, placed: Placed, rows: Ints, texts: list[str], family: list[str]
) -> Bools:
    """Write short names on their nodes, where most are short and the nodes large enough."""
    lengths = np.array([width_of(text) for text in texts])
    is_short = lengths <= 3
    size = min(2 * placed.radii[rows].min() / (0.45 * lengths[is_short].max(initial=1) + 1.05), 10)
    within = is_short & (size >= 5) & (is_short.mean() > 0.5)
    for place in np.flatnonzero(within)[np.argsort(rows[within])]:
        look: dict[str, Any] = {}
        if scene.counts[rows[place]] == 1:
            look = {"color": ink_on(placed.fills[rows[place]]), "path_effects": []}
        write(ax, placed.points[rows[place]], texts[place], size, family=family, **look)
    return within


def _write_titles(sheet: "_Sheet", scene: Scene, placed: Placed) -> None:
    homes = np.where(placed.inside & ((scene.counts == 1) | scene.is_heavy), scene.labels, -1)
    sizes = np.bincount(homes + 1)[1:]
    titled = np.argsort(-sizes, kind="stable")[: min(_MOST_TITLES, np.count_nonzero(sizes))]
    titles, family = lettered((scene.leaders[k] or f"C{k}" for k in titled), 60)
    for community, title in zip(titled, titles, strict=True):
        points = placed.points[homes == community]
        middle = np.median(points, axis=0)
        radius = np.quantile(np.linalg.norm(points - middle, axis=1), 0.9) * placed.scale + 3
        look: dict[str, Any] = {"family": family, "weight": "bold"}
        sheet.put(middle, radius, title.replace(", ", ",\n", 1), 8, True, tied=False, **look)


class _Sheet:
    """What is on the picture so far, as boxes: x, y, half the width and half the height."""

    def __init__(self, ax: Axes, scene: Scene, placed: Placed) -> None:
        self.ax, self.scale = ax, placed.scale
        self.nodes = np.column_stack([placed.points * placed.scale, *[0.9 * placed.radii] * 2])
        # Covering a node costs its share that is covered, times this.
        self.costs = scene.sizes**4 * np.where(scene.counts > 1, 5, 1)
        self.kept = self.nodes[scene.is_medoid]
        self.middle = np.array([np.mean(ax.get_xlim()), np.mean(ax.get_ylim())]) * placed.scale
        self.reach = box_size(ax) / 2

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
        """Write beside a circle, over no text or medoid; over other nodes only to `insist`."""
        font, lines = FontProperties(size=size, **look), text.split("\n")
        width = max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
        half = np.array([0.53 * width + 1, 0.62 * size * len(lines)])
        detours = np.repeat(_DETOURS if insist else [0], len(_SIDES))
        sides = np.resize(_SIDES, (len(detours), 2))
        if across:
            detours, sides = np.append(detours, 0), np.vstack([sides, [0, 0]])
        units = sides / np.maximum(np.linalg.norm(sides, axis=1), 1)[:, None]
        anchors = units * (radius + detours[:, None] + 0.5)
        spots = point * self.scale + anchors + sides * half
        distances = np.abs(self.nodes[:, :2] - point * self.scale).max(axis=1)
        near = (distances > 0) & (distances < 2 * half[0] + radius + 2 * _DETOURS[-1])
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
    ax.annotate(
        text, tuple(point), shift, size=size, zorder=5, parse_math=False, usetex=False, **look
    )
