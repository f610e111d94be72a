"""A soft outline around each community, worked out on a grid of printer's points."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from scipy import ndimage, sparse

from graphcredal.plot.scene import Scene
from graphcredal.support.arrays import Bools, Floats, Ints, row_lists

# Outlines that meet at a bridge pass it at different distances, so that each shows.
_TIERS = (1.0, 1.4, 1.8, 2.2)
# In paddings: the radius of the narrowest bay in an outline, and the longest corridor that the
# eye follows. A member that lies further off gets a ring of its own.
_BAY, _LONGEST_WAY = 6, 40
_OPACITY = 0.14
# In printer's points: what an outline leaves free around any node, and the step of a corridor.
_CLEARANCE, _STEP = 1.5, 3


class _Discs(NamedTuple):
    """Nodes on a grid, as whole-numbered centres and radii."""

    centres: Ints
    radii: Floats

    def painted(self, rows: Ints, corner: Ints, shape: Ints) -> Ints:
        """Give each cell of a window the row that covers it, or -1; no node loses its centre."""
        owners, centres = np.full(shape, -1), self.centres - corner
        for row in rows[np.argsort(-self.radii[rows], kind="stable")].tolist():
            (x, y), reach = centres[row], int(self.radii[row])
            across, down = np.ogrid[-reach : reach + 1, -reach : reach + 1]
            window = owners[x - reach : x + reach + 1, y - reach : y + reach + 1]
            window[across**2 + down**2 <= self.radii[row] ** 2] = row
        owners[tuple(centres[rows].T)] = rows
        return owners


def draw_outlines(
    ax: Axes,
    scene: Scene,
    communities: Iterable[int],
    colours: list[str],
    *,
    points: Floats,
    scale: float,
    radii: Floats,
) -> None:
    """Enclose every member of each community, and no other node that lies clear of them.

    `scale` is printer's points to a unit of the `points`, and the `radii` are in printer's points.
    """
    origin, members = points.min(axis=0), row_lists(scene.members.T.tocsr())
    # No mark that a user sizes needs a larger grid than the picture.
    radii = radii.clip(1, max(float(np.ptp(points, axis=0).max()) * scale, 100))
    discs = _Discs(np.rint((points - origin) * scale).astype(int), radii)
    padding = float(np.clip(np.median(radii), 3, 8))
    margin = int(radii.max() + padding * (_TIERS[-1] + _BAY)) + 2
    everyone = discs.painted(
        np.arange(len(scene)), np.full(2, -margin), discs.centres.max(axis=0) + 2 * margin + 1
    )
    for community, tier in _tiers(scene, [k for k in communities if members[k]]).items():
        rows = np.array(members[community])
        corner = discs.centres[rows].min(axis=0) - margin
        shape = discs.centres[rows].max(axis=0) + margin + 1 - corner
        x, y = (np.arange(start, start + size) for start, size in zip(corner, shape, strict=True))
        owners = everyone[np.ix_(x + margin, y + margin)]
        is_other = (owners >= 0) & ~np.isin(owners, rows)
        is_own = (discs.painted(rows, corner, shape) >= 0) & ~is_other
        depths = _depths(is_own, is_other, padding, tier)
        # Nodes on one spot cannot be parted, and then the member counts.
        for i, j in discs.centres[rows] - corner:
            cells = depths[i - 1 : i + 2, j - 1 : j + 2]
            np.maximum(cells, 0.5, out=cells)
        x, y = origin[0] + x / scale, origin[1] + y / scale
        colour = np.array(to_rgb(colours[community]))
        wash = [(*colour, _OPACITY)]
        outline = ax.contourf(x, y, depths.T, [0, np.inf], colors=wash, antialiased=True)
        outline.set(
            # A little darker, since a thin line of a light colour hardly shows.
            edgecolor=0.85 * colour,
            linewidth=0.5 + padding / 8,
            zorder=0.5,
            clip_on=False,
            gid=f"outline-{community}",
        )


def _tiers(scene: Scene, communities: list[int]) -> dict[int, float]:
    """Give each community the tier that the fewest of those with which it shares nodes have."""
    partners = row_lists(sparse.csr_array(scene.members.T @ scene.members))
    tiers: dict[int, float] = {}
    for community in communities:
        taken = [tiers.get(other) for other in partners[community]]
        tiers[community] = min(_TIERS, key=taken.count)
    return tiers


def _depths(is_own: Bools, is_other: Bools, padding: float, tier: float) -> Floats:
    """Say about how far inside the outline each cell lies; the cells outside are negative."""
    to_own, to_other, bay = _distances(is_own), _distances(is_other), _BAY * padding
    # Near another node, the outline gives way, but no further than half of the way to a member.
    room = to_other - np.minimum(padding, (to_own + to_other) / 2)
    # To grow and then shrink fills the gaps between members, and leaves the rim round.
    core = ndimage.binary_fill_holes(_distances(to_own > bay) > bay - padding * tier)
    # Land that lies nearer to other nodes than to members is left to those.
    body = core & (room > 0) & (to_other + padding * tier > to_own)
    pieces = ndimage.label(body)[0]
    body = np.isin(pieces, pieces[is_own]) & body
    # A neck that is thinner than a corridor would not outlast the smoothing.
    firm = (_distances(~body) > 0.7 * padding) | is_own
    to_way = _distances(_corridors(firm, to_other, padding))
    body = (body | (to_way < 0.7 * padding)) & (room > 0)
    soft = ndimage.gaussian_filter(_distances(~body) - _distances(body), 0.6 * padding)
    soft = np.maximum(soft, 0.4 * padding - to_way)
    spare = np.minimum(_CLEARANCE, (to_own + to_other) / 2)
    depths = np.minimum(np.maximum(soft, spare - to_own), to_other - spare)
    return ndimage.gaussian_filter(depths, 0.7)


def _distances(is_marked: Bools) -> Floats:
    """Give each cell's distance from the nearest marked one."""
    if not is_marked.any():
        return np.full(is_marked.shape, float(sum(is_marked.shape)))
    return ndimage.distance_transform_edt(~is_marked)


