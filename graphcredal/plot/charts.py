"""Bars and curves of scores."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from graphcredal.plot.style import INK, new_figure, palette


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
        ax.set(title=score, ylim=(len(groups) - 0.4, -0.6))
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
