"""Bars and curves of scores."""

import math
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from graphcredal.plot.style import INK, new_figure, palette
from graphcredal.support.text import clipped, printable

#: How many values fit along a panel, and how many letters side by side.
_MOST_TICKS, _WIDEST_TICKS = 12, 26


def score_bars(records: list[dict[str, Any]], group: str, series: str, scores: list[str]) -> Figure:
    """Draw a panel for each score, with bars grouped by one column and coloured by another."""
    groups, names = (
        list(dict.fromkeys(record[key] for record in records)) for key in (group, series)
    )
    columns = min(len(scores), 3)
    rows, thickness = math.ceil(len(scores) / columns), 0.8 / len(names)
    height = rows * (0.8 + 0.2 * len(groups) * (len(names) + 0.5)) + 0.4
    figure, axes = new_figure(3.4 * columns + 0.8, height, rows, columns, sharey=True)
    for ax, score in zip(axes, scores, strict=False):
        for place, (name, colour) in enumerate(zip(names, palette(len(names)), strict=True)):
            own = [record for record in records if record[series] == name]
            centres = [
                groups.index(record[group]) - 0.4 + (place + 0.5) * thickness for record in own
            ]
            bars = ax.barh(
                centres, [record[score] for record in own], thickness, color=colour, label=name
            )
            ax.bar_label(bars, fmt="{:.2g}" if score == "seconds" else "{:.2f}", size=8, padding=2)
        ax.set_yticks(range(len(groups)), groups, parse_math=False)
        title = "share of bridges" if score == "imprecise" else score
        ax.set(title=title, ylim=(len(groups) - 0.4, -0.6))
        ax.margins(x=0.15)
        if score.lstrip("E") in ("P", "R", "RI"):
            ax.set(xlim=(0, 1.12), xticks=np.linspace(0, 1, 6))
        ax.spines[["top", "right"]].set_visible(False)
    for ax in axes[len(scores) :]:
        ax.set_axis_off()
    figure.legend(
        *axes[0].get_legend_handles_labels(),
        loc="outside lower center",
        ncols=len(names),
        frameon=False,
    )
    return figure


def criteria_curves(
    records: Iterable[dict[str, Any]], signs: dict[str, int], deciding: str, chosen: int
) -> Figure:
    """Draw each criterion against the count, with its own best ringed and the choice dashed."""
    records = list(records)
    counts = [record["n_communities"] for record in records]
    names = [name for name in signs if name in records[0]]
    figure, axes = new_figure(3.2 * len(names), 3.1, 1, len(names))
    for ax, name in zip(axes, names, strict=True):
        values = np.array([record[name] for record in records])
        ax.plot(counts, values, "o-", color=palette(2)[name == deciding], markersize=4)
        if not np.isnan(values).all():
            best = counts.index(chosen) if name == deciding else np.nanargmin(signs[name] * values)
            ax.plot(counts[best], values[best], "o", mfc="none", mec=INK, markersize=11)
        ax.axvline(chosen, color=INK, linestyle="--", linewidth=0.8)
        better = "lower" if signs[name] > 0 else "higher"
        ax.set_title(
            f"{name.replace('_', ' ')}\n({better} is better)",
            size=10,
            weight="bold" if name == deciding else None,
        )
        ax.set_xlabel("communities")
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        ax.spines[["top", "right"]].set_visible(False)
    return figure


def trade_curves(records: list[dict[str, Any]], options: list[str], score: str) -> Figure:
    """Draw a score and the bridges along one option, and then against each other."""
    numeric = [o for o in options if all(isinstance(r[o], int | float) for r in records)]
    along = next(iter(numeric or options), "")
    others = [option for option in options if option != along]
    if along in numeric:
        records = sorted(records, key=lambda record: record[along])
    # Evenly spaced, since a grid is often 0, 0.01, 0.1, 1.
    values = list(dict.fromkeys(record.get(along, "") for record in records))
    lines: dict[str, list[dict[str, Any]]] = {}
    for record in records:
        name = ", ".join(f"{option} = {_tick(record[option])}" for option in others)
        lines.setdefault(name, []).append(record)
    columns = max(1, min(len(lines), 120 // (max(map(len, lines)) + 8)))
    figure, axes = new_figure(10, 3.1 + 0.25 * math.ceil(len(lines) / columns), 1, 3)
    styles = zip(palette(len(lines)), cycle("osD^v"), strict=False)
    for (name, own), (colour, marker) in zip(lines.items(), styles, strict=True):
        places = [values.index(record.get(along, "")) for record in own]
        scores, counts = (np.array([r[key] for r in own], float) for key in (score, "n_imprecise"))
        style = {"color": colour, "marker": marker, "markersize": 5, "markerfacecolor": "none"}
        style["linestyle"] = "-" if along in numeric else ""
        axes[0].plot(places, scores, label=name, **style)
        axes[1].plot(places, counts, **style)
        axes[2].plot(counts, scores, **style)
    step = math.ceil(len(values) / _MOST_TICKS)
    ticks = [_tick(value) for value in values[::step]]
    slant = {"rotation": 40, "ha": "right"} if sum(map(len, ticks)) > _WIDEST_TICKS else {}
    for ax in axes[:2]:
        ax.set_xticks(range(0, len(values), step), ticks, parse_math=False, **slant)
        ax.set_xlabel(along)
    title = {"EP": "evidential precision (EP)", "ER": "evidential recall (ER)"}.get(score, score)
    axes[0].set_ylabel(title)
    axes[1].set_ylabel("bridges")
    axes[2].set(xlabel="bridges", ylabel=title)
    for axis in (axes[1].yaxis, axes[2].xaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
    if others:
        legend = figure.legend(loc="outside lower center", ncols=columns, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def _tick(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else clipped(printable(value), 24)
