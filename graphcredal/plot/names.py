"""Which names a network picture shows, and where each has room."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from graphcredal.plot.captions import draw_captions
from graphcredal.plot.layout import MOST_PLACED
from graphcredal.plot.legend import MOST_LEGEND_COLOURS
from graphcredal.plot.lettering import lettered
from graphcredal.plot.scene import FEW_NODES, Scene
from graphcredal.plot.sheet import Sheet, write
from graphcredal.plot.style import ink_on
from graphcredal.support.addresses import is_address
from graphcredal.support.arrays import Bools, Floats, Ints
from graphcredal.support.text import width_of

_LEADING_NAMES, _NAMED_NEIGHBOURS = 20, 8
# A node under this share of the greatest importance is a walk-on part.
_LEAST_IMPORTANCE = 0.04


class Placed(NamedTuple):
    """Nodes as they were drawn; `scale` is printer's points to a unit, which `radii` are in."""

    points: Floats
    scale: float
    radii: Floats
    colours: list[str]
    inside: Bools


def draw_names(ax: Axes, scene: Scene, placed: Placed, labels: bool | Mapping[int, Any]) -> None:
    """Write the names that `labels` has for some rows, or else those that matter most."""
    costs = scene.sizes**4 * np.where(scene.counts > 1, 5, 1)
    sheet = Sheet(ax, placed.points, placed.scale, 0.9 * placed.radii, costs)
    for row in np.flatnonzero(scene.is_medoid):
        sheet.keep(placed.points[row], sheet.nodes[row, 2:])
    if isinstance(labels, Mapping):
        rows, names, leading = np.array(list(labels)), list(labels.values()), len(labels)
    else:
        rows, leading = _worth_naming(scene, placed.inside)
        names = [scene.names[row] for row in rows]
    texts, family = lettered(names)
    within = _write_within(ax, scene, placed, rows, texts, family)
    if labels is True:
        draw_captions(sheet, scene, placed.inside, placed.colours)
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


def _worth_naming(scene: Scene, inside: Bools) -> tuple[Ints, int]:
    """Pick the rows to name, and count the first ones that are named even without room."""
    rows = scene.ranking[np.argsort(~inside[scene.ranking], kind="stable")]
    is_readable = np.array([not is_address(name) for name in scene.names])
    if is_readable.any():
        rows = rows[is_readable[rows]]
    if len(scene) <= FEW_NODES:
        return rows, len(rows)
    is_crowded = inside.sum() > MOST_PLACED
    leads = scene.is_medoid & inside
    if is_crowded:
        leads &= np.isin(scene.labels, scene.by_size(inside)[:MOST_LEGEND_COLOURS])
    leads[rows[: min(_LEADING_NAMES, inside.sum())]] = True
    pulls = (scene.adjacency @ inside) * ~inside
    leads[np.argsort(-pulls, kind="stable")[: min(_NAMED_NEIGHBOURS, (~inside).sum())]] = True
    # A square with no name would leave the legend's name unexplained, so medoids go first.
    first = rows[leads[rows]]
    first = first[np.argsort(~scene.is_medoid[first], kind="stable")]
    is_known = scene.importance >= _LEAST_IMPORTANCE * scene.importance.max()
    is_wanted = ~leads & (is_known | (scene.counts > 1)) & (inside | (len(scene) <= MOST_PLACED))
    rest = rows[is_wanted[rows] & (not is_crowded)]
    return np.concatenate([first, rest]), len(first)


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
            look = {"color": ink_on(placed.colours[scene.labels[rows[place]]]), "path_effects": []}
        write(ax, placed.points[rows[place]], texts[place], size, family=family, **look)
    return within
