"""A large result as a map: a drawing of its `community_graph`."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from graphcredal.belief.kinds import counted_noun
from graphcredal.plot.layout import MOST_PLACED, placed_discs
from graphcredal.plot.legend import add_legend, community_entries, swatch
from graphcredal.plot.lettering import in_two_lines, lettered
from graphcredal.plot.marks import frame
from graphcredal.plot.scene import Scene
from graphcredal.plot.sheet import Sheet, half_extent, write
from graphcredal.plot.style import EDGE, FADED, INK, ink_on
from graphcredal.support.arrays import Bools, Floats, Ints
from graphcredal.support.text import counted
from graphcredal.tables.memberships import GROUP

_MOST_LINKS, _MOST_BESIDE = 1000, 60
_TEXT_SIZES = (11, 9, 8, 7)
# The rest of the room that a disc is given lets the links show.
_FILLED = 0.8


class CommunityMap:
    """The largest communities as discs, or else some `chosen` ones and their neighbours."""

    def __init__(
        self, graph: nx.Graph, scene: Scene, colours: list[str], chosen: list[int] | None
    ) -> None:
        self.scene, self.colours, self.chosen = scene, colours, chosen or []
        self.sizes = np.array([size for _, size in graph.nodes(data="size")], int)
        self.is_chosen: Bools = np.isin(list(graph), list(graph) if chosen is None else chosen)
        links = [link for link in graph.edges(data=True) if self.is_chosen[list(link[:2])].any()]
        is_near = self.is_chosen | np.isin(list(graph), [link[:2] for link in links])
        order = np.lexsort((-self.sizes, ~self.is_chosen))
        self.shown: Ints = order[(is_near & (self.sizes > 0))[order]][:MOST_PLACED]
        shown = set(self.shown.tolist())
        self.links = [link for link in links if shown.issuperset(link[:2])]

    def draw(self, ax: Axes, *, labels: bool, legend: bool, is_own: bool) -> None:
        """Draw the discs and the strongest links; the layout of our own figure may be settled."""
        ax.set_title(self._title(), size=10)
        if not len(self.shown):
            return
        sizes = np.zeros_like(self.sizes)
        sizes[self.shown] = self.sizes[self.shown]
        centres, radii = placed_discs(sizes, self.scene.contacts)
        noun = counted_noun(self.scene.result)
        entries = community_entries(self.scene, self.colours, self.shown, self.chosen, self.sizes)
        entries[f"Area shows the number of {noun}s"] = swatch("o", EDGE)
        entries |= self._draw_links(ax, centres, "weight", "Edge weight", "#b8b8b8", 9)
        entries |= self._draw_links(ax, centres, "shared", f"Shared {noun}s", INK, 3.5)
        if legend:
            add_legend(ax, entries)
        if is_own:
            ax.figure.figure.draw_without_rendering()
        centres, reach = centres[self.shown], radii[self.shown, None]
        scale = frame(ax, np.vstack([centres - reach, centres + reach]), 0.03)
        radii = _FILLED * reach.ravel()
        fills = [self._fill(community) for community in self.shown]
        circles = list(map(Circle, centres.tolist(), radii))
        ax.add_collection(PatchCollection(circles, facecolors=fills, edgecolors="white", zorder=2))
        if labels:
            self._write_titles(ax, centres, radii * scale, scale)

    def _title(self) -> str:
        scene, is_group = self.scene, self.scene.is_group
        title = counted(int((~is_group).sum()), counted_noun(scene.result))
        if is_group.any():
            title += f" and {counted(int(is_group.sum()), GROUP)}"
        title += f" in {counted(scene.n_communities, 'community')}"
        title += f", {counted(int((scene.counts[~is_group] == 0).sum()), 'outlier')}"
        if not self.is_chosen.all():
            return f"{title}; {self.is_chosen.sum():,} chosen, and the neighbours faded"
        if len(self.shown) < scene.n_communities:
            return f"{title}; the {len(self.shown)} largest are drawn"
        return title

    def _fill(self, community: int) -> tuple[float, ...]:
        """Fade a neighbour towards white, since links would show through an opacity."""
        colour = np.array(to_rgba(self.colours[community]))
        return tuple(colour if self.is_chosen[community] else 1 - FADED * (1 - colour))

    def _draw_links(
        self, ax: Axes, centres: Floats, attribute: str, title: str, colour: str, widest: float
    ) -> dict[str, Any]:
        """Draw the links that have most of an attribute, and give their entry in the legend."""
        links = [link for link in self.links if link[2][attribute]]
        drawn = sorted(links, key=lambda link: -link[2][attribute])[:_MOST_LINKS]
        if not drawn:
            return {}
        values = np.array([data[attribute] for *_, data in drawn])
        # One shared node is no thick line.
        widths = 0.3 + widest * values / max(values[0], 6 * (attribute == "shared"))
        opacity = float(np.clip(6 / np.sqrt(len(drawn) + 1), 0.2, 0.7))
        lines = [centres[list(link[:2])] for link in drawn]
        look: dict[str, Any] = {"color": colour, "alpha": opacity}
        ax.add_collection(LineCollection(lines, linewidths=widths, zorder=1, **look))
        most = f"{values[0]:,.0f}" if 100 <= values[0] < 1e9 else f"{values[0]:.3g}"
        which = f", {len(drawn):,} strongest links" if len(drawn) < len(links) else ""
        sample = Line2D([], [], lw=widths[0], solid_capstyle="butt", **look)
        return {f"{title} (up to {most}{which})": sample}

    def _write_titles(self, ax: Axes, centres: Floats, radii: Floats, scale: float) -> None:
        """Write in each disc its number, and its name if that fits; or else write beside it."""
        sheet = Sheet(
            ax,
            centres,
            scale,
            0.85 * radii,
            np.ones(len(radii)),
        )
        names, family = lettered((self.scene.leaders[k] for k in self.shown), 60)
        beside = []
        for place, (k, name) in enumerate(zip(self.shown.tolist(), names, strict=True)):
            is_named = self.scene.result.names[k] is not None
            lines = name.replace(" ", "\n", 1) if is_named else in_two_lines(name)
            shorter = lines if is_named else lines.split("\n")[0].rstrip(",;")
            texts = [f"{k}\n{name if is_named else lines}", f"{k}\n{shorter}"]
            fitting = (
                (text, size)
                for text in [*texts * bool(name), str(k)]
                for size in _TEXT_SIZES
                if np.hypot(*half_extent(text, size, family=family)) < radii[place]
            )
            found = next(fitting, None)
            if found is None or (is_named and found[0] == str(k)):
                beside.append((place, f"{k}: {name}" if is_named else str(k), is_named))
                continue
            ink = ink_on(self.colours[k]) if self.is_chosen[k] else INK
            write(
                ax, centres[place], *found, va="center", color=ink, path_effects=[], family=family
            )
            sheet.keep(centres[place], half_extent(*found, family=family))
        for place, text, is_named in sorted(beside, key=lambda own: not own[2])[:_MOST_BESIDE]:
            sheet.put(centres[place], radii[place], text, _TEXT_SIZES[-1], is_named, family=family)
