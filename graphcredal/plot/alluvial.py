"""A column of bars for each of two results, and ribbons for the nodes between them."""

from collections.abc import Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import sparse

from graphcredal.analysis.lineage import one_to_one
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.colouring import lasting_colours
from graphcredal.plot.lettering import lettered
from graphcredal.plot.sheet import write
from graphcredal.plot.style import new_figure
from graphcredal.support.arrays import Floats, Ints

_BAR_WIDTH, _MOST_RIBBONS = 0.12, 500


class Column(NamedTuple):
    """One result: each community's size and name."""

    title: str
    sizes: Floats
    names: Sequence[Any]


def alluvial_diagram(
    columns: Sequence[Column],
    flow: sparse.csr_array,
    noun: str,
    side: int = 0,
    model: CredalPartition | None = None,
) -> Figure:
    """Draw each community of the second column beside the place from which its nodes came.

    The column at `side` has the colours that `draw` gives the `model`, and hands them to the other.
    """
    figure, (ax,) = new_figure(5.5, 5.5)
    left, right = (column.sizes for column in columns)
    most = max(left.sum(), right.sum(), 1)
    gap = 0.2 * most / max(len(left), len(right), 8)
    left_tops, arriving = _stacked(left, np.arange(len(left)), gap), flow.sum(axis=0)
    origins = np.where(arriving > 0, left_tops @ flow / np.maximum(arriving, 1e-9), np.inf)
    tops = left_tops, _stacked(right, np.argsort(origins, kind="stable"), gap)

    numbers = [list(range(len(left))), list(range(len(right)))]
    numbers[1 - side] = _handed_on(flow.T if side else flow)
    colours = lasting_colours(model, max(max(own, default=0) for own in numbers) + 1)
    fills = [[colours[k] for k in own] for own in numbers]
    for place, ((_, sizes, names), top) in enumerate(zip(columns, tops, strict=True)):
        ax.bar(place, sizes, _BAR_WIDTH, top, color=fills[place] or None, zorder=2)
        texts, family = lettered(names, 22)
        for k in np.flatnonzero(sizes + gap > most / 32):
            write(ax, np.array([place, top[k] + sizes[k] / 2]), texts[k], 8, family=family)
    _draw_ribbons(ax, flow.tocoo(), *tops, fills[0])
    ax.set_xticks([0, 1], [column.title for column in columns])
    ax.set(yticks=[], ylabel=f"{noun}s, by community", xlim=(-0.4, 1.4))
    ax.invert_yaxis()
    ax.spines[:].set_visible(False)
    return figure


def _stacked(sizes: Floats, order: Ints, gap: float) -> Floats:
    """Give the top of each bar."""
    tops = np.empty(len(sizes))
    tops[order] = np.cumsum(sizes[order] + gap) - sizes[order] - gap
    return tops


def _handed_on(flow: sparse.csr_array) -> list[int]:
    """Hand each colour on once, along the widest ribbons; the other bars get new ones."""
    pairs = flow.tocoo()
    order = np.argsort(-pairs.data, kind="stable")
    heirs = one_to_one(zip(pairs.col[order].tolist(), pairs.row[order].tolist(), strict=True))
    unused = count(flow.shape[0])
    return [heirs[k] if k in heirs else next(unused) for k in range(flow.shape[1])]


def _draw_ribbons(
    ax: Axes, flow: sparse.coo_array, left: Floats, right: Floats, fills: list[str]
) -> None:
    steps = np.linspace(0, 1, 30)
    x, ease = _BAR_WIDTH / 2 + steps * (1 - _BAR_WIDTH), steps**2 * (3 - 2 * steps)
    shown = np.argsort(-flow.data, kind="stable")[:_MOST_RIBBONS]
    starts, ends = left.copy(), right.copy()
    # From the top on both sides, so that the ribbons of one bar do not cross.
    for entry in shown[np.lexsort((right[flow.col[shown]], left[flow.row[shown]]))]:
        before, after, nodes = flow.row[entry], flow.col[entry], flow.data[entry]
        edge = starts[before] + ease * (ends[after] - starts[before])
        ax.fill_between(x, edge, edge + nodes, color=fills[before], alpha=0.4, linewidth=0)
        starts[before] += nodes
        ends[after] += nodes
