"""Which communities share nodes, and which lie inside others."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.analysis.ties import check_partition
from graphcredal.belief.kinds import counted_members, counted_noun
from graphcredal.belief.naming import titles
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.colouring import result_colours
from graphcredal.plot.lettering import lettered
from graphcredal.plot.style import INK, PLAIN_TEXT, given_or_new, ink_on
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.checks import strict_options

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SHOWN = 40
# One community lies inside a larger one that has this share of its members.
_INSIDE = 0.9


@strict_options
def draw_overlaps(result: CredalPartition, ax: Axes | None = None) -> Axes:
    """Draw which communities share nodes, how many, and which lie inside others.

    A cell has the number of nodes in both its row and its column, and is darker the more of the
    row that is. A frame marks a row with nine tenths of its members in a larger column. Of more
    than 40 communities, the 40 with the most shared members are shown. Groups are not counted,
    and small separate components are left out.

    Parameters
    ----------
    result : CredalPartition
    ax : matplotlib.axes.Axes, optional
        By default those of a new figure, which is not shown.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> draw_overlaps(detect_communities(datasets.karate()[0], 2)).figure.savefig("overlaps.png")
    """
    from matplotlib.patches import Rectangle

    check_partition(result)
    shown, shared = _shared_nodes(result)
    count, sizes = len(shown), shared.diagonal()
    side = 3.5 + 0.17 * count
    ax = given_or_new(ax, side + 1.2, side)
    if not count:
        ax.set(title="No communities", xticks=[], yticks=[])
        return ax
    shares = shared / np.maximum(sizes, 1)[:, None]
    hidden = (shared == 0) | np.eye(count, dtype=bool)
    image = ax.imshow(np.ma.array(shares, mask=hidden), cmap="Greys", vmin=0, vmax=1)
    colours = result_colours(result)
    font = float(np.clip(240 / count, 6.5, 10))
    for row, column in np.argwhere(shared).tolist():
        look: dict[str, Any] = {"ha": "center", "va": "center", "size": font, "color": INK}
        if row == column:
            ax.add_patch(Rectangle((row - 0.5, row - 0.5), 1, 1, color=colours[shown[row]], lw=0))
            look |= {"weight": "bold", "color": ink_on(colours[shown[row]])}
        elif shares[row, column] > 0.6:
            look["color"] = "white"
        ax.text(column, row, f"{shared[row, column]:.0f}", **look)
    nested = np.argwhere((shares >= _INSIDE) & (sizes[:, None] < sizes))
    for row, column in nested.tolist():
        ax.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, ec="#e4002b", lw=2.5))
    written = titles(result.names)
    names, family = lettered((written[k] for k in shown), 24)
    text: dict[str, Any] = {"size": font, "family": family, **PLAIN_TEXT}
    ax.set_xticks(range(count), names, rotation=90 * (max(map(len, names)) > 2), **text)
    ax.set_yticks(range(count), names, **text)
    ax.tick_params(length=0)
    n_large = int((~result._is_small_component).sum())
    some = f", {count} of {n_large:,}" * (count < n_large)
    title = f"Shared {counted_noun(result)}s, with each size on the diagonal"
    ax.set(ylabel=f"community{some}", title=title)
    ax.set_xlabel("community" + "; a frame means that the row lies inside it" * bool(len(nested)))
    ax.figure.colorbar(image, ax=ax, shrink=0.6, label="share of the row's members")
    return ax


def _shared_nodes(result: CredalPartition) -> tuple[Ints, Floats]:
    """Choose the communities, with those that overlap side by side, and count what they share."""
    from scipy.cluster import hierarchy

    members = counted_members(result)
    n_shared = (np.diff(members.indptr) > 1) @ members
    order = np.argsort(-n_shared, kind="stable")
    shown = np.sort(order[~result._is_small_component[order]][:_MOST_SHOWN])
    shared = (members[:, shown].T @ members[:, shown]).toarray()
    if len(shown) < 3:
        return shown, shared
    roots = np.sqrt(np.maximum(shared.diagonal(), 1))
    apart = (1 - shared / np.outer(roots, roots))[np.triu_indices(len(shown), 1)].clip(0)
    order = hierarchy.leaves_list(hierarchy.linkage(apart, "average"))
    return shown[order], shared[np.ix_(order, order)]