def _corridors(body: Bools, to_other: Floats, padding: float) -> Bools:
    """Mark ways between the pieces of a body that pass no other node, where there are any."""
    ways = np.zeros_like(body)
    pieces, count = ndimage.label(body[::_STEP, ::_STEP], np.ones((3, 3)))
    if count < 2:
        return ways
    free = to_other[::_STEP, ::_STEP]
    costs = np.where(free > padding, 1 + (3 * padding / np.maximum(free, padding)) ** 2, np.inf)
    costs[pieces > 0] = 0.01
    labels = pieces.ravel()
    start = np.argmax(labels == np.bincount(labels)[1:].argmax() + 1)
    lengths, before = sparse.csgraph.dijkstra(
        _steps(costs), directed=False, indices=start, return_predecessors=True
    )
    order = np.argsort(lengths, kind="stable")
    for cell in order[np.unique(labels[order], return_index=True)[1][1:]]:
        way = [cell]
        while before[way[-1]] >= 0 and labels[way[-1]] in (0, labels[cell]):
            way.append(before[way[-1]])
        if len(way) * _STEP > _LONGEST_WAY * padding:
            continue
        line = _STEP * np.array(np.unravel_index(way, pieces.shape), float)
        # The ends stay where they are, so that the smoothed line still reaches both pieces.
        line = np.pad(line.repeat(_STEP, axis=1), [(0, 0), (int(6 * padding),) * 2], "edge")
        line = ndimage.gaussian_filter1d(line, 2 * padding, mode="nearest")
        ways[tuple(np.rint(line).astype(int))] = True
    return ways & ~body


def _steps(costs: Floats) -> sparse.csr_array:
    """Link each cell to the eight around it, unless either cannot be passed."""
    cells = np.arange(costs.size, dtype=np.int32).reshape(costs.shape)
    pairs = [
        (cells[1:], cells[:-1], 1),
        (cells[:, 1:], cells[:, :-1], 1),
        (cells[1:, 1:], cells[:-1, :-1], 2**0.5),
        (cells[1:, :-1], cells[:-1, 1:], 2**0.5),
    ]
    starts = np.concatenate([own.ravel() for own, _, _ in pairs])
    ends = np.concatenate([other.ravel() for _, other, _ in pairs])
    lengths = np.concatenate([np.full(own.size, length, float) for own, _, length in pairs])
    lengths *= costs.ravel()[starts] + costs.ravel()[ends]
    is_open = np.isfinite(lengths)
    return sparse.csr_array((lengths[is_open], (starts[is_open], ends[is_open])), (costs.size,) * 2)
