"""A lane for each community that lasts, with ribbons for the nodes that change lanes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import sparse
from scipy.cluster.hierarchy import leaves_list, linkage

from graphcredal.analysis.lasting import Lasting
from graphcredal.plot.lettering import lettered
from graphcredal.plot.style import OUTLIER, PLAIN_TEXT, new_figure, palette
from graphcredal.support.arrays import Floats, one_hot

_BAR_WIDTH = 0.16
# A ribbon to another lane is drawn if it takes this part of the smaller of its two bars.
_LEAST_PART = 0.15
_MOST_PERIODS_NAMED, _LONGEST_TITLE, _LETTERS_IN_A_ROW = 20, 44, 100


def timeline_diagram(
    shown: list[Lasting],
    titles: list[str],
    others: list[Lasting],
    ids: list[list[int]],
    flows: list[sparse.csr_array],
    periods: Sequence[Any],
    heading: str,
) -> Figure:
    """Give each community that is `shown` a lane and a colour. The `others` share a grey lane."""
    lane_of = {own.id: min(lane, len(shown)) for lane, own in enumerate([*shown, *others])}
    n_lanes = len(shown) + bool(others)
    sizes = np.zeros((len(ids), n_lanes))
    for own in (*shown, *others):
        sizes[list(own.sizes), lane_of[own.id]] += list(own.sizes.values())
    lanes = [one_hot(np.array([lane_of.get(k, -1) for k in own], int), n_lanes) for own in ids]
    moves = [(lanes[at].T @ flow @ lanes[at + 1]).toarray() for at, flow in enumerate(flows)]

    by_id = np.argsort(np.argsort([own.id for own in shown]))
    colours = [*np.take(palette(len(shown)), by_id), OUTLIER]
    heights = _heights(sizes, len(shown))
    order = [*_neighbours_together(moves, len(shown)), *range(len(shown), n_lanes)]
    room = heights.max(axis=0, initial=0) + 0.35 * heights.sum(axis=1).max() / max(n_lanes, 6)
    room = np.maximum(room, room.sum() / (2.5 * max(n_lanes, 1)))
    centres = np.empty(n_lanes)
    centres[order] = np.cumsum(room[order]) - room[order] / 2

    figure, (ax,) = new_figure(min(5 + 0.9 * len(ids), 15), max(1.6 + 0.45 * n_lanes, 3.5))
    for at, own in enumerate(heights):
        (present,) = np.nonzero(own)
        fills, bottoms = [colours[lane] for lane in present], centres[present] - own[present] / 2
        ax.bar(at, own[present], _BAR_WIDTH, bottoms, color=fills or None, zorder=3)
    scales = heights / np.maximum(sizes, 1)
    for at, moved in enumerate(moves):
        _draw_step(ax, at, moved, sizes[at : at + 2], scales[at : at + 2], centres, colours)
    if others:
        titles = [*titles, f"{len(others):,} more (together up to {sizes[:, -1].max():,.0f})"]
    _write_axes(ax, centres, titles, periods, heading)
    return figure


def _heights(sizes: Floats, n_shown: int) -> Floats:
    """Squeeze the grey lane, so that it takes at most a third of the picture."""
    heights, most = sizes.copy(), sizes[:, :n_shown].max(axis=0).sum() / 2
    if n_shown and sizes[:, n_shown:].max(initial=0) > most:
        heights[:, n_shown] *= most / sizes[:, n_shown].max()
    return heights


def _neighbours_together(moves: list[Floats], n_shown: int) -> list[int]:
    """Order the lanes so that those which exchange the most nodes lie side by side."""
    exchanged = sum(moves, np.zeros((1, 1)))[:n_shown, :n_shown]
    if n_shown < 3 or not moves:
        return list(range(n_shown))
    distances = 1 / (1 + (exchanged + exchanged.T)[np.triu_indices(n_shown, 1)])
    return leaves_list(linkage(distances, "average", optimal_ordering=True)).tolist()


def _draw_step(
    ax: Axes,
    at: int,
    moved: Floats,
    sizes: Floats,
    scales: Floats,
    centres: Floats,
    colours: list[str],
) -> None:
    """Join two snapshots: ribbons between the lanes, and a band for the rest of each."""
    steps = np.linspace(0, 1, 30)
    x, ease = at + _BAR_WIDTH / 2 + steps * (1 - _BAR_WIDTH), steps**2 * (3 - 2 * steps)

    def draw(tops: Any, widths: Any, colour: str, alpha: float) -> None:
        top, width = (own[0] + ease * (own[1] - own[0]) for own in (tops, widths))
        ax.fill_between(x, top, top + width, color=colour, alpha=alpha, linewidth=0)

    heights = sizes * scales
    tops = centres - heights / 2
    is_drawn = (moved >= np.maximum(_LEAST_PART * np.minimum.outer(*sizes), 2)) & ~np.eye(
        len(centres), dtype=bool
    )
    # A ribbon leaves and meets a bar at the end that faces the other lane.
    bottoms = tops + heights
    for before, after in sorted(np.argwhere(is_drawn), key=lambda pair: -np.ptp(centres[pair])):
        widths = moved[before, after] * scales[[0, 1], [before, after]]
        if centres[after] > centres[before]:
            bottoms[0, before] -= widths[0]
            ends = bottoms[0, before], tops[1, after]
            tops[1, after] += widths[1]
        else:
            bottoms[1, after] -= widths[1]
            ends = tops[0, before], bottoms[1, after]
            tops[0, before] += widths[0]
        draw(ends, widths, colours[before], 0.35)
    for lane in np.flatnonzero(sizes.all(axis=0)):
        draw(tops[:, lane], bottoms[:, lane] - tops[:, lane], colours[lane], 0.55)


def _write_axes(
    ax: Axes, centres: Floats, titles: list[str], periods: Sequence[Any], heading: str
) -> None:
    texts, family = lettered(titles, _LONGEST_TITLE)
    ax.set_yticks(centres, texts, family=family, size=9, **PLAIN_TEXT)
    named = range(0, len(periods), -(-len(periods) // _MOST_PERIODS_NAMED))
    texts, family = lettered(periods[at] for at in named)
    slant: dict[str, Any] = {}
    if len(texts) * max(map(len, texts)) > _LETTERS_IN_A_ROW:
        slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticks(named, texts, family=family, size=9, **slant, **PLAIN_TEXT)
    ax.set_title(heading, loc="left", size=10)
    ax.set(xlim=(-0.25, len(periods) - 0.75))
    ax.tick_params(length=0)
    ax.invert_yaxis()
    ax.spines[:].set_visible(False)
