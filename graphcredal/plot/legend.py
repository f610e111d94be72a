"""The legend of a network picture."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import CircleCollection
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D

from graphcredal.plot.lettering import lettered
from graphcredal.plot.scene import Scene
from graphcredal.plot.style import DASHES, EDGE, FADED, INK, OUTLIER
from graphcredal.support.arrays import Bools
from graphcredal.support.text import width_of

MOST_LEGEND_COLOURS = 12


def swatch(marker: Any, fill: str, edge: str = "white", size: float = 10, **look: Any) -> Line2D:
    """Make one legend marker."""
    return Line2D([], [], linestyle="", marker=marker, markersize=size, mfc=fill, mec=edge, **look)


def legend_entries(
    scenes: list[Scene], colours: list[str], inside: Bools | None = None
) -> dict[str, Any]:
    """Explain the marks that occur in any of the scenes."""
    shown = [scene.members if inside is None else scene.members[inside] for scene in scenes]
    present = np.unique(np.concatenate([members.indices for members in shown]))
    if inside is not None and not inside.all():
        present = np.unique(scenes[0].labels[inside & (scenes[0].counts == 1)])
    entries: dict[str, Any] = {}
    if len(present) <= MOST_LEGEND_COLOURS:
        leaders = dict(enumerate(scenes[0].leaders))
        for k in present:
            entries[f"{k}: {leaders[k]}" if leaders.get(k) else f"Community {k}"] = swatch(
                "o", colours[k]
            )
    else:
        entries[f"{len(present):,} communities"] = tuple(
            swatch("o", colours[k], size=7) for k in present[:3]
        )
    if any(scene.is_group.any() for scene in scenes):
        entries["Member"], entries["Group"] = swatch("o", EDGE), swatch("D", EDGE, size=7.5)
    if any((scene.counts > 1).any() for scene in scenes):
        pie = {"fillstyle": "left", "markerfacecoloralt": colours[1], "markeredgewidth": 1.6}
        entries["Imprecise"] = swatch("o", colours[0], INK, 13, **pie)
    if any(scene.is_doubtful.any() for scene in scenes):
        entries["Doubtful"] = CircleCollection(
            [90], facecolors=OUTLIER, edgecolors=INK, linestyles=[DASHES], linewidths=0.9
        )
    is_group = np.concatenate([scene.is_group for scene in scenes])
    is_medoid = np.concatenate([scene.is_medoid for scene in scenes])
    is_outlier = np.concatenate([scene.counts == 0 for scene in scenes])
    if (is_medoid & ~is_group).any():
        entries["Medoid"] = swatch("s", "white", INK, markeredgewidth=1.4)
    if (is_medoid & is_group).any():
        entries["Medoid group"] = swatch("D", "white", INK, 7.5, markeredgewidth=1.4)
    if (is_outlier & ~is_group).any():
        entries["Outlier"] = swatch("X", OUTLIER, EDGE)
    if (is_outlier & is_group).any():
        entries["Outlier group"] = swatch("D", OUTLIER, size=7.5)
    if inside is not None and not inside.all():
        entries["Neighbour"] = swatch("o", EDGE, alpha=FADED)
    return entries


def add_legend(owner: Any, entries: dict[str, Any]) -> None:
    """Put a legend below some axes, or below a whole figure."""
    # The layout has yet to widen the axes.
    inches = owner.bbox.width / owner.figure.dpi * (1.1 if isinstance(owner, Axes) else 1)
    place = (
        {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
        if isinstance(owner, Axes)
        else {"loc": "outside lower center"}
    )
    texts, family = lettered(entries, 60)
    column = max(0.065 * max(map(width_of, texts), default=0) + 0.4, 1.25)
    legend = owner.legend(
        list(entries.values()),
        texts,
        ncols=int(np.clip(inches / column, 1 + (column < 2), 7)),
        frameon=False,
        prop={"size": 9, "family": family},
        scatteryoffsets=[0.5],
        handletextpad=0.3,
        columnspacing=1.2,
        handler_map={tuple: HandlerTuple(ndivide=None, pad=0)},
        **place,
    )
    for text in legend.texts:
        text.set(parse_math=False, usetex=False)
