"""A column of bars for each of several results, and ribbons for the nodes between them."""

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
from graphcredal.support.arrays import Floats

_BAR_WIDTH, _MOST_RIBBONS = 0.12, 500


class Column(NamedTuple):
    """One result: each community's size, the number of its colour, and its name.

    One of two columns may have no `colours`, and then takes them from the other.
    """

    title: Any
    sizes: Floats
    colours: list[int] | None
    names: Sequence[Any]


def alluvial_diagram(
    columns: list[Column],
    flows: list[sparse.csr_array],
    noun: str,
    model: CredalPartition | None = None,
) -> Figure:
    """Draw each community beside the place from which its nodes came.

    The colours are numbered as the communities of the `model`, and are those that `draw` gives it.
    """
    figure, (ax,) = new_figure(min(2.5 + 1.5 * len(columns), 16), 5.5)
    sizes = [column.sizes for column in columns]
    most = max(max(own.sum() for own in sizes), 1)
    gap = 0.2 * most / max(max(map(len, sizes)), 8)
    numbers = [
        _handed_on(flows[0] if place else flows[0].T, columns[1 - place].colours or [])
        if column.colours is None
        else column.colours
        for place, column in enumerate(columns)
    ]
    colours = lasting_colours(model, max(max(own, default=0) for own in numbers) + 1)
    fills = [[colours[k] for k in own] for own in numbers]
    tops: list[Floats] = []
    for snapshot, own in enumerate(sizes):
        wishes = np.arange(len(own), dtype=float)
        if snapshot:
            flow = flows[snapshot - 1]
            arriving = flow.sum(axis=0)
            wishes = np.where(arriving > 0, tops[-1] @ flow / np.maximum(arriving, 1e-9), np.inf)
        order, top = np.argsort(wishes, kind="stable"), np.empty(len(own))
        top[order] = np.cumsum(own[order] + gap) - own[order] - gap
        tops.append(top)
        ax.bar(snapshot, own, _BAR_WIDTH, top, color=fills[snapshot] or None, zorder=2)
        texts, family = lettered(columns[snapshot].names, 22)
        for k in np.flatnonzero(own + gap > most / 32):
            write(ax, np.array([snapshot, top[k] + own[k] / 2]), texts[k], 8, family=family)
        if snapshot:
            _draw_ribbons(ax, snapshot, flow.tocoo(), tops[-2], top, fills[snapshot - 1])
    ax.set_xticks(range(len(columns)), [str(column.title) for column in columns])
    ax.set(yticks=[], ylabel=f"{noun}s, by community", xlim=(-0.4, len(columns) - 0.6))
    ax.invert_yaxis()
    ax.spines[:].set_visible(False)
    return figure


def _handed_on(flow: sparse.csr_array, numbers: list[int]) -> list[int]:
    """Hand each colour on once, along the widest ribbons; the other bars get new ones."""
    pairs = flow.tocoo()
    order = np.argsort(-pairs.data, kind="stable")
    heirs = one_to_one(zip(pairs.col[order].tolist(), pairs.row[order].tolist(), strict=True))
    unused = count(max(numbers, default=-1) + 1)
    return [numbers[heirs[k]] if k in heirs else next(unused) for k in range(flow.shape[1])]


def _draw_ribbons(
    ax: Axes, snapshot: int, flow: sparse.coo_array, left: Floats, right: Floats, fills: list[str]
) -> None:
    steps = np.linspace(0, 1, 30)
    x, ease = snapshot - 1 + _BAR_WIDTH / 2 + steps * (1 - _BAR_WIDTH), steps**2 * (3 - 2 * steps)
    shown = np.argsort(-flow.data, kind="stable")[:_MOST_RIBBONS]
    starts, ends = left.copy(), right.copy()
    # From the top on both sides, so that the ribbons of one bar do not cross.
    for entry in shown[np.lexsort((right[flow.col[shown]], left[flow.row[shown]]))]:
        before, after, nodes = flow.row[entry], flow.col[entry], flow.data[entry]
        edge = starts[before] + ease * (ends[after] - starts[before])
        ax.fill_between(x, edge, edge + nodes, color=fills[before], alpha=0.4, linewidth=0)
        starts[before] += nodes
        ends[after] += nodes
