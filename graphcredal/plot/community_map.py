"""A large result as a map: a disc for each community, linked by the nodes that they share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from graphcredal.plot.layout import MOST_PLACED, discs
from graphcredal.plot.legend import add_legend, swatch
from graphcredal.plot.lettering import lettered
from graphcredal.plot.marks import frame
from graphcredal.plot.names import write
from graphcredal.plot.scene import Scene
from graphcredal.plot.style import EDGE, INK, ink_on
from graphcredal.support.text import counted, width_of
from graphcredal.tables.memberships import GROUP, MEMBER

_MOST_LINKS = 1000


def draw_map(ax: Axes, scene: Scene, colours: list[str], *, labels: bool, legend: bool) -> None:
    """Draw the largest communities, and the strongest links among them."""
    centres, radii = discs(scene, holds_groups=False)
    shown = np.argsort(-radii, kind="stable")[: min(MOST_PLACED, np.count_nonzero(radii))]
    counts, n_groups = scene.counts[~scene.is_group], int(scene.is_group.sum())
    noun = MEMBER if n_groups else "node"
    title = counted(len(counts), noun) + (f" and {counted(n_groups, GROUP)}" if n_groups else "")
    title += f" in {counted(scene.n_communities, 'community')}"
    title += f", {counted(int((counts == 0).sum()), 'outlier')}"
    title += f"; the {len(shown)} largest are drawn" if len(shown) < scene.n_communities else ""
    ax.set_title(title, size=10)
    if not len(shown):
        return
    reach = radii[shown, None]
    scale = frame(ax, np.vstack([centres[shown] - reach, centres[shown] + reach]), 0.01)

    shared = scene.shared_nodes()
    pairs = np.column_stack([shared.row, shared.col])
    links = np.flatnonzero(np.isin(pairs, shown).all(axis=1))
    drawn = links[np.argsort(-shared.data[links], kind="stable")[:_MOST_LINKS]]
    most = int(shared.data[drawn].max(initial=1))
    widths = 0.3 + 3.7 * shared.data[drawn] / max(most, 6)
    opacity = float(np.clip(6 / np.sqrt(len(drawn) + 1), 0.2, 0.7))
    ax.add_collection(
        LineCollection(
            centres[pairs[drawn]], linewidths=widths, colors=INK, alpha=opacity, zorder=1
        )
    )  # type: ignore[arg-type]

    circles = [Circle(tuple(centres[k]), 0.8 * radii[k]) for k in shown]
    ax.add_collection(
        PatchCollection(
            circles, facecolors=[colours[k] for k in shown], edgecolors="white", zorder=2
        )
    )
    leaders, family = lettered((scene.leaders[k] for k in shown), 60)
    for community, names in zip(shown if labels else [], leaders, strict=False):
        look = {"color": ink_on(colours[community]), "path_effects": [], "family": family}
        for lines in filter(all, (names.split(", ", 1), [str(community)])):
            size = min(2 * radii[community] * scale / (max(map(width_of, lines)) + 0.5), 11)
            if size >= 4.5:
                write(ax, centres[community], "\n".join(lines), size, va="center", **look)
                break
    if legend:
        entries = {
            f"Community; area shows size (up to {round(reach.max() ** 2):,} {noun}s)": swatch(
                "o", EDGE
            )
        }
        if len(drawn):
            which = f", {len(drawn):,} strongest links" if len(drawn) < len(links) else ""
            entries[f"Shared {noun}s (up to {most:,}{which})"] = Line2D(
                [], [], color=INK, lw=widths.max(), alpha=opacity
            )
        add_legend(ax, entries)
