"""Communities for the nodes that a cut leaves over, by the hub that they share."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import within
from graphcredal.support.arrays import Bools, Ints, row_argmax, rows_by_label


def gathered_by_hub(
    edges: Edges, parts: Ints, is_counted: Bools, is_held: Bools, min_size: int, most: int
) -> tuple[Ints, Bools]:
    """Label the nodes whose part is -1, and mark the nodes that have no tie to their new part.

    Only counted nodes take room, and those that are held stay where they are. A node keeps its -1
    only if it has fewer than `min_size` fellows and every part is full.
    """
    parts, is_left, least = parts.copy(), parts < 0, max(min_size, 2)
    hubs, is_loose = _hubs(edges, is_left), is_left & is_counted
    inner_degrees = np.diff(edges.only(within(edges, parts)).indptr)
    is_spare = (inner_degrees == 1) & is_counted & ~is_held
    sizes = np.bincount(parts[~is_left], is_counted[~is_left])
    unused, waiting, leaves = parts.max() + 1, [], np.flatnonzero(is_loose)
    shared, numbers = np.unique(hubs[leaves], return_inverse=True)
    for hub, places in zip(shared, rows_by_label(numbers), strict=True):
        own = leaves[places]
        if len(own) < least and not is_left[hub]:
            # Some of the leaves that stayed with the hub make up the number, if it can spare them.
            near = edges.indices[edges.indptr[hub] : edges.indptr[hub + 1]]
            lent = near[is_spare[near] & (parts[near] == parts[hub])][: least - len(own)]
            if len(own) + len(lent) == least <= sizes[parts[hub]] - len(lent):
                sizes[parts[hub]] -= len(lent)
                own, is_loose[lent] = np.append(own, lent), True
        unused, rest = _deal(parts, own, unused, min_size, most)
        waiting.append(rest)
    _, rest = _deal(parts, np.concatenate([leaves[:0], *waiting]), unused, min_size, most)
    parts[rest] = places_with_room(parts, is_counted, is_loose, is_held, most, len(rest))
    is_following = is_left & ~is_counted
    parts[is_following] = parts[hubs[is_following]]
    return parts, is_loose


def places_with_room(
    labels: Ints, is_counted: Bools, is_loose: Bools, is_held: Bools, most: int, wanted: int
) -> Ints:
    """Give so many nodes a label each, or -1: loose parts first, and none with held nodes."""
    is_placed = labels >= 0
    sizes, loose, held = (
        np.bincount(labels[is_placed], own[is_placed]) for own in (is_counted, is_loose, is_held)
    )
    order = np.lexsort((sizes, loose == 0))
    room = np.where((sizes > 0) & (held == 0), np.clip(most - sizes, 0, wanted), 0)
    return np.append(np.repeat(order, room[order].astype(int)), np.full(wanted, -1))[:wanted]


def _hubs(edges: Edges, is_left: Bools) -> Ints:
    """Find each node's heaviest neighbour, among those that have a part if any has."""
    bonus = edges.weights.max(initial=0) * ~is_left[edges.indices]
    return row_argmax(edges._replace(weights=edges.weights + bonus).matrix())


def _deal(parts: Ints, rows: Ints, unused: int, min_size: int, most: int) -> tuple[int, Ints]:
    """Put `rows` into as few even parts as hold them; give the next number, and the rest."""
    count = min(-(-len(rows) // most), len(rows) // min_size)
    dealt = min(len(rows), count * most)
    parts[rows[:dealt]] = unused + np.arange(dealt) * count // max(dealt, 1)
    return unused + count, rows[dealt:]
