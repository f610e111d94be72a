"""The legend of a network picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import CircleCollection
from matplotlib.font_manager import FontProperties
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D

from graphcredal.belief.crumbs import SMALL_COMPONENT, n_components
from graphcredal.belief.kinds import counted_noun
from graphcredal.belief.meaning import bridge_word
from graphcredal.plot.lettering import lettered
from graphcredal.plot.scene import Scene
from graphcredal.plot.style import (
    CRUMB,
    DASHES,
    EDGE,
    FADED,
    INK,
    OUTLIER,
    PLAIN_TEXT,
    UNPLACED,
    palette,
)
from graphcredal.support.arrays import Bools, Ints
from graphcredal.support.text import counted, width_of

MOST_LEGEND_COLOURS, _MOST_NAMED = 12, 24
_NOTE = "#6b6b6b"


def swatch(marker: Any, fill: str, edge: str = "white", size: float = 10, **look: Any) -> Line2D:
    """Make one legend marker."""
    return Line2D([], [], linestyle="", marker=marker, markersize=size, mfc=fill, mec=edge, **look)


def first_listed(scene: Scene, ranked: Ints) -> list[int]:
    """Pick for a legend the first of the `ranked` communities, and those that have a name."""
    names = dict(enumerate(scene.result.names))
    named = [k for k in ranked.tolist() if names.get(k) is not None and scene.leaders[k]]
    # A last one takes no more room than "1 more" would.
    count = MOST_LEGEND_COLOURS + (len(ranked) == MOST_LEGEND_COLOURS + 1)
    return list(dict.fromkeys([*ranked[:count].tolist(), *named[:_MOST_NAMED]]))


def listed_communities(scenes: list[Scene], inside: Bools | None = None) -> list[int]:
    """Give the communities that `legend_entries` lists, the most important first."""
    return first_listed(scenes[0], _ranked(scenes, inside))


def _ranked(scenes: list[Scene], inside: Bools | None) -> Ints:
    inside = np.ones(len(scenes[0]), bool) if inside is None else inside
    ranked = dict.fromkeys(k for scene in scenes for k in scene.by_size(inside).tolist())
    return np.array(list(ranked), int)


def community_entries(
    scene: Scene, colours: list[str], ranked: Ints, chosen: Sequence[int], sizes: Ints | None = None
) -> dict[str, Any]:
    """List some of the `ranked` communities, and count the rest."""
    listed = first_listed(scene, ranked)
    entries: dict[str, Any] = {}
    for k in sorted(listed, key=lambda k: (k not in chosen, k)):
        size = "" if sizes is None else f" ({sizes[k]:,})"
        entries[scene.title(k) + size] = swatch("o", colours[k])
    if len(rest := np.setdiff1d(ranked, listed)):
        entries[f"{len(rest):,} more"] = tuple(swatch("o", colours[k], size=7) for k in rest[:3])
    return entries


def crumbs_note(scene: Scene, is_left_out: Bools) -> str:
    """Say how many small components some nodes make, which a picture does not draw."""
    if not is_left_out.any():
        return ""
    count = n_components(scene.result._small_components[is_left_out @ scene.members > 0])
    nodes = counted(int((is_left_out & ~scene.is_group).sum()), counted_noun(scene.result))
    return f"Not drawn: {counted(count, SMALL_COMPONENT)}, with {nodes}"


def legend_entries(
    scenes: list[Scene], colours: list[str], inside: Bools | None = None, chosen: Sequence[int] = ()
) -> dict[str, Any]:
    """Explain the marks that occur in any of the scenes."""
    entries = community_entries(scenes[0], colours, _ranked(scenes, inside), chosen)
    if any(scene.is_crumb.any() for scene in scenes):
        entries["Small component"] = swatch("o", CRUMB)
    if any(scene.is_diamond.any() for scene in scenes):
        kinds = ("Member", "Group") if scenes[0].is_group.any() else ("bipartite 0", "bipartite 1")
        entries |= zip(kinds, (swatch("o", EDGE), swatch("D", EDGE, size=7.5)), strict=True)
    if any((scene.counts > 1).any() for scene in scenes):
        left, right = palette(2)
        pie = {"fillstyle": "left", "markerfacecoloralt": right, "markeredgewidth": 1.6}
        entries[bridge_word(scenes[0].result.method).capitalize()] = swatch(
            "o", left, INK, 13, **pie
        )
    if any(scene.has_rim.any() for scene in scenes):
        entries["Doubtful"] = CircleCollection(
            [90], facecolors=OUTLIER, edgecolors=INK, linestyles=[DASHES], linewidths=0.9
        )
    is_diamond = np.concatenate([scene.is_diamond for scene in scenes])
    second = "group" if scenes[0].is_group.any() else "of bipartite 1"
    is_medoid = np.concatenate([scene.is_medoid for scene in scenes])
    is_outlier = np.concatenate([scene.is_outlier for scene in scenes])
    if (is_medoid & ~is_diamond).any():
        entries["Medoid"] = swatch("s", "white", INK, markeredgewidth=1.4)
    if (is_medoid & is_diamond).any():
        entries[f"Medoid {second}"] = swatch("D", "white", INK, 7.5, markeredgewidth=1.4)
    if (is_outlier & ~is_diamond).any():
        entries["Outlier"] = swatch("X", OUTLIER, EDGE)
    if (is_outlier & is_diamond).any():
        entries[f"Outlier {second}"] = swatch("D", OUTLIER, size=7.5)
    if any(scene.is_unplaced.any() for scene in scenes):
        entries["Unplaced (a tie)"] = swatch("o", UNPLACED, EDGE, 9)
    if inside is not None and not inside.all():
        entries["Neighbour"] = swatch("o", EDGE, alpha=FADED)
    if unmarked := sum(int((scene.is_doubtful & ~scene.has_rim).sum()) for scene in scenes):
        entries[f"{unmarked:,} doubtful, unmarked"] = swatch("", "none")
    return entries


def add_note(ax: Axes, text: str) -> None:
    """Write one grey line at the foot of a picture, and so at the head of its legend."""
    if text and (legend := ax.get_legend()):
        legend.set_title(text, FontProperties(size=9))
        legend.get_title().set_color(_NOTE)
    elif text:
        ax.text(0.5, 0, text, transform=ax.transAxes, ha="center", va="bottom", size=9, color=_NOTE)


def add_legend(owner: Any, entries: dict[str, Any]) -> None:
    """Put a legend below some axes, or below a whole figure."""
    # The layout has yet to widen the axes.
    inches = owner.bbox.width / owner.figure.dpi * (1.1 if isinstance(owner, Axes) else 1)
    place = (
        {"loc": "upper center", "bbox_to_anchor": (0.5, 0)}
        if isinstance(owner, Axes)
        else {"loc": "outside lower center"}
    )
    texts, family = lettered(entries, 70)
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
        text.set(**PLAIN_TEXT)
