"""Pictures of any partition, with or without a graph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.belief.naming import titles
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.graph.rows import partition_rows
from graphcredal.metrics.groups import partition_matrix
from graphcredal.plot.colouring import result_colours
from graphcredal.plot.lettering import label_of, lettered
from graphcredal.plot.style import INK, OUTLIER, PLAIN_TEXT, given_or_new
from graphcredal.support.arrays import Ints, Node, row_argmax, row_maxima

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SETS = 30
_MOST_TICKS = 70
_MOST_PIXELS = 2000
# In printer's points.
_CHIP = 16


def draw_masses(
    partition: CredalPartition, *, ax: Axes | None = None, nodes: Iterable[Node] | None = None
) -> Axes:
    """Draw the masses as a heat map of focal sets by nodes, grouped by community.

    The 30 sets with the most mass get a row each, and the others share one. A dot marks each
    node's heaviest set. Beyond 2,000 nodes, an even sample is drawn.

    Parameters
    ----------
    partition : CredalPartition
    ax : matplotlib.axes.Axes, optional
    nodes : list, optional
        Draw only these, in this order.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from graphcredal import datasets, ecmdd
    >>> draw_masses(ecmdd(datasets.countries()[0], 3)).figure.savefig("masses.png")
    """
    rows = _sampled(
        _by_community(partition) if nodes is None else partition_rows(partition, list(nodes))
    )
    masses = partition.mass_matrix()[rows]
    kept = np.sort(np.argsort(-masses.sum(axis=0), kind="stable")[:_MOST_SETS])
    cells = masses[:, kept].toarray().T
    sets, written = [sorted(partition.focal_sets[k]) for k in kept], titles(partition.names)
    names = ["{" + ", ".join(label_of(written[k], 24) for k in own) + "}" for own in sets]
    names, family = lettered((name if name != "{}" else "∅" for name in names), 60)
    if len(kept) < masses.shape[1]:
        cells, names = np.vstack([cells, 1 - cells.sum(axis=0)]), [*names, "other sets"]
    width = float(np.clip(2.5 + 0.2 * len(rows), 6, 12)) + 0.06 * max(map(len, names))
    ax = given_or_new(ax, width, 2 + 0.24 * len(names))
    image = ax.imshow(cells, aspect="auto", cmap="Blues", vmin=0, vmax=1, interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label="mass", pad=0.02)
    ax.set_yticks(range(len(names)), names, family=family, **PLAIN_TEXT)
    _draw_chips(ax, sets, result_colours(partition))
    ax.set(ylabel="focal set", xlabel="node" if len(rows) <= _MOST_TICKS else "nodes, by community")
    if _name_ticks(ax.xaxis, partition, rows):
        heaviest = row_argmax(masses)
        places = np.where(np.isin(heaviest, kept), np.searchsorted(kept, heaviest), len(kept))
        ax.scatter(range(len(rows)), places, s=14, c="white", edgecolors=INK, linewidths=0.7)
    return ax


def draw_matrix(D: Any, partition: CredalPartition, *, ax: Axes | None = None) -> Axes:
    """Draw a dissimilarity matrix ordered by community, with each community's block outlined.

    Within a block the surest nodes come first. Beyond 2,000 nodes, an even sample is drawn.

    Parameters
    ----------
    D : array-like
        With names, or with rows in the order of ``partition.nodes``.
    partition : CredalPartition
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from graphcredal import datasets, ecmdd
    >>> D, _ = datasets.countries()
    >>> draw_matrix(D, ecmdd(D, 3)).figure.savefig("matrix.png")
    """
    from matplotlib.patches import Rectangle

    matrix = partition_matrix(partition, D)
    rows = _sampled(_by_community(partition))
    ax = given_or_new(ax, 7.5, 6.5)
    image = ax.imshow(matrix[np.ix_(rows, rows)], cmap="gray", vmin=0, interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, label="dissimilarity", shrink=0.8)
    colours = [*result_colours(partition), OUTLIER]
    blocks = np.unique(partition.label_array()[rows], return_index=True, return_counts=True)
    for label, start, size in zip(*blocks, strict=True):
        ax.add_patch(
            Rectangle(
                (start - 0.5, start - 0.5),
                size,
                size,
                fill=False,
                ec=colours[label],
                lw=2.5,
                clip_on=False,
                zorder=3,
            )
        )
    _name_ticks(ax.xaxis, partition, rows)
    has_nodes = _name_ticks(ax.yaxis, partition, rows)
    largest = np.sort(np.argsort(-blocks[2], kind="stable")[:_MOST_SETS])
    labels, starts, sizes = (values[largest] for values in blocks)
    written = [*titles(partition.names), "∅"]
    names, family = lettered(written[k] for k in labels)
    axis = ax.secondary_yaxis("right") if has_nodes else ax
    axis.set_yticks(starts + sizes / 2 - 0.5, names, family=family, **PLAIN_TEXT)
    axis.set_ylabel("community")
    return ax


def _draw_chips(ax: Axes, sets: list[list[int]], colours: list[str]) -> None:
    """Put the colours of each row's communities between the row and its label."""
    from matplotlib.patches import Rectangle
    from matplotlib.transforms import Affine2D, ScaledTranslation, blended_transform_factory

    look: dict[str, Any] = {"clip_on": False, "lw": 0}
    left_edge = ScaledTranslation(0, 0, ax.transAxes)  # type: ignore[arg-type]
    across = Affine2D().scale(_CHIP / 72) + ax.figure.dpi_scale_trans + left_edge
    look["transform"] = blended_transform_factory(across, ax.transData)
    for row, own in enumerate(sets):
        for place, k in enumerate(own):
            corner = (place / len(own) - 1.1, row - 0.4)
            ax.add_artist(Rectangle(corner, 1 / len(own), 0.8, fc=colours[k], **look))
    ax.tick_params(axis="y", length=0, pad=_CHIP + 5)


def _by_community(partition: CredalPartition) -> Ints:
    labels, imprecise = partition.label_array(), partition.label_array(precise=True) < 0
    sureness = row_maxima(partition.mass_matrix())
    return np.lexsort((-sureness, imprecise, labels, labels < 0))


def _sampled(rows: Ints) -> Ints:
    if not len(rows):
        raise InputError("There are no nodes to draw.")
    return rows[:: -(-len(rows) // _MOST_PIXELS)]


def _name_ticks(axis: Any, partition: CredalPartition, rows: Ints) -> bool:
    """Name the nodes along an axis if they have room, the bridges in bold."""
    nodes = [partition.nodes[row] for row in rows] if len(rows) <= _MOST_TICKS else []
    names, family = lettered(nodes)
    upright = axis.axis_name == "x" and max(map(len, names), default=0) > 2
    size = 8 if len(nodes) <= 40 else 6
    axis.set_ticks(
        range(len(nodes)), names, size=size, rotation=90 * upright, family=family, **PLAIN_TEXT
    )
    for text, node in zip(axis.get_ticklabels(), nodes, strict=True):
        text.set_fontweight("bold" if node in partition.imprecise else "normal")
    return bool(nodes)
