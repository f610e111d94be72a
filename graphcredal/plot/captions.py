"""The captions of a network picture, each by its own community and in its colour."""

from typing import Any

from graphcredal.plot.layout import MOST_PLACED
from graphcredal.plot.legend import MOST_LEGEND_COLOURS
from graphcredal.plot.lettering import in_two_lines, lettered
from graphcredal.plot.scene import Scene, crumbs_of
from graphcredal.plot.sheet import Sheet, half_extent
from graphcredal.plot.style import ink_on
from graphcredal.support.arrays import Bools

_MOST_CAPTIONS, _MOST_IN_FULL, _SIZE = 40, 16, 7.5
# In printer's points, between the text and the edge of its patch of colour.
_PADDING = 1.5


def draw_captions(sheet: Sheet, scene: Scene, inside: Bools, colours: list[str]) -> None:
    """Write by the nodes of each community what the legend calls it, or as much as has room."""
    captioned = _worth_a_caption(scene, inside)
    titles, family = lettered((scene.title(k, "C") for k in captioned), 60)
    is_home = (scene.counts == 1) | scene.is_heavy | ~inside
    font: dict[str, Any] = {"family": family, "weight": "bold"}
    for k, title in zip(captioned, titles, strict=True):
        is_own = is_home & (scene.labels == k)
        if not is_own.any():
            continue
        is_own &= inside == inside[is_own].any()
        lines = in_two_lines(title)
        patch = {"boxstyle": f"round,pad={_PADDING / _SIZE}", "fc": colours[k], "ec": "white"}
        look = {"color": ink_on(colours[k]), "bbox": patch, "path_effects": [], **font}
        short = lines.split("\n")[0].rstrip(",;")
        # Each form, and whether it may hide some of the community's own nodes.
        forms = [(lines, False), (short, False), (short, True), (f"C{k}", True)]
        for text, may_cover in forms[len(captioned) > _MOST_IN_FULL :]:
            half = half_extent(text, _SIZE, **font) + _PADDING
            if (spot := sheet.spot_by(is_own, half, may_cover)) is not None:
                sheet.write_at(spot, half, text, _SIZE, gid=f"caption-{k}", **look)
                break


def _worth_a_caption(scene: Scene, inside: Bools) -> list[int]:
    """List the communities that a legend's colours would not suffice to find."""
    sizes = scene.result.membership_matrix().sum(axis=0)
    crumbs = crumbs_of(scene.result)
    n_nodes = len(scene.result.nodes) - sizes[crumbs].sum()
    if n_nodes <= MOST_PLACED and (~crumbs).sum() <= MOST_LEGEND_COLOURS:
        return []
    return scene.by_size(inside)[: _MOST_CAPTIONS if inside.all() else MOST_LEGEND_COLOURS].tolist()
