"""A large result as a map: a drawing of its `community_graph`."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from graphcredal.belief.crumbs import counted_apart
from graphcredal.belief.kinds import counted_noun
from graphcredal.plot.colouring import told_apart
from graphcredal.plot.layout import MOST_PLACED, placed_discs
from graphcredal.plot.legend import add_legend, add_note, community_entries, first_listed, swatch
from graphcredal.plot.lettering import in_two_lines, lettered
from graphcredal.plot.marks import frame
from graphcredal.plot.scene import Scene
from graphcredal.plot.sheet import Sheet, half_extent
from graphcredal.plot.style import EDGE, FADED, INK, ink_on
from graphcredal.support.arrays import Bools, Floats, Ints
from graphcredal.support.text import counted
from graphcredal.tables.memberships import GROUP

# More discs leave no room for their names.
_MOST_DISCS, _FEW_LINKS = 120, 200
#: The colour, the greatest width, and how many links for each disc do not yet make a mat.
_LINK_STYLES = {"weight": ("#b8b8b8", 9, 2), "shared": (INK, 3.5, 1)}
#: So many of the largest discs have their names beside them, if those do not fit inside.
_MOST_NAMED = 30
_TEXT_SIZES = (11, 9, 8, 7)
# The rest of the room that a disc is given lets the links show.
_FILLED = 0.8


def _strongest(links: list[Any], attribute: str, count: int) -> list[Any]:
    """Keep the strongest links, and each disc's own strongest, so that none seems to have none."""
    kept, linked = [], set[int]()
    for place, link in enumerate(sorted(links, key=lambda link: -link[2][attribute])):
        if place < count or not linked.issuperset(link[:2]):
            kept.append(link)
            linked.update(link[:2])
    return kept


