"""A profile as dots: a row for each value that stands out, and a column for each community."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from graphcredal.analysis.enrichment import short_text
from graphcredal.belief.naming import titles
from graphcredal.belief.overview import CHANCE_P
from graphcredal.plot.lettering import lettered
from graphcredal.plot.style import EDGE, INK, new_figure
from graphcredal.support.text import width_of

_MOST_VALUES, _MOST_COMMUNITIES = 30, 30
_LONGEST_NAME, _LONGEST_TRAIT, _INCHES_A_LETTER = 60, 140, 0.075
_MOST_LIFT, _WHOLE_AREA = 8, 260


def profile_dots(records: list[dict[str, Any]], names: Sequence[Any]) -> Figure:
    """Draw a share as a dot's area, and the lift as its colour; ring those beyond chance."""
    communities = list(dict.fromkeys(row["community"] for row in records))[:_MOST_COMMUNITIES]
    n_values = len(set(map(_trait, records)))
    records = [row for row in records if row["community"] in communities]
    traits = _chosen_traits(records)
    records = [row for row in records if _trait(row) in traits]
    called = titles(names)
    columns, column_family = lettered((called[k] for k in communities), _LONGEST_NAME)
    rows, row_family = lettered(traits, _LONGEST_TRAIT)
    figure, (ax,) = new_figure(
        5.2 + 0.36 * len(columns) + _further_inches(rows, 30),
        max(2.4 + 0.3 * len(rows), 3.6) + 0.65 * _further_inches(columns, 24),
    )
    x = [communities.index(row["community"]) for row in records]
    y = [traits.index(_trait(row)) for row in records]
    is_sure = np.array([row["p_value"] < CHANCE_P for row in records], bool)
    dots = ax.scatter(
        x,
        y,
        # A number's share may be zero, which is itself a finding.
        s=[max(_WHOLE_AREA * row["share"], 8) for row in records],
        c=np.clip([row["lift"] for row in records], 1 / _MOST_LIFT, _MOST_LIFT),
        cmap="RdBu_r",
        norm=LogNorm(1 / _MOST_LIFT, _MOST_LIFT),
        edgecolors=np.where(is_sure, INK, EDGE).tolist(),
        linewidths=np.where(is_sure, 1.6, 0.4).tolist(),
        zorder=2,
    )
    slant = {"rotation": 40, "ha": "right"} if max(map(len, columns), default=0) > 3 else {}
    ax.set_xticks(range(len(columns)), columns, parse_math=False, family=column_family, **slant)
    ax.set_yticks(range(len(rows)), rows, parse_math=False, family=row_family)
    some = f", {len(communities)} of {len(names):,}" if len(communities) < len(names) else ""
    title = f"{len(traits)} of {n_values:,} values" if len(traits) < n_values else ""
    ax.set(xlim=(-0.6, len(columns) - 0.4), ylim=(len(rows) - 0.4, -0.6))
    ax.set(xlabel=f"community{some}", title=title)
    ax.grid(color="#ececec", zorder=0)
    bar = figure.colorbar(dots, ax=ax, shrink=0.8, aspect=14, label="lift over all nodes")
    bar.set_ticks(
        [1 / _MOST_LIFT, 1 / 2, 1, 2, _MOST_LIFT], labels=["≤ 1/8", "1/2", "1", "2", "≥ 8"]
    )
    bar.minorticks_off()
    keys = {
        "a quarter of the members": _dot(0.25, EDGE, 0.4),
        "all": _dot(1, EDGE, 0.4),
        f"corrected p < {CHANCE_P}": _dot(0.5, INK, 1.6),
    }
    figure.legend(keys.values(), keys, loc="outside upper center", ncols=3, frameon=False)
    return figure


def _further_inches(labels: list[str], usual: int) -> float:
    """Give the room that labels need beyond those of the `usual` length."""
    return _INCHES_A_LETTER * max(max(map(width_of, labels), default=0) - usual, 0)


def _trait(row: dict[str, Any]) -> str:
    if row["value"] is None:
        return f"{row['attribute']}: missing"
    if row.get("cut") is not None:
        return f"{row['attribute']} above {short_text(row['cut'])}"
    return f"{row['attribute']}: {row['value']}"


def _chosen_traits(records: list[dict[str, Any]]) -> list[str]:
    """Take each community's most striking value in turns; list them by attribute and community."""
    turns: dict[int, int] = {}
    ranked = []
    for row in sorted(records, key=lambda row: (row["p_value"], -row["count"])):
        turns[row["community"]] = turns.get(row["community"], 0) + 1
        ranked.append((row["p_value"] >= CHANCE_P, turns[row["community"]], row))
    best: dict[str, dict[str, Any]] = {}
    for *_, row in sorted(ranked, key=lambda entry: entry[:2]):
        best.setdefault(_trait(row), row)
    attributes = list(dict.fromkeys(row["attribute"] for row in records))

    def place(trait: str) -> tuple[int, int]:
        return attributes.index(best[trait]["attribute"]), best[trait]["community"]

    return sorted(list(best)[:_MOST_VALUES], key=place)


def _dot(share: float, edge: str, width: float) -> Line2D:
    size = (_WHOLE_AREA * share) ** 0.5
    return Line2D([], [], marker="o", ls="", ms=size, mfc="white", mec=edge, mew=width)
