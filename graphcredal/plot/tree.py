"""A hierarchy's tree of communities, and the stability of its levels."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from graphcredal.belief.crumbs import counted_apart
from graphcredal.belief.kinds import counted_members
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.colouring import level_colours
from graphcredal.plot.lettering import lettered
from graphcredal.plot.style import INK, PLAIN_TEXT, ink_on, new_figure, palette
from graphcredal.support.addresses import is_address
from graphcredal.support.arrays import Floats
from graphcredal.support.text import clipped, width_of

_TREE_INCHES = 7.0
_INCHES_FOR_A_LETTER = 0.07


def level_tree(
    levels: list[CredalPartition], parents: list[list[Any]], stability: list[float], best: int
) -> Figure:
    """Draw each community as a bar under its parent, as wide as its nodes, beside the stability."""
    height = max(3.0, 1.2 + 0.6 * len(levels))
    figure, (tree, curve) = new_figure(_TREE_INCHES + 4.6, height, 1, 2, width_ratios=[7, 2.6])
    names = [
        f"level {place}{' (default)' * (place == best)}\n"
        + counted_apart(level._small_components).replace(" and ", ",\n").replace("separate ", "")
        for place, level in enumerate(levels)
    ]
    _draw_tree(tree, levels, parents, best)
    tree.set_yticks(range(len(levels)), names)
    tree.get_yticklabels()[best].set_fontweight("bold")
    counts = [max(int((~level._is_small_component).sum()), 1) for level in levels]
    _draw_stability(curve, counts, stability, best)
    return figure


def _draw_tree(
    ax: Axes, levels: list[CredalPartition], parents: list[list[Any]], best: int
) -> None:
    above = [np.array([k or 0 for k in row], int) for row in parents]
    widths = [counted_members(level).sum(axis=0) for level in levels]
    # A bridge counts in each of its communities, so a parent is widened to hold its children.
    for place in range(len(levels) - 1, 0, -1):
        filled = np.bincount(above[place], widths[place], len(widths[place - 1]))
        widths[place - 1] = np.maximum(filled, widths[place - 1])
    starts: Floats = np.zeros(1)
    total = max(widths[0].sum(), 1)
    for place, (level, colours) in enumerate(zip(levels, level_colours(levels, best), strict=True)):
        starts = _starts(widths[place], above[place], starts)
        corners = [
            (starts, -0.42),
            (starts, 0.42),
            (starts + widths[place], 0.42),
            (starts + widths[place], -0.42),
        ]
        bars = np.stack([np.c_[x, np.full(len(x), place + y)] for x, y in corners], axis=1)
        inches = widths[place] / total * _TREE_INCHES
        lines = np.minimum(inches * 12, 1)
        ax.add_collection(
            PolyCollection(list(bars), facecolors=colours, edgecolors="white", linewidths=lines)
        )
        wide = np.flatnonzero(inches > 3 * _INCHES_FOR_A_LETTER)
        names, family = lettered(_name_of(level, k) for k in wide.tolist())
        for k, name in zip(wide, names, strict=True):
            room = int(inches[k] / _INCHES_FOR_A_LETTER - 1)
            ax.text(
                starts[k] + widths[place][k] / 2,
                place,
                f"{k}\n{clipped(name, room)}"
                if name and room >= min(width_of(name), 6)
                else str(k),
                ha="center",
                va="center",
                size=8,
                family=family,
                color=ink_on(colours[k]),
                **PLAIN_TEXT,
            )
    ax.set(xlim=(0, total), ylim=(len(levels) - 0.5, -0.5), xlabel="members")
    ax.set_title("Each community under its parent", size=10)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)


def _name_of(level: CredalPartition, community: int) -> str:
    """Give a community's name, or else its medoid's, unless that is a number or an address."""
    if (name := level.names[community]) is not None:
        return str(name)
    medoid = str(level.medoids[community])
    return "" if medoid.isdigit() or is_address(medoid) else medoid


def _starts(widths: Floats, parents: np.ndarray, parent_starts: Floats) -> Floats:
    """Line the communities up under their parents, in the order of their numbers."""
    order = np.argsort(parents, kind="stable")
    before = np.cumsum(widths[order]) - widths[order]
    starts = np.empty(len(widths))
    firsts = np.searchsorted(parents[order], parents[order])
    starts[order] = parent_starts[parents[order]] + before - before[firsts]
    return starts


def _draw_stability(ax: Axes, counts: list[int], stability: list[float], best: int) -> None:
    ax.plot(counts, stability, "o-", color=palette(5)[4], markersize=5)
    ax.plot(counts[best], stability[best], "o", mfc="none", mec=INK, markersize=12)
    ax.set(xscale="log", ylim=(0, 1.06), xlabel="communities", ylabel="stability")
    # Counts that lie too close for their labels are left to the tree's.
    span, ticks = np.log(max(counts) / min(counts)), [counts[best]]
    for count in counts:
        if min(abs(np.log(count / tick)) for tick in ticks) > span / 7:
            ticks.append(count)
    ax.set_xticks(ticks, [f"{count:,}" for count in ticks])
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_title("How well each level comes back", size=10)
    ax.margins(x=0.1)
    ax.spines[["top", "right"]].set_visible(False)