class CommunityMap:
    """The largest communities as discs, or else some `chosen` ones and their neighbours."""

    def __init__(
        self, graph: nx.Graph, scene: Scene, colours: list[str], chosen: list[int] | None
    ) -> None:
        self.scene, self.chosen = scene, chosen or []
        self.sizes = np.array([size for _, size in graph.nodes(data="size")], int)
        self.is_chosen: Bools = np.isin(list(graph), list(graph) if chosen is None else chosen)
        links = [link for link in graph.edges(data=True) if self.is_chosen[list(link[:2])].any()]
        is_near = self.is_chosen | np.isin(list(graph), [link[:2] for link in links])
        order = np.lexsort((-self.sizes, ~self.is_chosen))
        is_wanted = is_near & (self.sizes > 0) & (~scene.crumbs | (chosen is not None))
        self.n_wanted = int(is_wanted.sum())
        self.shown: Ints = order[is_wanted[order]][
            : max(_MOST_DISCS, min(len(self.chosen), MOST_PLACED))
        ]
        listed = first_listed(scene, self.shown)
        self.colours = told_apart(colours, listed)
        # Colours repeat beyond the legend, so only its own are at full strength.
        self.is_strong = np.isin(list(graph), listed if chosen is None else chosen)
        shown = set(self.shown.tolist())
        self.links = [link for link in links if shown.issuperset(link[:2])]

    def draw(self, ax: Axes, note: str, *, labels: bool, legend: bool, is_own: bool) -> None:
        """Draw the discs and the strongest links; the layout of our own figure may be settled."""
        ax.set_title(self._title(), size=10)
        if not len(self.shown):
            return
        sizes = np.zeros_like(self.sizes)
        sizes[self.shown] = self.sizes[self.shown]
        centres, radii = placed_discs(sizes, self.scene.contacts)
        noun = counted_noun(self.scene.result)
        fills = [self._fill(community) for community in range(len(sizes))]
        keyed = fills if self.is_chosen.all() else self.colours
        entries = community_entries(self.scene, keyed, self.shown, self.chosen, self.sizes)
        entries[f"Area: number of {noun}s"] = swatch("o", EDGE)
        entries |= self._draw_links(ax, centres, "weight", "Edge weight")
        entries |= self._draw_links(ax, centres, "shared", f"Shared {noun}s")
        if legend:
            add_legend(ax, entries)
        add_note(ax, note)
        if is_own:
            ax.figure.figure.draw_without_rendering()
        centres, reach = centres[self.shown], radii[self.shown, None]
        scale = frame(ax, np.vstack([centres - reach, centres + reach]), 0.03)
        radii = _FILLED * reach.ravel()
        fills = [fills[community] for community in self.shown]
        circles = list(map(Circle, centres.tolist(), radii))
        ax.add_collection(PatchCollection(circles, facecolors=fills, edgecolors="white", zorder=2))
        if labels:
            self._write_titles(ax, centres, radii * scale, scale)

    def _title(self) -> str:
        scene, is_group = self.scene, self.scene.is_group
        title = counted(int((~is_group).sum()), counted_noun(scene.result))
        if is_group.any():
            title += f" and {counted(int(is_group.sum()), GROUP)}"
        title += f" in {counted_apart(scene.result._small_components)}"
        title += f", {counted(int((scene.counts[~is_group] == 0).sum()), 'outlier')}"
        if not self.is_chosen.all():
            title += f"\n{self.is_chosen.sum():,} chosen, and the neighbours faded"
        if len(self.shown) < self.n_wanted:
            is_drawn = scene.members[:, self.shown].sum(axis=1)[~is_group] > 0
            title += (
                f"\nThe {len(self.shown)} largest are drawn, with {is_drawn.mean():.0%} of the "
            )
            title += f"{counted_noun(scene.result)}s"
        return title

    def _fill(self, community: int) -> str:
        """Fade a lesser disc towards white, since links would show through an opacity."""
        colour = np.array(to_rgb(self.colours[community]))
        return to_hex(tuple(colour if self.is_strong[community] else 1 - FADED * (1 - colour)))

    def _draw_links(self, ax: Axes, centres: Floats, attribute: str, title: str) -> dict[str, Any]:
        """Draw the links that have most of an attribute, and give their entry in the legend."""
        colour, widest, per_disc = _LINK_STYLES[attribute]
        links = [link for link in self.links if link[2][attribute]]
        drawn = _strongest(links, attribute, max(per_disc * len(self.shown), _FEW_LINKS))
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
        which = f"; top {len(drawn):,}" if len(drawn) < len(links) else ""
        sample = Line2D([], [], lw=widths[0], solid_capstyle="butt", **look)
        return {f"{title} (up to {most}{which})": sample}

    def _write_titles(self, ax: Axes, centres: Floats, radii: Floats, scale: float) -> None:
        """Write in each disc what fits, and beside it what does not, the largest first."""
        sheet = Sheet(ax, centres, scale, 0.85 * radii, 10 * radii / radii.mean())
        names, family = lettered((self.scene.leaders[k] for k in self.shown), 60)
        later = []
        for place, (k, name) in enumerate(zip(self.shown.tolist(), names, strict=True)):
            centre, radius = centres[place], radii[place]
            is_given = self.scene.result.names[k] is not None
            lines = name.replace(" ", "\n", 1) if is_given else in_two_lines(name)
            short = name if is_given else lines.split("\n")[0].rstrip(",;")
            forms = [short, lines] if is_given else [lines, short]
            choices = [(f"{k}\n{form}", size) for form in forms if form for size in _TEXT_SIZES]
            # A bare number is no larger than the names around it.
            choices += [(str(k), size) for size in _TEXT_SIZES[2 * bool(name) :]]
            beside = f"{k}: {short}" if name and (is_given or place < _MOST_NAMED) else str(k)
            for text, size in choices:
                half = half_extent(text, size, family=family)
                if np.hypot(*half) < 1.1 * radius and sheet.is_free(centre, half):
                    look = {"color": ink_on(self._fill(k)), "path_effects": [], "family": family}
                    sheet.write_at(centre * scale, half, text, size, **look)
                    beside = short if text == str(k) else ""
                    break
            if name and beside and (is_given or place < _MOST_NAMED):
                sheet.put(centre, radius, beside, _TEXT_SIZES[-1], True, family=family)
            elif beside:
                later.append((centre, radius, beside))
        for centre, radius, text in later:
            sheet.put(centre, radius, text, _TEXT_SIZES[-1], False, family=family)
